"""Doubling: the step that the rational and the switching solver share.

It is the structure-preserving doubling algorithm, as in Huber, Meyer-Gohde and Saecker (2023),
Solving linear DSGE models with structure-preserving doubling methods.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, block, solves, take_rows, zeros
from macrobeliefs.numerics.products import multiply, multiply_add
from macrobeliefs.solvers.law import side_by_side, with_forecasts


class Span(NamedTuple):
    """A model over m periods, between the state s before them and the forecast f after them:

    s[t+m-1] = E s[t-1] + F f[t+m]        f[t] = G s[t-1] + H f[t+m]
    """

    E: Floats  # (b, b)
    F: Floats  # (b, f)
    G: Floats  # (f, b)
    H: Floats  # (f, f)


@kernel
def empty_span(b: int, f: int) -> Span:
    return Span(zeros(b, b), zeros(b, f), zeros(f, b), zeros(f, f))


@kernel
def generic_rule(f: int, b: int) -> Floats:
    """Slopes (f, b) with no zeros and no pattern."""
    rule = zeros(f, b)
    for i in range(f):
        for j in range(b):
            rule[i, j] = 0.3 * np.sin(1.0 + (i + 1.7) * (j + 2.3) ** 2)
    return rule


@kernel
def one_period(
    structure: Structure, lagged: Integers, leading: Integers, guess: Floats
) -> tuple[Span, bool]:
    """The span of one period, with f measured from the rule f = guess s(-1), if it exists."""
    b, f = len(lagged), len(leading)
    reduced = side_by_side(structure.lag, structure.lead)
    current = with_forecasts(structure.current, structure.lead, guess, lagged)
    exists = solves(current, reduced)
    states, forward = take_rows(reduced, lagged), take_rows(reduced, leading)
    span = Span(
        block(states, 0, b, 0, b),
        block(states, 0, b, b, b + f),
        block(forward, 0, f, 0, b),
        block(forward, 0, f, b, b + f),
    )
    add(span.G, guess, -1.0)
    return span, exists


@inner_kernel
def join(first: Span, second: Span, joined: Span, work: Span, middle: Span) -> bool:
    """Put one span after another. `joined` is neither of them; the last two are scratch space.

    Returns False if the forecast at the joint is not determined.
    """
    X, Y = middle.G, middle.H  # that forecast is X s[t-1] + Y f[after both]
    multiply(second.G, first.F, work.H)
    for i in range(len(Y)):
        for j in range(len(Y)):
            joined.H[i, j] = 1.0 if i == j else 0.0
            work.H[i, j] = joined.H[i, j] - work.H[i, j]
    inverse = joined.H
    if not solves(work.H, inverse):
        return False
    multiply(second.G, first.E, work.G)
    multiply(inverse, work.G, X)
    multiply(inverse, second.H, Y)
    multiply_add(first.G, 1.0, first.H, X, joined.G)
    multiply(first.H, Y, joined.H)
    multiply_add(first.E, 1.0, first.F, X, work.E)
    multiply(second.E, work.E, joined.E)
    multiply(first.F, Y, work.F)
    multiply_add(second.F, 1.0, second.E, work.F, joined.F)
    return True
