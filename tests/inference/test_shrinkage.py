"""Shrinking helps a fit to few draws, and leaves a fit to many alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.shrinkage import correlation_noise, shrunk_correlations


def fitted_to(points):
    root = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)))
    return Mixture(np.ones(1), points.mean(axis=0)[None], root[None], np.full(1, 30.0))


def divergence(truth, mixture):
    """Kullback and Leibler's, between normal distributions with one mean."""
    ratio = np.linalg.solve(mixture.roots[0] @ mixture.roots[0].T, truth)
    return (np.trace(ratio) - len(truth) - np.linalg.slogdet(ratio)[1]) / 2


def ridge(size):
    truth = np.eye(size)
    truth[0, 1] = truth[1, 0] = 0.995
    return truth


def test_the_noise_counts_effective_draws_and_not_repeats(rng):
    points = np.repeat(rng.standard_normal((200, 30)), 10, axis=0)
    assert 1 / correlation_noise(points, np.ones(2000)) == pytest.approx(200, rel=0.2)


def test_a_fit_to_few_draws_comes_much_nearer_and_keeps_its_ridge(rng):
    truth = ridge(30)
    points = rng.multivariate_normal(np.zeros(30), truth, 120)
    rough = fitted_to(points)
    assert divergence(truth, shrunk_correlations(rough, points)) < 0.6 * divergence(truth, rough)


def test_a_fit_to_many_draws_stays(rng):
    root = rng.standard_normal((6, 6))
    points = rng.standard_normal((50_000, 6)) @ root.T
    assert divergence(root @ root.T, shrunk_correlations(fitted_to(points), points)) < 0.01


@given(st.integers(0, 2**32), st.integers(1, 8), st.integers(1, 40))
def test_any_points_give_a_proper_mixture(seed, size, distinct):
    rng = np.random.default_rng(seed)
    first, second = (fitted_to(rng.standard_normal((size + 2, size))) for _ in range(2))
    points = np.repeat(rng.standard_normal((distinct, size)), 3, axis=0)
    assert np.isfinite(
        shrunk_correlations(first.blended(second, 0.3), points).log_density(points)
    ).all()
