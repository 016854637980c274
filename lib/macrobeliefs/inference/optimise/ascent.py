"""One optimiser run, from a start to a maximum of a posterior or a likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Bfgs, LineSearch, Peak, Surface, with_differences
from macrobeliefs.numerics.compiled import Floats, Integers

_LINE_SEARCH = LineSearch(longest=2.0, shrink=0.35, regrowth=np.inf, inflation=1.0)
_BACKTRACKS = 18
_LONG_RISE = 50.0
_NEAR_THE_TOP = 3.0
_AT_THE_TOP = 0.3
_PATIENCE = 10  # a run is given up if this many times its last so many iterations fall short
_ONLY = np.zeros(1, dtype=np.int64)


class Guide(NamedTuple):
    """What earlier runs have learnt."""

    known: Sequence[Peak] = ()
    floor: float = -np.inf  # a maximum below this is of no interest
    covariance: Floats | None = None  # at a known maximum
    held: int | None = None  # a coordinate that does not move


_NO_GUIDE = Guide()


@dataclass
class Ascent:
    """BFGS until three iterations in a row gain less than its tolerance.

    Curvature learnt far below the maximum misleads, so after each long rise it is measured afresh
    along the axes, which halves the cost of a run. Any `precision` supplies the partial
    correlations, which differ much less from place to place.
    """

    bfgs: Bfgs
    iterations_left: int
    block: Integers  # the coordinates that move
    precision: Floats | None  # among them
    measured_at: float = np.nan  # the height at which the curvature was last measured
    age: int = 0  # iterations since then

    @staticmethod
    def at(
        surface: Surface,
        start: Floats,
        tolerance: float = 1e-6,
        steps: int = 1000,
        guide: Guide = _NO_GUIDE,
    ) -> "Ascent":
        bfgs = Bfgs.at(with_differences(surface), start[None], _LINE_SEARCH, tolerance)
        block, precision = np.flatnonzero(np.arange(len(start)) != guide.held), None
        if guide.covariance is not None:
            precision = np.linalg.inv(guide.covariance)[np.ix_(block, block)].astype(float)
        ascent = Ascent(bfgs, 0 if bfgs.heights[0] == -np.inf else steps, block, precision)
        if ascent.iterations_left:
            ascent._measure(surface)
        return ascent

    @property
    def here(self) -> Peak:
        return Peak(self.bfgs.places[0].copy(), float(self.bfgs.heights[0]))

    def step(self, surface: Surface) -> bool:
        """One iteration. Returns whether to go on."""
        if not self.iterations_left:
            return False
        self.iterations_left -= 1
        sloped = with_differences(surface)
        rose = any(self.bfgs.attempt(sloped, _ONLY)[0] for _ in range(_BACKTRACKS))
        if self.bfgs.stalls[0] == 3 or not (rose or self.age):
            return False
        self.age += 1
        if not rose or (self.age >= 3 and self.bfgs.heights[0] > self.measured_at + _LONG_RISE):
            self._measure(surface)
        return True

    def _measure(self, surface: Surface) -> None:
        place, height, _ = self.here
        shifts = 1e-3 * np.eye(len(place))[self.block]
        bends = (surface(place + shifts) + surface(place - shifts) - 2 * height) / 1e-6
        precision = np.diag(np.where(np.isfinite(bends), np.abs(bends), 1e3).clip(1, 1e8))
        if self.precision is not None:
            scales = np.sqrt(np.diag(precision) / np.diag(self.precision))
            precision = 0.02 * precision + 0.98 * self.precision * np.outer(scales, scales)
        self.bfgs.restart(self.block, np.linalg.inv(precision).astype(float))
        self.measured_at, self.age = height, 0


def climb(
    surface: Surface,
    start: Floats,
    tolerance: float = 1e-6,
    steps: int = 1000,
    guide: Guide = _NO_GUIDE,
) -> Peak:
    """The end of an `Ascent`, or the known maximum that it is clearly approaching."""
    ascent, heights = Ascent.at(surface, start, tolerance, steps, guide), []
    while ascent.step(surface):
        heights.append((here := ascent.here).height)
        gain = here.height - heights[-_PATIENCE - 1] if len(heights) > _PATIENCE else np.inf
        if here.height < guide.floor - _PATIENCE * gain:
            break
        above = [peak for peak in guide.known if 0 < peak.height - here.height < _NEAR_THE_TOP]
        if above:
            nearest = min(above, key=lambda peak: np.abs(_tame(peak) - _tame(here)).max())
            slope = ascent.bfgs.gradients[0] @ (nearest.place - here.place)
            if slope > 0.5 * (nearest.height - here.height) and _leads_to(surface, here, nearest):
                return nearest
    return ascent.here._replace(is_finished=ascent.iterations_left > 0)


def _tame(peak: Peak) -> Floats:
    """Its place, in which all the coordinates that lie on one bound are alike."""
    return peak.place.clip(-4, 4)


def _leads_to(surface: Surface, here: Peak, top: Peak) -> bool:
    """Whether the surface falls from `top` to `here` along a parabola, or nearby just steadily."""
    shares, drop = np.array([0.35, 0.7, 1.3]), top.height - here.height
    falls = top.height - surface(top.place + shares[:, None] * (here.place - top.place))
    if drop < _AT_THE_TOP and -1e-3 < falls[0] <= falls[1] <= drop <= falls[2] < np.inf:
        return True
    return bool(np.allclose(falls, shares**2 * drop, rtol=0.25, atol=0))
