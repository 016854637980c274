"""Jobs on estimated variants: the mode nearest to the paper's, and responses at each date."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import impulse_responses
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.ascent import Ascent
from macrobeliefs.inference.optimise.curvature import fit_normal
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import write_json, write_text

HORIZON = 20
_DATES = 60  # the last fifteen years


def nearest_mode(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    published: dict[str, float],
    search: SearchSettings,
) -> None:
    """Climb from the published estimates, with our own where the paper's cannot be read.

    Where those values have no likelihood, start as near to them as has, on the line to our mode.
    """
    posterior = estimation.posterior()
    ours = posterior.to_free(estimation.mode()[None])[0]
    printed = np.array([published.get(name, np.nan) for name in posterior.names])
    theirs = np.where(np.isnan(printed), ours, posterior.to_free(np.nan_to_num(printed)[None])[0])
    line = theirs + np.linspace(0, 1, 11)[:, None] * (ours - theirs)
    start = line[np.isfinite(posterior.height(line)).argmax()]
    ascent = Ascent.at(posterior.height, start, steps=search.steps)
    peak = repeat(lambda ascent: ascent.step(posterior.height), ascent).here
    fit, point = (
        fit_normal(posterior, peak, search.curvature),
        posterior.to_points(peak.place[None])[0],
    )
    content = {"log_posterior": peak.height, "laplace": fit.laplace, "notes": fit.notes}
    write_json(
        outputs[0], {**content, "parameters": dict(zip(posterior.names, point, strict=True))}
    )


def dated_responses(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, estimation: Estimation
) -> None:
    """Responses at the mode in each regime: under learning, at the beliefs of each recent date.

    `holds` says whether the regime is the most probable one at that date.
    """
    likelihood, point = estimation.regime_likelihood(), estimation.mode()
    model, periods = likelihood.model, estimation.data().index
    if isinstance(likelihood, LearningLikelihood):
        beliefs, usual = (
            likelihood.trace(point).coefficients,
            likelihood.history(point).smooth()[0].argmax(1),
        )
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
    write_text(outputs[0], pd.concat(frames).to_csv(float_format="%.6g"))
