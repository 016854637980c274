"""States that the data reveal, such as an interest rate that is observed without error.

Once such a state is filtered it has no variance. With these states first, a filter need only
carry the covariance of the others.
"""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System, empty_system
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import zero_stack


@kernel
def revealed_first(
    system: System, start: StateMoments, data: Floats
) -> tuple[System, StateMoments, int]:
    """The same system and stacked start with the revealed states first, and their number."""
    (h, rows, b), p = system.transition.shape, data.shape[1]
    order, count = np.zeros(rows, np.int64), 0  # of [y; s]
    for row in range(rows):
        order[row] = row
        for observable in range(p if row >= p else 0):
            if _reveals(system, observable, row, data):
                order[row], order[p + count] = order[p + count], row
                count += 1
                break
    new = empty_system(h, p, b, system.loading.shape[2] - p)
    means, covariances = zero_stack(h, b, 1), zero_stack(h, b, b)
    for m in range(h):
        for i in range(rows):
            new.intercept[m, i, 0] = system.intercept[m, order[i], 0]
            for j in range(b):
                new.transition[m, i, j] = system.transition[m, order[i], order[p + j] - p]
            for j in range(new.loading.shape[2]):
                new.loading[m, i, j] = system.loading[m, order[i], j]
        for i in range(b):
            means[m, i, 0] = start.mean[m, order[p + i] - p, 0]
            for j in range(b):
                covariances[m, i, j] = start.covariance[m, order[p + i] - p, order[p + j] - p]
    return new, StateMoments(means, covariances), count


@inner_kernel
def _reveals(system: System, observable: int, row: int, data: Floats) -> bool:
    """Whether the observable is never missing, and moves one for one with a row in each regime."""
    for matrices in (system.loading, system.transition):
        for m in range(len(matrices)):
            squares, gaps = 0.0, 0.0
            for j in range(matrices.shape[2]):
                squares += matrices[m, row, j] ** 2
                gaps += (matrices[m, row, j] - matrices[m, observable, j]) ** 2
            if not gaps <= 1e-30 * squares:
                return False
    total = 0.0
    for t in range(len(data)):
        total += data[t, observable]
    return not np.isnan(total)
