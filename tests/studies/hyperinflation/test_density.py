"""The density (48), against its printed form, its integral, and draws from the model."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2, lognorm

from macrobeliefs.studies.hyperinflation.estimation.density import regime_densities
from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search
from macrobeliefs.studies.hyperinflation.estimation.likelihood import Hyperinflation, contenders
from macrobeliefs.studies.hyperinflation.estimation.paths import monthly_paths
from macrobeliefs.studies.hyperinflation.model.binary_chains import joint_chain
from macrobeliefs.studies.hyperinflation.model.economy import Economy
from macrobeliefs.studies.hyperinflation.options import Fixed, Simulation

THETA, DELTA = 0.99, 0.01
POINT = np.array([0.6, 0.08, 0.8, 0.15, 1.2, 0.3, 0.4, 0.98, 0.985, 0.9, 0.95])
BELIEFS = {  # this month's and last month's; 1/λ is 1.667
    "calm": (1.02, 1.01),
    "near breakdown": (1.6, 1.55),
    "at its edge": (1.65, 1.64),
    "no balances now": (1.7, 1.6),
    "none last month": (1.5, 1.7),
}


def economy_at(point, fixed=None):
    fixed = fixed or Fixed()
    return Economy.of(Hyperinflation(np.ones(2), fixed).describe(point), fixed.theta, fixed.delta)


def density(point, inflation, belief, previous, delta=DELTA):
    """The kernel's density of many values, by letting every other month have these beliefs."""
    beliefs, logs = np.tile([previous, belief], len(inflation)), np.repeat(np.log(inflation), 2)
    return np.exp(regime_densities(point, logs, beliefs, THETA, delta)[0][::2])


def printed(economy, inflation, belief, previous):
    """(48), from scipy's lognormal distributions."""
    now, before = 1 - economy.lam * belief, THETA * (1 - economy.lam * previous)
    deficit = lognorm(economy.sigmas, scale=economy.deficits)
    reset = lognorm(economy.sigma_reset, scale=economy.steady_states[0])
    c1 = np.where(before > 0, deficit.sf(now - DELTA * before), 1)
    usual = (before > 0) * deficit.pdf(now - before / inflation) * before / inflation**2
    return (c1 * reset.pdf(inflation) / reset.cdf(1 / DELTA) + usual) * (inflation < 1 / DELTA)


def random_point(rng, model):
    return np.array([prior.quantile(rng.uniform(0.05, 0.95)) for prior in model.priors.values()])


@given(st.integers(0, 2**32))
def test_the_kernel_is_the_printed_density(seed):
    rng = np.random.default_rng(seed)
    point = random_point(rng, Hyperinflation(np.ones(2), Fixed()))
    belief, previous = rng.uniform(0.95, 1.1 / point[0], 2)
    inflation = np.exp(rng.uniform(-1, 5, 50))
    expected = printed(economy_at(point), inflation[:, None], belief, previous)
    found = density(point, inflation, belief, previous)
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-250)


@pytest.mark.parametrize("delta", [0.01, 0.4])  # the second cuts off much of a reset's tail
@pytest.mark.parametrize("beliefs", BELIEFS.values(), ids=BELIEFS)
def test_it_integrates_to_one_and_to_the_mean(beliefs, delta):
    edges = np.geomspace(0.02, 1 / delta, 200_001)
    middles = np.sqrt(edges[1:] * edges[:-1])
    masses = density(POINT, middles, *beliefs, delta) * np.diff(edges)[:, None]
    economy, beliefs = economy_at(POINT, Fixed(delta=delta)), np.array(beliefs)[:, None]
    np.testing.assert_allclose(masses.sum(axis=0), 1, atol=2e-5)
    np.testing.assert_allclose(middles @ masses, economy.expected(*beliefs), rtol=2e-5)
    below = economy.distribution(edges[1::1000, None], *beliefs)
    np.testing.assert_allclose(masses.cumsum(axis=0)[::1000], below, atol=2e-4)


