"""The Kalman smoother: states and shocks given the whole sample."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers


class Smoothed(NamedTuple):
    states: Floats  # (periods + 1, b, 1), from the state before the first period
    covariances: Floats  # (periods + 1, b, b)
    noise: Floats  # (periods, k + p, 1): shocks, then measurement errors, in deviations


def kalman_smoother(
    system: System, schedule: Integers, data: Floats, start: StateMoments
) -> Smoothed:
    """Smooth a sample whose likelihood is finite. The arguments are those of `kalman_filter`.

    The data after t move the filtered state by P r and lower its covariance by P N P. Period t's
    own observations extend r and N to u and U, which do the same for the predicted [y; s]. No
    covariance of states is inverted, so it may be singular (Durbin and Koopman 2012, section 4.4).
    """
    (periods, p), (rows, b) = data.shape, system.transition.shape[1:]
    means, covariances = (np.repeat(part[None], periods + 1, axis=0) for part in start)
    for t in range(periods):
        means[t + 1], covariances[t + 1] = means[t], covariances[t]
        own = System(*(matrices[schedule[t]][None] for matrices in system))
        state = StateMoments(means[t + 1], covariances[t + 1])
        kalman_filter(own, np.zeros(1, np.int64), data[t : t + 1], state)

    r, N = np.zeros((b, 1)), np.zeros((b, b))
    noise = np.empty((periods, system.loading.shape[2], 1))
    for t in range(periods - 1, -1, -1):
        (c, T, R), P = (matrices[schedule[t]] for matrices in system), covariances[t]
        V, seen = T @ P @ T.T + R @ R.T, np.flatnonzero(~np.isnan(data[t]))
        precision, errors = np.zeros((rows, rows)), np.zeros((rows, 1))
        units = np.outer(V[seen, seen], V[seen, seen]) ** -0.5
        precision[np.ix_(seen, seen)] = units * np.linalg.inv(units * V[np.ix_(seen, seen)])
        errors[seen] = data[t, seen, None] - (c + T @ means[t])[seen]
        remainder = np.eye(rows)[p:] - V[p:] @ precision  # s less its regression on y
        u, U = precision @ errors + remainder.T @ r, precision + remainder.T @ N @ remainder
        noise[t], r, N = R.T @ u, T.T @ u, T.T @ U @ T
        means[t] += P @ r
        covariances[t] -= P @ N @ P
    return Smoothed(means, covariances, noise)
