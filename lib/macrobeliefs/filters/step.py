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
from macrobeliefs.numerics.linalg import assign, transpose, zero_stack, zeros
from macrobeliefs.numerics.products import add_symmetric, general_product, multiply, multiply_add
from macrobeliefs.numerics.rows import LANES, add_row, clear, part, scale_row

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
    variances: Floats  # (p,): of that error
    predicted: Floats  # (p + b,): the diagonal of V
    revealed: int  # the first states, whose filtered covariances are zero and are never written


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
def new_step(laws: Floats, p: int, revealed: int) -> Step:
    _, length, rows = laws.shape
    columns = -(-rows // LANES) * LANES
    by_observable = zeros(p, columns), zeros(p, columns), np.zeros(p)
    half = zeros(length - 1, rows)
    return Step(zeros(1, columns), half, *by_observable, np.zeros(rows), revealed)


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
    _, half, covariances, gains, variances, predicted, revealed = step
    known = 0
    while known < revealed and P[known, known] == 0:
        known += 1
    slopes, hidden = part(law, 1 + known, 1 + b, 0, rows), p + revealed
    multiply(part(P, known, b, known, b), slopes, part(half, known, b, 0, rows))
    assign(half[b:], law[1 + b :])
    multiply(
        part(law, 1 + known, length, 0, p).T,
        part(half, known, length - 1, 0, rows),
        part(covariances, 0, p, 0, rows),
    )
    left = part(after, revealed, b, revealed, b)
    of_states = part(law, 1 + known, length, hidden, rows).T
    general_product(
        of_states, part(half, known, length - 1, hidden, rows), left, left, 1.0, False, True
    )
    for i in range(rows):
        predicted[i] = covariances[i, i] if i < p else after[i - p, i - p]
    for i in range(p):
        if np.isnan(observed[i]):
            variances[i] = 0.0
            clear(gains[i])
            continue
        variances[i] = covariances[i, i]
        if not 1e-12 * predicted[i] + 1e-100 < variances[i] < 1e100:
            return False
        scale_row(gains, i, 1 / variances[i], covariances, i, i)
        for k in range(i + 1, p):
            add_row(covariances, k, -gains[i, k], covariances, i, k)
    add_symmetric(
        left, -1.0, part(gains, 0, p, hidden, rows).T, part(covariances, 0, p, hidden, rows)
    )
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
            error, variance = observed[i] - forecast[0, i], step.variances[i]
            add_row(forecast, 0, error, step.gains, i, i)
            total += LOG_TWO_PI + error * error / variance
            determinant *= variance
            if not 1e-100 < determinant < 1e100:
                total, determinant = total + np.log(determinant), 1.0
    for i in range(len(after)):
        after[i, 0] = forecast[0, p + i]
    density = -0.5 * (total + np.log(determinant))
    return density if density > -np.inf else -np.inf
