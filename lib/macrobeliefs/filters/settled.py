"""The Kalman filter, without its work on covariances wherever they have stopped moving.

Between two changes of the matrices, the state's covariance settles, and the gain with it. Until the
next change or gap in the data, only the mean then needs an update.
"""

import numpy as np

from macrobeliefs.filters.kalman import (
    LOG_TWO_PI,
    Step,
    load_step,
    new_state_moments,
    new_step,
    predict,
    update,
)
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel, plain
from macrobeliefs.numerics.linalg import assign, block, identity, product, solve

_STILL = 1e-12  # the largest change of a covariance in one period, relative to the variances


@kernel
def settling_filter(
    system: System, schedule: Integers, data: Floats, state: StateMoments
) -> Floats:
    """The arguments and the result of `kalman_filter`."""
    periods, (rows, b) = len(data), system.transition.shape[1:]
    densities, place, t = np.full(periods, -np.inf), plain(0), plain(0)
    step, joint = new_step(system, place), new_state_moments(rows)
    before, scales = np.empty((b, b)), np.empty(b)
    while t < periods:
        if schedule[t] != place:
            place = schedule[t]
            load_step(step, system, place)
        assign(before, state.covariance)
        predict(step, state, joint)
        for i in range(b):
            scales[i] = joint.covariance[rows - b + i, rows - b + i]
        densities[t] = update(joint, data, t, state)
        if densities[t] == -np.inf:
            break
        t += 1
        if _is_still(before, state.covariance, scales) and _is_complete(data, t - 1):
            stop = t
            while stop < periods and schedule[stop] == place and _is_complete(data, stop):
                stop += 1
            predict(step, state, joint)
            if stop > t and _coast(step, joint.covariance, data[t:stop], state, densities[t:stop]):
                t = stop
    return densities


@inner_kernel
def _is_still(before: Floats, after: Floats, scales: Floats) -> bool:
    for i in range(len(scales)):
        for j in range(i + 1):
            if (after[i, j] - before[i, j]) ** 2 > _STILL**2 * abs(scales[i] * scales[j]):
                return False
    return True


@inner_kernel
def _is_complete(data: Floats, period: int) -> bool:
    total = 0.0
    for i in range(data.shape[1]):
        total += data[period, i]
    return not np.isnan(total)


@kernel
def _coast(step: Step, V: Floats, data: Floats, state: StateMoments, densities: Floats) -> bool:
    """Filter with [y; s] always predicted with covariance V. False if V is too small to invert."""
    p, rows, mean = data.shape[1], len(V), state.mean
    precision = identity(p)
    log_determinant = solve(block(V, 0, p, 0, p), precision)
    if log_determinant == -np.inf:
        return False
    gain, predicted = product(block(V, p, rows, 0, p), precision), np.empty(rows)
    for t in range(len(data)):
        for i in range(rows):  # the first p become forecast errors, negated
            total = step.intercept[i, 0] - (data[t, i] if i < p else 0.0)
            for j in range(rows - p):
                total += step.transition[i, j] * mean[j, 0]
            predicted[i] = total
        squares = 0.0
        for i in range(p):
            for j in range(p):
                squares += predicted[i] * precision[i, j] * predicted[j]
        for i in range(rows - p):
            total = predicted[p + i]
            for j in range(p):
                total -= gain[i, j] * predicted[j]
            mean[i, 0] = total
        density = -0.5 * (p * LOG_TWO_PI + log_determinant + squares)
        densities[t] = density if density > -np.inf else -np.inf
    return True
