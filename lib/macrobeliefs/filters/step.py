"""One period of the Kalman filter, which the general, the switching and the learning filter share.

With the state N(m, P) and [y; s] = c + T s(-1) + R e, the period's [y; s] has the mean c + T m
and the covariance V = T P T' + R R'. Observables are then conditioned on one at a time, which
factorises the first p rows of V and needs no inverse (Durbin and Koopman 2012, section 6.4).

A *law* here is [c T R]', of shape (1 + b + e, p + b). In that order each product runs along rows.
"""

import math
from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.system import System
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import transpose, zero_stack, zeros
from macrobeliefs.numerics.products import add_symmetric, general_product, multiply, multiply_add
from macrobeliefs.numerics.rows import LANES, add_row, part, set_row

LOG_TWO_PI = math.log(2 * math.pi)


class Step(NamedTuple):
    """A period's intermediate results. `columns` are those of [y; s], padded to whole vectors.

    Row i of `covariances` and of `gains` is given the observables before i, and has no meaning to
    the left of column i. A missing observable has a variance and gains of zero.
    """

    forecast: Floats  # (1, columns): the mean
    half: Floats  # (b + e, p + b): [P T'; R']
    covariances: Floats  # (p, columns): of observable i with [y; s]
    gains: Floats  # (p, columns): the coefficients of [y; s] on the forecast error of observable i
    variances: Floats  # (2, p): of that error, and of the observable given the past alone


@kernel
def stacked_laws(system: System) -> Floats:
    """A law for each set of matrices. Measurement errors are left out if there are none."""
    sets, rows, b = system.transition.shape
    sources = system.loading.shape[2]
    shocks, errors = max(sources - (rows - b), 0), False
    for m in range(sets):
        for i in range(rows):
            for j in range(shocks, sources):
                errors = errors or system.loading[m, i, j] != 0
    sources = sources if errors else shocks
    laws = zero_stack(sets, 1 + b + sources, rows)
    for m in range(sets):
        transpose(system.intercept[m], part(laws[m], 0, 1, 0, rows))
        transpose(system.transition[m], part(laws[m], 1, 1 + b, 0, rows))
        loading = part(system.loading[m], 0, rows, 0, sources)
        transpose(loading, part(laws[m], 1 + b, 1 + b + sources, 0, rows))
    return laws


@kernel
def new_step(laws: Floats, p: int) -> Step:
    columns = -(-laws.shape[2] // LANES) * LANES
    half = zeros(laws.shape[1] - 1, laws.shape[2])
    return Step(zeros(1, columns), half, zeros(p, columns), zeros(p, columns), zeros(2, p))


@inner_kernel
def predict_mean(law: Floats, mean: Floats, forecast: Floats) -> None:
    """forecast = (c + T m)'."""
    rows, slopes = law.shape[1], part(law, 1, 1 + len(mean), 0, law.shape[1])
    multiply_add(part(law, 0, 1, 0, rows), 1.0, mean.T, slopes, part(forecast, 0, 1, 0, rows))


@inner_kernel
def update_covariance(law: Floats, P: Floats, observed: Floats, step: Step, after: Floats) -> bool:
    """Find the period's gains, and write the state's covariance given `observed` to `after`.

    `after` may be `P`. Returns False if the observables that are not NaN are singular.
    """
    (length, rows), b, p = law.shape, len(P), len(observed)
    _, half, covariances, gains, variances = step
    multiply(P, part(law, 1, 1 + b, 0, rows), part(half, 0, b, 0, rows))
    for i in range(b, length - 1):
        set_row(half, i, 1.0, law, 1 + i, 0)
    multiply(part(law, 1, length, 0, p).T, half, part(covariances, 0, p, 0, rows))
    for i in range(p):
        variances[1, i] = covariances[i, i]
    for i in range(p):
        if np.isnan(observed[i]):
            variances[0, i] = 0.0
            set_row(gains, i, 0.0, gains, i, 0)
            continue
        variance = variances[0, i] = covariances[i, i]
        if not 1e-12 * variances[1, i] + 1e-100 < variance < 1e100:
            return False
        set_row(gains, i, 1 / variance, covariances, i, i)
        for k in range(i + 1, p):
            add_row(covariances, k, -gains[i, k], covariances, i, k)
    on_state = part(law, 1, length, p, rows).T
    general_product(on_state, part(half, 0, length - 1, p, rows), after, after, 1.0, False, True)
    add_symmetric(after, -1.0, part(gains, 0, p, p, rows).T, part(covariances, 0, p, p, rows))
    return True


@inner_kernel
def update_mean(step: Step, observed: Floats, after: Floats) -> float:
    """Condition the step's forecast on `observed`, and write the state's mean to `after`.

    Returns the log density of the observables that are not NaN.
    """
    forecast, p = step.forecast, len(observed)
    total, determinant = 0.0, 1.0
    for i in range(p):
        if not np.isnan(observed[i]):
            error, variance = observed[i] - forecast[0, i], step.variances[0, i]
            add_row(forecast, 0, error, step.gains, i, i)
            total += LOG_TWO_PI + error * error / variance
            determinant *= variance
            if not 1e-100 < determinant < 1e100:
                total, determinant = total + np.log(determinant), 1.0
    for i in range(len(after)):
        after[i, 0] = forecast[0, p + i]
    density = -0.5 * (total + np.log(determinant))
    return density if density > -np.inf else -np.inf
