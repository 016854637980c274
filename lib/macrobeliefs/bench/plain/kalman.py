"""The Kalman filter, as a textbook has it."""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers


def textbook_filter(
    system: System, schedule: Integers, data: Floats, start: StateMoments
) -> tuple[Floats, StateMoments]:
    """The log density of each row of `data` given those before it, and the last filtered state.

    In each period [y; s] = c + T s(-1) + R e. Predict y and s together, and then condition s on
    the part of y that is observed.
    """
    p, (mean, P) = data.shape[1], start
    densities = np.empty(len(data))
    for t, y in enumerate(data):
        c, T, R = (matrices[schedule[t]] for matrices in system)
        predicted, V = c + T @ mean, T @ P @ T.T + R @ R.T

        seen = np.flatnonzero(~np.isnan(y))
        error, F = y[seen, None] - predicted[seen], V[np.ix_(seen, seen)]
        gain = np.linalg.solve(F, V[seen, p:]).T
        mean, P = predicted[p:] + gain @ error, V[p:, p:] - gain @ V[seen, p:]
        P = (P + P.T) / 2

        distance = (error.T @ np.linalg.solve(F, error)).item()
        densities[t] = -0.5 * (np.linalg.slogdet(2 * np.pi * F)[1] + distance)
    return densities, StateMoments(mean, P)
