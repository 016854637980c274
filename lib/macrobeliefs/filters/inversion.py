"""The exact likelihood of a constant system with as many shocks as observables, without a filter.

Write y = d + Z s(-1) + H e and s = c + T s(-1) + R e, with H square. Given the first state, the
data reveal every shock. If that state lies δ from its mean, the shocks are

    e[t] = ê[t] - W Jᵗ δ,      W = H⁻¹Z,   J = T - R W,

where ê belongs to δ = 0. Integrating over δ ~ N(0, P) adds to the log density of ê

    ½ r'(I + P S)⁻¹P r - ½ log |I + P S|,      r = Σ (W Jᵗ)' ê[t],   S = Σ (W Jᵗ)' W Jᵗ.

S comes from doubling, so a period costs two products of a matrix and a vector, where the Kalman
filter needs products of matrices.
"""

import numpy as np

from macrobeliefs.filters.step import LOG_TWO_PI
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import (
    add,
    assign,
    block,
    identity,
    norm,
    product,
    solve,
    take_columns,
    transpose,
    transposed,
    zeros,
)
from macrobeliefs.numerics.products import add_symmetric, multiply, multiply_add, recurse
from macrobeliefs.numerics.rows import part

_ROUNDING_GROWTH = 1e7  # times 1e-16 is the error that the shortcut may cause


@kernel
def inverted_likelihood(system: System, data: Floats, start: StateMoments) -> float:
    """The log likelihood under the system's first matrices, or NaN where the filter is needed.

    That is so with missing data, with more shocks than observables, and where the shocks cannot
    be recovered accurately because J is explosive or H nearly singular.
    """
    periods, p = data.shape
    rows, b = system.transition.shape[1:]
    active, count = np.empty(system.loading.shape[2], dtype=np.int64), 0
    for j in range(len(active)):
        for i in range(rows):
            if system.loading[0, i, j] != 0.0:
                active[count] = j
                count += 1
                break
    if count != p or np.isnan(norm(data)):
        return np.nan
    loading = take_columns(system.loading[0], active[:p])
    H, R, inverse = block(loading, 0, p, 0, p), block(loading, p, rows, 0, p), identity(p)
    size = norm(H)
    log_determinant = solve(H, inverse)
    if log_determinant == -np.inf or size * norm(inverse) > 1e5:
        return np.nan
    W = product(inverse, block(system.transition[0], 0, p, 0, b))
    J = block(system.transition[0], p, rows, 0, b)
    multiply_add(J, -1.0, R, W, J)

    S, growth = _sum_of_squares(W, J, periods)
    if not growth < 1e3:
        return np.nan
    shocks = _recover_shocks(system, data, start.mean, inverse, R, W, J)
    squares, sums = norm(shocks) ** 2, product(shocks, W)
    recurse(sums, J, True)
    r = transposed(part(sums, 0, 1, 0, b))

    spread = product(start.covariance, S)
    if not max(squares, norm(spread)) < _ROUNDING_GROWTH:
        return np.nan
    add(spread, identity(b), 1.0)
    shift = product(start.covariance, r)
    penalty = solve(spread, shift)
    if penalty == -np.inf:
        return np.nan
    squares -= product(r.T, shift)[0, 0]
    return -0.5 * (periods * p * LOG_TWO_PI + penalty + squares) - periods * log_determinant


@kernel
def _recover_shocks(
    system: System, data: Floats, mean: Floats, inverse: Floats, R: Floats, W: Floats, J: Floats
) -> Floats:
    """ê (periods, p), from ê = H⁻¹(y - d) - W s(-1) and s = c + R H⁻¹(y - d) + J s(-1)."""
    (periods, p), b = data.shape, len(J)
    centred, on_data, on_state = zeros(periods, p + 1), zeros(p + 1, p + b), zeros(b, p + b)
    for t in range(periods):
        for i in range(p):
            centred[t, i] = data[t, i] - system.intercept[0, i, 0]
        centred[t, p] = 1.0
    transpose(inverse, on_data)
    transpose(product(R, inverse), part(on_data, 0, p, p, p + b))
    transpose(J, part(on_state, 0, b, p, p + b))
    rows = zeros(periods + 1, p + b)  # [ê; s]' of each period, after the first state
    for j in range(b):
        rows[0, p + j], on_data[p, p + j] = mean[j, 0], system.intercept[0, p + j, 0]
        for i in range(p):
            on_state[j, i] = -W[i, j]
    multiply(centred, on_data, part(rows, 1, periods + 1, 0, p + b))
    recurse(rows, on_state, False)
    return block(rows, 1, periods + 1, 0, p)


@kernel
def _sum_of_squares(W: Floats, J: Floats, terms: int) -> tuple[Floats, float]:
    """S, built along the binary digits of `terms`, and the norm of J to the power `terms`."""
    b = len(J)
    S, power, half = product(W.T, W), block(J, 0, b, 0, b), zeros(b, b)
    last = zeros(len(W), b)
    digit = 0
    while terms >> (digit + 1):
        digit += 1
    for position in range(digit - 1, -1, -1):
        multiply(S, power, half)
        add_symmetric(S, 1.0, power.T, half)
        multiply(power, power, half)
        if (terms >> position) & 1:
            multiply(W, half, last)
            add_symmetric(S, 1.0, last.T, last)
            multiply(half, J, power)
        else:
            assign(power, half)
    return S, norm(power)
