"""The paper's illustration, and its responses to negative and combined shocks."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import response_bands, response_draws
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_PERIODS = 100


def tasks(study: StudyPlan) -> list[Task]:
    found = []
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
