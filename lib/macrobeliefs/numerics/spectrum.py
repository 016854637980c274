"""The size of a matrix's largest eigenvalue, from its powers."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, inner_kernel
from macrobeliefs.numerics.linalg import norm, scale
from macrobeliefs.numerics.products import multiply


@inner_kernel
def is_stable(matrix: Floats, scratch: Floats) -> bool:
    """Whether all eigenvalues lie inside the unit circle. Destroys the matrix.

    A power with a norm below one proves that they do, and one with a trace above the number of
    rows that they do not. Squaring reaches either proof in a few products.
    """
    for _ in range(40):
        size, trace = norm(matrix), 0.0
        for i in range(len(matrix)):
            trace += matrix[i, i]
        if size < 1:
            return True
        if abs(trace) > len(matrix) or not size < 1e100:
            return False
        multiply(matrix, matrix, scratch)
        matrix, scratch = scratch, matrix
    return False


@inner_kernel
def spectral_radius(matrix: Floats, scratch: Floats, floor: float) -> float:
    """The largest modulus of an eigenvalue. Destroys the matrix.

    By Gelfand's formula, |Aⁿ|^(1/n) falls to the radius. n doubles until that bound is accurate to
    about 1e-13, or lies below `floor`, where the caller needs no more than a bound.
    """
    log_bound, share, earlier = 0.0, 1.0, 0.0
    for _ in range(48):
        size = norm(matrix)
        if not 0 < size < np.inf:
            return 0.0 if size == 0 else np.inf
        log_bound += share * np.log(size)
        if abs(size - earlier) <= 1e-14 * size:  # one real root is left, so later sizes are equal
            return np.exp(log_bound + share * np.log(size))
        if np.exp(log_bound) < floor:
            break
        scale(scratch, matrix, 1 / size)
        multiply(scratch, scratch, matrix)
        share, earlier = share / 2, size
    return np.exp(log_bound)
