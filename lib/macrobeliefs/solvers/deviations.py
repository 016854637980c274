"""The structural form in deviations from its steady state, x̄ = (A₀ - A₁ - B)⁻¹ c."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import NO_STEADY_STATE, OK
from macrobeliefs.model.algebra.expressions import ZERO, apply
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure, build_structure
from macrobeliefs.model.tape import Tape, play, record
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import add, assign, norm, product, solves, zeros
from macrobeliefs.solvers.law import side_by_side
from macrobeliefs.solvers.regimes import Switches, in_regime, regime_structures

_GROWTH = 1 + 1e-9


class Rest(NamedTuple):
    """What a structure in deviations leaves out. The two levels differ where a variable drifts."""

    now: Floats  # (n, 1)
    before: Floats  # (n, 1), one period earlier
    errors: Floats  # (h, p, p): each regime's measurement errors
    limit: float  # to the size of an intercept that makes sense


def resting_levels(model: Model, names: Sequence[str]) -> Tape:
    """The steady state that the file gives for these variables, or else zero."""
    steady, levels = model.steady, []
    for name in names:
        declared = name.split("(")[0] if name.split("(")[-1][:1] in "+-" else name
        level = steady.levels.get(declared, ZERO)
        is_logged = steady.in_logs and declared.isidentifier() and declared in steady.levels
        levels.append(apply("log", level) if is_logged else level)
    return record(levels, list(model.values))


@kernel
def in_deviations(
    program: Program, switches: Switches, levels: Tape, values: Floats
) -> tuple[Structure, Rest, int]:
    """The first regime's structure without its constant, and with every regime's D side by side.

    A unit root allows many steady states. The file's `levels` then choose among them, and what
    they leave of the constant is taken to grow at a vanishing rate, which gives any drift.
    """
    n, p = program.size, len(program.observed)
    if len(switches.sources) == 1:
        structure, code = build_structure(program, values)
        impact, errors = structure.impact, structure.error.reshape(1, p, p)
    else:
        stack, code = regime_structures(program, switches, values)
        structure, impact, errors = in_regime(stack, 0), stack.impact[0], stack.error
        for regime in range(1, len(errors)):
            impact = side_by_side(impact, stack.impact[regime])
    current, lag, lead, _, constant, error = structure
    now, before, limit = constant.copy(), zeros(n, 1), np.inf
    if solves(_summed(program, structure, 1.0), now):
        assign(before, now)
    elif code == OK:
        given, now = play(levels, values), constant.copy()
        for i in range(n):
            before[i, 0] = given[i] if np.isfinite(given[i]) else 0.0
        add(now, product(_summed(program, structure, 1.0), before), -1.0)
        limit = 1e5 * (1 + norm(constant) + norm(before))
        code = OK if solves(_summed(program, structure, _GROWTH), now) else NO_STEADY_STATE
        for i in range(n):
            now[i, 0], before[i, 0] = before[i, 0] + now[i, 0], before[i, 0] + now[i, 0] / _GROWTH
    rest = Rest(now, before, errors, limit)
    return Structure(current, lag, lead, impact, zeros(n, 1), error), rest, code


@kernel
def _summed(program: Program, structure: Structure, growth: float) -> Floats:
    """A₀ - A₁ / growth - B growth."""
    total = structure.current.copy()
    for i in range(len(total)):
        for j in range(len(program.lagged)):
            total[i, program.lagged[j]] -= structure.lag[i, j] / growth
        for j in range(len(program.leading)):
            total[i, program.leading[j]] -= structure.lead[i, j] * growth
    return total
