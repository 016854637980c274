"""Responses to 100 basis points and to productivity, with the real exchange rate as a level."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import bands, borrowed_draws, response_draws
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

VARIABLES = ("v_a", "r", "pi", "y", "c", "dq")
_SHOCKS = ("e_r", "e_a")


def tasks(study: StudyPlan) -> list[Task]:
    """One job for each estimate that an exhibit draws on, under its own scheme and others."""
    schemes: dict[str, list[str]] = {}
    for exhibit in (study.spec.figures | study.spec.tables).values():
        options = exhibit.model_extra or {}
        if exhibit.kind in ("shock_responses", "prior_effects"):
            for name in options["variants"]:
                schemes.setdefault(name, [name])
            for scheme, name in options.get("at_estimates_of", {}).items():
                schemes[name] = list(dict.fromkeys([*schemes.get(name, [name]), scheme]))
    return [
        Task(
            f"responses_{name}",
            responses,
            (study.folder / "tasks" / f"responses_{name}.csv",),
            (study.folder / name / "posterior.nc",),
            {
                "source": study.estimations[name],
                "schemes": {s: study.estimations[s] for s in under},
            },
        )
        for name, under in schemes.items()
    ]


def responses(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    source: Estimation,
    schemes: dict[str, Estimation],
) -> None:
    """The cash rate is in points a year. `solved` is the share of draws that the scheme solves."""
    draws, frames = spaced_draws(inputs[0], source.settings.band_draws), []
    for name, scheme in schemes.items():
        likelihood = scheme.likelihood(source.data())
        model, points = (
            likelihood.model,
            borrowed_draws(likelihood, list(source.model.priors), draws),
        )
        (paths,) = response_draws(likelihood, points, rng).values()
        paths = paths[:, :, [model.variables.index(x) for x in VARIABLES]]
        paths = paths[..., [model.shocks.index(shock) for shock in _SHOCKS]]
        rate, exchange = VARIABLES.index("r"), VARIABLES.index("dq")
        paths[:, :, rate] *= 4
        paths[:, :, exchange] = paths[:, :, exchange].cumsum(axis=1)
        paths[..., 0] /= paths[:, :1, rate : rate + 1, 0].copy()
        levels = [range(paths.shape[1]), VARIABLES, _SHOCKS]
        index = pd.MultiIndex.from_product(levels, names=["horizon", "variable", "shock"])
        frames.append(
            pd.DataFrame(bands(paths), index).assign(scheme=name, solved=len(points) / len(draws))
        )
    write_text(outputs[0], pd.concat(frames).to_csv(float_format="%.6g"))
