"""The jobs behind the study's own exhibits."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import response_bands, response_draws
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.storage.files import write_text
from macrobeliefs.studies.uk_switching import stored
from macrobeliefs.studies.uk_switching.swings import MODELS, estimate_with_swings
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_PERIODS = 100
_SMOOTHED_DRAWS = 200  # which give a probability a standard error of 0.035 at most


def tasks(study: StudyPlan) -> list[Task]:
    found = _swings_tasks(study) + _probability_tasks(study)
    for name, exhibit in study.spec.figures.items():
        options, output = exhibit.model_extra or {}, (study.folder / "tasks" / f"{name}.csv",)
        if exhibit.kind == "illustration":
            economies = {variant: study.estimations[variant] for variant in options["variants"]}
            found.append(Task(name, same_shocks, output, arguments={"economies": economies}))
        if exhibit.kind == "scenario":
            estimation = study.estimations[options["variant"]]
            arguments = {"estimation": estimation, "shocks": options["shocks"]}
            found.append(
                Task(name, scenario, output, (estimation.folder / "posterior.nc",), arguments)
            )
    return found


def _swings_tasks(study: StudyPlan) -> list[Task]:
    """The table of the kind `synthetic_swings` describes the experiment for all its exhibits."""
    names = [name for name, x in study.spec.tables.items() if x.kind == "synthetic_swings"]
    for part, kind in (("tables", "estimates_with_swings"), ("figures", "regimes_with_swings")):
        for name, exhibit in getattr(study.spec, part).items():
            with study.document.at(part, name):
                if exhibit.kind == kind and not names:
                    raise InputError(f"'{kind}' needs a table of the kind 'synthetic_swings'.")
    if not names:
        return []
    options = study.spec.tables[names[0]].model_extra or {}
    pattern, sizes = (
        [float(x) for x in options["pattern"]],
        sorted(set(map(float, options["sizes"]))),
    )
    with study.document.at("tables", names[-1]):
        if names[1:]:
            raise InputError("a study can have one table of the kind 'synthetic_swings'.")
        if absent := [name for name in MODELS if name not in study.estimations]:
            raise InputError(f"the experiment needs the variant '{absent[0]}'.")
        if not (pattern and sizes) or options["start"] == options["control"]:
            raise InputError("give a pattern, a size, and a control that differs from the start.")
    sample = study.variants["switching"].sample
    quarters = [str(quarter) for quarter in sample.periods] if sample else []
    for key in ("start", "control"):
        with study.document.at("tables", names[0], key):
            if options[key] not in quarters[: max(len(quarters) - len(pattern) + 1, 0)]:
                cause = f"the {len(pattern)} quarters from '{options[key]}' are not in the sample."
                raise InputError(f"{cause} Name a quarter inside it, such as {quarters[0]}.")
    cases = [*((size, options["start"]) for size in (0.0, *sizes)), (sizes[-1], options["control"])]
    estimations = {name: study.estimations[name] for name in MODELS}
    inputs = [e.folder / x for e in estimations.values() for x in ("mode.json", "observables.csv")]
    outputs = (study.folder / stored.SWINGS, study.folder / stored.SWING_PATHS)
    arguments = {"estimations": estimations, "pattern": pattern, "cases": cases}
    return [Task("swings", estimate_with_swings, outputs, tuple(inputs), arguments)]


def _probability_tasks(study: StudyPlan) -> list[Task]:
    """For the variants of the figures of the kind `adaptive_probability`, which the claims read."""
    estimations = {}
    for name, exhibit in study.spec.figures.items():
        if exhibit.kind != "adaptive_probability":
            continue
        for variant in (exhibit.model_extra or {})["variants"]:
            with study.document.at("figures", name, "variants"):
                if (
                    variant not in study.bayesian
                    or "adaptive" not in study.variants[variant].regimes
                ):
                    raise InputError(f"'{variant}' needs chains and a regime 'adaptive'.")
            estimations[variant] = study.estimations[variant]
    inputs = tuple(estimation.folder / "posterior.nc" for estimation in estimations.values())
    output, arguments = (study.folder / stored.PROBABILITIES,), {"estimations": estimations}
    return [Task("adaptive_probability", smooth_draws, output, inputs, arguments)] * bool(inputs)


def smooth_draws(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimations: dict[str, Estimation],
) -> None:
    """The adaptive regime's smoothed probability, at draws from each posterior."""
    found = {}
    for file, (name, estimation) in zip(inputs, estimations.items(), strict=True):
        likelihood, periods = estimation.regime_likelihood(), estimation.data().index
        draws = spaced_draws(file, min(estimation.settings.band_draws, _SMOOTHED_DRAWS))
        for number, point in enumerate(draws):
            found[name, number] = pd.Series(likelihood.paths(point)["smoothed.adaptive"], periods)
    table = pd.concat(found, names=["variant", "draw"]).rename("probability")
    write_text(outputs[0], table.to_csv(float_format="%.4f"))


def same_shocks(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    economies: dict[str, Estimation],
) -> None:
    """Simulate calibrated economies from their steady states, with one sequence of shocks."""
    seed, frames = rng.integers(2**32), {}
    for name, economy in economies.items():
        frame = pd.DataFrame(np.nan, range(1, _PERIODS + 1), list(economy.model.observables))
        likelihood = economy.regime_likelihood(frame)
        law, lagged = (
            next(iter(likelihood.laws(likelihood.start).values())),
            likelihood.program.lagged,
        )
        shocks = np.random.default_rng(seed).standard_normal((_PERIODS, law.impact.shape[1]))
        outcome = np.zeros(len(law.impact))
        for period, shock in zip(frame.index, shocks, strict=True):
            outcome = law.transition @ outcome[lagged] + law.impact @ shock
            frame.loc[period] = outcome[likelihood.program.observed]
        frames[name] = frame
    write_text(outputs[0], pd.concat(frames, names=["variant", "period"]).to_csv())


def scenario(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    shocks: dict[str, float],
) -> None:
    """Responses to several shocks at once, each of a size given in standard deviations."""
    likelihood = estimation.likelihood()
    sizes = np.array([[shocks.get(name, 0.0)] for name in likelihood.model.shocks])
    by_regime = response_draws(
        likelihood, spaced_draws(inputs[0], estimation.settings.band_draws), rng
    )
    combined = {regime: responses @ sizes for regime, responses in by_regime.items()}
    table = response_bands(likelihood.model, combined, ["scenario"])
    write_text(outputs[0], table.to_csv(index=False, float_format="%.6g"))
