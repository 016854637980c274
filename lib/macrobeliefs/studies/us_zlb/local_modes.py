"""The mode nearest to the paper's estimates, which need not be the highest."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.ascent import Ascent
from macrobeliefs.inference.optimise.curvature import fit_normal
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import write_json

_TOLERANCE = 1e-4  # of the log posterior


def local_mode(
    posterior: Posterior, start: Mapping[str, float], own: Floats, search: SearchSettings
) -> dict[str, Any]:
    """The end of one optimiser run from `start`, and Laplace's approximation there.

    `own` is a point with a likelihood, which supplies the values that `start` lacks. If the start
    has no likelihood, the run begins at the nearest point on the line to `own` that has one.
    """
    given = [start.get(name, x) for name, x in zip(posterior.names, own, strict=True)]
    first, last = posterior.to_free(np.array([given, own]))
    line = first + np.linspace(0, 1, 11)[:, None] * (last - first)
    place = line[np.isfinite(posterior.height(line)).argmax()]
    ascent = Ascent.at(posterior.height, place, _TOLERANCE, search.steps)
    ascent = repeat(lambda ascent: ascent.step(posterior.height), ascent)
    peak = ascent.here
    fit = fit_normal(posterior, peak, search.curvature)
    unfinished = () if ascent.iterations_left else ("the optimiser run was cut short",)
    point = posterior.to_points(peak.place[None])[0]
    return {
        "log_posterior": peak.height,
        "laplace": fit.laplace,
        "notes": [*unfinished, *fit.notes],
        "parameters": dict(zip(posterior.names, point.tolist(), strict=True)),
    }


def nearest_mode(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    published: dict[str, float],
    search: SearchSettings,
) -> None:
    """Start at the published estimates, and at our own where the paper's cannot be read."""
    write_json(outputs[0], local_mode(estimation.posterior(), published, estimation.mode(), search))
