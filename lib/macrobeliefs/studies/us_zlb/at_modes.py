"""Responses and one-step errors at each mode that holds a real share of a variant's posterior."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import impulse_responses
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.claims import modes_of_real_mass
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.storage.files import read_json, write_text

HORIZON = 20
_DATES = 60  # the last fifteen years


def dynamics(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, estimation: Estimation
) -> None:
    """Write the responses, and the one-step predictions less the outcomes, by number of mode."""
    likelihood, data = estimation.regime_likelihood(), estimation.data()
    responses, errors = [], []
    for mode in modes_of_real_mass(read_json(estimation.folder / "mode.json")):
        point, number = np.array(list(mode["parameters"].values())), mode["number"]
        responses.append(dated_responses(likelihood, point, data.index).assign(mode=number))
        predicted = likelihood.history(point).trace.predicted
        errors.append((predicted - data[list(likelihood.model.observables)]).assign(mode=number))
    for file, frames in zip(outputs, (responses, errors), strict=True):
        write_text(file, pd.concat(frames).to_csv(float_format="%.6g"))


def dated_responses(likelihood: RegimeLikelihood, point: Floats, periods: pd.Index) -> pd.DataFrame:
    """Responses in each regime: under learning, at the beliefs of each recent date.

    `holds` says whether the regime is the most probable one at that date.
    """
    model = likelihood.model
    if isinstance(likelihood, LearningLikelihood):
        beliefs = likelihood.trace(point).coefficients
        usual = likelihood.history(point).smooth()[0].argmax(1)
        dates = range(max(len(periods) - _DATES, 0), len(periods))
        laws = [(periods[t], usual[t], likelihood.laws_at(point, beliefs[t])) for t in dates]
    else:
        laws = [("all", -1, likelihood.laws(point))]
    shown = [i for i, name in enumerate(model.variables) if name in ("y", "pi", "e_g")]
    index = pd.MultiIndex.from_product(
        [range(HORIZON + 1), model.shocks], names=["horizon", "shock"]
    )
    frames = []
    for period, usual_regime, by_regime in laws:
        for number, (regime, law) in enumerate(by_regime.items()):
            responses = impulse_responses(law, likelihood.program.lagged, HORIZON)
            frame = pd.DataFrame(
                {model.variables[i]: responses[:, i].ravel() for i in shown}, index
            )
            frames.append(
                frame.assign(period=period, regime=regime, holds=usual_regime in (number, -1))
            )
    return pd.concat(frames)
