"""What the two searches for a maximum of a likelihood share.

`barrier_search` suits a costly likelihood with an edge of determinacy, and `grid_search` a cheap
one with many peaks. In both, priors only supply bounds, scales and starting points.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats

_SAME_PEAK = 0.1  # climbs that end closer than this in log likelihood count as one peak


class Fit(NamedTuple):
    point: Floats
    log_likelihood: float
    climbs: int = 1  # how many ended here


class FitFailure(Exception):
    """A sample has no estimate. The message is the reason."""


def stored_point(fit: Mapping[str, Any]) -> Floats:
    """The point of a fit as mode.json holds it."""
    return np.array(list(fit["parameters"].values()))


def distinct(fits: Iterable[Fit]) -> list[Fit]:
    """The peaks from the highest down, each once."""
    kept: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: -fit.log_likelihood):
        if kept and kept[-1].log_likelihood - fit.log_likelihood < _SAME_PEAK:
            kept[-1] = kept[-1]._replace(climbs=kept[-1].climbs + fit.climbs)
        else:
            kept.append(fit)
    return kept


def held_by_bounds(
    space: Posterior, fit: Fit, within: float, share: float, loss: float
) -> list[str]:
    """The parameters that lose less than `loss` by going a `share` of the way to a bound.

    Only those are tried whose gap to it is `within` that many widths of their prior.
    """
    point = fit.point
    gaps = np.where(point - space.lower < space.upper - point, space.lower, space.upper) - point
    near = np.abs(gaps) < within * space.widths
    closer = space.likelihood.evaluate(point + np.diag(np.where(near, share * gaps, 0.0)))[0]
    return [space.names[i] for i in np.flatnonzero(near & (closer > fit.log_likelihood - loss))]


def schwarz(log_likelihood: float, extra_parameters: int, periods: int) -> float:
    """A maximised log likelihood, charged for the parameters that it has beyond a baseline's.

    The difference from the baseline's approximates the log posterior odds.
    """
    return log_likelihood - extra_parameters / 2 * math.log(periods)
