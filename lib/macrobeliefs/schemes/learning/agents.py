"""Learning agents from one period to the next, with the projection facility.

The facility looks at the largest root of the transition that an update would bring about, averaged
over the regimes with their ergodic probabilities. Exogenous states do not count, since beliefs
cannot move their roots. The *sharp* facility refuses the update if that root is not below one
(Marcet and Sargent 1989). The *smooth* one takes the share

    1 / (1 + exp((root - 1) / 0.003))

of the update of both Φ and R, which makes the likelihood continuous in the parameters.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign, scale, zero_stack, zeros
from macrobeliefs.numerics.rows import clear, scale_row
from macrobeliefs.numerics.spectrum import is_stable, spectral_radius
from macrobeliefs.schemes.learning.economy import Economy, actual_law
from macrobeliefs.schemes.learning.least_squares import (
    Beliefs,
    fill_regressors,
    least_squares_step,
)
from macrobeliefs.schemes.learning.rules import Rule

NO_PROJECTION, SHARP, SMOOTH = range(3)
SMOOTHING = 0.003
_WHOLE_BELOW = 1 - 40 * SMOOTHING  # a root at which the share rounds to one


class Agents(NamedTuple):
    beliefs: Beliefs
    ridge: float
    projection: int
    shares: Floats  # (h,), the ergodic probabilities
    watched: Integers  # the places in the state whose roots the facility looks at
    regressors: Floats  # (2, K): this period's and the last
    proposed: Beliefs  # scratch space, as is the rest
    work: Beliefs
    powers: Floats


@kernel
def new_agents(
    economy: Economy, rule: Rule, start: Beliefs, shares: Floats, ridge: float, projection: int
) -> Agents:
    size = rule.columns.shape[1]
    watched, count = np.empty(rule.states, dtype=np.int64), 0
    for place in range(rule.states):
        if _can_persist(economy, rule, place):
            watched[count], count = place, count + 1
    return Agents(
        Beliefs(start.coefficients.copy(), start.moments.copy()),
        ridge,
        projection,
        shares,
        watched[:count],
        zeros(2, len(start.moments)),
        Beliefs(start.coefficients.copy(), start.moments.copy()),
        Beliefs(zeros(size, 1), zeros(size, size)),
        zero_stack(2, count, count),
    )


@inner_kernel
def _can_persist(economy: Economy, rule: Rule, place: int) -> bool:
    """Whether a state is endogenous and its lag moves anything. Otherwise its root is no matter."""
    for i in range(len(rule.exogenous)):
        if rule.exogenous[i] == place:
            return False
    total = 0.0
    for regime in range(len(economy.given)):
        for i in range(economy.given.shape[2]):
            total += abs(economy.given[regime, 1 + place, i])
        for i in range(economy.on_past.shape[1]):
            total += abs(economy.on_past[regime, i, 1 + place])
    return total != 0


@inner_kernel
def learn(
    agents: Agents,
    economy: Economy,
    rule: Rule,
    before: Floats,
    state: Floats,
    gain: float,
    laws: Floats,
) -> float:
    """Update beliefs after the state has moved from `before`. Returns the share that was taken.

    `laws` is the actual law of motion, as `actual_law` writes it, and follows the beliefs.
    """
    z, old, new = agents.regressors, agents.beliefs, agents.proposed
    scale_row(z, 1, 1.0, z, 0, 0)
    fill_regressors(rule, before, state, z[0])
    used = z[1] if rule.direct else z[0]
    if gain == 0 or used[0] == 0:  # a direct rule has no regressors before the second period
        return 1.0
    if not least_squares_step(rule, old, used, state, gain, agents.ridge, new, agents.work):
        return 0.0
    share = 1.0 if actual_law(economy, rule, new.coefficients, laws) else 0.0
    if share and agents.projection != NO_PROJECTION:
        average, scratch = agents.powers[0], agents.powers[1]
        _average_transition(laws, agents.shares, agents.watched, len(state), average)
        if agents.projection == SHARP:
            share = 1.0 if is_stable(average, scratch) else 0.0
        else:
            root = spectral_radius(average, scratch, _WHOLE_BELOW)
            share = 1 / (1 + np.exp((root - 1) / SMOOTHING))
    if 0 < share < 1:
        for i in range(2):
            scale(new[i], new[i], share)
            add(new[i], old[i], 1 - share)
        share = share if actual_law(economy, rule, new.coefficients, laws) else 0.0
    if share > 0:
        assign(old.coefficients, new.coefficients)
        assign(old.moments, new.moments)
    else:
        actual_law(economy, rule, old.coefficients, laws)
    return share


@inner_kernel
def _average_transition(
    laws: Floats, shares: Floats, places: Integers, states: int, average: Floats
) -> None:
    clear(average)
    first = laws.shape[2] - states
    for regime in range(len(laws)):
        for i in range(len(places)):
            row = laws[regime, 1 + places[i]]
            for j in range(len(places)):
                average[i, j] += shares[regime] * row[first + places[j]]
