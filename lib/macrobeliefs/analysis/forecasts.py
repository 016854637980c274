"""Recursive forecasts, each from a posterior that has seen nothing after its origin."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import logsumexp, ndtr

from macrobeliefs.analysis.horizons import affordable, predictions_ahead
from macrobeliefs.inference.optimise.modes import mixture_at_modes
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import Population, settled_population
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import Settings
from macrobeliefs.likelihoods.interface import ForecastingLikelihood, Prediction
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)

COLUMNS = ["period", "variable", "actual", "mean", "q05", "q95", "log_score"]
COLUMNS += ["q16", "q84", "joint_log_score", "distinct_draws"]
AHEAD_FILE = "forecasts_ahead.csv"  # beside forecasts.csv, with the horizons beyond one

_DRAWS_AHEAD = 100


def recursive_forecasts(
    likelihood_of: Callable[[pd.DataFrame], ForecastingLikelihood],
    samples: Sequence[pd.DataFrame],
    settings: Settings,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Forecast the last row of each sample from the rows before it. Shortest sample first.

    The first origin gets a mode search of its own, since even a starting value from the whole
    sample would carry later data into the forecast. Its particles are then moved on to each
    later origin's posterior. The result has `COLUMNS` and `horizon`. A timeline has no forecasts
    beyond one period.
    """
    posterior = Posterior(likelihood_of(samples[0].iloc[:-1]))
    guard = mixture_at_modes(find_modes(posterior, settings.search.halved(), rng))
    size = max(settings.forecast_draws, settings.proposal.particles // 2)
    particles = settings.proposal.model_copy(update={"particles": size})
    population = settled_population(posterior, Proposal(guard, guard), particles, rng)

    def forecast_next(done: _Progress) -> bool:
        sample = samples[len(done.scores)]
        likelihood = likelihood_of(sample.iloc[:-1])
        posterior = Posterior(likelihood)
        if done.scores:
            done.population = done.population.carried_to(posterior, particles, rng)
        chosen = rng.permutation(done.population.points)[: settings.forecast_draws]
        draws = posterior.warped(done.population.proposal.warp).to_points(chosen)
        prediction = pooled([likelihood.predict(point) for point in draws])
        known = {"period": str(sample.index[-1]), "distinct_draws": len(np.unique(draws[:, 0]))}
        rows = [known | row | {"horizon": 1} for row in score(prediction, sample.iloc[-1])]
        if settings.forecast_horizons and isinstance(likelihood, RegimeLikelihood):
            fewer, later = affordable(likelihood, draws[:_DRAWS_AHEAD]), samples[len(done.scores) :]
            predict = partial(predictions_ahead, likelihood, fewer)
            ahead = scores_ahead(predict, later, settings.forecast_horizons, rng)
            rows += [row | {"distinct_draws": len(np.unique(fewer[:, 0]))} for row in ahead]
        done.scores.append(rows)
        log.info("forecast of %s", sample.index[-1])
        return len(done.scores) < len(samples)

    scores = repeat(forecast_next, _Progress(population, []), rng).scores
    return pd.DataFrame([row for rows in scores for row in rows], columns=[*COLUMNS, "horizon"])


def scores_ahead(
    predict: Callable[[int, np.random.Generator], Sequence[Prediction]],
    samples: Sequence[pd.DataFrame],
    horizons: Sequence[int],
    rng: np.random.Generator,
) -> list[dict[str, object]]:
    """Scores beyond one period, of forecasts made before the last row of the first sample.

    `predict(h, rng)` gives the predictions for 1 to h periods ahead. Its random numbers leave those
    of `rng` as they are, so that further horizons change no one-step forecast.
    """
    if not (reached := sorted({h for h in horizons if 1 < h <= len(samples)})):
        return []
    own = np.random.Generator(rng.bit_generator.jumped())  # type: ignore[attr-defined]
    predictions = predict(reached[-1], own)
    return [
        {"period": str(samples[h - 1].index[-1]), "horizon": h, **row}
        for h in reached
        if len(predictions[h - 1].weights)
        for row in score(predictions[h - 1], _as_measured_in(samples[0], samples[h - 1]))
    ]


def _as_measured_in(early: pd.DataFrame, late: pd.DataFrame) -> pd.Series:
    """The last row of `late`, less the revision that a later mean or trend has made to `early`."""
    revisions = (late.iloc[: len(early)] - early).ffill().fillna(0.0)
    return late.iloc[-1] - revisions.iloc[-1]


def store_forecasts(forecasts: pd.DataFrame, files: Sequence[Path]) -> None:
    """Write the one-step forecasts to the first file, and the others to the second, if any."""
    is_next = forecasts["horizon"] == 1
    for file in files[1:]:
        later = forecasts[~is_next].sort_values("horizon", kind="stable")
        write_text(file, later[["horizon", *COLUMNS]].to_csv(index=False))
    write_text(files[0], forecasts[is_next][COLUMNS].to_csv(index=False))


@dataclass
class _Progress:
    population: Population
    scores: list[list[dict[str, object]]]  # for each origin so far


def pooled(predictions: Sequence[Prediction]) -> Prediction:
    """The equal mixture of several predictions."""
    weights, means, covariances = map(np.concatenate, zip(*predictions, strict=True))
    return Prediction(weights / len(predictions), means, covariances)


def score(prediction: Prediction, actual: pd.Series) -> list[dict[str, object]]:
    """For each variable, the mixture's exact mean, quantiles and log density at the outcome."""
    outcome = actual.to_numpy(dtype=float)
    joint = _log_density(prediction, outcome, np.flatnonzero(np.isfinite(outcome)))
    return [
        {
            "variable": name,
            "actual": outcome[i],
            "mean": prediction.weights @ prediction.means[:, i],
            **{f"q{share:02d}": _quantile(prediction, i, share / 100) for share in (5, 16, 84, 95)},
            "log_score": _log_density(prediction, outcome, np.array([i])),
            "joint_log_score": joint,
        }
        for i, name in enumerate(actual.index)
    ]


def _log_density(prediction: Prediction, outcome: Floats, chosen: np.ndarray) -> float:
    if not len(chosen) or np.isnan(outcome[chosen]).any():
        return np.nan
    errors = (outcome - prediction.means)[:, chosen, None]
    covariances = prediction.covariances[:, chosen][:, :, chosen]
    squares = (errors * np.linalg.solve(covariances, errors)).sum(axis=(1, 2))
    densities = -0.5 * (np.linalg.slogdet(2 * np.pi * covariances)[1] + squares)
    return float(logsumexp(densities, b=prediction.weights))


def _quantile(prediction: Prediction, variable: int, share: float) -> float:
    means = prediction.means[:, variable]
    deviations = np.sqrt(prediction.covariances[:, variable, variable])
    low, high = (means - 5 * deviations).min(), (means + 5 * deviations).max()
    return brentq(lambda x: prediction.weights @ ndtr((x - means) / deviations) - share, low, high)


def accuracy(forecasts: pd.DataFrame) -> pd.DataFrame:
    """For each variable: RMSE, the mean log score, and the share of outcomes in the 90% band."""
    known = forecasts.dropna(subset="actual")
    by_variable = known.assign(
        rmse=(known["actual"] - known["mean"]) ** 2,
        coverage=known["actual"].between(known["q05"], known["q95"]),
    ).groupby("variable", sort=False)
    means = by_variable[["rmse", "log_score", "coverage", "joint_log_score"]].mean()
    return means.assign(rmse=np.sqrt(means["rmse"]))
