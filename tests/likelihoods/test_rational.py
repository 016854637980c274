"""From a model file to its likelihood, against closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import toeplitz

from common import AUTOREGRESSION, changed
from macrobeliefs import failures
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import parse_model

POINT = np.array([0.7, 0.4, 1.5])  # rho, mu, e
EQUATION = "y = mu + rho*(y(-1) - mu) + e;"


def likelihood(data, text=AUTOREGRESSION, **options):
    return RationalLikelihood(parse_model(text), Sample(data[:, None], **options))


def autoregressive_densities(data):
    rho, mu, sd = POINT
    first = stats.norm.logpdf(data[0], mu, sd / np.sqrt(1 - rho**2))
    return np.append(first, stats.norm.logpdf(data[1:], mu + rho * (data[:-1] - mu), sd))


@pytest.mark.parametrize("presample", [0, 3])
def test_an_autoregression(rng, presample):
    data = rng.standard_normal(20)
    ours, expected = likelihood(data, presample=presample), autoregressive_densities(data)
    np.testing.assert_allclose(ours.by_period(POINT), expected[presample:])
    assert ours.evaluate(POINT[None])[0].item() == pytest.approx(expected[presample:].sum())
    prediction = ours.predict(POINT)
    assert prediction.means.item() == pytest.approx(0.4 + 0.7 * (data[-1] - 0.4))
    assert prediction.covariances.item() == pytest.approx(1.5**2)


@pytest.mark.parametrize(
    ("equation", "autocovariances"),
    [
        ("y = mu + e;", [1]),
        ("y = mu + rho*(y(+1) - mu) + e;", [1]),
        ("y = mu + e + 3*e(-2);", [10, 0, 3]),
        ("y = mu + rho*(y(-4) - mu) + e;", np.kron(0.7 ** np.arange(8), [1, 0, 0, 0]) / 0.51),
    ],
)
@pytest.mark.parametrize("error", [0, 0.5])
def test_processes_with_known_autocovariances(rng, equation, autocovariances, error):
    text = changed(AUTOREGRESSION, EQUATION, equation) + f"shocks; var y; stderr {error}; end;"
    data, column = rng.standard_normal(32), np.pad(autocovariances, (0, 32))[:32]
    covariance = 1.5**2 * toeplitz(column) + error**2 * np.eye(32)
    expected = stats.multivariate_normal(cov=covariance).logpdf(data - 0.4)
    assert likelihood(data, text).evaluate(POINT[None])[0].item() == pytest.approx(expected)


def test_a_random_walk_with_a_stated_start(rng):
    data, text = rng.standard_normal(10), changed(AUTOREGRESSION, EQUATION, "y = y(-1) + mu + e;")
    value = likelihood(data, text, presample=1, initial_variance=10).evaluate(POINT[None])[0]
    assert value.item() == pytest.approx(stats.norm.logpdf(np.diff(data), 0.4, 1.5).sum())


def test_a_unit_root_that_no_observable_depends_on_is_harmless(rng):
    text = changed(AUTOREGRESSION, EQUATION, EQUATION + "level = level(-1) + y;")
    data, text = rng.standard_normal(10), changed(text, "var y;", "var y level;")
    value = likelihood(data, text).evaluate(POINT[None])[0].item()
    assert value == pytest.approx(autoregressive_densities(data).sum())


@pytest.mark.parametrize(
    ("equation", "point", "reason"),
    [
        (EQUATION, [1.2, 0, 1], failures.UNSTABLE),
        (EQUATION, [1, 0, 1], failures.NONSTATIONARY),
        (EQUATION, [0.5, 0, 0], failures.SINGULAR),
        ("y = rho*y(+1) + e;", [2, 0, 1], failures.INDETERMINATE),
        ("y = log(mu)*e;", [0.5, -1, 1], failures.UNDEFINED),
        ("mu*y = e;", [0.5, 0, 1], failures.UNSOLVED),
    ],
)
def test_a_failure_is_a_value(rng, equation, point, reason):
    ours = likelihood(rng.standard_normal(5), changed(AUTOREGRESSION, EQUATION, equation))
    values, codes = ours.evaluate(np.array([point, POINT]))
    assert (values[0], codes[0]) == (-np.inf, reason)
    assert np.isfinite(values[1])


def test_simulated_data_have_the_moments_of_the_model(rng):
    draws = likelihood(np.zeros(10_000)).simulate(POINT, rng)[:, 0]
    assert draws.mean() == pytest.approx(0.4, abs=0.2)
    assert draws.var() == pytest.approx(1.5**2 / 0.51, rel=0.1)
    assert np.corrcoef(draws[1:], draws[:-1])[0, 1] == pytest.approx(0.7, abs=0.03)
