"""Regimes that follow a Markov chain, each with its own values of some parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure, build_structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import assign, solve, zero_stack, zeros


@dataclass(frozen=True)
class Regime:
    """All names are those of a model's values."""

    name: str
    takes: Mapping[str, str] = field(default_factory=dict)  # a value, and the one that replaces it
    exits: Mapping[str, str] = field(default_factory=dict)  # chances, by the regime that follows
    # With a second, independent chain of two states, the regimes come twice, once for each state.
    # `flip` is the chance that this chain moves, and only the first half's `exits` are read.
    flip: str | None = None


class Switches(NamedTuple):
    """Regimes as places in the vector of a model's values."""

    sources: Integers  # (h, values): where each value comes from in each regime
    exits: Integers  # square: where each transition probability of the first chain is, or -1
    flips: Integers  # (2,) for the second chain, or empty


def compile_switches(model: Model, regimes: tuple[Regime, ...]) -> Switches:
    place = {name: i for i, name in enumerate(model.values)}
    sources = [[place[regime.takes.get(name, name)] for name in place] for regime in regimes]
    flips = [place[regime.flip] for regime in (regimes[0], regimes[-1]) if regime.flip]
    first = regimes[: len(regimes) // 2] if flips else regimes
    exits = [
        [place[regime.exits[to.name]] if to.name in regime.exits else -1 for to in first]
        for regime in first
    ]
    return Switches(*(np.array(part, dtype=np.int64) for part in (sources, exits, flips)))


@kernel
def transition_matrix(switches: Switches, values: Floats) -> tuple[Floats, int]:
    """Entry (i, j) is the probability of going from i to j. With OK or UNDEFINED."""
    h, code = len(switches.exits), OK
    matrix = zeros(len(switches.sources), len(switches.sources))
    for i in range(h):
        staying = 1.0
        for j in range(h):
            if switches.exits[i, j] >= 0:
                matrix[i, j] = values[switches.exits[i, j]]
                staying -= matrix[i, j]
            if not (matrix[i, j] >= 0 and staying >= 0):
                code = UNDEFINED
        matrix[i, i] = staying
    if len(switches.flips):
        up, down = values[switches.flips[0]], values[switches.flips[1]]
        code = code if 0 <= up <= 1 and 0 <= down <= 1 else UNDEFINED
        for i in range(h):
            for j in range(h):
                chance = matrix[i, j]
                matrix[i, j], matrix[i, h + j] = chance * (1 - up), chance * up
                matrix[h + i, j], matrix[h + i, h + j] = chance * down, chance * (1 - down)
    return matrix, code


@kernel
def ergodic_probabilities(transitions: Floats) -> Floats:
    """The chain's long-run distribution; equal shares if it has several."""
    h = len(transitions)
    equations, shares = zeros(h, h), np.ones((h, 1))
    for i in range(h):
        for j in range(h):
            equations[i, j] = 1.0 + (i == j) - transitions[j, i]
    unique, probabilities = solve(equations, shares) > -np.inf, np.empty(h)
    for i in range(h):
        probabilities[i] = max(shares[i, 0], 0.0) if unique else 1 / h
    return probabilities


@kernel
def regime_structures(
    program: Program, switches: Switches, values: Floats
) -> tuple[Structure, int]:
    """Every regime's structure, stacked along a first axis, and OK or UNDEFINED."""
    h, n, p = len(switches.sources), program.size, len(program.observed)
    stack = Structure(
        zero_stack(h, n, n),
        zero_stack(h, n, len(program.lagged)),
        zero_stack(h, n, len(program.leading)),
        zero_stack(h, n, program.shocks),
        zero_stack(h, n, 1),
        zero_stack(h, p, p),
    )
    own, worst = np.empty(len(values)), OK
    for i in range(h):
        for j in range(len(values)):
            own[j] = values[switches.sources[i, j]]
        structure, code = build_structure(program, own)
        worst = max(worst, code)
        for part in range(6):
            assign(stack[part][i], structure[part])
    return stack, worst


@kernel
def in_regime(stack: Structure, i: int) -> Structure:
    current, lag, lead, impact, constant, error = stack
    return Structure(current[i], lag[i], lead[i], impact[i], constant[i], error[i])
