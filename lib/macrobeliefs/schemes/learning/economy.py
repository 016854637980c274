"""The actual law of motion: how the economy moves while agents forecast with a given rule.

With x = [1; s(-1); ε], each regime's equations give its outcomes, the state among them, as

    outcomes = G x + H f,

where f holds the forecasts. A rule Φ makes forecasts from x and this period's state, and so, once
the state is substituted, f = (A + Φ B) x + (C + Φ D) f. A to D do not depend on beliefs. A new
rule therefore costs one small system in the forecasts, and no new solution of the model.
"""

from typing import NamedTuple

from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import (
    block,
    solves,
    take_rows,
    transpose,
    zero_stack,
    zeros,
)
from macrobeliefs.numerics.products import multiply, multiply_add
from macrobeliefs.numerics.rows import part
from macrobeliefs.schemes.learning.rules import Rule
from macrobeliefs.solvers.law import side_by_side


class Economy(NamedTuple):
    """h regimes, m forecasts, and q terms that the rule weights. x has `width` entries."""

    given: Floats  # G' (h, width, outcomes). The state is the last of the outcomes.
    reaction: Floats  # H' (h, m, outcomes)
    on_past: Floats  # [A; B] (h, m + q, width)
    on_forecasts: Floats  # [I - C; D] (h, m + q, m)
    weights: Floats  # (m, q): scratch space, as is the rest
    forecasts: Floats  # (m, width)
    feedback: Floats  # (m, m)


@kernel
def new_economy(
    stack: Structure, rule: Rule, shown: Integers, lagged: Integers
) -> tuple[Economy, bool]:
    """The economy whose outcomes are the variables `shown` and then the state, if A₀ is regular."""
    (h, n, b), f, m = stack.lag.shape, stack.lead.shape[2], len(rule.targets)
    width, rows, regular = 1 + b + stack.impact.shape[2], len(shown) + b, True
    q = (1 + len(rule.lags) + len(rule.shocks)) * (2 if _guesses(rule) else 1)
    given, reaction = zero_stack(h, width, rows), zero_stack(h, m, rows)
    on_past, on_forecasts = zero_stack(h, m + q, width), zero_stack(h, m + q, m)
    terms = zeros(m + q, width + b)
    for i in range(h):
        reduced = side_by_side(stack.constant[i], stack.lag[i])
        reduced = side_by_side(reduced, side_by_side(stack.impact[i], stack.lead[i]))
        regular = regular and solves(block(stack.current[i], 0, n, 0, n), reduced)
        state = take_rows(reduced, lagged)
        for first, outcomes in ((0, take_rows(reduced, shown)), (len(shown), state)):
            count = len(outcomes)
            transpose(part(outcomes, 0, count, 0, width), part(given[i], 0, width, first, rows))
            transpose(
                part(outcomes, 0, count, width, width + f), part(reaction[i], 0, f, first, rows)
            )
        if i == 0:
            _fill_terms(terms, rule, state)
        past, present = part(terms, 0, m + q, 0, width), part(terms, 0, m + q, width, width + b)
        multiply_add(past, 1.0, present, part(state, 0, b, 0, width), on_past[i])
        multiply(present, part(reaction[i], 0, m, rows - b, rows).T, on_forecasts[i])
        for row in range(m):
            for column in range(m):
                on_forecasts[i, row, column] = (row == column) - on_forecasts[i, row, column]
    scratch = zeros(m, q), zeros(m, width), zeros(m, m)
    return Economy(given, reaction, on_past, on_forecasts, *scratch), regular


@inner_kernel
def _guesses(rule: Rule) -> bool:
    """Whether agents first guess this period's variables, with the rule itself."""
    return len(rule.guessed) > 0 and rule.guessed[0] >= 0


@inner_kernel
def _fill_terms(terms: Floats, rule: Rule, law: Floats) -> None:
    """Write, as rows on [x; s], what goes into the forecasts.

    First come the forecasts of exogenous targets, then what Φ multiplies in a forecast, and last,
    for agents who guess, this period's regressors. `law` is the first regime's s on x, of which
    agents know the exogenous rows.
    """
    m, lags, b = len(rule.targets), len(rule.lags), len(law)
    size, state = 1 + lags + len(rule.shocks), terms.shape[1] - b
    for first in range(m, len(terms), size):
        ahead = first == m and not rule.direct
        terms[first, 0] = 1.0
        for i in range(lags):
            terms[first + 1 + i, (state if ahead else 1) + rule.lags[i]] = 1.0
        for i in range(len(rule.shocks)):
            if ahead:
                _expect(terms[first + 1 + lags + i], law[rule.shocks[i]], b)
            else:
                terms[first + 1 + lags + i, state + rule.shocks[i]] = 1.0
    for i in range(m):
        if rule.regression[i] < 0:
            _expect(terms[i], law[rule.targets[i]], b)


@inner_kernel
def _expect(term: Floats, law: Floats, b: int) -> None:
    term[0] = law[0]
    for j in range(b):
        term[len(term) - b + j] = law[1 + j]


@inner_kernel
def actual_law(economy: Economy, rule: Rule, coefficients: Floats, laws: Floats) -> bool:
    """Write each regime's outcomes on x, transposed, to `laws`. False if they are undetermined.

    Further rows of `laws`, such as those of measurement errors, are left alone.
    """
    given, reaction, on_past, on_forecasts, weights, forecasts, feedback = economy
    m, (_, stop, width) = len(coefficients), on_past.shape
    if _guesses(rule):
        _weigh_guesses(rule.guessed, coefficients, weights)
    else:
        weights = coefficients
    for i in range(len(laws)):
        A, B = part(on_past[i], 0, m, 0, width), part(on_past[i], m, stop, 0, width)
        multiply_add(A, 1.0, weights, B, forecasts)
        unexplained, D = part(on_forecasts[i], 0, m, 0, m), part(on_forecasts[i], m, stop, 0, m)
        multiply_add(unexplained, -1.0, weights, D, feedback)
        if not solves(feedback, forecasts):
            return False
        multiply_add(given[i], 1.0, forecasts.T, reaction[i], laws[i, :width])
    return True


@inner_kernel
def _weigh_guesses(guessed: Integers, coefficients: Floats, weights: Floats) -> None:
    """Move the coefficient of each guessed variable onto the regressors of its guess."""
    m, size = coefficients.shape
    for row in range(m):
        for j in range(size):
            weights[row, j], weights[row, size + j] = coefficients[row, j], 0.0
        for i in range(len(guessed)):
            if guessed[i] >= 0:
                weights[row, 1 + i] = 0.0
                for j in range(size):
                    weights[row, size + j] += coefficients[row, 1 + i] * coefficients[guessed[i], j]