@pytest.mark.parametrize("regime", range(4))
@pytest.mark.parametrize("beliefs", BELIEFS.values(), ids=BELIEFS)
def test_it_matches_a_histogram_of_draws(rng, beliefs, regime):
    economy = economy_at(POINT)
    draws = economy.draw(regime, *np.array(beliefs), rng.random((2, 100_000)))
    pilot = economy.draw(regime, *np.array(beliefs), rng.random((2, 2000)))
    edges = np.quantile(pilot, np.linspace(0.001, 0.999, 41))
    fine = np.geomspace(edges[:-1], edges[1:], 400, axis=1)
    heights = density(POINT, fine.ravel(), *beliefs)[:, regime].reshape(fine.shape)
    expected = len(draws) * np.trapezoid(heights, fine)
    distance = ((np.histogram(draws, edges)[0] - expected) ** 2 / expected).sum()
    assert distance < chi2.isf(1e-4, 40)


@given(st.integers(0, 2**32), st.sampled_from([0.01, 0.15]))
def test_the_gradient_is_exact_and_labels_do_not_matter(seed, delta):
    rng = np.random.default_rng(seed)
    inflation = np.exp(rng.normal(0.05, 0.05, 40) + rng.choice([0, 1.5], 40, p=[0.9, 0.1]))
    model = Hyperinflation(inflation, Fixed(delta=delta))
    point, shifts = random_point(rng, model), 1e-8 * np.eye(11)
    (value,), (gradient,) = model.score(point[None])
    slopes = (model.evaluate(point + shifts)[0] - model.evaluate(point - shifts)[0]) / 2e-8
    np.testing.assert_allclose(gradient, slopes, rtol=1e-3, atol=1e-3 + 1e-6 * abs(value))
    assert model.by_period(model.relabel(point)).sum() == pytest.approx(value)


@pytest.fixture(scope="module")
def simulated():
    truth = Simulation().model_dump(by_alias=True)
    return truth, Economy.of(truth, THETA, DELTA).simulate(2000, np.random.default_rng(0))


def test_estimation_recovers_the_parameters(simulated, rng):
    truth, inflation = simulated
    model = Hyperinflation(inflation, Fixed())
    search = Search(model)
    estimate = search.estimate(model.relabel(search.from_grid(12, rng)[0].point))
    found, errors = model.describe(estimate.point), estimate.deviations(model.describe)
    assert not estimate.held
    for name, value in truth.items():
        assert abs(found[name] - value) < 3.5 * errors[name], name
        assert errors[name] < 0.25 * value, name


def test_forecasts_and_probabilities_are_calibrated_at_the_truth():
    economy, months = economy_at(POINT), pd.period_range("1000-01", periods=6000, freq="M")
    inflation = economy.simulate(len(months), np.random.default_rng(0))
    paths = monthly_paths(Hyperinflation(inflation, Fixed()), POINT, months)
    for name, level in {"q05": 0.05, "median": 0.5, "q95": 0.95}.items():
        deviation = np.sqrt(level * (1 - level) / len(paths))
        assert (paths["actual"] < paths[name]).mean() == pytest.approx(level, abs=3.5 * deviation)

    belief = pd.Series(inflation).ewm(alpha=economy.gain, adjust=False).mean()[:-1]
    np.testing.assert_allclose(paths["belief"], belief)
    assert not paths["escape"][paths["belief"] <= economy.steady_states[1].min()].any()
    assert paths["escape"].max() > 0.5 and (paths["escape"] + paths["breakdown"]).max() < 1 + 1e-12
    gone = paths["belief"].shift() >= 1 / economy.lam
    assert gone.any() and np.allclose(paths["breakdown"][gone], 1)
    smoothed = paths[["high_high", "high_low", "low_high", "low_low"]].mean()
    np.testing.assert_allclose(smoothed, joint_chain(economy.stays)[1], atol=0.1)


def test_all_three_models_are_densities_of_the_same_months_and_variable(simulated):
    history, edges = simulated[1][:30], np.geomspace(0.3, 4, 301)
    for name, model in contenders(history, Fixed()).items():
        assert len(model.by_period(model.start)) == len(history) - 1
        if name != "model":  # whose integral is tested above
            point = model.start
            point[[key.startswith("sigma") for key in model.priors]] = 0.15
            others = (contenders(np.append(history, x), Fixed())[name] for x in edges)
            heights = np.exp([other.by_period(point)[-1] for other in others])
            assert np.trapezoid(heights, edges) == pytest.approx(1, abs=1e-3)
