"""What a scheme says about a survey: the agents' forecasts, and how they take in news."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.motion import Motion
from macrobeliefs.analysis.shocks.smoothing import smooth
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.keys import Survey

_LAGS = 4  # of Newey and West's standard error
_FEWEST = 12  # periods in the regression


class Slope(NamedTuple):
    value: float
    standard_error: float
    periods: int


def further_survey(name: str, surveys: Mapping[str, Survey]) -> str | None:
    """The survey that looks one period further ahead, and is otherwise the same."""
    own = surveys[name]
    wanted = own.variable, own.dating, own.scale, [h + 1 for h in own.horizons]
    alike = (
        x for x, s in surveys.items() if (s.variable, s.dating, s.scale, [*s.horizons]) == wanted
    )
    return next(alike, None)


def revision_slope(data: pd.DataFrame, name: str, surveys: Mapping[str, Survey]) -> Slope:
    """b in  x(+h) - F x(+h) = a + b (F x(+h) - F(-1) x(+h)) + error.

    It is zero under rational expectations, and positive if forecasts underreact. Without a further
    survey, the revision is the change in the forecast at a fixed horizon. See Coibion and
    Gorodnichenko (2015), Information rigidity and the expectations formation process.
    """
    survey, outcomes = surveys[name], data[surveys[name].variable]
    ahead = [outcomes.shift((survey.dating == "shifted") - h) for h in survey.horizons]
    errors = (survey.scale * sum(ahead) / len(ahead) - data[name]).to_numpy()
    revisions = (data[name] - data[further_survey(name, surveys) or name].shift()).to_numpy()
    is_known = np.isfinite(errors + revisions)
    if is_known.sum() < _FEWEST or not revisions[is_known].std() > 0:
        return Slope(np.nan, np.nan, int(is_known.sum()))
    x, y = (np.where(is_known, z - z[is_known].mean(), 0.0) for z in (revisions, errors))
    slope = x @ y / (x @ x)
    scores = x * (y - slope * x)
    lagged = [(1 - n / (_LAGS + 1)) * scores[n:] @ scores[:-n] for n in range(1, _LAGS + 1)]
    return Slope(slope, np.sqrt(scores @ scores + 2 * sum(lagged)) / (x @ x), int(is_known.sum()))


def replicated_slopes(
    likelihood: ModelLikelihood,
    draws: Floats,
    surveys: Mapping[str, Survey],
    names: list[str],
    rng: np.random.Generator,
) -> Floats:
    """(draws, names), from one simulated sample each, with the length and the gaps of the data."""
    slopes, is_missing = np.empty((len(draws), len(names))), np.isnan(likelihood.sample.data)
    for n, point in enumerate(draws):
        with np.errstate(all="ignore"):
            values = np.where(is_missing, np.nan, likelihood.simulate(point, rng))
            frame = pd.DataFrame(values, columns=list(likelihood.model.observables))
            slopes[n] = [revision_slope(frame, name, surveys).value for name in names]
    return slopes


def implied_forecasts(blind: ModelLikelihood, point: Floats, names: list[str]) -> Floats:
    """(periods, names): the surveys, as a likelihood that does not see them would smooth them."""
    places = [blind.model.variables.index(name) for name in names]
    return smooth(Motion.of(blind, point)).variables[:, places]
