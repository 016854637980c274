"""The structural VAR y[t]' A = x[t]' F + ε[t]', its Sims–Zha prior and its linear restrictions.

A column of A and F is an equation, and ε is standard normal. x[t] holds the first lag of every
variable, then the second, and so on, and last a one. An equation's terms are ordered [x, y].
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag, null_space

from macrobeliefs.numerics.compiled import Floats


class Hyperparameters(NamedTuple):
    """μ1 to μ6."""

    overall: float  # the deviation of all coefficients
    lagged: float  # of F around a random walk, relative to that
    constant: float  # of the constant, likewise
    decay: float  # lag l has its deviation divided by l to this power
    sum_of_coefficients: float  # the weight of the dummy observations for unit roots
    initial_observation: float  # the weight of the one for cointegration


QUARTERLY = Hyperparameters(1.0, 0.5, 0.1, 1.0, 1.0, 1.0)
MONTHLY = Hyperparameters(0.6, 0.1, 0.1, 1.0, 5.0, 5.0)


class Freedom(NamedTuple):
    """The columns of each matrix span the values that an equation's coefficients may take."""

    current: Floats  # (variables, free)
    lagged: Floats  # (regressors, free)

    @staticmethod
    def under(restrictions: Floats, variables: int) -> "Freedom":
        """Each row of weights on the terms [x, y] sums to zero. None may mix x with y."""
        lagged, current = restrictions[:, :-variables], restrictions[:, -variables:]
        return Freedom(_allowed(current), _allowed(lagged))


def _allowed(weights: Floats) -> Floats:
    """A null space in which an untouched term keeps a column of its own, and a zero is exact."""
    touched, unit = weights.any(axis=0), np.eye(weights.shape[1])
    if not touched.any():
        return unit
    return np.hstack([unit[:, ~touched], unit[:, touched] @ null_space(weights[:, touched])])


def recursive(variables: int, lags: int) -> list[Freedom]:
    """A triangular A and any F, which leave the reduced form unrestricted."""
    unit = np.eye(variables)
    return [Freedom(unit[:, : i + 1], np.eye(variables * lags + 1)) for i in range(variables)]


def regressors(data: Floats, lags: int) -> Floats:
    """x[t] for each period after the first `lags`, and for the period after the data."""
    shifted = [data[lags - lag : len(data) + 1 - lag] for lag in range(1, lags + 1)]
    return np.hstack([*shifted, np.ones((len(data) + 1 - lags, 1))])


def residual_scales(data: Floats, lags: int) -> Floats:
    """The residual deviation of each variable's own autoregression, which gives its units.

    It is fitted to the periods that are observed together with their lags. If gaps leave too few
    of those, it has fewer lags.
    """
    scales = []
    for series in data.T:
        for order in range(lags, -1, -1):
            own, outcomes = regressors(series[:, None], order)[:-1], series[order:]
            whole = ~np.isnan(own.sum(axis=1) + outcomes)
            if whole.all() or whole.sum() >= 2 * order + 5:
                break
        if not whole.all():
            own, outcomes = own[whole], outcomes[whole]
        residuals = outcomes - own @ np.linalg.lstsq(own, outcomes, rcond=None)[0]
        scales.append(np.sqrt(np.mean(residuals**2)))
    return np.array(scales)


def initial_levels(data: Floats, lags: int) -> Floats:
    """The mean of each variable's initial values, or if all are missing, of its first ones."""
    levels = data[:lags].mean(axis=0)
    for variable in np.flatnonzero(np.isnan(levels)):
        seen = np.flatnonzero(~np.isnan(data[:, variable]))
        levels[variable] = data[
            seen[seen < lags] if seen[0] < lags else seen[:lags], variable
        ].mean()
    return levels


def prior_rows(data: Floats, lags: int, mu: Hyperparameters) -> Floats:
    """Rows R such that R [f; a] is standard normal under the prior, for each equation.

    A random walk fits the dummy observations exactly. So they tighten F given A, and leave the
    prior of A as it was.
    """
    size, scales, level = data.shape[1], residual_scales(data, lags), initial_levels(data, lags)
    by_lag = np.outer(np.arange(1, lags + 1) ** mu.decay, scales).ravel() / mu.lagged
    tightness = np.diag([*by_lag, 1 / mu.constant]) / mu.overall
    sums = np.hstack([np.tile(np.diag(level), lags), np.zeros((size, 1))])
    initial = np.append(np.tile(level, lags), 1)
    on_f = np.vstack([tightness, mu.sum_of_coefficients * sums, mu.initial_observation * initial])
    on_a = np.hstack([np.zeros((size, len(initial))), np.diag(scales / mu.overall)])
    return np.vstack([np.hstack([on_f, -on_f[:, :size]]), on_a])


def triangles(rows: Floats, freedoms: Sequence[Freedom]) -> list[Floats]:
    """For each equation an upper triangle R, with |R [g; b]| = |rows [f; a]| for its free g, b."""
    short = np.linalg.qr(rows, mode="r")
    reduced = [short @ block_diag(freedom.lagged, freedom.current) for freedom in freedoms]
    return [np.asarray(np.linalg.qr(matrix, mode="r")) for matrix in reduced]


def log_determinant(triangle: Floats) -> Any:
    """The log of the absolute determinant of a triangle, or of each in a stack."""
    return np.log(np.abs(np.diagonal(triangle, axis1=-2, axis2=-1))).sum(axis=-1)
