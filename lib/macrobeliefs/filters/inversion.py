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

from macrobeliefs.filters.kalman import LOG_TWO_PI
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.lanes import WIDTH, fused, load, store
from macrobeliefs.numerics.linalg import (
    add,
    assign,
    block,
    identity,
    multiply,
    norm,
    product,
    solve,
    take_columns,
    transpose,
    transposed,
)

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
    add(J, product(R, W), -1.0)

    S, growth = _sum_of_squares(W, J, periods)
    if not growth < 1e3:
        return np.nan
    shocks = _recover_shocks(system, data, start.mean, inverse, R, W, J)
    squares = norm(shocks) ** 2
    r = _run(product(shocks, W), J, periods - 1, -1)

    spread = product(start.covariance, S)
    if not max(squares, norm(spread)) < _ROUNDING_GROWTH:
        return np.nan
    add(spread, identity(b), 1.0)
    shift = product(start.covariance, r)
    penalty = solve(spread, shift)
    if penalty == -np.inf:
        return np.nan
    squares -= product(transposed(r), shift)[0, 0]
    return -0.5 * (periods * p * LOG_TWO_PI + penalty + squares) - periods * log_determinant


@kernel
def _recover_shocks(
    system: System, data: Floats, mean: Floats, inverse: Floats, R: Floats, W: Floats, J: Floats
) -> Floats:
    """ê (periods, p), from s = c + J s(-1) + R H⁻¹(y - d)."""
    periods, p = data.shape
    centred = np.empty((periods, p))
    for t in range(periods):
        for i in range(p):
            centred[t, i] = data[t, i] - system.intercept[0, i, 0]
    shocks = product(centred, transposed(inverse))
    pushes, before = product(shocks, transposed(R)), np.empty((periods, len(J)))
    for t in range(periods):
        for i in range(len(J)):
            before[t, i] = pushes[t - 1, i] + system.intercept[0, p + i, 0] if t else mean[i, 0]
    _run(before, transposed(J), 0, 1)
    add(shocks, product(before, transposed(W)), -1.0)
    return shocks


@kernel
def _run(rows: Floats, matrix: Floats, first: int, direction: int) -> Floats:
    """Add to each row in turn the row before it times `matrix`. Returns the last, as a column."""
    size, t = len(matrix), first
    for _ in range(len(rows) - 1):
        for j in range(0, size, WIDTH):
            total = load(rows, t + direction, j)
            for i in range(size):
                total = fused(total, rows[t, i], load(matrix, i, j))
            store(rows, t + direction, j, total)
        t += direction
    return transposed(block(rows, t, t + 1, 0, size))


@kernel
def _sum_of_squares(W: Floats, J: Floats, terms: int) -> tuple[Floats, float]:
    """S, built along the binary digits of `terms`, and the norm of J to the power `terms`."""
    b = len(J)
    first = product(transposed(W), W)
    S, power, J_turned = first.copy(), J.copy(), transposed(J)
    turned, half, whole = np.empty((b, b)), np.empty((b, b)), np.empty((b, b))
    digit = 0
    while terms >> (digit + 1):
        digit += 1
    for position in range(digit - 1, -1, -1):
        transpose(power, turned)
        multiply(S, power, half)
        multiply(turned, half, whole)
        add(S, whole, 1.0)
        multiply(power, power, half)
        assign(power, half)
        if (terms >> position) & 1:
            multiply(S, J, whole)
            multiply(J_turned, whole, S)
            add(S, first, 1.0)
            multiply(half, J, power)
    return S, norm(power)
