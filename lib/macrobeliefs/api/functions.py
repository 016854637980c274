"""The functions of the Python interface."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import RootModel

from macrobeliefs.api.fit import Fit, settings_at
from macrobeliefs.api.model import Model
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.observed import announced_model
from macrobeliefs.estimation.stages import chains, mode, proposal, summary
from macrobeliefs.estimation.variant import PriorSpec, Variant
from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.model.priors import Prior
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.documents import validated
from macrobeliefs.workflow.comparison import compare as comparison


def load_model(path: str | Path) -> Model:
    """A linear Dynare model, under rational expectations."""
    return Model(announced_model(Path(path)), {}, from_rational=False)


def compare(
    model_file: str | Path,
    data_file: str | Path,
    out: str | Path,
    *,
    cores: int | None = None,
    effort: str = "standard",
    variants: Sequence[str] | None = None,
    seed: int | None = None,
    forecasts: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """The command `compare`. Returns the ranking, by variant."""
    settings_at(effort, settings)
    request = comparison.Request(effort, variants, seed, forecasts, settings, cores)
    outcome = comparison.compare(Path(model_file), Path(data_file), Path(out), request)
    return outcome.ranking.set_index("variant")


def estimate(
    log_likelihood: Callable[..., float],
    priors: Mapping[str, Mapping[str, Any]],
    *,
    effort: str = "standard",
    seed: int = 1,
    settings: Mapping[str, Any] | None = None,
) -> Fit:
    """Estimate a likelihood of your own, which takes the names in `priors` as keyword arguments."""
    specs = validated(RootModel[dict[str, PriorSpec]], priors, "priors").root
    if not specs:
        raise InputError("must name at least one parameter.", "priors")
    model = Equations("log_likelihood", (), (), (), (), dict.fromkeys(specs, np.nan))
    for name, spec in specs.items():
        try:
            model = model.estimating(name, spec.build(), spec.start)
        except InputError as error:
            raise InputError(f"'{name}': {error.cause}", "priors") from None
    own = _Function(log_likelihood, model.priors, np.array(list(model.starts.values())))
    marks, chosen = ("draft",) * (effort == "draft"), settings_at(effort, settings)

    def run(estimation: Estimation) -> None:
        mode.store_modes(estimation, Posterior(own))
        proposal.run(estimation)
        for number in range(len(estimation.chain_files)):
            chains.run(estimation, number + 1)
        summary.store_posterior(estimation, Posterior(own))

    return Fit(
        _OwnEstimation("estimate", Path(), model, Variant(), chosen, seed, marks, own=own), run
    )


@dataclass(frozen=True)
class _Function:
    """A Python function as a likelihood. NaN counts as no likelihood."""

    function: Callable[..., float]
    priors: Mapping[str, Prior]
    start: Floats

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        calls = (dict(zip(self.priors, point, strict=True)) for point in points)
        with np.errstate(all="ignore"):
            values = np.array([float(self.function(**call)) for call in calls])
        defined = np.isfinite(values)
        return np.where(defined, values, -np.inf), np.where(defined, OK, UNDEFINED)

    def by_period(self, point: Floats) -> Floats:
        return self.evaluate(point[None])[0]


@dataclass(frozen=True, kw_only=True)
class _OwnEstimation(Estimation):
    own: _Function

    def posterior(self) -> Posterior:
        return Posterior(self.own)
