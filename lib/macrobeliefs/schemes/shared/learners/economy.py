"""The actual law of motion: how the economy moves while agents forecast with given weights.

With x = [1; s(-1); ε], each regime's equations give its outcomes, the state among them, as

    outcomes = G x + H f,

where f holds the amounts by which the forecasts differ from the known ones. Weights W make
forecasts from x and this period's state, and so, once the state is substituted,
f = (A + W B) x + (C + W D) f. A to D do not depend on beliefs. New beliefs therefore cost one small
system in the forecasts, and no new solution of the model. Surveys move nothing, and come last.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, UNSOLVED
from macrobeliefs.filters.system import System, empty_system
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.model.tape import Tape
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import block, solves, take_rows, transpose, zero_stack, zeros
from macrobeliefs.numerics.products import multiply, multiply_add
from macrobeliefs.numerics.rows import copy_entries, part
from macrobeliefs.schemes.shared.learners.forecasts import (
    Layout,
    fixed_weights,
    new_forecasts,
    pushes,
)
from macrobeliefs.solvers.law import side_by_side, with_forecasts
from macrobeliefs.solvers.regimes import Switches, regime_structures


class Setup(NamedTuple):
    """What a learner knows of the model, whatever the parameters."""

    program: Program
    switches: Switches
    levels: Tape  # the steady state that the file gives
    layout: Layout
    premixed: bool
    projection: int


class Economy(NamedTuple):
    """h regimes, m forecasts in the model, and q entries that they weigh. x has `width` entries."""

    given: Floats  # G' (h, width, outcomes). The state is the last of the outcomes.
    reaction: Floats  # H' (h, m, outcomes)
    on_past: Floats  # [A; B] (h, m + q, width)
    on_forecasts: Floats  # [I - C; D] (h, m + q, m)
    read: Integers  # (q,)
    weights: Floats  # (m, q): scratch space, as is the rest
    forecasts: Floats  # (m, width)
    feedback: Floats  # (m, m)


class Surveys(NamedTuple):
    reaction: Floats  # (h, v, outcomes)
    fixed: Floats  # (v, 1 + 2 b)
    weights: Floats  # (1 + 2 b, v): scratch space, as is the next
    forecasts: Floats  # (width, v)


@kernel
def new_economy(
    setup: Setup, values: Floats, stack: Structure, known: Floats, shown: Integers
) -> tuple[Economy, Surveys, bool]:
    """The outcomes are the variables `shown` and then the state. False if they are undetermined."""
    (program, switches, _, layout, _, _), (h, n, b) = setup, stack.lag.shape
    m, v, q, lagged = len(layout.columns), len(layout.rows), len(layout.read), program.lagged
    width, rows, regular = 1 + b + program.shocks, len(shown) + b, True
    given, reaction, recorded = (
        zero_stack(h, width, rows),
        zero_stack(h, m, rows),
        zero_stack(h, v, rows),
    )
    on_past, on_forecasts = zero_stack(h, m + q, width), zero_stack(h, m + q, m)
    forecasts = new_forecasts(program, switches, layout, values, known)
    fixed, terms = fixed_weights(program, layout, forecasts, known), zeros(m + q, 1 + 2 * b)
    for row in range(m):
        copy_entries(terms, row, 0, fixed, row, 0, 1 + 2 * b)
    for row in range(q):
        terms[m + row, layout.read[row]] = 1.0
    ahead, present = take_rows(known, program.leading), part(terms, 0, m + q, 1 + b, 1 + 2 * b)
    slopes = block(ahead, 0, len(ahead), 1, 1 + b)
    for i in range(h):
        reduced = side_by_side(stack.constant[i], stack.lag[i])
        constant = part(reduced, 0, n, 0, 1)
        multiply_add(constant, 1.0, stack.lead[i], part(ahead, 0, len(ahead), 0, 1), constant)
        reduced = side_by_side(
            reduced, side_by_side(stack.impact[i], pushes(layout, stack.lead[i]))
        )
        current = with_forecasts(stack.current[i], stack.lead[i], slopes, lagged)
        regular = regular and solves(current, reduced)
        state = take_rows(reduced, lagged)
        for first, outcomes in ((0, take_rows(reduced, shown)), (len(shown), state)):
            for left, out in ((0, given[i]), (width, reaction[i]), (width + m, recorded[i])):
                own = part(outcomes, 0, len(outcomes), left, left + len(out))
                transpose(own, part(out, 0, len(out), first, rows))
        multiply(present, part(state, 0, b, 0, width), on_past[i])
        multiply(present, part(state, 0, b, width, width + m), on_forecasts[i])
        for row in range(m + q):
            for column in range(1 + b):
                on_past[i, row, column] += terms[row, column]
            for column in range(m if row < m else 0):
                on_forecasts[i, row, column] = (row == column) - on_forecasts[i, row, column]
    scratch = zeros(m, q), zeros(m, width), zeros(m, m)
    own_fixed = block(fixed, m, m + v, 0, 1 + 2 * b)
    surveys = Surveys(recorded, own_fixed, zeros(1 + 2 * b, v), zeros(width, v))
    return Economy(given, reaction, on_past, on_forecasts, layout.read, *scratch), surveys, regular


@inner_kernel
def actual_law(economy: Economy, weights: Floats, laws: Floats) -> bool:
    """Write each regime's outcomes on x, transposed, to `laws`. False if they are undetermined.

    Further rows of `laws`, such as those of measurement errors, are left alone.
    """
    given, reaction, on_past, on_forecasts, read, W, forecasts, feedback = economy
    m, (_, stop, width) = len(W), on_past.shape
    for row in range(m):
        for j in range(len(read)):
            W[row, j] = weights[row, read[j]]
    for i in range(len(laws)):
        A, B = part(on_past[i], 0, m, 0, width), part(on_past[i], m, stop, 0, width)
        multiply_add(A, 1.0, W, B, forecasts)
        unexplained, D = part(on_forecasts[i], 0, m, 0, m), part(on_forecasts[i], m, stop, 0, m)
        multiply_add(unexplained, -1.0, W, D, feedback)
        if not solves(feedback, forecasts):
            return False
        multiply_add(given[i], 1.0, forecasts.T, reaction[i], laws[i, :width])
    return True


@inner_kernel
def add_surveys(surveys: Surveys, weights: Floats, laws: Floats) -> None:
    """Complete the laws that `actual_law` wrote."""
    reaction, fixed, total, forecasts = surveys
    (width, v), rows, b = forecasts.shape, laws.shape[2], len(total) // 2
    for survey in range(v):
        for j in range(len(total)):
            total[j, survey] = fixed[survey, j] + weights[len(weights) - v + survey, j]
    for i in range(len(laws) if v else 0):
        multiply(part(laws[i], 0, width, rows - b, rows), total[1 + b :], forecasts)
        for j in range(1 + b):
            for survey in range(v):
                forecasts[j, survey] += total[j, survey]
        multiply_add(laws[i, :width], 1.0, forecasts, reaction[i], laws[i, :width])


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


@kernel
def laws_under(
    setup: Setup, values: Floats, known: Floats, weights: Floats, shown: Integers
) -> tuple[Floats, int]:
    """(sets, h, shown, 1 + b + k): the laws of some variables, under each set of weights."""
    stack, code = regime_structures(setup.program, setup.switches, values)
    economy, surveys, regular = new_economy(setup, values, stack, known, shown)
    (h, width, _), laws = economy.given.shape, economy.given.copy()
    found = np.empty((len(weights), h, len(shown), width))
    for n in range(len(weights)):
        regular = regular and actual_law(economy, weights[n], laws)
        add_surveys(surveys, weights[n], laws)
        for regime in range(h):
            transpose(part(laws[regime], 0, width, 0, len(shown)), found[n, regime])
    return found, code or (OK if regular else UNSOLVED)
