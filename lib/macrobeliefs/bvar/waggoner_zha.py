"""The distribution of one equation's current coefficients given the others'.

In whitened coordinates w its density is proportional to |w' axis|^T exp(−w'w/2), where T counts the
periods and det A is proportional to w' axis (Waggoner and Zha 2003). Each row of the
arguments belongs to one chain.
"""

import numpy as np
from scipy.special import gammaln

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats

LOG_2PI = np.log(2 * np.pi)


def check_regular(impacts: Floats) -> None:
    """Refuse restrictions under which even a random A is singular."""
    if np.linalg.matrix_rank(impacts).max() < impacts.shape[1]:
        raise InputError("the restrictions make the contemporaneous matrix singular.")


def orthogonal_to_others(impacts: Floats, equation: int) -> Floats:
    """For each A, a vector that is orthogonal to the columns of all other equations."""
    unit = np.eye(impacts.shape[1])[None, :, [equation]]
    return np.asarray(np.linalg.solve(impacts.transpose(0, 2, 1), unit), float)[:, :, 0]


def normalised(axis: Floats) -> Floats:
    return axis / np.sqrt((axis**2).sum(axis=1, keepdims=True))


def draw(axis: Floats, periods: int, rng: np.random.Generator) -> Floats:
    """Standard normal across the axis, and ±√χ²(T + 1) along it."""
    noise = rng.standard_normal(axis.shape)
    along = (noise * axis).sum(axis=1)
    length = np.copysign(np.sqrt(rng.chisquare(periods + 1, len(axis))), along)
    return noise + (length - along)[:, None] * axis


def log_density(
    whitened: Floats, axis: Floats, periods: int, log_jacobian: Floats | float
) -> Floats:
    """The density of coefficients, given the log determinant of the map that whitens them."""
    along = np.abs((whitened * axis).sum(axis=1))
    log_moment = periods / 2 * np.log(2) + gammaln((periods + 1) / 2) - np.log(np.pi) / 2
    normal = log_jacobian - (whitened**2 + LOG_2PI).sum(axis=1) / 2
    return normal + periods * np.log(along) - log_moment if periods else normal
