"""The exact diffuse Kalman filter, for states whose first distribution has infinite variance."""

import math

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import add, block, norm, product, transposed

_LOG_TWO_PI = math.log(2 * math.pi)
_NEGLIGIBLE = 1e-10  # of the diffuse variance, whose directions start with length one


@kernel
def diffuse_filter(
    system: System, data: Floats, first: StateMoments, infinite: Floats
) -> tuple[Floats, StateMoments]:
    """Filter for as long as a part of the state is diffuse, and for one period at least.

    The first period's [y; s] has the mean of `first` and the covariance P* + κ P∞, where P* is
    that of `first`, P∞ is `infinite` and κ → ∞. Both arguments are spent. Observables are taken
    one at a time. One with a diffuse variance F∞ adds -(log 2π + log F∞)/2 to the log likelihood.
    See Durbin and Koopman (2012), sections 5.2 and 6.4.

    Returns the log densities of those periods, and the state after them, from which an ordinary
    filter goes on. A singular period has -inf, and is the last.
    """
    rows, b = system.transition.shape[1:]
    p, (mean, finite) = rows - b, first
    slopes, turned = system.transition[0], transposed(system.transition[0])
    noise = product(system.loading[0], transposed(system.loading[0]))
    densities, count, unseen = np.zeros(len(data)), 0, 0
    while True:
        unseen += 1
        for i in range(p):
            unseen = 0 if infinite[i, i] > _NEGLIGIBLE else unseen
        densities[count] = _update(data[count], mean, finite, infinite)
        count += 1
        state = StateMoments(block(mean, p, rows, 0, 1), block(finite, p, rows, p, rows))
        left = block(infinite, p, rows, p, rows)
        # What no observable shows in b periods, none will ever show.
        is_over = norm(left) < _NEGLIGIBLE or unseen > b
        if is_over or count == len(data) or densities[count - 1] == -np.inf:
            return densities[:count], state
        mean, infinite = product(slopes, state.mean), product(product(slopes, left), turned)
        finite = product(product(slopes, state.covariance), turned)
        add(mean, system.intercept[0], 1.0)
        add(finite, noise, 1.0)


@kernel
def _update(observed: Floats, mean: Floats, finite: Floats, infinite: Floats) -> float:
    """Condition the rows below each observable on it, and return the period's log density."""
    total, whole = 0.0, np.empty(len(observed))
    for i in range(len(observed)):
        whole[i] = finite[i, i]
    for i in range(len(observed)):
        if np.isnan(observed[i]):
            continue
        surprise, is_diffuse = observed[i] - mean[i, 0], infinite[i, i] > _NEGLIGIBLE
        leading = infinite if is_diffuse else finite
        variance = leading[i, i]
        if not is_diffuse and not 1e-12 * whole[i] + 1e-100 < variance < 1e100:
            return -np.inf
        total -= (_LOG_TWO_PI + np.log(variance) + (not is_diffuse) * surprise**2 / variance) / 2
        for j in range(i + 1, len(mean)):
            gain = leading[i, j] / variance
            mean[j, 0] += gain * surprise
            for k in range(i + 1, len(mean)):
                finite[j, k] -= gain * finite[i, k]
                if is_diffuse:
                    finite[j, k] -= (finite[i, j] - gain * finite[i, i]) * infinite[i, k] / variance
                    infinite[j, k] -= gain * infinite[i, k]
    return total
