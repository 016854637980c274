"""The Kalman filter, for matrices that may change each period and data that may have gaps."""

import math
from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel, plain
from macrobeliefs.numerics.lanes import WIDTH, fused, load, store
from macrobeliefs.numerics.linalg import add, assign, multiply, transpose

LOG_TWO_PI = math.log(2 * math.pi)


class Step(NamedTuple):
    """One set of a system's matrices, arranged so that a period's work allocates nothing."""

    intercept: Floats  # (p + b, 1)
    transition: Floats  # (p + b, b)
    turned: Floats  # (b, p + b), the transition transposed
    noise: Floats  # (p + b, p + b), loading loading'
    scratch: Floats  # (p + b, b)
    turned_loading: Floats  # (k + p, p + b)


@kernel
def new_step(system: System, place: int) -> Step:
    _, rows, states = system.transition.shape
    step = Step(
        np.empty((rows, 1)),
        np.empty((rows, states)),
        np.empty((states, rows)),
        np.empty((rows, rows)),
        np.empty((rows, states)),
        np.empty((system.loading.shape[2], rows)),
    )
    load_step(step, system, place)
    return step


@inner_kernel
def load_step(step: Step, system: System, place: int) -> None:
    assign(step.intercept, system.intercept[place])
    assign(step.transition, system.transition[place])
    transpose(step.transition, step.turned)
    transpose(system.loading[place], step.turned_loading)
    multiply(system.loading[place], step.turned_loading, step.noise)


@kernel
def new_state_moments(size: int) -> StateMoments:
    return StateMoments(np.zeros((size, 1)), np.zeros((size, size)))


@inner_kernel
def predict(step: Step, state: StateMoments, joint: StateMoments) -> None:
    """From last period's state to the joint distribution of this period's [y; s]."""
    multiply(step.transition, state.mean, joint.mean)
    add(joint.mean, step.intercept, 1.0)
    multiply(step.transition, state.covariance, step.scratch)
    multiply(step.scratch, step.turned, joint.covariance)
    add(joint.covariance, step.noise, 1.0)


@inner_kernel
def update(joint: StateMoments, data: Floats, period: int, state: StateMoments) -> float:
    """Condition `joint` on one observable at a time, spending it, and write the result to `state`.

    Returns the log density of the observables that are not NaN, or -inf if they are singular.
    """
    mean, V = joint  # row i of V becomes covariances given the observables before i
    p, rows = data.shape[1], len(mean)
    squares, determinant, log_determinant, count = 0.0, 1.0, 0.0, 0
    for i in range(p):
        if np.isnan(data[period, i]):
            V[i, i] = mean[i, 0] = 0.0
            continue
        whole, surprise = V[i, i], data[period, i] - mean[i, 0]
        for j in range(i, rows, WIDTH):
            store(V, i, j, _less_explained(V, i, j, i))
        for k in range(i):
            surprise -= V[k, i] * mean[k, 0]
        variance = V[i, i]
        if not 1e-12 * whole + 1e-100 < variance < 1e100:
            return -np.inf
        V[i, i], mean[i, 0] = 1 / variance, surprise / variance  # kept for the rows below
        squares += surprise * surprise / variance
        determinant *= variance
        count += 1
        if not 1e-100 < determinant < 1e100:
            log_determinant, determinant = log_determinant + np.log(determinant), 1.0
    for i in range(rows - p):
        for j in range(0, i + 1, WIDTH):
            store(state.covariance, i, j, _less_explained(V, p + i, p + j, p))
        total = mean[p + i, 0]
        for k in range(p):
            total += V[k, p + i] * mean[k, 0]
        state.mean[i, 0] = total
    for i in range(rows - p):
        for j in range(i):
            state.covariance[j, i] = state.covariance[i, j]
    density = -0.5 * (count * LOG_TWO_PI + log_determinant + np.log(determinant) + squares)
    return density if density > -np.inf else -np.inf


@inner_kernel
def _less_explained(V: Floats, row: int, column: int, observables: int) -> Any:
    """Lanes of covariances, less what the first observables explain of them."""
    total = load(V, row, column)
    for k in range(observables):
        total = fused(total, -V[k, row] * V[k, k], load(V, k, column))
    return total


@kernel
def kalman_filter(system: System, schedule: Integers, data: Floats, state: StateMoments) -> Floats:
    """The log density of each row of `data` (periods, p), given the rows before it.

    Period t uses the system's matrices `schedule[t]`. `state` enters as the distribution before
    the first period and leaves as the one after the last. From a singular period on, the
    densities are -inf.
    """
    densities = np.full(len(data), -np.inf)
    place = plain(0)
    step, joint = new_step(system, place), new_state_moments(system.transition.shape[1])
    for t in range(len(data)):
        if schedule[t] != place:
            place = schedule[t]
            load_step(step, system, place)
        predict(step, state, joint)
        densities[t] = update(joint, data, t, state)
        if densities[t] == -np.inf:
            break
    return densities
