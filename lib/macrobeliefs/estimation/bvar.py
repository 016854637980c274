"""Estimate a Bayesian VAR, and forecast with it."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import COLUMNS, score, scores_ahead, store_forecasts
from macrobeliefs.bvar.horizons import predictions_ahead
from macrobeliefs.bvar.incomplete import AnyBvar, fit_bvar
from macrobeliefs.bvar.spec import BvarSpec, regressor_names
from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.estimation.outputs import store_chib, store_draws
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import collect
from macrobeliefs.storage.files import write_json
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)

RESULTS = ("mode.json", "posterior.nc", "summary.csv", "mdd.csv")
_CHAINS = 4


@dataclass(frozen=True)
class Setup:
    spec: BvarSpec
    start: str  # the first period that counts
    draws: int  # in each chain

    @property
    def lags(self) -> int:
        return self.spec.lags_at(pd.Period(self.start).freqstr)

    def fit(self, data: pd.DataFrame, flat: bool = False) -> AnyBvar:
        """On the rows from `start`, given those before it."""
        rows = data.to_numpy()[data.index.get_loc(self.start) - self.lags :]
        mu = None if flat else self.spec.hyperparameters(pd.Period(self.start).freqstr)
        return fit_bvar(rows, self.lags, mu, self.spec.freedoms(list(data), self.lags))


def estimate(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    setup: Setup,
    marks: Sequence[str],
) -> None:
    """From the observables to `RESULTS`."""
    data = read_observables(inputs[0])
    var, names = setup.fit(data), list(data)
    states = np.concatenate(var.sample(_CHAINS, setup.draws, rng))
    values = _parameters(var, states, rng)
    labels = [f"{y}.{x}" for x in regressor_names(names, setup.lags) for y in names]
    labels += [f"A.{y}.{x}" for x in names for y in names]
    free = values.std(axis=0) > 1e-12  # what the restrictions fix has no distribution
    kept = [label for label, is_free in zip(labels, free, strict=True) if is_free]
    draws = values[:, free].reshape(_CHAINS, setup.draws, -1)
    about: dict[str, str | int] = {"sampler": "waggoner_zha", "marks": " ".join(marks)}
    store_draws(outputs[1:3], kept, draws, var.log_kernel(states).reshape(_CHAINS, -1), about)
    store_chib(outputs[3], var.marginal_density(2 * setup.draws, rng))

    mode = _mode(var, rng)
    mode["parameters"] = dict(zip(kept, mode["parameters"][free].tolist(), strict=True))
    if var.complete_periods > var.size * (setup.lags + 1) + 1:
        flat = setup.fit(data, flat=True)
        mode["maximum_log_likelihood"] = flat.log_peak(flat.mode(rng)[None])[0]
    write_json(outputs[0], {**mode, "marks": marks, "version": __version__})


def _parameters(var: AnyBvar, states: Floats, rng: np.random.Generator | None) -> Floats:
    """The reduced form F A⁻¹, and then A with a positive diagonal."""
    impact = var.impact(states)
    reduced = var.lagged(states, rng) @ np.linalg.inv(impact)
    signed = impact * np.sign(np.diagonal(impact, axis1=1, axis2=2))[:, None]
    return np.hstack([reduced, signed]).reshape(len(states), -1)


def _mode(var: AnyBvar, rng: np.random.Generator) -> dict[str, Any]:
    state = var.mode(rng)[None]
    height, fit = var.log_peak(state)[0], var.log_likelihood(state[0])
    return {
        "log_posterior": height,
        "log_likelihood": fit,
        "log_prior": height - fit,
        "parameters": _parameters(var, state, None)[0],
        "free_parameters": var.free_parameters,
        "periods": var.periods,
    }


def forecast(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    setup: Setup,
    horizons: Sequence[int] = (),
) -> None:
    """Recursive forecasts, with the prior's scales and the posterior found anew at each origin."""
    groups = read_observables(inputs[0]).groupby("target", sort=False)
    samples = [sample.drop(columns="target") for _, sample in groups]

    def at_origin(number: int) -> list[dict[str, object]]:
        data = samples[number]
        var = setup.fit(data.iloc[:-1])
        states = var.pooled_sample(setup.draws // 2, rng)
        scores = score(var.predict(states), data.iloc[-1])
        scores = [{"period": data.index[-1], "horizon": 1, **row} for row in scores]
        predict = partial(predictions_ahead, var, states)
        scores += scores_ahead(predict, samples[number:], horizons, rng)
        return [row | {"distinct_draws": len(states)} for row in scores]

    rows = [row for found in collect(at_origin, len(samples), rng) for row in found]
    store_forecasts(pd.DataFrame(rows, columns=[*COLUMNS, "horizon"]), outputs)
    log.info("forecast %s to %s", rows[0]["period"], rows[-1]["period"])
