"""A VAR with missing values, against quadrature of the closed form and against a Kalman filter."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from macrobeliefs.analysis.forecasts import score
from macrobeliefs.bench.plain.bvar import recursive_log_mdd
from macrobeliefs.bvar import sims_zha
from macrobeliefs.bvar.incomplete import IncompleteBvar
from macrobeliefs.bvar.posterior import Bvar
from macrobeliefs.bvar.sims_zha import Freedom, Hyperparameters
from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.estimation import bvar
from macrobeliefs.storage.files import read_json

MU = Hyperparameters(0.8, 0.4, 0.7, 1.5, 2.0, 3.0)
LAGS = 2


def with_gaps(periods, size, gaps):
    rng = np.random.default_rng(1)
    shocks = rng.standard_normal((periods, size)) @ (np.eye(size) + 0.5)
    data = 2 + shocks + 0.3 * shocks.cumsum(axis=0)
    for gap in gaps:
        data[gap] = np.nan
    return data


@pytest.fixture
def hold_prior(monkeypatch):
    """Keep the prior of the data with gaps, whatever is filled in or added."""

    def hold(data):
        for name in ("residual_scales", "initial_levels"):
            value = getattr(sims_zha, name)(data, LAGS)
            monkeypatch.setattr(sims_zha, name, lambda *_, value=value: value)

    return hold


def on_grid(data, log_prior=lambda filled: 0):
    """Values for the gaps, and the log of the joint density times the volume of a cell."""
    missing, points, heights = np.isnan(data), [], []
    offsets, centres = np.arange(-14, 14.1, 0.7), np.nanmean(data, axis=0)[np.nonzero(missing)[1]]
    for values in itertools.product(*(centre + offsets for centre in centres)):
        filled = data.copy()
        filled[missing] = values
        points.append(values)
        heights.append(recursive_log_mdd(filled, LAGS, MU) + log_prior(filled))
    return np.array(points), np.array(heights) + len(centres) * np.log(0.7)


@pytest.mark.parametrize(
    "gaps", [[(12, 0)], [(-1, 1)], [(9, 1), (10, 0)], [(7, 0), (7, 1)], [(-2, 1), (-1, 1)]]
)
def test_density_and_draws_match_quadrature(gaps, hold_prior, rng):
    data = with_gaps(24, 2, gaps)
    hold_prior(data)
    points, heights = on_grid(data)
    var = IncompleteBvar(data, LAGS, MU)
    estimate = var.marginal_density(4000, rng)
    assert estimate.standard_error < 0.02 and not estimate.doubts
    assert abs(estimate.log_mdd - logsumexp(heights)) < 4 * estimate.standard_error
    weights, drawn = np.exp(heights - logsumexp(heights)), var.pooled_sample(4000, rng)
    mean, drawn = weights @ points, drawn[:, -len(gaps) :]
    deviation = np.sqrt(weights @ (points - mean) ** 2)
    assert np.all(np.abs(drawn.mean(axis=0) - mean) < 0.08 * deviation)
    assert drawn.std(axis=0) == pytest.approx(deviation, rel=0.06)


@pytest.mark.parametrize("periods", [[0], [1], [0, 1]])
def test_a_missing_initial_value_is_integrated_over_its_prior(periods, hold_prior, rng):
    data = with_gaps(24, 2, [(period, 1) for period in periods])
    hold_prior(data)
    seen = np.flatnonzero(np.isfinite(data[:, 1]))
    step = np.sqrt(np.mean(np.diff(data[seen, 1]) ** 2 / np.diff(seen)))
    start = stats.norm(data[seen, 1].mean(), data[seen, 1].std())

    def log_prior(filled):
        walk = stats.norm.logpdf(filled[0, 1], filled[1, 1], step)
        return walk + (start.logpdf(filled[1, 1]) if len(periods) == 2 else 0)

    estimate = IncompleteBvar(data, LAGS, MU).marginal_density(4000, rng)
    exact = logsumexp(on_grid(data, log_prior)[1])
    assert abs(estimate.log_mdd - exact) < 4 * estimate.standard_error < 0.08


def test_a_forecast_from_a_ragged_end_is_a_ratio_of_marginal_densities(hold_prior, rng):
    data = with_gaps(25, 2, [(-2, 1)])
    hold_prior(data[:-1])
    gain = logsumexp(on_grid(data)[1]) - logsumexp(on_grid(data[:-1])[1])
    var = IncompleteBvar(data[:-1], LAGS, MU)
    scores = score(var.predict(var.pooled_sample(8000, rng)), pd.Series(data[-1]))
    assert scores[0]["joint_log_score"] == pytest.approx(gain, abs=0.02)


@pytest.mark.parametrize("simultaneous", [False, True])
def test_a_last_period_with_no_values_changes_nothing(simultaneous, hold_prior, rng):
    data = with_gaps(30, 2, [np.s_[-3:]])
    hold_prior(data[:-3])
    freedoms = [Freedom(np.eye(2), np.eye(5)[:, 1:]), Freedom(np.eye(2), np.eye(5))] * simultaneous
    long = IncompleteBvar(data, LAGS, MU, freedoms).marginal_density(8000, rng)
    short = Bvar(data[:-3], LAGS, MU, freedoms).marginal_density(8000, rng)
    error = np.hypot(long.standard_error, short.standard_error)
    assert abs(long.log_mdd - short.log_mdd) < 4 * error < 0.3


def test_the_likelihood_is_the_kalman_filters_and_the_mode_its_maximum(rng):
    data = with_gaps(60, 3, [np.s_[2:15, 0], np.s_[30], np.s_[31:40:2, 2], np.s_[-4:, 1]])
    var = IncompleteBvar(data, LAGS, None)
    state = var.mode(rng)
    inverse = np.linalg.inv(var.impact(state[None])[0])
    reduced = var.lagged(state[None])[0] @ inverse
    transition = np.vstack([reduced[:-1].T, np.eye(3, 6)])
    constant, selection = np.r_[reduced[-1], 0, 0, 0], np.eye(6, 3) @ inverse.T
    kalman = KalmanFilter(3, 6, 3, design=np.eye(3, 6), transition=transition, tolerance=0)
    kalman["selection"], kalman["state_cov"] = selection, np.eye(3)
    kalman["state_intercept"] = constant
    kalman.initialize_known(constant + transition @ data[1::-1].ravel(), selection @ selection.T)
    kalman.bind(data[LAGS:].copy())
    assert var.log_likelihood(state) == pytest.approx(kalman.loglike(), abs=1e-7)
    nearby = state + 1e-3 * rng.standard_normal((200, len(state)))
    assert var.log_peak(nearby).max() < var.log_peak(state[None])[0]


def test_a_series_that_starts_late_adds_the_density_of_its_own_regression(rng):
    """If it is ordered last and no equation has its lags, its gaps drop out in closed form."""
    data = with_gaps(80, 2, [np.s_[:50, 1]])
    own_lags = np.eye(5)[:, ::2]
    freedoms = [Freedom(np.eye(2, 1), own_lags), Freedom(np.eye(2), own_lags)]
    prior = sims_zha.prior_rows(data, LAGS, MU)
    terms = np.hstack([-sims_zha.regressors(np.nan_to_num(data), LAGS)[:-1], data[LAGS:]])
    exact = 0.0
    for columns in ([0, 2, 4, 5], [0, 2, 4, 5, 6]):
        rows = terms[:, columns][np.isfinite(terms[:, columns[-1]])]
        moments = prior[:, columns].T @ prior[:, columns]
        inverse = np.linalg.inv(moments)
        slopes = np.linalg.solve(moments[:-1, :-1], moments[:-1, -1])
        shape = np.eye(len(rows)) + rows[:, :-1] @ np.linalg.inv(moments[:-1, :-1]) @ rows[:, :-1].T
        exact += stats.multivariate_t(rows[:, :-1] @ slopes, shape / inverse[-1, -1], df=1).logpdf(
            rows[:, -1]
        )
    estimate = IncompleteBvar(data, LAGS, MU, freedoms).marginal_density(4000, rng)
    assert abs(estimate.log_mdd - exact) < 4 * estimate.standard_error < 0.4


def test_a_series_seen_every_other_period_has_a_scale():
    data = with_gaps(40, 2, [np.s_[::2, 1]])
    complete = sims_zha.residual_scales(data[:, :1], LAGS)[0]
    assert sims_zha.residual_scales(data, LAGS) == pytest.approx([complete, np.nanstd(data[:, 1])])


def test_the_jobs_store_results_on_data_with_gaps(hold_prior, rng, tmp_path):
    values = with_gaps(24, 2, [(-2, 1)])
    hold_prior(values)
    periods = pd.period_range("2000Q1", periods=24, freq="Q", name="period")
    data = pd.DataFrame(values, periods, ["a", "b"])
    data.to_csv(tmp_path / "data.csv")
    pd.concat(data[:end].assign(target=periods[end - 1]) for end in (23, 24)).to_csv(
        tmp_path / "samples.csv"
    )
    setup = bvar.Setup(BvarSpec(lags=LAGS, **MU._asdict()), "2000Q3", 500)
    bvar.estimate([tmp_path / "data.csv"], [tmp_path / f for f in bvar.RESULTS], rng, setup, ())
    stored = pd.read_csv(tmp_path / "mdd.csv")["log_mdd"].item()
    assert stored == pytest.approx(logsumexp(on_grid(values)[1]), abs=0.1)
    mode = read_json(tmp_path / "mode.json")
    assert mode["log_likelihood"] < mode["maximum_log_likelihood"]
    bvar.forecast([tmp_path / "samples.csv"], [tmp_path / "forecasts.csv"], rng, setup)
    forecasts = pd.read_csv(tmp_path / "forecasts.csv")
    assert forecasts["log_score"].isna().tolist() == [False, True, False, False]
    assert forecasts["mean"].notna().all()
