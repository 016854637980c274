"""Kim's filter with beliefs that are updated from the collapsed filtered state."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kim import Bank, Trace, advance, new_trace, record
from macrobeliefs.filters.system import System, empty_system
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign, transpose
from macrobeliefs.numerics.rows import part
from macrobeliefs.schemes.learning.agents import Agents, learn
from macrobeliefs.schemes.learning.economy import Economy
from macrobeliefs.schemes.learning.rules import Rule


class LearningTrace(NamedTuple):
    filtered: Trace
    refused: Floats  # (periods,): the share of each update that was not taken
    coefficients: Floats  # (periods + 1, m, K): those used in each period; only in detail
    laws: Floats  # (periods + 1, h, 1 + b + k, p + b): likewise
    agents: Agents  # as the sample leaves them


@kernel
def system_of(laws: Floats, errors: Floats) -> System:
    """The state space of actual laws of motion, with each regime's measurement errors."""
    (h, width, rows), p = laws.shape, errors.shape[1]
    b, k = rows - p, width - 1 - rows + p
    system = empty_system(h, p, b, k)
    for i in range(h):
        transpose(part(laws[i], 0, 1, 0, rows), system.intercept[i])
        transpose(part(laws[i], 1, 1 + b, 0, rows), system.transition[i])
        transpose(part(laws[i], 1 + b, width, 0, rows), system.loading[i])
        transpose(errors[i].T, part(system.loading[i], 0, p, k, k + p))
    return system


@inner_kernel
def _collapsed(bank: Bank, state: Floats) -> None:
    for i in range(len(state)):
        state[i] = 0.0
        for regime in range(len(bank.probabilities)):
            state[i] += bank.probabilities[regime] * bank.states.mean[regime, i, 0]


@kernel
def learning_filter(
    bank: Bank,
    agents: Agents,
    economy: Economy,
    rule: Rule,
    gains: Floats,
    data: Floats,
    detailed: bool,
) -> LearningTrace:
    """Each period: filter under the present beliefs, average the state over regimes, and learn."""
    periods, (h, width, rows) = len(data), economy.given.shape
    kept, (m, K) = periods + 1 if detailed else 0, agents.beliefs.coefficients.shape
    trace = LearningTrace(
        new_trace(bank, periods, detailed),
        np.zeros(periods),
        np.zeros((kept, m, K)),
        np.zeros((kept, h, width, rows)),
        agents,
    )
    before, state = np.empty(rule.states), np.empty(rule.states)
    _collapsed(bank, before)
    for t in range(periods + 1):
        record(trace.filtered, bank, t)
        if detailed:
            assign(trace.coefficients[t], agents.beliefs.coefficients)
            for regime in range(h):
                assign(trace.laws[t, regime], bank.laws[regime, :width])
        if t == periods:
            break
        trace.filtered.densities[t] = advance(bank, data[t])
        if trace.filtered.densities[t] == -np.inf:
            break
        _collapsed(bank, state)
        trace.refused[t] = 1 - learn(agents, economy, rule, before, state, gains[t], bank.laws)
        before, state = state, before
    return trace
