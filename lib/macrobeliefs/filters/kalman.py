"""The Kalman filter, for matrices that may change each period and data that may have gaps."""

import numpy as np

from macrobeliefs.filters.chandrasekhar import carry_forward, factorise, new_change
from macrobeliefs.filters.step import (
    new_step,
    predict_mean,
    stacked_laws,
    update_covariance,
    update_mean,
)
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign

_FIRST_WAIT = 3  # periods of the Riccati equation before its change is first factorised
_LONGEST_STRETCH = 24  # of Chandrasekhar's recursions, which never correct their rounding errors


@kernel
def kalman_filter(system: System, schedule: Integers, data: Floats, state: StateMoments) -> Floats:
    """The log density of each row of `data` (periods, p), given the rows before it.

    Period t uses the system's matrices `schedule[t]`, and NaN marks a missing value. `state` enters
    as the distribution before the first period and leaves as the one after the last. From a
    singular period on, the densities are -inf.

    Covariances follow the Riccati equation. While periods are alike, Chandrasekhar's recursions
    take over whenever the covariance's change has a low rank.
    """
    densities, laws, (mean, P) = np.full(len(data), -np.inf), stacked_laws(system), state
    step = new_step(laws, data.shape[1], 0)
    change = new_change(len(P), step)
    rank, since, wait = -1, 0, _FIRST_WAIT  # `since` counts periods from the last factorisation
    for t in range(len(data)):
        law, observed = laws[schedule[t]], data[t]
        if t and (schedule[t] != schedule[t - 1] or not _same_gaps(observed, data[t - 1])):
            rank, since, wait = -1, 0, _FIRST_WAIT
        since += 1
        if rank > 0 and (since > _LONGEST_STRETCH or not carry_forward(change, rank, law, step, P)):
            rank, wait = -1, 1
        if rank < 0:
            assign(change.fall, P)
            if not update_covariance(law, P, observed, step, P):
                break
            if since >= wait:
                add(change.fall, P, -1.0)
                rank, since, wait = factorise(change, law, step), 0, min(2 * wait, 8)
        predict_mean(law, mean, step.forecast)
        densities[t] = update_mean(step, observed, mean)
        if densities[t] == -np.inf:
            break
    return densities


@inner_kernel
def _same_gaps(row: Floats, other: Floats) -> bool:
    same = True
    for i in range(len(row)):
        same &= np.isnan(row[i]) == np.isnan(other[i])
    return same
