"""Small dense linear algebra for kernels. Results go into arrays that the caller supplies."""

import numpy as np

from macrobeliefs.numerics.compiled import (
    Floats,
    Integers,
    View,
    inline_kernel,
    inner_kernel,
    kernel,
)
from macrobeliefs.numerics.products import add_symmetric, multiply
from macrobeliefs.numerics.rows import add_row, copy_entries, dot_rows, flat, scale_row


@kernel
def zeros(rows: int, columns: int) -> Floats:
    """As `np.zeros`, whose code would be compiled again into each caller."""
    return np.zeros((rows, columns))


@kernel
def empty(rows: int, columns: int) -> Floats:
    return np.empty((rows, columns))


@kernel
def zero_stack(count: int, rows: int, columns: int) -> Floats:
    return np.zeros((count, rows, columns))


@kernel
def product(a: View, b: View) -> Floats:
    """a b, as a new array."""
    out = empty(a.shape[0], b.shape[1])
    multiply(a, b, out)
    return out


@kernel
def transposed(a: View) -> Floats:
    """a', as a new array in row order. A product's first factor may be `a.T` instead."""
    out = empty(a.shape[1], a.shape[0])
    transpose(a, out)
    return out


@inner_kernel
def transpose(a: View, out: View) -> None:
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[j, i] = a[i, j]


@inner_kernel
def assign(out: Floats, a: Floats) -> None:
    """out = a, for arrays of one shape."""
    scale_row(flat(out), 0, 1.0, flat(a), 0, 0)


@inner_kernel
def add(out: Floats, a: Floats, weight: float) -> None:
    """out += weight a."""
    add_row(flat(out), 0, weight, flat(a), 0, 0)


@inner_kernel
def scale(out: Floats, a: Floats, weight: float) -> None:
    """out = weight a."""
    scale_row(flat(out), 0, weight, flat(a), 0, 0)


@kernel
def block(a: Floats, top: int, bottom: int, left: int, right: int) -> Floats:
    """A copy of a[top:bottom, left:right]."""
    out = empty(bottom - top, right - left)
    for i in range(bottom - top):
        copy_entries(out, i, 0, a, top + i, left, right - left)
    return out


@kernel
def take_rows(a: Floats, rows: Integers) -> Floats:
    out = empty(len(rows), a.shape[1])
    for i in range(len(rows)):
        copy_entries(out, i, 0, a, rows[i], 0, a.shape[1])
    return out


@kernel
def take_columns(a: Floats, columns: Integers) -> Floats:
    out = empty(a.shape[0], len(columns))
    for i in range(a.shape[0]):
        for j in range(len(columns)):
            out[i, j] = a[i, columns[j]]
    return out


@kernel
def identity(size: int) -> Floats:
    out = zeros(size, size)
    for i in range(size):
        out[i, i] = 1.0
    return out


@inner_kernel
def norm(a: Floats) -> float:
    """The Frobenius norm; NaN if an entry is."""
    return np.sqrt(dot_rows(flat(a), 0, flat(a), 0))


@inline_kernel
def solve(a: Floats, b: Floats) -> float:
    """Overwrite b with a⁻¹b, destroying a. Returns log |det a|, or -inf if a is singular."""
    logs, rest = eliminate(a, b)
    return logs + np.log(rest)


@inline_kernel
def solves(a: Floats, b: Floats) -> bool:
    """As `solve`, but returns only whether a is regular."""
    return eliminate(a, b)[1] > 0


@inner_kernel
def eliminate(a: Floats, b: Floats) -> tuple[float, float]:
    """Gaussian elimination with partial pivoting, which skips the many zeros of model equations.

    Overwrites b with a⁻¹b. Returns |det a| as a logarithm and a further factor, which is zero if a
    is singular.
    """
    size, columns = b.shape
    log_determinant, pivots = 0.0, 1.0
    for k in range(size):
        best = k
        for i in range(k + 1, size):
            if abs(a[i, k]) > abs(a[best, k]):
                best = i
        pivot = a[best, k]
        if not 1e-13 < abs(pivot) < np.inf:
            return 0.0, 0.0
        if best != k:
            for j in range(size):
                a[k, j], a[best, j] = a[best, j], a[k, j]
            for j in range(columns):
                b[k, j], b[best, j] = b[best, j], b[k, j]
        pivots *= abs(pivot)
        if not 1e-100 < pivots < 1e100:
            log_determinant, pivots = log_determinant + np.log(pivots), 1.0
        for i in range(k + 1, size):
            if a[i, k] != 0.0:
                factor = -a[i, k] / pivot
                add_row(a, i, factor, a, k, k + 1)
                add_row(b, i, factor, b, k, 0)
    for k in range(size - 1, -1, -1):
        scale_row(b, k, 1 / a[k, k], b, k, 0)
        for i in range(k):
            if a[i, k] != 0.0:
                add_row(b, i, -a[i, k], b, k, 0)
    return log_determinant, pivots


@inner_kernel
def cholesky(a: Floats) -> bool:
    """Overwrite a positive semidefinite matrix with a lower triangular L, a = LL'.

    A column with no variance left is zero. Returns False if the matrix is indefinite.
    """
    size = len(a)
    for j in range(size):
        original = a[j, j]
        for i in range(j, size):
            for k in range(j):
                a[i, j] -= a[i, k] * a[j, k]
        left = a[j, j]
        if not left >= -1e-10 * original:
            return False
        inverse = 1.0 / np.sqrt(left) if left > 1e-14 * original else 0.0
        for i in range(j + 1, size):
            if inverse == 0.0 and a[i, j] ** 2 > 1e-10 * original * a[i, i]:
                return False
            a[i, j] *= inverse
            a[j, i] = 0.0
        a[j, j] = left * inverse
    return True


@kernel
def solve_lyapunov(transition: Floats, covariance: Floats) -> bool:
    """Overwrite Q with the P that solves P = T P T' + Q, by doubling.

    Returns False if T has a root within about 1e-6 of the unit circle, or outside it.
    """
    size = len(transition)
    power, turned, half = block(transition, 0, size, 0, size), zeros(size, size), zeros(size, size)
    for _ in range(25):
        if norm(power) < 1e-8:
            return True
        transpose(power, turned)
        multiply(power, covariance, half)
        add_symmetric(covariance, 1.0, half, turned)
        multiply(power, power, half)
        power, half = half, power
    return False
