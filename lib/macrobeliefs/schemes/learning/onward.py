"""Learners after the sample, and the laws of motion that a sequence of beliefs brings about."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import assign, transpose
from macrobeliefs.numerics.rows import part
from macrobeliefs.schemes.learning.agents import Agents, learn
from macrobeliefs.schemes.learning.economy import Economy, actual_law
from macrobeliefs.schemes.learning.rules import Rule


@kernel
def laws_under(economy: Economy, rule: Rule, coefficients: Floats) -> Floats:
    """(sets, h, n, 1 + b + k), for each set of beliefs, if the economy shows all n variables."""
    (h, width, rows), laws = economy.given.shape, economy.given.copy()
    stack = np.empty((len(coefficients), h, rows - rule.states, width))
    for n in range(len(coefficients)):
        actual_law(economy, rule, coefficients[n], laws)
        for regime in range(h):
            transpose(part(laws[regime], 0, width, 0, rows - rule.states), stack[n, regime])
    return stack


@dataclass
class Learners:
    """An `Onward` economy. The last three arrays have what `agents` has, for each path."""

    economy: Economy
    rule: Rule
    agents: Agents
    gain: Callable[[int], float]  # by the number of periods since the sample
    coefficients: Floats
    moments: Floats
    regressors: Floats
    passed: int = 0

    def laws(self) -> Floats:
        return laws_under(self.economy, self.rule, self.coefficients)

    def advance(self, before: Floats, states: Floats) -> None:
        held = self.coefficients, self.moments, self.regressors
        moves = (np.ascontiguousarray(x, dtype=np.float64) for x in (before, states))
        _advance(self.agents, self.economy, self.rule, held, *moves, self.gain(self.passed))
        self.passed += 1


@kernel
def _advance(
    agents: Agents,
    economy: Economy,
    rule: Rule,
    held: tuple[Floats, Floats, Floats],
    before: Floats,
    states: Floats,
    gain: float,
) -> None:
    laws = economy.given.copy()
    own = agents.beliefs.coefficients, agents.beliefs.moments, agents.regressors
    for n in range(len(states)):
        for i in range(3):
            assign(own[i], held[i][n])
        learn(agents, economy, rule, before[n], states[n], gain, laws)
        for i in range(3):
            assign(held[i][n], own[i])
