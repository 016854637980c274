"""Solve equations that are written on a tape."""

import numpy as np

from macrobeliefs.model.algebra.operations import perform
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import solve

_MOST_EVALUATIONS = 200


@kernel
def find_root(instructions: Integers, loop: Integers, entries: Integers, registers: Floats) -> None:
    """Solve f(x) = 0 by Newton's method, leaving x in its registers, or NaN if there is no root.

    `loop` and `entries` are described at `Tape`. Each equation is scaled by its largest slope. A
    step is halved until it lowers the sum of squares. Where that fails, or the Jacobian J is
    singular, as a unit root makes it, the steps are Levenberg and Marquardt's, (J'J + λ) \\ J'f.

    A residual must be small beside its own slopes, or 1/x = 0 would have a root. Only an equation
    that has no slopes from the start, such as x = x(-1), may be off by rounding.
    """
    first, n = loop[2], loop[3]
    # The rows of `table` are [J f], and `work` has the point, scales, tolerances and their floors.
    table, matrix, step = np.zeros((n, n + 1)), np.zeros((n, n)), np.zeros((n, 1))
    work = np.zeros((4, n))
    best, length, ridge, change, solved = np.inf, 1.0, 0.0, np.inf, False
    for _ in range(_MOST_EVALUATIONS):
        perform(instructions, loop[0], loop[1], registers)
        squares = 0.0
        for e in range(loop[4], loop[5]):
            value = registers[entries[e, 2]] * work[1, entries[e, 0]]
            squares += value * value if entries[e, 1] == n else 0.0 * value  # keeps a NaN
        if squares < best:
            for i in range(n):
                work[0, i], work[1, i], work[2, i] = registers[first + i], 0.0, 0.0
            for e in range(loop[4], loop[5]):
                i, j, value = entries[e, 0], entries[e, 1], registers[entries[e, 2]]
                table[i, j] = value
                if j < n:
                    work[1, i] = max(work[1, i], abs(value))
                    work[2, i] += abs(value) * (1 + abs(work[0, j]))
            for i in range(n if best == np.inf else 0):
                work[3, i] = 1e-10 if work[1, i] < 1e-12 else 0.0
            best, length, ridge, solved = 0.0, 1.0, min(ridge, max(ridge / 30, 1e-12)), True
            for i in range(n):
                solved = solved and abs(table[i, n]) <= 1e-8 * work[2, i] + work[3, i]
                work[1, i] = 1 / max(work[1, i], 1e-6)
                for j in range(n + 1):
                    table[i, j] *= work[1, i]
                best += table[i, n] ** 2
            if best == 0.0 and solved:
                return
        elif solved and length == 0.0:
            return
        elif solved:  # rounding allows no better, so go back to the last point
            length, best = 0.0, 0.0
        elif best == np.inf or ridge > 1e6:
            break
        elif length > 0.02:
            length /= 2
        else:
            length, ridge = 1.0, max(1e3 * ridge, 1e-6)
        while length == 1.0:
            for i in range(n):
                step[i, 0] = table[i, n] if ridge == 0.0 else 0.0
                for j in range(n):
                    matrix[i, j] = table[i, j] if ridge == 0.0 else ridge if i == j else 0.0
            for k in range(n if ridge > 0.0 else 0):
                for i in range(n):
                    if table[k, i] != 0.0:
                        step[i, 0] += table[k, i] * table[k, n]
                        for j in range(n):
                            matrix[i, j] += table[k, i] * table[k, j]
            if solve(matrix, step) > -np.inf or ridge > 1e6:
                break
            ridge = max(1e3 * ridge, 1e-12)
        change = 0.0
        for i in range(n):
            change = max(change, abs(step[i, 0]) / (1e-3 + abs(work[0, i])))
        if solved and length == 1.0 and change < 1e-14:
            return
        for i in range(n):
            registers[first + i] = work[0, i] - length * step[i, 0]
    for i in range(n):
        registers[first + i] = np.nan
    perform(instructions, loop[0], loop[1], registers)  # later instructions share its results
