"""The Kalman smoother: states and shocks given the whole sample."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kalman import load_step, new_state_moments, new_step, predict, update
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import add, assign, block, identity, product, solve, transposed


class Smoothed(NamedTuple):
    states: Floats  # (periods + 1, b, 1), from the state before the first period
    covariances: Floats  # (periods + 1, b, b)
    noise: Floats  # (periods, k + p, 1): shocks, then measurement errors, in deviations


@kernel
def kalman_smoother(
    system: System, schedule: Integers, data: Floats, start: StateMoments
) -> Smoothed:
    """Smooth a sample whose likelihood is finite. The arguments are those of `kalman_filter`.

    The data after t move the filtered state by P r and lower its covariance by P N P. Period t's
    own observations extend r and N to u and U, which do the same for the predicted [y; s]. No
    covariance of states is inverted, so it may be singular.
    """
    periods, p = data.shape
    rows, b = system.transition.shape[1:]
    means, covariances = np.empty((periods + 1, b, 1)), np.empty((periods + 1, b, b))
    noise = np.empty((periods, system.loading.shape[2], 1))
    assign(means[0], start.mean)
    assign(covariances[0], start.covariance)
    step, joint = new_step(system, schedule[0]), new_state_moments(rows)
    for t in range(periods):
        load_step(step, system, schedule[t])
        predict(step, StateMoments(means[t], covariances[t]), joint)
        update(joint, data, t, StateMoments(means[t + 1], covariances[t + 1]))

    r, N = np.zeros((b, 1)), np.zeros((b, b))
    for t in range(periods - 1, -1, -1):
        load_step(step, system, schedule[t])
        predict(step, StateMoments(means[t], covariances[t]), joint)
        precision, surprise = _observed_part(joint, data, t)
        remainder = block(identity(rows), p, rows, 0, rows)  # s less its regression on y
        add(remainder, product(block(joint.covariance, p, rows, 0, rows), precision), -1.0)
        u = product(transposed(remainder), r)
        add(u, product(precision, surprise), 1.0)
        U = product(transposed(remainder), product(N, remainder))
        add(U, precision, 1.0)
        assign(noise[t], product(step.turned_loading, u))
        r, N = product(step.turned, u), product(step.turned, product(U, step.transition))
        add(means[t], product(covariances[t], r), 1.0)
        add(covariances[t], product(covariances[t], product(N, covariances[t])), -1.0)
    return Smoothed(means, covariances, noise)


@kernel
def _observed_part(joint: StateMoments, data: Floats, period: int) -> tuple[Floats, Floats]:
    """The precision and the forecast errors of what was observed, padded with zeros to [y; s]."""
    rows, p = len(joint.mean), data.shape[1]
    covariance, precision, surprise = identity(rows), np.zeros((rows, rows)), np.zeros((rows, 1))
    for i in range(p):
        if not np.isnan(data[period, i]):
            precision[i, i] = 1 / joint.covariance[i, i]  # rows are scaled, so that units cancel
            surprise[i, 0] = data[period, i] - joint.mean[i, 0]
            for j in range(p):
                if not np.isnan(data[period, j]):
                    covariance[i, j] = joint.covariance[i, j] * precision[i, i]
    solve(covariance, precision)
    return precision, surprise
