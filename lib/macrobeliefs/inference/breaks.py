"""Estimate the date of a change, and test the hypothesis that there was none.

Each candidate date has a likelihood of its own. A known date is a list of one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrobeliefs.inference.optimise.barrier_search import Maximisable, maximise, refit, rough_fit
from macrobeliefs.inference.optimise.maximum_likelihood import Fit
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat

_CONTENDER = 0.5  # a rough fit this close to the best may overtake it once it is finished


class Profile(NamedTuple):
    """The best fit at each candidate date."""

    fits: list[Fit]

    @property
    def heights(self) -> Floats:
        return np.array([fit.log_likelihood for fit in self.fits])

    @property
    def date(self) -> int:
        """The place of the best date among the candidates."""
        return int(self.heights.argmax())

    @property
    def best(self) -> Fit:
        return self.fits[self.date]


def profile_dates(likelihoods: Sequence[Maximisable], *starts: Floats) -> Profile:
    """Climb at every date, outwards from the most promising, each from its neighbour's peak."""
    if len(likelihoods) == 1:
        return Profile([refit(likelihoods[0], *starts)])
    first = int(np.argmax([each.evaluate(np.array(starts))[0].max() for each in likelihoods]))
    order = sorted(range(len(likelihoods)), key=lambda date: abs(date - first))

    def fit_next(found: dict[int, Fit]) -> bool:
        date = order[len(found)]
        near = [found[other].point for other in (date - 1, date + 1) if other in found]
        points = np.array([*starts, *near])
        start = points[likelihoods[date].evaluate(points)[0].argmax()]
        found[date] = rough_fit(likelihoods[date], start)
        return len(found) < len(order)

    found: dict[int, Fit] = repeat(fit_next, {})
    profile = Profile([found[date] for date in sorted(found)])
    for date in np.flatnonzero(profile.heights > profile.heights.max() - _CONTENDER).tolist():
        profile.fits[date] = refit(likelihoods[date], found[date].point)
    return profile


def search_dates(
    likelihoods: Sequence[Maximisable],
    settings: SearchSettings,
    rng: np.random.Generator,
    *starts: Floats,
) -> Profile:
    """A global search at the best date so far, whose peak is then carried to all the others.

    This is repeated until the best date is one that has had its search.
    """
    profile = profile_dates(likelihoods, *starts)
    searched: set[int] = set()
    while (date := profile.date) not in searched:
        searched.add(date)
        other = profile_dates(likelihoods, maximise(likelihoods[date], settings, rng).point)
        pairs = zip(profile.fits, other.fits, strict=True)
        profile = Profile([max(pair, key=lambda fit: fit.log_likelihood) for pair in pairs])
    return profile


def likelihood_ratio(
    null: Maximisable, alternatives: Sequence[Maximisable], origins: Integers, start: Floats
) -> float:
    """Twice the gain from the best of the changes, for a sample whose null peak is near `start`.

    The alternatives equal the null at `point[origins]`, for any point of the null.
    """
    restricted = refit(null, start)
    changed = profile_dates(alternatives, restricted.point[origins]).best
    return max(2 * (changed.log_likelihood - restricted.log_likelihood), 0.0)
