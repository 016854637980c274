"""The functions of the Python interface."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import RootModel

from macrobeliefs.api.fit import Fit, settings_at
from macrobeliefs.api.model import Model
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.reading import Reading
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.model.priors import Prior
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.schemes.keys import PriorSpec
from macrobeliefs.storage.documents import validated
from macrobeliefs.workflow.comparison import compare as comparison


def load_model(
    path: str | Path,
    defines: Mapping[str, Any] | None = None,
    at_command: int | None = None,
    *,
    include: Sequence[str | Path] = (),
    vouch: Sequence[str | int] = (),
) -> Model:
    """A Dynare model, under rational expectations.

    Args:
        defines: Values of macro variables, as Dynare's `-D` gives them.
        at_command: Take the values in force at this `stoch_simul` or `estimation`, counting from
            1. By default they are those at the first `estimation`, or else at the end of the file.
        include: Folders besides its own from which the model may include files and call scripts.
        vouch: MATLAB lines that leave the model as it is, like 12, "12-15" or "setup.m:3".
    """
    keys = {"defines": defines or {}, "at_command": at_command, "include": include, "vouch": vouch}
    return Model(validated(Reading, keys, "load_model()").announce(Path(path)))


def compare(
    model_file: str | Path,
    data_file: str | Path | None = None,
    out: str | Path | None = None,
    *,
    cores: int | None = None,
    effort: str = "standard",
    variants: Sequence[str] | None = None,
    seed: int | None = None,
    forecasts: int | None = None,
    settings: Mapping[str, Any] | None = None,
    defines: Mapping[str, Any] | None = None,
    include: Sequence[str | Path] = (),
    vouch: Sequence[str | int] = (),
    file_options: bool = False,
    surveys: Sequence[str] = (),
) -> pd.DataFrame:
    """Rank a model's versions by their marginal data densities p(data | scheme).

    Args:
        model_file, data_file: A Dynare model, and a table with a column for each observable.
            Without the table, the file's own `estimation` gives the data and the options.
        out: A new folder, or that of an earlier comparison.
        cores: How many to use; all by default.
        effort: "draft", "standard" or "paper".
        variants: These alone, such as ["rational", "ar", "bvar"], or "all".
        seed: The same seed gives the same numbers on any count of cores.
        forecasts: How many of the last periods are forecast recursively.
        settings: Changes to the settings of the search and the chains.
        defines, include, vouch: As in `load_model`.
        file_options: Apply the options of the file's `estimation` to `data_file`.
        surveys: Columns of the agents' forecasts, each as the flag `--survey` takes it, such as
            "pi_obs=dpgdp3,file=medianGrowth.xlsx,scale=4".

    Returns:
        The ranking, best first. Bayes factors are read as in Kass and Raftery (1995).
    """
    settings_at(effort, settings)
    variants, surveys = ([x] if isinstance(x, str) else x or () for x in (variants, surveys))
    request = comparison.Request(effort, variants, seed, forecasts, settings, cores, surveys)
    if out is None:
        raise InputError("must name the folder for the results.", "out")
    keys = {"defines": defines or {}, "include": include, "vouch": vouch}
    reading = validated(Reading, keys | {"file_options": file_options}, "compare()")
    data = None if data_file is None else Path(data_file)
    outcome = comparison.compare(Path(model_file), data, Path(out), request, reading)
    return outcome.ranking.set_index("variant")


def estimate(
    log_likelihood: Callable[..., float],
    priors: Mapping[str, Mapping[str, Any]],
    *,
    effort: str = "standard",
    seed: int = 1,
    settings: Mapping[str, Any] | None = None,
) -> Fit:
    """Estimate p(θ | data) ∝ p(data | θ) p(θ) for a likelihood of your own.

    Args:
        log_likelihood: Takes the names in `priors` as keyword arguments. NaN means that there is
            no likelihood.
        priors: For each parameter, keys such as {"shape": "beta", "mean": 0.5, "sd": 0.2}.
        effort, seed, settings: As in `Model.estimate`.
    """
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
    estimation = Estimation("estimate", Path(), model, Variant(), chosen, seed, marks, own=own)
    return Fit(lambda folder: run_stages(replace(estimation, folder=folder)))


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
