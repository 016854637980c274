"""Climb from a start to a peak of a function that is evaluated in batches and may be -inf."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats

Surface = Callable[[Floats], Floats]  # from rows of points to their heights

_DIFFERENCE = 1e-6
_LONGEST_STEP = 2.0
_LONG_RISE = 50.0
_NEAR_THE_TOP = 0.5


class Peak(NamedTuple):
    place: Floats
    height: float


class Ascent:
    """BFGS with backtracking, until three steps in a row gain less than `tolerance`.

    SciPy's line searches interpolate, and give up at a cliff such as the edge of determinacy.
    This one steps back from it. Curvature learnt far below the peak misleads, so after each long
    rise it is measured afresh along the axes, which halves the cost of a climb.
    It does not keep the surface, so that a checkpoint can store it between two steps.
    """

    def __init__(
        self, surface: Surface, start: Floats, tolerance: float = 1e-6, steps: int = 1000
    ) -> None:
        self.here = Peak(start, float(surface(start[None])[0]))
        self._tolerance, self._stalls = tolerance, 0
        self._steps_left = 0 if self.here.height == -np.inf else steps
        if self._steps_left:
            self._gradient = _gradient(surface, self.here)
            self._measure(surface)

    def step(self, surface: Surface) -> bool:
        """Returns whether to go on."""
        if not self._steps_left:
            return False
        self._steps_left -= 1
        here = self.here
        there = _line_search(surface, here, self._inverse @ self._gradient, self._gradient)
        if there is None and self._age == 0:
            return False
        if there is not None:
            self._stalls = self._stalls + 1 if there.height - here.height < self._tolerance else 0
            self.here = there
            if self._stalls == 3:
                return False
            self._learn(there.place - here.place, _gradient(surface, there))
        if there is None or (self._age >= 3 and there.height > self._measured_at + _LONG_RISE):
            self._measure(surface)
        return True

    def _measure(self, surface: Surface) -> None:
        self._inverse = _axis_variances(surface, self.here)
        self._measured_at, self._age = self.here.height, 0

    def _learn(self, move: Floats, gradient: Floats) -> None:
        change = self._gradient - gradient
        if (bend := move @ change) > 1e-10 * np.linalg.norm(move) * np.linalg.norm(change):
            left = np.eye(len(move)) - np.outer(move, change) / bend
            self._inverse = left @ self._inverse @ left.T + np.outer(move, move) / bend
        self._gradient, self._age = gradient, self._age + 1


def climb(
    surface: Surface,
    start: Floats,
    tolerance: float = 1e-6,
    steps: int = 1000,
    known: Sequence[Peak] = (),
) -> Peak:
    """The end of an `Ascent`. Nearly half of its steps only polish, which a known peak spares."""
    ascent = Ascent(surface, start, tolerance, steps)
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


def _axis_variances(surface: Surface, here: Peak) -> Floats:
    shifts = 1e-3 * np.eye(len(here.place))
    bends = (surface(here.place + shifts) + surface(here.place - shifts) - 2 * here.height) / 1e-6
    return np.diag(1 / np.where(np.isfinite(bends), np.abs(bends), 1e3).clip(1, 1e8))


def _gradient(surface: Surface, here: Peak) -> Floats:
    """Forward differences; backward ones at a cliff, where no slope may point over the edge."""
    shifts = _DIFFERENCE * np.eye(len(here.place))
    gradient = (surface(here.place + shifts) - here.height) / _DIFFERENCE
    if (blocked := ~np.isfinite(gradient)).any():
        backward = (here.height - surface(here.place - shifts[blocked])) / _DIFFERENCE
        gradient[blocked] = np.minimum(backward, 0)
    return gradient


def _line_search(surface: Surface, here: Peak, direction: Floats, gradient: Floats) -> Peak | None:
    step = direction * min(1.0, _LONGEST_STEP / max(float(np.linalg.norm(direction)), 1e-300))
    for _ in range(18):
        height = float(surface((here.place + step)[None])[0])
        if height > here.height + max(1e-4 * float(gradient @ step), 0):
            return Peak(here.place + step, height)
        step = step * 0.35
    return None


def evolve(surface: Surface, start: Floats, rng: np.random.Generator, generations: int) -> Peak:
    """CMA-ES, which ranks a population and so takes no notice of kinks and small bumps."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import cma

        best = Peak(start, float(surface(start[None])[0]))
        options = {
            "verbose": -9,
            "seed": np.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
            "popsize": 12 + len(start),
            "maxiter": generations,
            "tolfun": 1e-2,
        }
        strategy = cma.CMAEvolutionStrategy(start, 0.5, options)
        while not strategy.stop():
            candidates = strategy.ask()
            heights = surface(np.array(candidates))
            distances = np.linalg.norm(np.array(candidates) - best.place, axis=1)
            strategy.tell(candidates, np.where(heights > -np.inf, -heights, 1e12 * (1 + distances)))
            if heights.max() > best.height:
                best = Peak(np.array(candidates[heights.argmax()]), float(heights.max()))
    return best


def anneal(surface: Surface, start: Floats, rng: np.random.Generator, generations: int) -> Peak:
    """SciPy's simulated annealing, in a box that reaches well beyond the prior and the start."""
    from scipy.optimize import dual_annealing

    def cost(place: Floats) -> float:
        return min(-float(surface(place[None])[0]), 1e12)

    bounds = [(min(-4, x - 1), max(4, x + 1)) for x in start]
    found = dual_annealing(
        cost, bounds, maxiter=generations, rng=rng, no_local_search=True, x0=start.copy()
    )
    return Peak(found.x, float(surface(found.x[None])[0]))
