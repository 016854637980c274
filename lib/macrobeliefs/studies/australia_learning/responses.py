"""Responses to 100 basis points and to productivity, with the real exchange rate as a level.

Beliefs stay fixed during a response, so that it follows from one actual law of motion.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import HORIZON, bands, borrowed_draws, impulse_responses
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.failures import OK
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.solvers.law import Law
from macrobeliefs.storage.files import write_text

_VARIABLES = ("v_a", "r", "pi", "y", "c", "dq")
_SHOCKS = ("e_r", "e_a")
_INDEX = pd.MultiIndex.from_product(
    [range(HORIZON + 1), _VARIABLES, _SHOCKS], names=["horizon", "variable", "shock"]
)


def scaled_responses(likelihood: ModelLikelihood, law: Law) -> Floats:
    """(horizon, variable, shock). The cash rate is in points a year, and a tightening is one."""
    model, paths = likelihood.model, impulse_responses(law, likelihood.program.lagged)
    paths = paths[:, [model.variables.index(name) for name in _VARIABLES]]
    paths = paths[..., [model.shocks.index(shock) for shock in _SHOCKS]]
    rate, exchange = _VARIABLES.index("r"), _VARIABLES.index("dq")
    paths[:, rate] *= 4
    paths[:, exchange] = paths[:, exchange].cumsum(axis=0)
    paths[..., 0] /= paths[0, rate, 0]
    return paths


def _largest_root(likelihood: ModelLikelihood, law: Law) -> float:
    return float(np.abs(np.linalg.eigvals(law.transition[likelihood.program.lagged])).max())


def _only(laws: Mapping[str, Law]) -> Law:
    (law,) = laws.values()
    return law


def over_draws(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    source: Estimation,
    schemes: dict[str, Estimation],
) -> None:
    """Bands at the draws of `source`. Learners hold the beliefs with which the sample ends.

    `solved` is the share of draws that a scheme solves, and `explosive` the share of those whose
    law of motion has a root above one.
    """
    draws, frames = spaced_draws(inputs[0], source.settings.band_draws), []
    for name, scheme in schemes.items():
        likelihood = scheme.likelihood(source.data())
        points = borrowed_draws(likelihood, list(source.model.priors), draws)
        laws = [_only(likelihood.laws(point)) for point in points]
        paths = np.array([scaled_responses(likelihood, law) for law in laws])
        explosive = np.mean([_largest_root(likelihood, law) > 1 for law in laws])
        shares = {"solved": len(points) / len(draws), "explosive": explosive}
        frames.append(pd.DataFrame(bands(paths), _INDEX).assign(scheme=name, **shares))
    write_text(outputs[0], pd.concat(frames).to_csv(float_format="%.6g"))


def at_points(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    readings: dict[str, Estimation],
    rational: dict[str, float],
    learning: dict[str, float],
) -> None:
    """Responses under each reading, at the published means of both schemes and at our modes.

    The paper prints no measurement errors, so ours stand in. They matter only for what agents
    have learnt by the end of the sample.
    """
    frames = []
    for name, estimation in readings.items():
        assert estimation.parent
        ours = estimation.parent.estimates(), estimation.estimates()
        published = ours[0] | rational, ours[1] | learning
        for at, values in (("published", published), ("mode", ours)):
            for beliefs, paths in _by_beliefs(estimation, *values):
                frame = pd.DataFrame({"response": paths.ravel()}, _INDEX)
                frames.append(frame.assign(reading=name, at=at, beliefs=beliefs))
    write_text(outputs[0], pd.concat(frames).to_csv(float_format="%.6g"))


def _by_beliefs(
    estimation: Estimation, rational: dict[str, float], learning: dict[str, float]
) -> Iterator[tuple[str, Floats]]:
    """Under rational expectations, and with the first and the last beliefs if the filter runs."""
    assert estimation.parent
    parent = estimation.parent.likelihood()
    point = np.array([rational[name] for name in parent.priors])
    yield "rational", scaled_responses(parent, _only(parent.laws(point)))
    likelihood = replace(estimation, reference=rational).likelihood()
    assert isinstance(likelihood, LearningLikelihood)
    point = np.array([learning[name] for name in likelihood.priors])
    first = likelihood.laws_at(point, likelihood.plan.start.coefficients)
    yield "first", scaled_responses(likelihood, _only(first))
    if likelihood.evaluate(point[None])[1][0] == OK:
        yield "last", scaled_responses(likelihood, _only(likelihood.laws(point)))
