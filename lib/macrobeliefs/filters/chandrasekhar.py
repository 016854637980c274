"""Chandrasekhar's recursions: the Kalman filter's covariances, from their changes.

While the matrices and the missing observables stay the same, a change of the state's covariance
by Σ σ w w' changes next period's covariance of [y; s] by Σ σ (T w)(T w)'. Each term updates the
factors of that covariance at rank one (Gill, Golub, Murray and Saunders 1974, method C1), and what
is left of it is the state's next change. So the rank r never grows, and a period costs r b²
multiplications where the Riccati equation costs b³. At rank zero the filter has settled.

See Morf, Sidhu and Kailath (1974), and Herbst (2015) for DSGE models. They start from the
stationary distribution. Here the change is measured and factorised, so that the recursions serve
any start, and every stretch between gaps or breaks.
"""

from typing import NamedTuple

from macrobeliefs.filters.step import Step
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import zeros
from macrobeliefs.numerics.products import add_symmetric, multiply
from macrobeliefs.numerics.rows import add_row, part, scale_row, shear_rows

_ROUNDING = 1e-14  # a smaller change of a covariance, relative to the variances, is none
_LARGEST_RATIO = 4.0  # by which a forecast error's variance may change, so that no digits cancel


class Change(NamedTuple):
    """The last change of the state's covariance, with room for the highest rank that pays."""

    fall: Floats  # (b, b): the old covariance less the new, which is spent on its factors
    scales: Floats  # (1, b): the size of each state's variance
    factors: Floats  # (rank, b): the w
    weights: Floats  # (1, rank): the σ
    images: Floats  # (rank, columns): T w
    weighted: Floats  # (rank, b): σ w


@kernel
def new_change(b: int, step: Step) -> Change:
    rank = (b + 1) // 2
    images = zeros(rank, step.gains.shape[1])
    return Change(zeros(b, b), zeros(1, b), zeros(rank, b), zeros(1, rank), images, zeros(rank, b))


@inner_kernel
def factorise(change: Change, law: Floats, step: Step) -> int:
    """Factorise the change that `step` has made, and return its rank, or -1 if that is too high.

    This is Cholesky's method with the largest relative diagonal entry as the pivot. An indefinite
    change may have no safe pivot, and is then refused too.
    """
    matrix, scales, factors, weights, _, _ = change
    _set_scales(scales, law, step.predicted)
    for rank in range(len(factors) + 1):
        pivot, largest = 0, 0.0
        for i in range(len(matrix)):
            if abs(matrix[i, i]) > largest * scales[0, i]:
                pivot, largest = i, abs(matrix[i, i]) / scales[0, i]
        if largest <= _ROUNDING:
            return rank if _is_rounding(matrix, scales) else -1
        if rank == len(factors) or not largest < 1:
            break
        for i in range(len(matrix)):
            if matrix[pivot, i] ** 2 > 10 * largest * scales[0, i] * abs(matrix[pivot, pivot]):
                return -1
        weights[0, rank] = -matrix[pivot, pivot]
        scale_row(factors, rank, 1 / matrix[pivot, pivot], matrix, pivot, 0)
        for i in range(len(matrix)):
            add_row(matrix, i, weights[0, rank] * factors[rank, i], factors, rank, 0)
    return -1


@inner_kernel
def _set_scales(scales: Floats, law: Floats, predicted: Floats) -> None:
    """Each state's predicted variance.

    The lag of an observed variable has none, but inherits the rounding errors of that variable. So
    a state that no shock moves takes at least the scale of the states that it follows.
    """
    b, p = scales.shape[1], law.shape[1] - scales.shape[1]
    for i in range(b):
        scales[0, i] = abs(predicted[p + i]) + 1e-300
    for i in range(b):
        noise, inherited = 0.0, 0.0
        for k in range(1 + b, len(law)):
            noise += law[k, p + i] ** 2
        for k in range(b if noise <= _ROUNDING * scales[0, i] else 0):
            inherited += law[1 + k, p + i] ** 2 * scales[0, k]
        scales[0, i] = max(scales[0, i], inherited)


@inner_kernel
def _is_rounding(matrix: Floats, scales: Floats) -> bool:
    for i in range(len(matrix)):
        for j in range(i + 1):
            if not matrix[i, j] ** 2 <= (2 * _ROUNDING) ** 2 * scales[0, i] * scales[0, j]:
                return False
    return True


@inner_kernel
def carry_forward(change: Change, rank: int, law: Floats, step: Step, P: Floats) -> bool:
    """Move the step's gains and variances, the state's covariance P and its change on by a period.

    Returns False where that would be inaccurate. Then P is as it was, but the step is spoilt.
    """
    _, _, factors, weights, images, weighted = change
    gains, variances, (p, b) = step.gains, step.variances, (len(step.gains), len(P))
    slopes = part(law, 1, 1 + b, 0, p + b)
    multiply(part(factors, 0, rank, 0, b), slopes, part(images, 0, rank, 0, p + b))
    for i in range(p):
        for r in range(rank if variances[i] else 0):
            entry, weight, before = images[r, i], weights[0, r], variances[i]
            after = before + weight * entry * entry
            if not before / _LARGEST_RATIO < after < before * _LARGEST_RATIO:
                return False
            shear_rows(images, r, -entry, gains, i, weight * entry / after, i)
            variances[i], weights[0, r] = after, weight * before / after
    for r in range(rank):
        for i in range(b):
            factors[r, i] = images[r, p + i]
            weighted[r, i] = weights[0, r] * images[r, p + i]
    add_symmetric(P, 1.0, part(weighted, 0, rank, 0, b).T, part(factors, 0, rank, 0, b))
    return True
