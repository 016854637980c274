"""Rational expectations, solved by doubling."""

import numpy as np

from macrobeliefs.failures import INDETERMINATE, OK, UNSOLVED, UNSTABLE
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import add, assign, norm, solve, take_rows, zeros
from macrobeliefs.solvers.doubling import Span, empty_span, generic_rule, join, one_period
from macrobeliefs.solvers.law import Law, implied_law, with_forecasts

STABLE_BELOW = 1 + 1e-6  # a unit root counts as stable, as in Dynare
_HUGE = 1e12


@kernel
def solve_rational(structure: Structure, lagged: Integers, leading: Integers) -> tuple[Law, int]:
    """The unique stable solution of A₀ x = c + A₁ s(-1) + B E f(+1) + D ε, and a reason code.

    s = x[lagged] and f = x[leading]. The solution is a rule f = G s(-1) + ..., which is its own
    forecast. Doubling from G = 0 breaks down if A₀ is singular, and misses a solution in which
    an explosive state pins down a forecast that it does not enter, as debt pins down inflation
    under a passive monetary rule. A second attempt from a G with no zeros has neither fault.
    """
    guess = zeros(len(leading), len(lagged))
    for attempt in range(2):
        slopes, code, certain = _double(structure, lagged, leading, guess)
        current = with_forecasts(structure.current, structure.lead, slopes, lagged)
        law, solved = implied_law(structure, current, structure.constant)
        if code == OK:
            residual = take_rows(law.transition, leading)
            add(residual, slopes, -1.0)
            if solved and norm(residual) <= 1e-8 * (1 + norm(slopes)):
                return law, _set_intercept(law, structure, slopes, lagged, leading)
            code = UNSOLVED
        elif certain or attempt == 1:
            break
        guess = generic_rule(len(leading), len(lagged))
    return law, code


@kernel
def _set_intercept(
    law: Law, structure: Structure, slopes: Floats, lagged: Integers, leading: Integers
) -> int:
    """Solve (A₀ - B G - B) intercept = c, since the intercept is part of the forecast too."""
    if norm(structure.constant) == 0:
        return OK
    current = with_forecasts(structure.current, structure.lead, slopes, lagged)
    for i in range(len(current)):
        for j in range(len(leading)):
            current[i, leading[j]] -= structure.lead[i, j]
    assign(law.intercept, structure.constant)
    return OK if solve(current, law.intercept) > -np.inf else UNSOLVED


@kernel
def _double(
    structure: Structure, lagged: Integers, leading: Integers, guess: Floats
) -> tuple[Floats, int, bool]:
    """Returns G, a reason code, and whether another guess would give the same verdict.

    Each step joins two spans of m periods into one of 2m. E vanishes if the solution is stable,
    and H if the distant future cannot matter, so that the solution is unique.
    """
    b, f = len(lagged), len(leading)
    first, exists = one_period(structure, lagged, leading, guess)
    if not exists:
        return guess, UNSOLVED, False
    span, twice = Span(zeros(b, b), first.F, first.G, zeros(f, f)), empty_span(b, f)
    add(span.E, first.E, 1 / STABLE_BELOW)
    add(span.H, first.H, STABLE_BELOW)
    work, middle = empty_span(b, f), empty_span(b, f)
    for _ in range(40):
        past, future = norm(span.E), norm(span.H)
        if max(past, future) < 1e-2 and past * future < 1e-16:
            add(span.G, guess, 1.0)
            return span.G, OK, True
        if not past + future < _HUGE:
            break
        if not join(span, span, twice, work, middle):
            return guess, UNSOLVED, False
        span, twice = twice, span
    code = INDETERMINATE if future > past and past < np.sqrt(_HUGE) else UNSTABLE
    # Instability is never certain: E can overflow before the forecasts have pinned a state down.
    return guess, code, past < 1e-2
