"""BFGS with backtracking, for a function that is evaluated in batches and may be -inf.

From the gradient g and an estimate H of the inverse curvature, a step s = H g is shortened until
it meets Armijo's condition. With y the fall in the gradient along it,

    H ← (I - s y' / s'y) H (I - y s' / s'y) + s s' / s'y.

See Nocedal and Wright (2006), chapters 3 and 6. SciPy's line searches interpolate, and give up at
a cliff such as the edge of determinacy. This one steps back from it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers

Surface = Callable[[Floats], Floats]  # from rows of points to their heights
# From rows of points, and a floor for each, to heights and gradients. A gradient matters only
# where the height is above its floor.
Sloped = Callable[[Floats, Floats], tuple[Floats, Floats]]

_DIFFERENCE = 1e-6


class Peak(NamedTuple):
    place: Floats
    height: float
    is_finished: bool = True  # False if the optimiser ran out of iterations on its way


class LineSearch(NamedTuple):
    longest: float  # the length of a step, at most
    shrink: float  # the factor on a step that was refused
    regrowth: float  # the factor by which the next step makes up for that, to a full one at most
    inflation: float  # the factor on H after a step along which the surface bent upwards


def with_differences(surface: Surface) -> Sloped:
    """Forward differences; backward ones at a cliff, where no slope may point over the edge."""

    def sloped(places: Floats, floors: Floats) -> tuple[Floats, Floats]:
        heights, gradients = surface(places), np.zeros(places.shape)
        for n in np.flatnonzero(heights > floors):
            shifts = _DIFFERENCE * np.eye(places.shape[1])
            gradients[n] = (surface(places[n] + shifts) - heights[n]) / _DIFFERENCE
            if (blocked := ~np.isfinite(gradients[n])).any():
                backward = (heights[n] - surface(places[n] - shifts[blocked])) / _DIFFERENCE
                gradients[n, blocked] = np.minimum(backward, 0)
        return heights, gradients

    return sloped


@dataclass
class Bfgs:
    """n optimiser runs that share their batches. They move the coordinates in `block` alone."""

    line_search: LineSearch
    tolerance: float
    places: Floats  # (n, d)
    heights: Floats  # (n,)
    gradients: Floats  # (n, d)
    stalls: Integers  # (n,): the steps in a row that have gained less than the tolerance
    block: Integers = field(init=False)  # (k,)
    inverses: Floats = field(init=False)  # H (n, k, k)
    steps: Floats = field(init=False)  # (n, k), the next to be tried
    shares: Floats = field(init=False)  # (n,), of a full step

    @staticmethod
    def at(sloped: Sloped, starts: Floats, line_search: LineSearch, tolerance: float) -> "Bfgs":
        found, count = sloped(starts, np.full(len(starts), -np.inf)), len(starts)
        bfgs = Bfgs(line_search, tolerance, starts.copy(), *found, np.zeros(count, np.int64))
        bfgs.restart(np.arange(starts.shape[1]), np.eye(starts.shape[1]))
        return bfgs

    def restart(self, block: Integers, inverse: Floats) -> None:
        count = len(self.places)
        self.block, self.inverses = block, np.tile(inverse, (count, 1, 1))
        self.shares, self.steps = np.ones(count), np.empty((count, len(block)))
        self._aim(np.arange(count))

    def attempt(self, sloped: Sloped, rows: Integers) -> np.ndarray:
        """Try one step in each of these runs, and say which were taken."""
        rule, steps, places = self.line_search, self.steps[rows], self.places[rows]
        before, slopes = self.heights[rows], self.gradients[rows][:, self.block]
        places[:, self.block] += steps
        floors = before + np.maximum(1e-4 * np.vecdot(slopes, steps), 0)
        heights, gradients = sloped(places, floors)
        rose = heights > floors
        if len(refused := rows[~rose]):
            self.steps[refused] *= rule.shrink
            self.shares[refused] *= rule.shrink
        if len(taken := rows[rose]):
            stalled = (heights - before)[rose] < self.tolerance
            self.stalls[taken] = stalled * (self.stalls[taken] + 1)
            self.places[taken], self.heights[taken] = places[rose], heights[rose]
            self.gradients[taken] = gradients[rose]
            self.shares[taken] = np.minimum(1.0, rule.regrowth * self.shares[taken])
            self._update(taken, steps[rose], (slopes - gradients[:, self.block])[rose])
            self._aim(taken)
        return rose

    def _aim(self, rows: Integers) -> None:
        directions = (self.inverses[rows] @ self.gradients[rows][:, self.block, None])[:, :, 0]
        cuts = np.minimum(1.0, self.line_search.longest / np.maximum(_length(directions), 1e-300))
        self.steps[rows] = directions * (cuts * self.shares[rows])[:, None]

    def _update(self, rows: Integers, steps: Floats, falls: Floats) -> None:
        bends = np.vecdot(steps, falls)
        usable = (bends > 1e-10 * _length(steps) * _length(falls))[:, None, None]
        bends = np.where(usable, bends[:, None, None], np.inf)
        left = np.eye(steps.shape[1]) - steps[:, :, None] * falls[:, None] / bends
        updated = left @ self.inverses[rows] @ left.mT + steps[:, :, None] * steps[:, None] / bends
        self.inverses[rows] = updated * np.where(usable, 1.0, self.line_search.inflation)


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.vecdot(vectors, vectors))
