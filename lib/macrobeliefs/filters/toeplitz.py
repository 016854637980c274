"""The exact likelihood of a stationary series from its autocovariances, with no state.

The sample's covariance is block Toeplitz, and Schur's algorithm gives each period's innovation in
time proportional to the sample's length (Kailath and Sayed 1995). Let f and b be the forward and
backward residuals of order n, and U[j] and W[j] their covariances with y(+j). With Δ = W[1],

    U[j] ← U[j] - Δ' Var(b)⁻¹ W[j + 1],        W[j] ← W[j + 1] - Δ Var(f)⁻¹ U[j].

A missing value is an unknown with a flat prior, and is integrated out.
"""

import numpy as np

from macrobeliefs.filters.step import LOG_TWO_PI
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import block, solve, solves, transpose, zeros
from macrobeliefs.numerics.products import multiply_add
from macrobeliefs.numerics.rows import part


@kernel
def toeplitz_likelihood(covariances: Floats, data: Floats) -> float:
    """Of `data` (periods, p) with mean zero. Block j of `covariances` is Cov(y, y(+j))."""
    periods, p = data.shape
    size, missing = periods * p, 0
    for t in range(periods):
        for i in range(p):
            missing += np.isnan(data[t, i])
    series, known = zeros(1 + missing, size), np.ones(periods + 1, dtype=np.int64)
    for t in range(periods):  # the data, and then an indicator of each missing value
        known[t + 1] = known[t]
        for i in range(p):
            if np.isnan(data[t, i]):
                series[known[t + 1], t * p + i] = 1.0
                known[t + 1] += 1
            else:
                series[0, t * p + i] = data[t, i]
    U, W, spare = (
        block(covariances, 0, p, 0, size),
        block(covariances, 0, p, 0, size),
        zeros(p, size),
    )
    backward, squares, logs = block(U, 0, p, 0, p), zeros(1 + missing, 1 + missing), 0.0
    for t in range(periods):
        rows, later = known[t + 1], size - (t + 1) * p
        errors, weights = part(series, 0, rows, t * p, (t + 1) * p), zeros(p, rows + p)
        cross = block(W, 0, p, p, 2 * p) if later else zeros(p, p)
        transpose(errors, weights)
        transpose(cross, part(weights, 0, p, rows, rows + p))
        log_determinant = solve(block(U, 0, p, 0, p), weights)
        if log_determinant == -np.inf or not _has_variances(U, covariances):
            return -np.inf
        logs += log_determinant
        own, scaled = part(squares, 0, rows, 0, rows), part(weights, 0, p, 0, rows)
        multiply_add(own, 1.0, errors, scaled, own)
        if not later:
            break
        rest = part(series, 0, rows, (t + 1) * p, size)
        multiply_add(rest, -1.0, scaled.T, part(U, 0, p, p, p + later), rest)

        forward_gain, backward_gain = cross.copy(), part(weights, 0, p, rows, rows + p).T
        if not solves(backward.copy(), forward_gain):
            return -np.inf
        ahead, now = part(W, 0, p, p, p + later), part(U, 0, p, 0, later)
        multiply_add(ahead, -1.0, backward_gain, now, part(spare, 0, p, 0, later))
        multiply_add(now, -1.0, forward_gain.T, ahead, now)
        multiply_add(backward, -1.0, cross, part(weights, 0, p, rows, rows + p), backward)
        W, spare = spare, W
    pull = block(squares, 1, 1 + missing, 0, 1)
    logs += solve(block(squares, 1, 1 + missing, 1, 1 + missing), pull)
    distance = squares[0, 0]
    for i in range(missing):
        distance -= squares[0, 1 + i] * pull[i, 0]
    total = -0.5 * ((size - missing) * LOG_TWO_PI + logs + distance)
    return total if np.isfinite(total) else -np.inf


@kernel
def _has_variances(U: Floats, covariances: Floats) -> bool:
    """Whether the innovations' covariance is positive definite by more than its rounding error."""
    p = len(U)
    left = block(U, 0, p, 0, p)
    for i in range(p):
        if not left[i, i] > 1e-7 * covariances[i, i]:
            return False
        for k in range(i + 1, p):
            for j in range(i + 1, p):
                left[k, j] -= left[k, i] / left[i, i] * left[i, j]
    return True
