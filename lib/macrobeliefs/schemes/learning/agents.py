"""Learning agents from one period to the next, with the projection facility."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign
from macrobeliefs.schemes.learning.economy import (
    Beliefs,
    Economy,
    actual_law,
    fill_regressors,
    is_stable,
    least_squares_step,
)
from macrobeliefs.schemes.learning.rules import Rule


class Agents(NamedTuple):
    beliefs: Beliefs
    laws: Floats  # (h, rows, 1 + b + k): the actual law of motion at these beliefs
    ridge: float
    projection: bool
    shares: Floats  # (h,), the ergodic probabilities
    endogenous: Integers  # places in the state
    regressors: Floats  # (2, K): this period's and the last
    proposed: Beliefs  # scratch space, as is the rest
    proposed_laws: Floats
    work: Beliefs
    powers: Floats


@kernel
def new_agents(
    economy: Economy, rule: Rule, start: Beliefs, shares: Floats, ridge: float, projection: bool
) -> tuple[Agents, bool]:
    """Agents with these beliefs, and whether the economy then has a law of motion."""
    b, width = economy.ahead.present.shape[1], rule.columns.shape[1]
    moved, count = np.empty(b, dtype=np.int64), 0
    for place in range(b):
        exogenous = False
        for i in range(len(rule.exogenous)):
            exogenous = exogenous or rule.exogenous[i] == place
        if not exogenous:
            moved[count], count = place, count + 1
    agents = Agents(
        Beliefs(start.coefficients.copy(), start.moments.copy()),
        np.zeros(economy.given.shape),
        ridge,
        projection,
        shares,
        moved[:count],
        np.zeros((2, len(start.moments))),
        Beliefs(start.coefficients.copy(), start.moments.copy()),
        np.empty(economy.given.shape),
        Beliefs(np.empty((width, 1)), np.empty((width, width))),
        np.empty((2, count, count)),
    )
    return agents, actual_law(economy, rule, start.coefficients, agents.laws)


@inner_kernel
def learn(
    agents: Agents, economy: Economy, rule: Rule, before: Floats, state: Floats, gain: float
) -> bool:
    """Update beliefs after the state has moved from `before`. Returns False if that was refused.

    The projection facility keeps the old beliefs if the new ones would make the regimes' average
    transition, weighted by the ergodic probabilities, unstable. Exogenous states cannot.
    """
    z = agents.regressors
    for i in range(z.shape[1]):
        z[1, i] = z[0, i]
    fill_regressors(rule, before, state, z[0])
    used = z[1] if rule.direct else z[0]
    if gain == 0 or used[0] == 0:  # a direct rule has no regressors before the second period
        return True
    new, laws = agents.proposed, agents.proposed_laws
    if not least_squares_step(
        rule, agents.beliefs, used, state, gain, agents.ridge, new, agents.work
    ):
        return False
    if not actual_law(economy, rule, new.coefficients, laws):
        return False
    if agents.projection:
        average, places, first = agents.powers[0], agents.endogenous, laws.shape[1] - len(state)
        average[:] = 0.0
        for regime in range(len(laws)):
            for i in range(len(places)):
                row = laws[regime, first + places[i]]
                for j in range(len(places)):
                    average[i, j] += agents.shares[regime] * row[1 + places[j]]
        if not is_stable(average, agents.powers[1]):
            return False
    assign(agents.beliefs.coefficients, new.coefficients)
    assign(agents.beliefs.moments, new.moments)
    for regime in range(len(laws)):
        assign(agents.laws[regime], laws[regime])
    return True
