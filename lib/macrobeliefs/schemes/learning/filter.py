"""Kim's filter with beliefs that are updated from the collapsed filtered state."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kim import Bank, Trace, advance, load_system, new_trace, note
from macrobeliefs.filters.system import System, empty_system
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign
from macrobeliefs.schemes.learning.agents import Agents, learn
from macrobeliefs.schemes.learning.economy import Economy
from macrobeliefs.schemes.learning.rules import Rule


class LearningTrace(NamedTuple):
    filtered: Trace
    refused: Floats  # (periods,): 1 where the projection facility kept the old beliefs
    coefficients: Floats  # (periods + 1, m, K): those used in each period; only in detail
    laws: Floats  # (periods + 1, h, p + b, 1 + b + k): likewise


@kernel
def system_of(laws: Floats, errors: Floats) -> System:
    """The state space of actual laws of motion, with each regime's measurement errors."""
    h, rows, width = laws.shape
    p = errors.shape[1]
    system = empty_system(h, p, rows - p, width - 1 - rows + p)
    for regime in range(h):
        for i in range(p):
            for j in range(p):
                system.loading[regime, i, system.loading.shape[2] - p + j] = errors[regime, i, j]
    _enter(system, laws)
    return system


@inner_kernel
def _enter(system: System, laws: Floats) -> None:
    h, rows, b = system.transition.shape
    for regime in range(h):
        for i in range(rows):
            system.intercept[regime, i, 0] = laws[regime, i, 0]
            for j in range(b):
                system.transition[regime, i, j] = laws[regime, i, 1 + j]
            for j in range(laws.shape[2] - 1 - b):
                system.loading[regime, i, j] = laws[regime, i, 1 + b + j]


@inner_kernel
def _collapsed(bank: Bank, state: Floats) -> None:
    for i in range(len(state)):
        state[i] = 0.0
        for regime in range(len(bank.probabilities)):
            state[i] += bank.probabilities[regime] * bank.states.mean[regime, i, 0]


@kernel
def learning_filter(
    bank: Bank,
    system: System,
    agents: Agents,
    economy: Economy,
    rule: Rule,
    gains: Floats,
    data: Floats,
    detailed: bool,
) -> LearningTrace:
    """Each period: filter under the present beliefs, average the state over regimes, and learn."""
    periods, (h, rows, width) = len(data), agents.laws.shape
    kept, (m, K) = periods + 1 if detailed else 0, agents.beliefs.coefficients.shape
    trace = LearningTrace(
        new_trace(bank, periods, detailed),
        np.zeros(periods),
        np.zeros((kept, m, K)),
        np.zeros((kept, h, rows, width)),
    )
    before, state = np.empty(rows - data.shape[1]), np.empty(rows - data.shape[1])
    _collapsed(bank, before)
    for t in range(periods + 1):
        note(trace.filtered, bank, t)
        if detailed:
            assign(trace.coefficients[t], agents.beliefs.coefficients)
            for regime in range(h):
                assign(trace.laws[t, regime], agents.laws[regime])
        if t == periods:
            break
        trace.filtered.densities[t] = advance(bank, data, t)
        if trace.filtered.densities[t] == -np.inf:
            break
        _collapsed(bank, state)
        if learn(agents, economy, rule, before, state, gains[t]):
            _enter(system, agents.laws)
            load_system(bank, system)
        else:
            trace.refused[t] = 1.0
        before, state = state, before
    return trace
