"""Take the noise out of a fitted mixture's correlations.

A component in 36 dimensions has 630 of them, and often rests on some dozens of effective draws.
Their errors then add up to a proposal that is seldom accepted, and traps a chain where it is thin.
"""

from dataclasses import replace

import numpy as np

from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.numerics.compiled import Floats

_LARGEST_NOISE = 0.25
_STRONG = 0.7  # a partial correlation that is never damped, so that a narrow ridge stays narrow


def shrunk_correlations(mixture: Mixture, points: Floats) -> Mixture:
    """Shrink each component as far as the earlier and later of its `points` disagree.

    Its correlations move towards those of all components, and weak partial correlations towards
    zero. Points that depend on each other must be neighbours.
    """
    size, shares = points.shape[1], mixture.shares(points)
    correlations, deviations = _standardised(mixture.roots @ mixture.roots.transpose(0, 2, 1))
    common, roots = np.tensordot(mixture.weights, correlations, 1), []
    for own, scales, weights in zip(correlations, deviations, shares.T, strict=True):
        noise = correlation_noise(points, weights)
        pull = size * noise / (1 + size * noise)  # the common ones count as d draws
        sparse = _sparser((1 - pull) * own + pull * common, (1 - pull) * noise)
        roots.append(scales[:, None] * np.linalg.cholesky(sparse))
    return replace(mixture, roots=np.array(roots))


def _standardised(matrices: Floats) -> tuple[Floats, Floats]:
    """With ones on the diagonal, and the square roots of what was there."""
    scales = np.sqrt(np.diagonal(matrices, axis1=-2, axis2=-1).clip(1e-300))
    return matrices / scales[..., None] / scales[..., None, :], scales


def correlation_noise(points: Floats, weights: Floats) -> float:
    """The sampling variance of a correlation, which is about one over the effective draws."""
    early, halves = np.cumsum(weights) < weights.sum() / 2, []
    for half in (weights * early, weights * ~early):
        if half.sum() < 2:
            return _LARGEST_NOISE
        centred = points - half @ points / half.sum()
        halves.append(_standardised((centred.T * half) @ centred)[0])
    return min(float(np.mean((halves[0] - halves[1]) ** 2)) / 4, _LARGEST_NOISE)


def _sparser(correlations: Floats, noise: float) -> Floats:
    """Damp the partial correlations that noise could explain, and keep the overall spread."""
    size = len(correlations)
    partial, scales = _standardised(np.linalg.inv(correlations).astype(float))
    damped = partial**3 / (partial**2 + 2 * noise + 1e-300)
    damped = np.where(np.abs(partial) > _STRONG, partial, damped)
    values, axes = np.linalg.eigh(damped)
    floor = max(np.linalg.eigvalsh(partial)[0], 1e-12)
    sparse = (axes / values.clip(floor)) @ axes.T / np.outer(scales, scales)
    return sparse * np.trace(np.linalg.solve(sparse, correlations)) / size
