"""Beliefs about one regression y = α'x + σw, and how an observation changes them.

Both rules move α by P x times the forecast error. They differ in what becomes of P.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from macrobeliefs.numerics.compiled import Floats, unrolled_kernel
from macrobeliefs.numerics.lane_arithmetic import row, set_row
from macrobeliefs.numerics.lanes import zeros


class Beliefs(NamedTuple):
    coefficients: Floats  # α, (k,)
    weights: Floats  # P, (k, k)


class Updating(Protocol):
    def update(self, beliefs: Beliefs, x: Floats, y: float) -> Beliefs: ...

    def weights_drift(self, weights: Floats, moments: Floats) -> Floats:
        """dP/dt in the mean dynamics, where `moments` is E xx'."""

    def resting_weights(self, moments: Floats) -> Floats:
        """The P at which that drift is zero."""


@dataclass(frozen=True)
class KalmanUpdating:
    """α is thought to be a random walk. P and V are its covariances over σ², which drops out."""

    drift: Floats  # V

    def update(self, beliefs: Beliefs, x: Floats, y: float) -> Beliefs:
        alpha, weights = beliefs
        gain = weights @ x / (1 + x @ weights @ x)
        weights = weights - np.outer(gain, weights @ x) + self.drift
        return Beliefs(alpha + gain * (y - x @ alpha), (weights + weights.T) / 2)

    def weights_drift(self, weights: Floats, moments: Floats) -> Floats:
        return self.drift - weights @ moments @ weights

    def resting_weights(self, moments: Floats) -> Floats:
        root = np.linalg.cholesky(moments)
        values, axes = np.linalg.eigh(root.T @ self.drift @ root)
        turned = np.linalg.solve(root.T, axes)
        return turned * np.sqrt(values.clip(0)) @ turned.T


@dataclass(frozen=True)
class ConstantGain:
    """Discounted least squares: P⁻¹ is a moving average of xx'. A unit of time is 1/g periods."""

    gain: float  # g

    def update(self, beliefs: Beliefs, x: Floats, y: float) -> Beliefs:
        alpha, weights = beliefs
        moments = (1 - self.gain) * np.linalg.inv(weights) + self.gain * np.outer(x, x)
        revised = alpha + self.gain * weights @ x * (y - x @ alpha)
        return Beliefs(revised, self.resting_weights(moments))

    def weights_drift(self, weights: Floats, moments: Floats) -> Floats:
        return weights - weights @ moments @ weights

    def resting_weights(self, moments: Floats) -> Floats:
        return np.linalg.inv(moments).astype(float)


def pack(symmetric: Floats) -> Floats:
    """The lower triangles of symmetric matrices, row after row."""
    rows, columns = np.tril_indices(symmetric.shape[-1])
    return symmetric[..., rows, columns]


def unpack(packed: Floats) -> Floats:
    indices = np.arange(int(np.sqrt(2 * packed.shape[-1])))
    high, low = np.maximum.outer(indices, indices), np.minimum.outer(indices, indices)
    return packed[..., high * (high + 1) // 2 + low]


@unrolled_kernel
def kalman_step(state: Floats, drift: Floats, x: Any, y: Any, work: Floats) -> Any:
    """`KalmanUpdating.update` in place for eight learners. Returns the error and 1 + x'Px.

    The rows of `state` are α and the packed P, and those of `drift` the packed V. `x` is a tuple
    of k lanes or numbers, so that the loops unroll. `work` has k rows.
    """
    k = len(x)
    error, variance = zeros() + y, zeros() + 1.0
    for i in range(k):
        total = zeros()
        for j in range(k):
            high, low = max(i, j), min(i, j)
            total += row(state, k + high * (high + 1) // 2 + low) * x[j]
        set_row(work, i, total)
        error, variance = error - row(state, i) * x[i], variance + total * x[i]
    inverse = 1.0 / variance
    for i in range(k):
        gain = row(work, i) * inverse
        set_row(state, i, row(state, i) + gain * error)
        for j in range(i + 1):
            at = i * (i + 1) // 2 + j
            set_row(state, k + at, row(state, k + at) + row(drift, at) - gain * row(work, j))
    return error, variance
