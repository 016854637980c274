"""The government's choices and beliefs, month by month, for many governments at once.

A government is a row of 48 numbers: α, the packed P/σ², and the packed V/σ².
"""

from typing import Any

import numpy as np

from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.lane_arithmetic import clip, into_lanes, out_of_lanes, row, set_row
from macrobeliefs.numerics.lanes import WIDTH, zeros
from macrobeliefs.studies.us_inflation.model.beliefs import kalman_step
from macrobeliefs.studies.us_inflation.model.phelps import Preferences, compiled_best_inflation

TERMS = 6  # π[t], π[t−1], u[t−1], π[t−2], u[t−2] and 1
BELIEFS = 27  # α and P
UNBOUNDED = (-np.inf, np.inf)


def recollect(governments: Floats, data: Floats, goals: Preferences) -> tuple[Floats, Floats]:
    """Their choices and beliefs on entering each month, a row (π, u) after the first two.

    The choices x[t−1] are (governments, months), and α with the packed P/σ² is (governments,
    months, 27).
    """
    found = out_of_lanes(_recollect(into_lanes(governments), data, goals), len(governments))
    return found[:, :, BELIEFS], found[:, :, :BELIEFS]


def squared_residuals(
    governments: Floats, slopes: Floats, data: Floats, goals: Preferences
) -> Floats:
    """Σ z1² and Σ z2² of (36) for each government, and its row of `slopes`: v*, θ0, θ1 and τ1.

    No surprise in inflation precedes the sample.
    """
    sums = _squared_residuals(into_lanes(np.hstack([governments, slopes])), data, goals)
    return out_of_lanes(sums, len(governments))


def regression_fit(governments: Floats, data: Floats) -> tuple[Floats, Floats]:
    """The errors of their own forecasts of unemployment, and the variances of those over σ²."""
    both = out_of_lanes(_errors(into_lanes(governments), data), len(governments))
    return both[:, 0], both[:, 1]


def simulate(
    governments: Floats,
    economies: Floats,
    lags: Floats,
    months: int,
    goals: Preferences,
    rng: np.random.Generator,
    bounds: tuple[float, float] = UNBOUNDED,
) -> Floats:
    """Paths of (20) and (21), as (paths, 3, months) for x, π and u, with x cut to `bounds`.

    A row of `economies` is v*, θ0, θ1, τ1, σ1 and σ2. One of `lags` is π[−1], u[−1], π[−2], u[−2]
    and the last surprise in inflation.
    """
    inputs = [into_lanes(part) for part in (governments, economies, lags)]
    shocks = rng.standard_normal((len(inputs[0]), 2 * months, WIDTH))
    paths = _simulate(inputs[0], inputs[1], inputs[2], shocks, goals, bounds)
    return out_of_lanes(paths, len(governments))


@inner_kernel
def _alpha(state: Floats) -> Any:
    return row(state, 0), row(state, 1), row(state, 2), row(state, 3), row(state, 4), row(state, 5)


@inner_kernel
def _terms(data: Floats, t: int) -> Any:
    return data[t, 0], data[t - 1, 0], data[t - 1, 1], data[t - 2, 0], data[t - 2, 1], 1.0


@kernel
def _recollect(groups: Floats, data: Floats, goals: Preferences) -> Floats:
    found = np.empty((len(groups), len(data) - 2, BELIEFS + 1, WIDTH))
    work = np.empty((TERMS, WIDTH))
    for g in range(len(groups)):
        state, drift = groups[g], groups[g, BELIEFS:]
        for t in range(2, len(data)):
            x, out = _terms(data, t), found[g, t - 2]
            for i in range(BELIEFS):
                set_row(out, i, row(state, i))
            set_row(out, BELIEFS, compiled_best_inflation(_alpha(state), x[1:5], goals))
            kalman_step(state, drift, x, data[t, 1], work)
    return found


@kernel
def _squared_residuals(groups: Floats, data: Floats, goals: Preferences) -> Floats:
    sums, work = np.empty((len(groups), 2, WIDTH)), np.empty((TERMS, WIDTH))
    for g in range(len(groups)):
        state, drift, slopes = groups[g], groups[g, BELIEFS:], groups[g, 2 * BELIEFS - TERMS :]
        of_unemployment, of_inflation, last_surprise = zeros(), zeros(), zeros()
        for t in range(2, len(data)):
            x = _terms(data, t)
            surprise = x[0] - compiled_best_inflation(_alpha(state), x[1:5], goals)
            residual = data[t, 1] - row(slopes, 0) - row(slopes, 1) * surprise
            residual -= row(slopes, 2) * last_surprise + row(slopes, 3) * x[2]
            of_unemployment += residual * residual
            of_inflation += surprise * surprise
            last_surprise = surprise
            kalman_step(state, drift, x, data[t, 1], work)
        set_row(sums[g], 0, of_unemployment)
        set_row(sums[g], 1, of_inflation)
    return sums


@kernel
def _errors(groups: Floats, data: Floats) -> Floats:
    found, work = np.empty((len(groups), 2, len(data) - 2, WIDTH)), np.empty((TERMS, WIDTH))
    for g in range(len(groups)):
        state, drift, errors, variances = groups[g], groups[g, BELIEFS:], found[g, 0], found[g, 1]
        for t in range(2, len(data)):
            error, variance = kalman_step(state, drift, _terms(data, t), data[t, 1], work)
            set_row(errors, t - 2, error)
            set_row(variances, t - 2, variance)
    return found


@kernel
def _simulate(
    groups: Floats,
    economies: Floats,
    lags: Floats,
    shocks: Floats,
    goals: Preferences,
    bounds: tuple[float, float],
) -> Floats:
    months = shocks.shape[1] // 2
    paths, work = np.empty((len(groups), 3, months, WIDTH)), np.empty((TERMS, WIDTH))
    for g in range(len(groups)):
        state, drift, noise, before = groups[g], groups[g, BELIEFS:], shocks[g], lags[g]
        v_star, theta0, theta1, tau1, sigma1, sigma2 = _alpha(economies[g])
        past = row(before, 0), row(before, 1), row(before, 2), row(before, 3)
        last_surprise, out = row(before, 4), paths[g]
        for t in range(months):
            choice = clip(compiled_best_inflation(_alpha(state), past, goals), bounds[0], bounds[1])
            surprise = sigma2 * row(noise, 2 * t)
            pi = choice + surprise
            u = v_star + theta0 * surprise + theta1 * last_surprise + tau1 * past[1]
            u += sigma1 * row(noise, 2 * t + 1)
            x = pi, past[0], past[1], past[2], past[3], zeros() + 1.0
            kalman_step(state, drift, x, u, work)
            past, last_surprise = (pi, u, past[0], past[1]), surprise
            set_row(out, t, choice)
            set_row(out, months + t, pi)
            set_row(out, 2 * months + t, u)
    return paths
