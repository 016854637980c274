"""Small dense linear algebra for kernels. Results go into arrays that the caller supplies."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.lanes import WIDTH, fused, load, store, zeros


@inner_kernel
def multiply(a: Floats, b: Floats, out: Floats) -> None:
    """out = a b, four rows and eight columns at a time."""
    rows, inner = a.shape
    if b.shape[1] == 1:
        for i in range(rows):
            total = 0.0
            for k in range(inner):
                total += a[i, k] * b[k, 0]
            out[i, 0] = total
        return
    for j in range(0, b.shape[1], WIDTH):
        for top in range(0, rows, 4):
            i1, i2, i3 = min(top + 1, rows - 1), min(top + 2, rows - 1), min(top + 3, rows - 1)
            sum0, sum1, sum2, sum3 = zeros(), zeros(), zeros(), zeros()
            for k in range(inner):
                part = load(b, k, j)
                sum0, sum1 = fused(sum0, a[top, k], part), fused(sum1, a[i1, k], part)
                sum2, sum3 = fused(sum2, a[i2, k], part), fused(sum3, a[i3, k], part)
            store(out, top, j, sum0)
            store(out, i1, j, sum1)
            store(out, i2, j, sum2)
            store(out, i3, j, sum3)


@kernel
def product(a: Floats, b: Floats) -> Floats:
    """a b, as a new array."""
    out = np.empty((a.shape[0], b.shape[1]))
    multiply(a, b, out)
    return out


@kernel
def transposed(a: Floats) -> Floats:
    """a', as a new array in row order, so that one compiled product serves every call."""
    out = np.empty((a.shape[1], a.shape[0]))
    transpose(a, out)
    return out


@inner_kernel
def transpose(a: Floats, out: Floats) -> None:
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[j, i] = a[i, j]


@inner_kernel
def assign(out: Floats, a: Floats) -> None:
    """out = a, for matrices of one shape."""
    for i in range(a.shape[0]):
        for j in range(0, a.shape[1], WIDTH):
            store(out, i, j, load(a, i, j))


@inner_kernel
def add(out: Floats, a: Floats, weight: float) -> None:
    """out += weight a."""
    for i in range(a.shape[0]):
        for j in range(0, a.shape[1], WIDTH):
            store(out, i, j, fused(load(out, i, j), weight, load(a, i, j)))


@kernel
def block(a: Floats, top: int, bottom: int, left: int, right: int) -> Floats:
    """A copy of a[top:bottom, left:right]."""
    out = np.empty((bottom - top, right - left))
    for i in range(bottom - top):
        for j in range(right - left):
            out[i, j] = a[top + i, left + j]
    return out


@kernel
def take_rows(a: Floats, rows: Integers) -> Floats:
    out = np.empty((len(rows), a.shape[1]))
    for i in range(len(rows)):
        for j in range(a.shape[1]):
            out[i, j] = a[rows[i], j]
    return out


@kernel
def take_columns(a: Floats, columns: Integers) -> Floats:
    out = np.empty((a.shape[0], len(columns)))
    for i in range(a.shape[0]):
        for j in range(len(columns)):
            out[i, j] = a[i, columns[j]]
    return out


@kernel
def identity(size: int) -> Floats:
    out = np.zeros((size, size))
    for i in range(size):
        out[i, i] = 1.0
    return out


@inner_kernel
def norm(a: Floats) -> float:
    """The Frobenius norm; NaN if an entry is."""
    total = 0.0
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            total += a[i, j] * a[i, j]
    return np.sqrt(total)


@inner_kernel
def solve(a: Floats, b: Floats) -> float:
    """Overwrite b with a⁻¹b, destroying a. Returns log |det a|, or -inf if a is singular.

    Gaussian elimination with partial pivoting, which skips the zeros that model equations are
    full of.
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
            return -np.inf
        if best != k:
            for j in range(size):
                a[k, j], a[best, j] = a[best, j], a[k, j]
            for j in range(columns):
                b[k, j], b[best, j] = b[best, j], b[k, j]
        pivots *= abs(pivot)
        if not 1e-100 < pivots < 1e100:
            log_determinant, pivots = log_determinant + np.log(pivots), 1.0
        a[k, k] = 1 / pivot
        for i in range(k + 1, size):
            if a[i, k] != 0.0:
                factor = a[i, k] = a[i, k] / pivot
                for j in range(k + 1, size, WIDTH):
                    store(a, i, j, fused(load(a, i, j), -factor, load(a, k, j)))
    for i in range(1, size):
        _eliminate(a, b, i, 0, i, 1.0)
    for i in range(size - 1, -1, -1):
        _eliminate(a, b, i, i + 1, size, a[i, i])
    return log_determinant + np.log(pivots)


@inner_kernel
def _eliminate(a: Floats, b: Floats, row: int, first: int, stop: int, scale: float) -> None:
    """b[row] = scale (b[row] - a[row, first:stop] b[first:stop])."""
    for j in range(0, b.shape[1], 2 * WIDTH):
        left, right = load(b, row, j), load(b, row, j + WIDTH)
        for k in range(first, stop):
            left = fused(left, -a[row, k], load(b, k, j))
            right = fused(right, -a[row, k], load(b, k, j + WIDTH))
        store(b, row, j, fused(zeros(), scale, left))
        store(b, row, j + WIDTH, fused(zeros(), scale, right))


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
        scale = 1.0 / np.sqrt(left) if left > 1e-14 * original else 0.0
        for i in range(j + 1, size):
            if scale == 0.0 and a[i, j] ** 2 > 1e-10 * original * a[i, i]:
                return False
            a[i, j] *= scale
            a[j, i] = 0.0
        a[j, j] = left * scale
    return True


@kernel
def solve_lyapunov(transition: Floats, covariance: Floats) -> bool:
    """Overwrite Q with the P that solves P = T P T' + Q, by doubling.

    Returns False if T has a root within about 1e-6 of the unit circle, or outside it.
    """
    size = len(transition)
    power, turned = transition.copy(), np.empty((size, size))
    half, term = np.empty((size, size)), np.empty((size, size))
    for _ in range(25):
        if norm(power) < 1e-8:
            return True
        transpose(power, turned)
        multiply(power, covariance, half)
        multiply(half, turned, term)
        add(covariance, term, 1.0)
        multiply(power, power, half)
        power, half = half, power
    return False
