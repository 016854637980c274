"""The switching autoregression and its estimation, against statsmodels."""

import numpy as np
import pytest
from scipy.stats import lognorm
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search
from macrobeliefs.studies.hyperinflation.estimation.switching_autoregression import (
    SwitchingAutoregression,
)
from macrobeliefs.studies.hyperinflation.model.binary_chains import draw_regimes

COEFFICIENTS = [1.0, -0.5, 0.5, 0.2, -0.2, 0.3]


@pytest.fixture
def series(rng):
    y, sets = np.zeros(300), np.reshape(COEFFICIENTS, (3, 2)).T
    for t, state in enumerate(draw_regimes(np.array([0.9, 0.95]), 298, rng), start=2):
        y[t] = sets[state] @ [1, y[t - 1], y[t - 2]] + 0.4 * rng.standard_normal()
    return y


def peer(y, regimes=2, switching_variance=False):
    lags = np.column_stack([y[1:-1], y[:-2]])
    return MarkovRegression(y[2:], regimes, exog=lags, switching_variance=switching_variance)


@pytest.mark.parametrize(("variance", "sigmas"), [("common", [0.5]), ("same_chain", [0.7, 0.3])])
def test_two_states_match_statsmodels(series, variance, sigmas):
    ours, point = SwitchingAutoregression(series, 2, variance), [*COEFFICIENTS, *sigmas, 0.8, 0.9]
    theirs = peer(series, 2, len(sigmas) == 2).smooth([0.8, 0.1, *COEFFICIENTS, *np.square(sigmas)])
    assert ours.evaluate(np.array([point]))[0][0] == pytest.approx(theirs.llf, abs=1e-9)
    np.testing.assert_allclose(ours.by_period(np.array(point)), theirs.llf_obs, atol=1e-10)
    np.testing.assert_allclose(
        ours.smooth(np.array(point)), theirs.smoothed_marginal_probabilities, atol=1e-10
    )


def test_two_chains_match_four_restricted_states_in_statsmodels(series):
    point = np.array([*COEFFICIENTS, 0.7, 0.3, 0.8, 0.9, 0.6, 0.75])
    transition = np.kron([[0.8, 0.2], [0.1, 0.9]], [[0.6, 0.4], [0.25, 0.75]])
    theirs = [*transition.T[:3].ravel(), *np.repeat(COEFFICIENTS, 2), 0.49, 0.09, 0.49, 0.09]
    ours = SwitchingAutoregression(series, 2, "own_chain").by_period(point).sum()
    assert ours == pytest.approx(peer(series, 4, True).loglike(np.array(theirs)), abs=1e-9)


def test_the_estimates_and_standard_errors_match_statsmodels(series, rng):
    ours = SwitchingAutoregression(series, 2, "common")
    search = Search(ours)
    estimate = search.estimate(ours.relabel(search.from_grid(10, rng)[0].point))
    theirs = peer(series).fit([0.9, 0.05, *COEFFICIENTS, 0.16], cov_type="opg", em_iter=0)
    errors = list(estimate.deviations(ours.describe).values())
    assert estimate.log_likelihood == pytest.approx(theirs.llf, abs=1e-5)
    np.testing.assert_allclose(estimate.point[:6], theirs.params[2:8], atol=1e-3)
    np.testing.assert_allclose(errors[7:] + errors[:6], theirs.bse[:8], rtol=0.01)


def test_hints_find_the_mode_that_explains_three_outliers(series):
    series[[50, 120, 200]] = [40, -35, 60]
    series[[51, 121, 201]] = 0
    ours = SwitchingAutoregression(series, 2, "common")
    best = Search(ours).optimise(ours.hints(20))[0].point
    probabilities = ours.smooth(best)
    rare = probabilities[:, probabilities.sum(axis=0).argmin()]
    assert (np.flatnonzero(rare > 0.5) + 2).tolist() == [50, 120, 200]


def test_in_logs_the_density_is_that_of_the_level(series):
    alike = np.array([0.1, 0.1, 0.5, 0.5, 0.2, 0.2, 0.6, 0.8, 0.9])
    ours = SwitchingAutoregression(np.exp(series), 2, "common", in_logs=True)
    median = np.exp(0.1 + 0.5 * series[1:-1] + 0.2 * series[:-2])
    expected = lognorm(0.6, scale=median).logpdf(np.exp(series[2:]))
    np.testing.assert_allclose(ours.by_period(alike), expected)
    assert ours.evaluate(alike[None])[0][0] == pytest.approx(expected.sum())


@pytest.mark.parametrize("variance", ["common", "same_chain", "own_chain"])
@pytest.mark.parametrize("lags", [0, 3])
def test_the_gradient_is_exact_and_labels_do_not_matter(series, rng, variance, lags):
    ours = SwitchingAutoregression(series, lags, variance)
    for _ in range(5):
        point = np.array([prior.quantile(rng.uniform(0.2, 0.8)) for prior in ours.priors.values()])
        shifts = 1e-6 * np.eye(len(point))
        slopes = (ours.evaluate(point + shifts)[0] - ours.evaluate(point - shifts)[0]) / 2e-6
        np.testing.assert_allclose(ours.score(point[None])[1][0], slopes, rtol=1e-5, atol=1e-4)
        np.testing.assert_allclose(ours.by_period(ours.relabel(point)), ours.by_period(point))
