"""Simulate an economy whose agents learn, with regimes that switch by chance or at a bound."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.moments import stated_states
from macrobeliefs.filters.simulation import draw_regimes
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign
from macrobeliefs.numerics.products import multiply
from macrobeliefs.schemes.learning.agents import Agents, learn
from macrobeliefs.schemes.learning.economy import Economy
from macrobeliefs.schemes.learning.filter import system_of
from macrobeliefs.schemes.learning.rules import Rule


class Trigger(NamedTuple):
    """The second regime holds with probability 1 / (1 + exp(steepness (shadow - bound))).

    The shadow is the value that an observable would take in the first regime.
    """

    observable: int
    bound: float
    steepness: float


class Simulated(NamedTuple):
    observables: Floats  # (periods, p)
    regimes: Integers  # (periods,)
    coefficients: Floats  # (periods, m, K), after each period's update
    refused: Floats  # (periods,), the share of each update that was not taken


def simulate_learning(
    agents: Agents,
    laws: Floats,
    economy: Economy,
    rule: Rule,
    transitions: Floats,
    errors: Floats,
    gains: Floats,
    rng: np.random.Generator,
    trigger: Trigger | None = None,
) -> Simulated:
    """Start at the steady state of the first beliefs, and run for one period a gain."""
    periods, p = len(gains), errors.shape[1]
    state = stated_states(system_of(laws, errors), transitions, 0.0).mean[0, :, 0]
    shocks = rng.standard_normal((periods, laws.shape[1] - 1 - len(state)))
    result = Simulated(
        np.empty((periods, p)),
        draw_regimes(transitions, agents.shares, periods, rng),
        np.empty((periods, *agents.beliefs.coefficients.shape)),
        np.zeros(periods),
    )
    bounds = np.full(periods, np.nan)
    if trigger:
        bounds = trigger.bound + rng.logistic(size=periods) / trigger.steepness
    _run(
        agents,
        laws,
        economy,
        rule,
        gains,
        state,
        shocks,
        trigger.observable if trigger else 0,
        bounds,
        result,
    )
    result.observables[:] += (errors[result.regimes] @ rng.standard_normal((periods, p, 1)))[..., 0]
    return result


@kernel
def _run(
    agents: Agents,
    laws: Floats,
    economy: Economy,
    rule: Rule,
    gains: Floats,
    state: Floats,
    shocks: Floats,
    watched: int,
    bounds: Floats,
    result: Simulated,
) -> None:
    _, width, rows = laws.shape
    b = len(state)
    past, outcome, before = np.ones((width, 1)), np.empty((rows, 1)), np.empty(b)
    for t in range(len(gains)):
        _copy(before, state)
        _copy(past.reshape(-1)[1 : 1 + b], state)
        _copy(past.reshape(-1)[1 + b :], shocks[t])
        if not np.isnan(bounds[t]):
            multiply(laws[0].T, past, outcome)
            result.regimes[t] = outcome[watched, 0] < bounds[t]
        multiply(laws[result.regimes[t]].T, past, outcome)
        _copy(result.observables[t], outcome.reshape(-1))
        _copy(state, outcome.reshape(-1)[rows - b :])
        result.refused[t] = 1 - learn(agents, economy, rule, before, state, gains[t], laws)
        assign(result.coefficients[t], agents.beliefs.coefficients)


@inner_kernel
def _copy(out: Floats, values: Floats) -> None:
    for i in range(len(out)):
        out[i] = values[i]
