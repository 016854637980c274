"""A likelihood times its priors, in the parameters and in coordinates without bounds."""

from copy import copy

import numpy as np
from scipy.special import ndtr

from macrobeliefs.failures import OK, OUTSIDE_PRIOR, REASONS
from macrobeliefs.inference.proposals.warp import Warp
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.model.priors import log_density
from macrobeliefs.numerics.compiled import Floats, Integers, kernel

_EDGE = 25.0


class Posterior:
    """Searches and samplers move in *free* coordinates z.

    A parameter with two bounds is a logistic function of its z, one with a single bound an
    exponential. Each z is centred and scaled so that its prior is roughly standard normal.
    Every method takes rows of points, and failures are counted by reason.

    A prior with an infinite edge, such as a beta with a shape below one, has its mode on that edge
    whatever the data say. For such a parameter a search maximises the density of z instead.
    """

    def __init__(self, likelihood: Likelihood) -> None:
        self.likelihood = likelihood
        self.names = list(likelihood.priors)
        self.priors = list(likelihood.priors.values())
        self.lower = np.array([prior.lower for prior in self.priors], dtype=np.float64)
        self.upper = np.array([prior.upper for prior in self.priors], dtype=np.float64)
        self._table = np.array([prior.row() for prior in self.priors], dtype=np.float64)
        self._warp: Warp | None = None
        self.counts = np.zeros(max(REASONS) + 1, dtype=np.int64)
        typical = np.array([prior.quantile(ndtr(np.arange(-1, 2))) for prior in self.priors]).T
        self.widths = typical[2] - typical[0]
        low, self._centre, high = self._unbounded(typical)
        self._scale = np.clip(np.abs(high - low) / 2, 1e-12, None)
        self._exponents = np.array([prior.edge_exponents() for prior in self.priors], np.float64)
        self.infinite_edges = np.array([prior.is_unbounded for prior in self.priors])
        self._has_edges = bool(self.infinite_edges.any())

    @property
    def size(self) -> int:
        return len(self.names)

    def log_prior(self, points: Floats) -> Floats:
        return log_density(self._table, np.ascontiguousarray(points))

    def log_posterior(self, points: Floats) -> Floats:
        """Log likelihood plus log prior, not normalised."""
        values = self.log_prior(points)
        inside = values > -np.inf
        likelihoods, codes = self.likelihood.evaluate(points[inside])
        values[inside] += likelihoods
        _count(self.counts, codes, len(points))
        return values

    def height(self, free: Floats) -> Floats:
        """The log posterior of the parameters at free coordinates: what a mode maximises."""
        values = self.log_posterior(self.to_points(free))
        return values + self.edge_terms(free) if self._has_edges else values

    def edge_terms(self, free: Floats) -> Floats:
        """What `height` adds to the log posterior for priors with an infinite edge."""
        return self.transform(free)[1][:, self.infinite_edges].sum(axis=1)

    def prior_densities(self, free: Floats) -> Floats:
        """The log prior density of each free coordinate by itself."""
        points, log_slopes = self.transform(free)
        columns = np.ascontiguousarray(points.T)[:, :, None]
        own = [log_density(self._table[i : i + 1], column) for i, column in enumerate(columns)]
        return np.transpose(own) + log_slopes

    def density(self, free: Floats) -> Floats:
        """The log posterior density of the free coordinates: what a sampler explores."""
        points, log_slopes = self.transform(free)
        return self.log_posterior(points) + log_slopes.sum(axis=1)

    def by_period(self, free: Floats) -> Floats | None:
        """The log density of each period at one point, or None if that has no posterior."""
        points = self.to_points(free[None])
        exists = self.log_posterior(points)[0] > -np.inf
        return self.likelihood.by_period(points[0]) if exists else None

    def transform(self, free: Floats) -> tuple[Floats, Floats]:
        """The parameters, and the log of the size of each one's derivative by its z."""
        free, bent = self._warp.backward(free) if self._warp else (np.ascontiguousarray(free), 0.0)
        points, log_slopes = _transform(
            free, self.lower, self.upper, self._centre, self._scale, self._exponents
        )
        return points, log_slopes + bent

    def warped(self, warp: Warp | None) -> "Posterior":
        """The same posterior, and the same count of failures, in warped free coordinates."""
        other = copy(self)
        other._warp = warp
        return other

    def to_points(self, free: Floats) -> Floats:
        return self.transform(free)[0]

    def to_free(self, points: Floats) -> Floats:
        free = (self._unbounded(points) - self._centre) / self._scale
        return self._warp.forward(free)[0] if self._warp else free

    def _unbounded(self, points: Floats) -> Floats:
        below, above = np.isfinite(self.lower), np.isfinite(self.upper)
        from_lower = np.log(np.where(below, points - self.lower, 1).clip(1e-300))
        from_upper = np.log(np.where(above, self.upper - points, 1).clip(1e-300))
        return np.where(below | above, from_lower - from_upper, points)

    def draw_prior(self, rng: np.random.Generator, count: int) -> Floats:
        return np.column_stack([prior.quantile(rng.random(count)) for prior in self.priors])

    def evaluations(self) -> dict[str, int]:
        return outcomes(self.counts)


def outcomes(counts: Integers) -> dict[str, int]:
    """How many evaluations there were in all, and how many failed for each reason."""
    failed = {REASONS[code]: int(n) for code, n in enumerate(counts) if n and code != OK}
    return {"all": int(counts.sum()), **failed}


@kernel
def _count(counts: Integers, codes: Integers, points: int) -> None:
    counts[OUTSIDE_PRIOR] += points - len(codes)
    for code in codes:
        counts[code] += 1


@kernel
def _transform(
    free: Floats, lower: Floats, upper: Floats, centre: Floats, scale: Floats, exponents: Floats
) -> tuple[Floats, Floats]:
    """Very near an infinite edge the point stops, before rounding would put it on the edge.

    The prior's mass beyond is kept: its log density in u falls on at the rate of the exponent.
    """
    points, log_slopes = np.empty(free.shape), np.empty(free.shape)
    for n in range(len(free)):
        for i in range(len(lower)):
            u, width = centre[i] + scale[i] * free[n, i], upper[i] - lower[i]
            beyond, exponent = 0.0, exponents[i, 0 if u < 0 else 1]
            if exponent < 1 and abs(u) > _EDGE:
                beyond, u = exponent * (abs(u) - _EDGE), _EDGE * np.sign(u)
            if width < np.inf:
                small = np.exp(-abs(u))
                gap = width * small / (1 + small)
                point = lower[i] + gap if u < 0 else upper[i] - gap
                log_slope = np.log(width) - abs(u) - 2 * np.log1p(small)
            elif lower[i] > -np.inf:
                point, log_slope = lower[i] + np.exp(u), u
            elif upper[i] < np.inf:
                point, log_slope = upper[i] - np.exp(-u), -u
            else:
                point, log_slope = u, 0.0
            points[n, i], log_slopes[n, i] = point, log_slope + np.log(scale[i]) - beyond
    return points, log_slopes
