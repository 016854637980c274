"""One optimiser run, from a start to a maximum of a posterior or a likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Bfgs, LineSearch, Peak, Surface, with_differences
from macrobeliefs.numerics.compiled import Floats

_LINE_SEARCH = LineSearch(longest=2.0, shrink=0.35, regrowth=np.inf, inflation=1.0)
_BACKTRACKS = 18
_LONG_RISE = 50.0
_NEAR_THE_TOP = 0.5
_ONLY = np.zeros(1, dtype=np.int64)


@dataclass
class Ascent:
    """BFGS until three iterations in a row gain less than its tolerance.

    Curvature learnt far below the maximum misleads, so after each long rise it is measured afresh
    along the axes, which halves the cost of a run.
    """

    bfgs: Bfgs
    iterations_left: int
    measured_at: float = np.nan  # the height at which the curvature was last measured
    age: int = 0  # iterations since then

    @staticmethod
    def at(surface: Surface, start: Floats, tolerance: float = 1e-6, steps: int = 1000) -> "Ascent":
        bfgs = Bfgs.at(with_differences(surface), start[None], _LINE_SEARCH, tolerance)
        ascent = Ascent(bfgs, 0 if bfgs.heights[0] == -np.inf else steps)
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
        place, height = self.here
        shifts = 1e-3 * np.eye(len(place))
        bends = (surface(place + shifts) + surface(place - shifts) - 2 * height) / 1e-6
        variances = 1 / np.where(np.isfinite(bends), np.abs(bends), 1e3).clip(1, 1e8)
        self.bfgs.restart(np.arange(len(place)), np.diag(variances))
        self.measured_at, self.age = height, 0


def climb(
    surface: Surface,
    start: Floats,
    tolerance: float = 1e-6,
    steps: int = 1000,
    known: Sequence[Peak] = (),
) -> Peak:
    """The end of an `Ascent`, or the `known` maximum that it is clearly approaching."""
    ascent = Ascent.at(surface, start, tolerance, steps)
    while ascent.step(surface):
        above = [peak for peak in known if 0 < peak.height - ascent.here.height < _NEAR_THE_TOP]
        if above:
            nearest = min(above, key=lambda peak: np.abs(peak.place - ascent.here.place).max())
            if _is_on_cap(surface, ascent.here, nearest):
                return nearest
    return ascent.here


def _is_on_cap(surface: Surface, here: Peak, top: Peak) -> bool:
    """Whether the surface falls from `top` to `here` along a parabola."""
    shares = np.array([0.35, 0.7, 1.3])
    falls = top.height - surface(top.place + shares[:, None] * (here.place - top.place))
    return bool(np.allclose(falls, shares**2 * (top.height - here.height), rtol=0.15, atol=0))
