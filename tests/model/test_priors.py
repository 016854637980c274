"""Priors, against scipy.stats and numerical integration."""

import numpy as np
import pytest
from scipy import integrate, stats

from macrobeliefs.model.priors import make_prior

SHARES = np.linspace(0.01, 0.99, 9)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("normal", 1, 2), stats.norm(1, 2)),
        (("gamma", 2, 0.5), stats.gamma(16, scale=0.125)),
        (("gamma", 3, 0.5, 1), stats.gamma(16, loc=1, scale=0.125)),
        (("beta", 0.5, 0.2), stats.beta(2.625, 2.625)),
        (("beta", -0.5, 0.25, -1, 1), stats.beta(2.75, 8.25, loc=-1, scale=2)),
        (("uniform", None, None, -1, 3), stats.uniform(-1, 4)),
        (("uniform", 0.5, 12**-0.5), stats.uniform(0, 1)),
        (("weibull", 2, 2), stats.expon(scale=2)),
        (("weibull", 1 + np.pi**0.5, (4 - np.pi) ** 0.5, 1), stats.weibull_min(2, loc=1, scale=2)),
        (("inv_gamma2", 1, 0.5), stats.invgamma(6, scale=5)),
        (("inv_gamma2", 1, np.inf), stats.invgamma(2, scale=1)),
    ],
)
def test_densities_and_quantiles(arguments, expected):
    prior, points = make_prior(*arguments), expected.ppf(SHARES)
    np.testing.assert_allclose(prior.log_density(points), expected.logpdf(points), atol=1e-12)
    np.testing.assert_allclose(prior.quantile(SHARES), points, atol=1e-12)


@pytest.mark.parametrize(("mean", "sd"), [(0.1, 2), (1, 0.3), (0.005, 0.001), (0.5, np.inf)])
def test_the_square_of_the_first_inverse_gamma_is_an_inverse_gamma(mean, sd):
    prior = make_prior("INV_GAMMA_PDF", mean, sd)
    square = stats.invgamma(prior.a, scale=prior.scale**2)
    points = np.sqrt(square.ppf(SHARES))
    expected = square.logpdf(points**2) + np.log(2 * points)
    np.testing.assert_allclose(prior.log_density(points), expected)
    np.testing.assert_allclose(prior.quantile(SHARES), points)
    assert integrate.quad(lambda p: np.sqrt(square.ppf(p)), 0, 1)[0] == pytest.approx(mean, 1e-5)
    assert square.mean() == pytest.approx(mean**2 + sd**2)


def test_bounds_cut_a_prior_without_renormalising_it():
    prior = make_prior("normal", 0, 1).within(0, 2)
    expected = [-np.inf, stats.norm.logpdf(1), -np.inf]
    np.testing.assert_allclose(prior.log_density([-0.1, 1, 2.1]), expected)
    np.testing.assert_allclose(prior.quantile(SHARES), stats.truncnorm(0, 2).ppf(SHARES))


@pytest.mark.parametrize("shape", ["gamma", "beta", "inv_gamma1", "inv_gamma2"])
def test_the_end_of_a_support_is_never_nan(shape):
    assert (make_prior(shape, 0.2, 0.3).log_density([-1, 0, np.nan]) == -np.inf).all()
