"""Mixtures of multivariate t distributions: proposals and weighting functions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from macrobeliefs.numerics.compiled import Floats, Integers

_MOST_COMPONENTS = 10
_BATCH = 500  # points whose distances fit in the processor's cache


@dataclass(frozen=True)
class Mixture:
    """K components in d dimensions."""

    weights: Floats  # (K,)
    means: Floats  # (K, d)
    roots: Floats  # (K, d, d), lower Cholesky factors of the scale matrices
    freedom: Floats  # (K,), degrees of freedom

    @cached_property
    def log_volumes(self) -> Floats:
        return np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)

    @cached_property
    def _whiteners(self) -> Floats:
        return np.array(np.linalg.inv(self.roots).transpose(0, 2, 1), np.float64, order="C")

    @cached_property
    def _log_constants(self) -> Floats:
        size, freedom = self.means.shape[1], self.freedom
        gammas = gammaln((freedom + size) / 2) - gammaln(freedom / 2)
        return np.log(self.weights) + gammas - size / 2 * np.log(np.pi * freedom) - self.log_volumes

    def distances(self, points: Floats) -> Floats:
        """Squared Mahalanobis distances, (points, K)."""
        if len(points) > _BATCH:
            batches = np.array_split(points, -(-len(points) // _BATCH))
            return np.concatenate([self.distances(batch) for batch in batches])
        white = (points - self.means[:, None]) @ self._whiteners
        return np.einsum("knd,knd->nk", white, white)

    def _split(self, distances: Floats) -> tuple[Floats, Floats]:
        """The log density, and each component's share in it."""
        power = (self.freedom + self.means.shape[1]) / 2
        parts = self._log_constants - power * np.log1p(distances / self.freedom)
        top = parts.max(axis=1, keepdims=True)
        shares = np.exp(parts - top)
        totals = shares.sum(axis=1, keepdims=True)
        return (top + np.log(totals))[:, 0], shares / totals

    def log_density(self, points: Floats) -> Floats:
        return self._split(self.distances(points))[0]

    def shares(self, points: Floats) -> Floats:
        """The probability that each point came from each component, (points, K)."""
        return self._split(self.distances(points))[1]

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        chosen = rng.choice(len(self.weights), count, p=self.weights)
        spread = np.sqrt(self.freedom[chosen] / rng.chisquare(self.freedom[chosen]))
        return self.means[chosen] + spread[:, None] * self.normal_noise(rng, chosen)

    def normal_noise(self, rng: np.random.Generator, chosen: Integers) -> Floats:
        """A normal draw for each chosen component, with its scale matrix as covariance."""
        noise = rng.standard_normal((len(chosen), self.means.shape[1]))
        if len(chosen) < 16:
            return (self.roots[chosen] @ noise[:, :, None])[:, :, 0]
        for component in set(chosen.tolist()):
            noise[chosen == component] = noise[chosen == component] @ self.roots[component].T
        return noise

    def autoregressive_step(self, points: Floats, step: float, rng: np.random.Generator) -> Floats:
        """Move points by a Markov step that is reversible with respect to this mixture.

        Draw each point's component and scale given the point, then take an autoregressive step
        within that normal distribution. A `step` near 0 is a short random walk; 1 is a new draw.
        """
        distances = self.distances(points)
        ladder = self._split(distances)[1].cumsum(axis=1)[:, :-1]
        chosen = (rng.random((len(points), 1)) > ladder).sum(axis=1)
        freedom, means = self.freedom[chosen], self.means[chosen]
        own = distances[np.arange(len(points)), chosen]
        spread = np.sqrt((freedom + own) / rng.chisquare(freedom + points.shape[1]))
        noise = spread[:, None] * self.normal_noise(rng, chosen)
        return means + np.sqrt(1 - step**2) * (points - means) + step * noise

    def axis_steps(self, axes: Integers, rng: np.random.Generator) -> Floats:
        """Symmetric steps of about one deviation along these axes. Other coordinates follow by
        their regression on the axis, within a component."""
        chosen = rng.choice(len(self.weights), len(axes), p=self.weights)
        columns = (self.roots @ self.roots.transpose(0, 2, 1))[chosen, axes]
        sizes = rng.standard_normal(len(axes)) * 2 ** rng.uniform(-1, 1, len(axes))
        return (sizes / np.sqrt(columns[np.arange(len(axes)), axes]))[:, None] * columns

    def select(self, kept: np.ndarray) -> "Mixture":
        weights = self.weights[kept] / self.weights[kept].sum()
        return Mixture(weights, self.means[kept], self.roots[kept], self.freedom[kept])

    def blended(self, other: "Mixture", share: float) -> "Mixture":
        """This mixture, with `share` of the weight given to the components of another."""
        return Mixture(
            np.concatenate([(1 - share) * self.weights, share * other.weights]),
            np.concatenate([self.means, other.means]),
            np.concatenate([self.roots, other.roots]),
            np.concatenate([self.freedom, other.freedom]),
        )

    def heaviest(self) -> "Mixture":
        """Without its lightest components, so that there is room for one more."""
        return self.select(np.argsort(-self.weights)[: _MOST_COMPONENTS - 1])

    def broadened(self, points: Floats) -> "Mixture":
        """One component that covers these points in the coordinates where they lie far out.

        They are too much alike to say anything about the rest, which keep this mixture's moments.
        """
        mean = self.weights @ self.means
        gaps = (self.means - mean)[:, :, None]
        seconds = self.roots @ self.roots.transpose(0, 2, 1) + gaps * gaps.transpose(0, 2, 1)
        covariance = np.tensordot(self.weights, seconds, 1)
        far = ((points - mean) ** 2).mean(axis=0) > 1.5 * np.diag(covariance)
        own = np.atleast_2d(np.cov(points.T))
        own = 0.7 * own + np.diag(0.7 * np.diag(own) + 0.05 * np.diag(covariance))
        scale = np.outer(far, far) * own + np.outer(~far, ~far) * covariance
        centre, root = np.where(far, points.mean(axis=0), mean), np.linalg.cholesky(scale)
        return Mixture(np.ones(1), centre[None], root[None], np.full(1, 20.0))

    def refitted(self, points: Floats, iterations: int = 4) -> "Mixture":
        """Steps of the EM algorithm. A component is dropped if it holds too few distinct points.

        Resampling repeats points, and a component would otherwise shrink onto one of them.
        """
        size = points.shape[1]
        mixture = replace(self, freedom=np.full(len(self.weights), max(size, 10.0)))
        distinct = np.unique(points[:, 0], return_index=True)[1]
        floor = np.diag(1e-8 * points.var(axis=0) + 1e-24)
        for _ in range(iterations):
            distances = mixture.distances(points)
            shares = mixture._split(distances)[1]
            pulls = shares * (mixture.freedom + size) / (mixture.freedom + distances)
            counts, means, roots = shares.sum(axis=0), mixture.means.copy(), mixture.roots.copy()
            support = shares[distinct].sum(axis=0)
            kept = support >= min(support.max(), max(size + 2, 1e-3 * len(distinct)))
            for k in np.flatnonzero(kept):
                means[k] = pulls[:, k] @ points / pulls[:, k].sum()
                centred = points - means[k]
                # The last scale matrix counts as d points, so that few points cannot flatten one.
                scatter = (centred.T * pulls[:, k]) @ centred + size * roots[k] @ roots[k].T
                roots[k] = np.linalg.cholesky(scatter / (counts[k] + size) + floor)
            mixture = Mixture(counts, means, roots, mixture.freedom).select(kept)
        return mixture

    def grown(self, points: Floats, information: float) -> "Mixture":
        """Split components while the fit to `information` free draws gains 1.5 for each parameter.

        Akaike's price of 1 is too low, since a split also chooses its points.
        """
        size = points.shape[1]
        points = points[:: max(len(points) // max(3000, 200 * size), 1)]
        information = min(information, len(points))
        price = 1.5 * (size + 1) * (size + 2) / 2 / information
        mixture, fit = self, self.log_density(points).mean()
        while len(mixture.weights) < _MOST_COMPONENTS:
            larger = mixture._split_heaviest(points).refitted(points, 10)
            gain = larger.log_density(points).mean() - fit
            if gain < price or len(larger.weights) <= len(mixture.weights):
                break
            mixture, fit = larger, fit + gain
        return mixture

    def _split_heaviest(self, points: Floats) -> "Mixture":
        """Halve the heaviest component along the direction in which its points are skewed."""
        k = int(self.weights.argmax())
        white = (points - self.means[k]) @ self._whiteners[k]
        skew = (self.shares(points)[:, k] * (white**2).sum(axis=1)) @ white
        shift = 0.5 * self.roots[k] @ skew / np.linalg.norm(skew)
        order = np.append(np.arange(len(self.weights)), k)
        weights, means = self.weights[order], self.means[order]
        weights[[k, -1]] /= 2
        means[[k, -1]] += [shift, -shift]
        return Mixture(weights, means, self.roots[order], self.freedom[order])
