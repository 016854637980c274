"""Recursive forecasts, and their scores."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from common import AUTOREGRESSION, SMALLEST_SETTINGS
from macrobeliefs.analysis.forecasts import accuracy, recursive_forecasts, score
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.settings import Settings
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.workflow.planning.samples import forecast_samples

PERIODS = pd.period_range("2000Q1", "2004Q4", freq="Q", name="period")
FORECAST = ["mean", "q05", "q16", "q84", "q95"]


def forecast(values, formula, fixed, **settings):
    """Forecasts of the four quarters of 2004, by period."""
    variant = Variant(
        observables={"y": formula},
        sample={"start": "2000Q1", "end": "2004Q4"},
        forecasts={"start": "2004Q1", "end": "2004Q4"},
    )
    stacked = forecast_samples(variant, {"X": pd.Series(values, PERIODS)})
    model = parse_model(AUTOREGRESSION).calibrated(fixed)
    return recursive_forecasts(
        lambda data: RationalLikelihood(model, Sample(data.to_numpy())),
        [sample.droplevel("target") for _, sample in stacked.groupby("target")],
        Settings(**SMALLEST_SETTINGS | settings),
        np.random.default_rng(1),
    ).set_index("period")


@pytest.mark.parametrize("formula", ["X", "demean(X)", "detrend(X)"])
def test_data_after_an_origin_leave_its_forecast_unchanged(rng, formula):
    values = rng.standard_normal(20)
    revised = values + 5 * (PERIODS >= "2004Q3")
    before, after = forecast(values, formula, {}), forecast(revised, formula, {})
    pd.testing.assert_frame_equal(before[FORECAST][:3], after[FORECAST][:3], check_exact=True)
    assert after.at["2004Q3", "log_score"] < before.at["2004Q3", "log_score"]
    assert after.at["2004Q4", "mean"] != before.at["2004Q4", "mean"]


def test_further_horizons_change_no_forecast_and_see_no_later_mean(rng):
    values = rng.standard_normal(20)
    alone = forecast(values, "demean(X)", {})
    before, after = (
        forecast(x, "demean(X)", {}, forecast_horizons=[3])
        for x in (values, values + 5 * (PERIODS == "2004Q2"))
    )
    pd.testing.assert_frame_equal(before[before["horizon"] == 1], alone, check_exact=True)
    before, after = (table[table["horizon"] == 3] for table in (before, after))
    assert before.index.tolist() == ["2004Q3", "2004Q4"]
    np.testing.assert_allclose(
        before["actual"], values[18:] - [values[:16].mean(), values[:17].mean()]
    )
    pd.testing.assert_frame_equal(before, after)


def test_forecasts_of_an_unknown_mean_are_those_of_its_posterior(rng):
    values = rng.standard_normal(20) + 4 * (PERIODS >= "2004Q1")
    found = forecast(values, "X", {"rho": 0, "e": 1}, forecast_draws=1000)
    counts = np.arange(16, 20)
    exact = stats.norm((1 + values.cumsum()[15:19]) / (1 + counts), np.sqrt(1 + 1 / (1 + counts)))
    np.testing.assert_allclose(found["mean"], exact.mean(), atol=0.04)
    np.testing.assert_allclose(found["q95"], exact.ppf(0.95), atol=0.04)
    np.testing.assert_allclose(found["log_score"], exact.logpdf(values[16:]), rtol=0.05)


def test_scores_of_a_mixture_with_a_missing_outcome():
    prediction = Prediction(
        np.array([0.25, 0.75]), np.array([[0.0, 1], [2, 1]]), np.array([np.eye(2), 4 * np.eye(2)])
    )
    seen, unseen = score(prediction, pd.Series({"a": 1.0, "b": np.nan}))
    parts = stats.norm([0, 2], [1, 2])
    assert seen["mean"] == 1.5
    assert prediction.weights @ parts.cdf(seen["q05"]) == pytest.approx(0.05)
    assert seen["log_score"] == pytest.approx(np.log(prediction.weights @ parts.pdf(1)))
    assert seen["joint_log_score"] == seen["log_score"]
    assert np.isnan(unseen["log_score"])


def test_accuracy_leaves_out_missing_outcomes():
    forecasts = pd.DataFrame(
        {"variable": "y", "actual": [3, -4, np.nan], "mean": 0, "q05": -3.5, "q95": 3.5}
    ).assign(log_score=[-1, -3, np.nan], joint_log_score=-2)
    assert accuracy(forecasts).loc["y"].tolist() == pytest.approx([12.5**0.5, -2, 0.5, -2])
