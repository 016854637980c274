"""Recursive forecasts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import AHEAD_FILE, recursive_forecasts, store_forecasts
from macrobeliefs.estimation.estimation import Estimation, read_observables
from macrobeliefs.estimation.stages.mode import estimates_on


def run(estimation: Estimation) -> None:
    stored = read_observables(estimation.folder / "forecast_samples.csv")
    columns = list(estimation.model.observables)
    samples = [sample[columns] for _, sample in stored.groupby("target", sort=False)]
    rng = estimation.rng("forecasts")
    estimation = _as_known_at(estimation, samples[0].iloc[:-1], rng)
    forecasts = recursive_forecasts(estimation.likelihood, samples, estimation.settings, rng)
    store_forecasts(forecasts, [estimation.folder / x for x in ("forecasts.csv", AHEAD_FILE)])


def _as_known_at(
    estimation: Estimation, data: pd.DataFrame, rng: np.random.Generator
) -> Estimation:
    """Estimate the parent again, so that no start or first belief comes from later data."""
    if not estimation.parent:
        return estimation
    parent = _as_known_at(estimation.parent, data, rng)
    return replace(estimation, reference=estimates_on(parent, data, rng)[0])
