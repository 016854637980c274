import numpy as np
from scipy.stats import skew

from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.warp import fit_warp


def test_no_component_shrinks_onto_a_repeated_point(rng):
    points = np.vstack([rng.standard_normal((2000, 5)), np.full((60, 5), 6.0)])
    means, roots = np.array([[0.0] * 5, [6.0] * 5]), np.array([np.eye(5)] * 2)
    mixture = Mixture(np.array([0.9, 0.1]), means, roots, np.full(2, 10.0)).refitted(points, 100)
    assert np.diagonal(mixture.roots, axis1=1, axis2=2).min() > 0.5


def test_the_warp_removes_skew_and_knows_its_inverse_and_slope(rng):
    points = np.log(rng.gamma(1.5, size=(5000, 2))) * [1, -1]
    warp = fit_warp(points)
    warped, log_slopes = warp.forward(points)
    assert np.abs(skew(points)).min() > 0.7 and np.abs(skew(warped)).max() < 0.1
    back, log_inverses = warp.backward(warped)
    np.testing.assert_allclose(back, points, atol=1e-10)
    np.testing.assert_allclose(log_inverses, -log_slopes, atol=1e-10)
    slopes = (warp.forward(points + 1e-7)[0] - warped) / 1e-7
    np.testing.assert_allclose(np.log(slopes), log_slopes, atol=1e-5)
