"""CMA-ES for large populations on a surface that costs microseconds a point.

It follows Hansen's tutorial (arXiv 1604.00772), with negative weights for the worse half.
The bookkeeping of the package cma would outweigh such a surface many times.
"""

from dataclasses import dataclass

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Peak, Surface
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat

_PATIENCE = 50  # generations in which the median value must gain `tolerance`


def evolve_population(
    surface: Surface,
    start: Floats,
    step: float,
    population: int,
    generations: int,
    rng: np.random.Generator,
    tolerance: float = 0.01,
) -> Peak:
    """The best point after some generations, or once the population stalls."""

    def advance(evolution: _Evolution) -> bool:
        evolution.breed(surface, rng)
        recent = evolution.medians
        stalled = len(recent) == _PATIENCE and max(recent) < min(recent) + tolerance
        return evolution.age < generations and not stalled

    return repeat(advance, _Evolution(start, step, population), rng).best


@dataclass(init=False)
class _Evolution:
    """A normal distribution that moves towards the best of its own draws."""

    mean: Floats
    step: float
    best: Peak
    age: int
    medians: list[float]  # of the latest generations
    _covariance: Floats
    _paths: Floats
    _weights: Floats  # these and the rest are constants
    _rates: Floats
    _mass: float
    _damping: float
    _rank_one: float
    _rank_all: float

    def __init__(self, start: Floats, step: float, population: int) -> None:
        n, half = len(start), population // 2
        self.mean, self.step, self.best = start, step, Peak(start, -np.inf)
        self.age, self.medians = 0, []
        self._covariance, self._paths = np.eye(n), np.zeros((2, n))
        weights = np.log((population + 1) / 2 / np.arange(1, population + 1))
        good, bad = weights[:half] / weights[:half].sum(), weights[half:] / -weights[half:].sum()
        self._mass = mass = 1 / (good @ good)
        self._rates = np.array(
            [(mass + 2) / (n + mass + 5), (4 + mass / n) / (n + 4 + 2 * mass / n)]
        )
        self._damping = 1 + self._rates[0] + 2 * max(0, np.sqrt((mass - 1) / (n + 1)) - 1)
        self._rank_one = one = 2 / ((n + 1.3) ** 2 + mass)
        self._rank_all = every = min(0.9, 2 * (mass - 1.75 + 1 / mass) / ((n + 2) ** 2 + mass))
        limits = 1 + one / every, 1 + 2 / (bad @ bad) / (mass + 2), (1 - one - every) / (n * every)
        self._weights = np.concatenate([good, min(limits) * bad])

    def breed(self, surface: Surface, rng: np.random.Generator) -> None:
        n, population = len(self.mean), len(self._weights)
        floor = 1e-14 * np.diag(np.diag(self._covariance))
        root = np.linalg.cholesky(self._covariance + floor)
        noise = rng.standard_normal((population, n))
        steps = noise @ root.T
        heights = surface(self.mean + self.step * steps)
        order = np.argsort(-heights)
        noise, steps, half = noise[order], steps[order], population // 2
        if heights[order[0]] > self.best.height:
            self.best = Peak(self.mean + self.step * steps[0], float(heights[order[0]]))

        moves = np.array([self._weights[:half] @ noise[:half], self._weights[:half] @ steps[:half]])
        self.mean, rates = self.mean + self.step * moves[1], self._rates[:, None]
        self._paths = (1 - rates) * self._paths + np.sqrt(rates * (2 - rates) * self._mass) * moves
        length = np.linalg.norm(self._paths[0]) / (np.sqrt(n) * (1 - 1 / (4 * n)))
        self.step *= np.exp(min(1, self._rates[0] / self._damping * (length - 1)))
        weights = self._weights * np.where(self._weights < 0, n / (noise**2).sum(axis=1), 1)
        self._covariance *= 1 - self._rank_one - self._rank_all * self._weights.sum()
        self._covariance += self._rank_one * np.outer(self._paths[1], self._paths[1])
        self._covariance += self._rank_all * (steps.T * weights) @ steps
        self.medians = [*self.medians[1 - _PATIENCE :], float(heights[order[half]])]
        self.age += 1
