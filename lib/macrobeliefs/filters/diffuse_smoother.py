"""The exact Kalman smoother from any start, also one with infinite variance."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats

_NEGLIGIBLE = 1e-10  # of the diffuse variance, whose directions start with length one


class SmoothedJoint(NamedTuple):
    """The data move the first period's [y; s] by P* u + P∞ v, and a period's noise to R' u."""

    pulls: Floats  # (periods, p + b): u
    diffuse_pull: Floats  # (p + b,): v
    states: Floats  # (periods, b), given all the data
    last: StateMoments  # without any part that is still diffuse


def diffuse_smoother(
    system: System, data: Floats, first: StateMoments, infinite: Floats
) -> SmoothedJoint:
    """Smooth a sample whose likelihood is finite. `system` has matrices for each period.

    The first period's [y; s] has the mean of `first` and the covariance P* + κ P∞, where P* is that
    of `first`, P∞ is `infinite` and κ → ∞. Observables are taken one at a time. See Durbin and
    Koopman (2012), sections 5.3 and 6.4.
    """
    (periods, p), rows = data.shape, len(infinite)
    mean, finite, filtered = first.mean[:, 0], first.covariance, []
    updates: list[list[tuple[int, float, float, Floats, Floats | None]]] = [[] for _ in data]
    for t, (c, T, R) in enumerate(zip(*system, strict=True)):
        if t:
            mean, finite = c[:, 0] + T @ mean[p:], T @ finite[p:, p:] @ T.T + R @ R.T
            finite, infinite = (finite + finite.T) / 2, T @ infinite[p:, p:] @ T.T
        for i in np.flatnonzero(np.isfinite(data[t])).tolist():
            leading = infinite if (is_diffuse := infinite[i, i] > _NEGLIGIBLE) else finite
            error, gain = data[t, i] - mean[i], leading[i] / leading[i, i]
            rest = finite[i] - gain * finite[i, i] if is_diffuse else None
            updates[t].append((i, error, leading[i, i], gain, rest))
            mean, finite = mean + gain * error, finite - np.outer(gain, finite[i])
            if rest is not None:
                finite = finite - np.outer(rest, gain)
                infinite = infinite - np.outer(gain, infinite[i])
        filtered.append((mean[p:], finite[p:, p:], infinite[p:, p:]))

    pulls, states = np.empty((periods, rows)), np.empty((periods, rows - p))
    r = np.zeros((2, rows - p))
    for t in range(periods - 1, -1, -1):
        states[t] = filtered[t][0] + filtered[t][1] @ r[0] + filtered[t][2] @ r[1]
        u, v = np.pad(r, ((0, 0), (p, 0)))
        for i, error, variance, gain, rest in reversed(updates[t]):
            if rest is None:
                u[i] += error / variance - gain @ u
            else:
                v[i] += (error - rest @ u) / variance - gain @ v
                u[i] -= gain @ u
        pulls[t], r = u, np.array([u, v]) @ system.transition[t]
    return SmoothedJoint(pulls, v, states, StateMoments(mean[p:, None], finite[p:, p:]))
