"""Maximum likelihood from a grid of starts that are optimised together, with standard errors.

A likelihood may have `score(points)`, which returns log likelihoods and their gradients, and
`blocks` of names.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.bfgs import with_differences
from macrobeliefs.inference.optimise.blockwise import climb_blocks
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, distinct, held_by_bounds
from macrobeliefs.inference.optimise.scores import period_scores
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat

_ROUND = 25  # perturbations between two rankings of the modes
_INSIDE = 4.0  # a restart is pulled this far in from a bound, where the surface is level
_DIFFERENCE = 1e-7


@dataclass(frozen=True)
class Estimate:
    log_likelihood: float
    point: Floats
    covariance: Floats  # with the parameters in `held` taken as known
    held: Mapping[str, str]  # the parameters without a standard error, and why

    def deviations(self, describe: Callable[[Floats], Mapping[str, float]]) -> dict[str, float]:
        """The standard errors of named functions of the parameters, by the delta method."""
        variances, axes = np.linalg.eigh(self.covariance)
        shifts = _DIFFERENCE * (axes * np.sqrt(variances.clip(0))).T
        centre = describe(self.point)
        moved = np.array([list(describe(self.point + shift).values()) for shift in shifts])
        errors = np.linalg.norm(moved - list(centre.values()), axis=0) / _DIFFERENCE
        return dict(zip(centre, errors.tolist(), strict=True))


class Search:
    """Optimiser runs in the free coordinates of `Posterior`, on the likelihood alone."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood, self._space = likelihood, Posterior(likelihood)
        names = self._space.names
        blocks = getattr(likelihood, "blocks", [])
        self._blocks = [np.array([names.index(name) for name in block]) for block in blocks]

    def optimise(self, points: Floats, tolerance: float = 1e-4) -> list[Fit]:
        return self._optimise(self._space.to_free(points), tolerance)

    def from_grid(self, starts: int, rng: np.random.Generator) -> list[Fit]:
        """Start from a Latin hypercube: each parameter takes `starts` even quantiles."""
        levels = (np.arange(starts) + 0.5) / starts
        columns = [prior.quantile(rng.permutation(levels)) for prior in self._space.priors]
        return self.optimise(np.column_stack(columns))

    def perturb(self, modes: list[Fit], starts: int, rng: np.random.Generator) -> list[Fit]:
        """Add runs from small and big steps away from the modes, mostly the highest so far."""
        if not modes or not starts:
            return modes

        def add_round(rounds: list[list[Fit]]) -> bool:
            known, count = rounds[-1], min(_ROUND, starts - _ROUND * (len(rounds) - 1))
            ranks = (rng.geometric(0.25, count) - 1) % len(known)
            places = self._space.to_free(np.array([known[rank].point for rank in ranks]))
            big = rng.random(places.shape) < rng.choice([0.0, 0.25, 0.5], (count, 1))
            steps = rng.standard_normal(places.shape) * np.where(big, 1.5, 0.15)
            rounds.append(
                distinct([*known, *self._optimise(places.clip(-_INSIDE, _INSIDE) + steps)])
            )
            return _ROUND * (len(rounds) - 1) < starts

        return repeat(add_round, [modes], rng)[-1]

    def estimate(self, point: Floats) -> Estimate:
        """Finish the run from a point near a mode, and find the covariance there.

        It inverts the outer product of each period's gradient. Unlike the Hessian, that exists
        at the edge of a cliff, and a spike in one period's density does not swamp it.
        """
        if not (found := self.optimise(point[None], tolerance=1e-9)):
            raise InputError("the likelihood is zero where the optimiser should start.")
        point, height, _ = found[0]
        bounded = held_by_bounds(self._space, found[0], within=1e-3, share=0.5, loss=1e-3)
        held = dict.fromkeys(bounded, "is on a bound")
        place, names = self._space.to_free(point[None]), self._space.names
        shifts = _DIFFERENCE * np.eye(place.size)
        gradients, _ = period_scores(self._by_period, place[0], shifts, "gentler")
        precision = gradients @ gradients.T
        covariance = np.zeros_like(precision)
        while free := [i for i, name in enumerate(names) if name not in held]:
            curvatures, axes = np.linalg.eigh(precision[np.ix_(free, free)])
            if curvatures[0] > 1e-6:
                covariance[np.ix_(free, free)] = (axes / curvatures) @ axes.T
                break
            held[names[free[np.abs(axes[:, 0]).argmax()]]] = "is not identified"
        slopes = np.exp(self._space.transform(place)[1][0])
        return Estimate(height, point, covariance * np.outer(slopes, slopes), held)

    def masses(self, modes: Sequence[Fit]) -> Floats:
        """Each mode's share of the likelihood's mass, by Laplace's approximation.

        The curvature is the outer product of gradients. Along a direction that it leaves flat, a
        mode is as wide as the priors.
        """
        deviations, logs = self._space.widths / 2, []
        shifts = _DIFFERENCE * np.diag(deviations)
        middle = np.array([prior.quantile(np.array(0.5)) for prior in self._space.priors])
        for mode in modes:
            inside = mode.point + 2 * shifts @ np.sign(middle - mode.point)  # off any bound
            scores, _ = period_scores(self.likelihood.by_period, inside, shifts, "gentler")
            scores *= deviations[:, None]
            volume = -np.linalg.slogdet(np.eye(len(scores)) + scores @ scores.T)[1] / 2
            logs.append(mode.log_likelihood + volume)
        return softmax(logs)

    def _by_period(self, place: Floats) -> Floats:
        return self.likelihood.by_period(self._space.to_points(place[None])[0])

    def _optimise(self, places: Floats, tolerance: float = 1e-4) -> list[Fit]:
        ends = climb_blocks(self._sloped, places, self._blocks, tolerance)
        found = zip(ends.heights.tolist(), self._space.to_points(ends.places), strict=True)
        return distinct(Fit(point, height) for height, point in found if height > -np.inf)

    def _height(self, places: Floats) -> Floats:
        return self.likelihood.evaluate(self._space.to_points(places))[0]

    def _sloped(self, places: Floats, floors: Floats) -> tuple[Floats, Floats]:
        if not hasattr(self.likelihood, "score"):
            return with_differences(self._height)(places, floors)
        points, log_slopes = self._space.transform(places)
        heights, gradients = self.likelihood.score(points)
        usable = np.isfinite(heights) & np.isfinite(gradients).all(axis=1)
        gradients = np.where(usable[:, None], gradients, 0.0) * np.exp(log_slopes)
        return np.where(usable, heights, -np.inf), gradients
