"""Forecasts several periods ahead, and the tests of their accuracy."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import macrobeliefs as mb
from common import REFERENCE, US_DATA
from macrobeliefs.analysis.checks.accuracy import JOINT, accuracy_by_horizon, diebold_mariano
from macrobeliefs.analysis.horizons import predictions_ahead
from macrobeliefs.bvar import horizons
from macrobeliefs.bvar.incomplete import fit_bvar
from macrobeliefs.bvar.sims_zha import QUARTERLY

DATA = pd.read_csv(US_DATA, index_col="period")[:40]


def moments(prediction):
    weights, means, covariances = prediction
    mean = weights @ means
    return mean, np.tensordot(weights, covariances, 1) + (means - mean).T * weights @ (means - mean)


def at(scheme, data, **keys):
    return mb.load_model(REFERENCE / "nkpc.mod").under(scheme, **keys)._at(None, data)


def with_gap(periods):
    return DATA.reindex(
        [*DATA.index, *pd.period_range(DATA.index[-1], periods=periods + 1)[1:].astype(str)]
    )


@pytest.mark.parametrize("scheme", ["rational", "diagnostic"])
def test_a_constant_law_gives_the_filters_forecast_across_a_gap(rng, scheme):
    likelihood, point = at(scheme, DATA, calibrate={"pi_obs": 0.2})
    found = predictions_ahead(likelihood, point[None], 4, rng)
    for horizon in (1, 4):
        exact = at(scheme, with_gap(horizon - 1), calibrate={"pi_obs": 0.2})[0].predict(point)
        for ours, theirs in zip(found[horizon - 1], exact, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-9)


@pytest.mark.parametrize(("scheme", "horizon"), [("switching", 3), ("ar", 1)])
def test_regimes_and_beliefs_give_the_filters_moments(rng, scheme, horizon):
    likelihood, point = at(scheme, DATA)
    draws = np.tile(point, (250 if likelihood.regimes[1:] else 1, 1))
    mean, covariance = moments(predictions_ahead(likelihood, draws, horizon, rng)[-1])
    exact_mean, exact = moments(at(scheme, with_gap(horizon - 1))[0].predict(point))
    np.testing.assert_allclose(mean, exact_mean, atol=0.05 * np.sqrt(np.diag(exact)).max())
    np.testing.assert_allclose(np.diag(covariance), np.diag(exact), rtol=0.08)


def test_beliefs_go_on_updating(rng):
    """Against whole economies that are simulated one by one, from a state that is known."""
    likelihood, point = at("ar", DATA[:0], initial_variance=0, calibrate={"learning_gain": 0.03})
    found = moments(predictions_ahead(likelihood, np.tile(point, (20, 1)), 3, rng)[-1])[1]
    economy = at("ar", DATA[:3], initial_variance=0, calibrate={"learning_gain": 0.03})[0]
    samples = np.array([economy.simulate(point, rng)[-1] for _ in range(1500)])
    np.testing.assert_allclose(np.diag(found), samples.var(axis=0), rtol=0.15)


@pytest.mark.parametrize("has_gap", [False, True])
def test_a_vars_forecasts_are_those_of_its_companion_form(has_gap):
    data = DATA.to_numpy().copy()
    data[-1, 0] = np.nan if has_gap else data[-1, 0]
    var = fit_bvar(data, 2, QUARTERLY)
    state = var.starts(1, np.random.default_rng(0))
    found = horizons.predictions_ahead(var, state, 3, np.random.default_rng(1))[-1]
    inverse = np.linalg.inv(var.impact(state)[0])
    companion = np.zeros((7, 7))
    companion[:3] = (var.lagged(state, np.random.default_rng(1))[0] @ inverse).T
    companion[3:6, :3], companion[6, 6] = np.eye(3), 1
    powers = [np.linalg.matrix_power(companion, n) for n in range(4)]
    last = np.r_[np.nan_to_num(data[-1], nan=state[0, -1]), data[-2], 1]
    np.testing.assert_allclose(found.means[0], (powers[3] @ last)[:3])
    exact = sum(x[:3, :3] @ inverse.T @ inverse @ x[:3, :3].T for x in powers[:3])
    np.testing.assert_allclose(found.covariances[0], exact)


def test_at_one_period_the_test_is_students(rng):
    differences = rng.normal(0.3, 1, 20)
    assert diebold_mariano(differences, 1) == pytest.approx(
        tuple(stats.ttest_1samp(differences, 0))
    )
    assert np.isnan(diebold_mariano(differences[:8], 4)).all()


def test_the_test_keeps_its_size_when_forecasts_overlap(rng):
    samples = np.lib.stride_tricks.sliding_window_view(rng.normal(size=(2000, 83)), 4, 1).sum(
        axis=2
    )
    sizes = [np.mean([diebold_mariano(x, h)[1] < 0.05 for x in samples]) for h in (4, 1)]
    assert 0.035 < sizes[0] < 0.085 and sizes[1] > 0.25


def test_accuracy_against_a_benchmark_uses_the_shared_periods(rng):
    errors = rng.standard_normal(12)
    own = pd.DataFrame({"period": range(12), "horizon": 2, "variable": "y", "actual": errors})
    own = own.assign(mean=0, q05=-1, q95=1, log_score=-abs(errors), joint_log_score=-abs(errors))
    rival = own.assign(mean=-errors, joint_log_score=-2 * abs(errors))[3:]
    table = accuracy_by_horizon(own, rival).set_index("variable")
    assert table.at["y", "rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert table.at["y", "coverage"] == pytest.approx(np.mean(abs(errors) < 1))
    assert table.at["y", "rmse_ratio"] == pytest.approx(0.5) and table.at["y", "rmse_statistic"] < 0
    assert table.at[JOINT, "log_score_gain"] == pytest.approx(abs(errors[3:]).mean())
    assert table.at[JOINT, "log_score_statistic"] < 0
