"""Maximum likelihood: a global search for the data, and quick climbs for their replications.

The maximum often lies on the edge of determinacy, beyond which there is no likelihood. A climb
would stop wherever it first met that edge. So it is held off by a logarithmic barrier, along which
it can slide, and which in the end is too weak to cost more than its weight in log likelihood.
"""

from typing import Protocol, Self

import numpy as np

from macrobeliefs.inference.optimise.ascent import climb
from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, FitFailure, held_by_bounds
from macrobeliefs.inference.optimise.scores import period_scores
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.numerics.compiled import Floats

EDGE = "determinacy"

_STRONG, _WEAK = 0.1, 0.003  # weights of the barrier
_DIFFERENCE = 1e-6
_DEVIATIONS = 7.0  # in a unit of the coordinates that `climb` sees, to suit its first steps
_FAR = 2.0  # in free coordinates, beyond which a parameter may be stuck at its bound
_SMALL_LOSS = 0.02  # of log likelihood, accepted to free it
_SETTLED = 2e-3  # a fresh climb that gains less confirms the peak
_ROUNDS = 12


class Maximisable(Likelihood, Protocol):
    def with_barrier(self, weight: float) -> Self:
        """A copy whose `evaluate`, but not `by_period`, falls smoothly to -inf at the edge."""


class Bounded(Posterior):
    """A likelihood within its bounds."""

    def __init__(self, likelihood: Maximisable, barrier: float = 0.0) -> None:
        super().__init__(likelihood.with_barrier(barrier))
        self.barrier, self._has_edges = barrier, False
        self._exponents[:], self.infinite_edges[:] = 1.0, False  # no prior counts here

    def log_prior(self, points: Floats) -> Floats:
        inside = ((self.lower <= points) & (points <= self.upper)).all(axis=1)
        return np.where(inside, 0.0, -np.inf)

    def by_period(self, free: Floats) -> Floats | None:
        """The barrier, over the root of its weight, enters as one more period."""
        point = self.to_points(free[None])
        if (total := self.likelihood.evaluate(point)[0][0]) == -np.inf:
            return None
        terms = self.likelihood.by_period(point[0])
        return (
            np.append(terms, (total - terms.sum()) / self.barrier**0.5) if self.barrier else terms
        )

    def peak_at(self, point: Floats) -> Peak:
        place = self.to_free(point[None]).clip(-30, 30)
        return Peak(place[0], float(self.height(place)[0]))

    def fit_at(self, peak: Peak) -> Fit:
        """With the log likelihood itself, free of the barrier."""
        point = self.to_points(peak.place[None])[0]
        return Fit(point, float(self.likelihood.by_period(point).sum()))


def maximise(likelihood: Maximisable, settings: SearchSettings, rng: np.random.Generator) -> Fit:
    """The highest peak that a search from many starts finds."""
    modes = find_modes(Bounded(likelihood, _STRONG), settings, rng)
    return refit(likelihood, likelihood.start, *(mode.point for mode in modes[:3]))


def rough_fit(likelihood: Maximisable, start: Floats) -> Fit:
    """One short climb, which comes within a few tenths of a nearby peak's log likelihood."""
    surface = Bounded(likelihood, _STRONG)
    peak = surface.peak_at(start)
    if peak.height == -np.inf:
        reasons = [reason for reason in surface.evaluations() if reason != "all"]
        raise FitFailure(f"no likelihood at the start ({'; '.join(reasons)})")
    return surface.fit_at(_ascend(surface, peak, 1e-2))


def refit(likelihood: Maximisable, *starts: Floats) -> Fit:
    """The highest peak reached from starts near it. Raises FitFailure if none is reached."""
    surface, points = Bounded(likelihood, _WEAK), np.unique(starts, axis=0)
    valid = [point for point in points if surface.peak_at(point).height > -np.inf]
    fits = [rough_fit(likelihood, point) for point in valid or points]
    best = surface.peak_at(max(fits, key=lambda fit: fit.log_likelihood).point)
    for _ in range(_ROUNDS):
        best, before = _ascend(surface, best, 1e-4), best
        if best.height - before.height < _SETTLED:
            return surface.fit_at(best)
    raise FitFailure("the optimiser did not converge")


def limits_reached(likelihood: Maximisable, fit: Fit) -> list[str]:
    """The parameters that lose nothing by going to a bound; and EDGE, if that is next door."""
    surface = Bounded(likelihood)
    names = held_by_bounds(surface, fit, within=0.25, share=0.99, loss=_SETTLED)
    place = surface.peak_at(fit.point).place
    steps = 0.05 * _inverse_root_of_information(surface, place)
    is_open = np.isfinite(surface.height(place + np.concatenate([steps, -steps]))).all()
    return names if is_open else [*names, EDGE]


def _ascend(surface: Bounded, peak: Peak, tolerance: float) -> Peak:
    """Climb in coordinates in which the information is round, so that BFGS has little to learn."""
    start = _off_bounds(surface, peak)
    axes = _DEVIATIONS * _inverse_root_of_information(surface, start)
    top = climb(lambda moves: surface.height(start + moves @ axes), 0 * start, tolerance, 200)
    return Peak(start + top.place @ axes, top.height) if top.height > peak.height else peak


def _off_bounds(surface: Bounded, peak: Peak) -> Floats:
    """At a bound the free coordinate has no slope, whatever the data say. Step back inside."""
    place, height, _ = peak
    for i in np.flatnonzero(np.abs(place) > _FAR):
        trials = np.tile(place, (5, 1))
        trials[:, i] = np.sign(place[i]) * np.linspace(_FAR, min(abs(place[i]), 7.0), 6)[:-1]
        heights = surface.height(trials)
        if (cheap := np.flatnonzero(heights > height - _SMALL_LOSS)).size:
            place, height = trials[cheap[0]], heights[cheap[0]]
    return place


def _inverse_root_of_information(surface: Bounded, place: Floats) -> Floats:
    """Rows that are each one standard deviation long, by the outer product of the scores."""
    size = len(place)
    scores, _ = period_scores(surface.by_period, place, _DIFFERENCE * np.eye(size))
    precisions, axes = np.linalg.eigh(scores @ scores.T + np.eye(size))
    return (axes / np.sqrt(precisions.clip(1))).T
