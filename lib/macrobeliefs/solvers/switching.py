"""Rational expectations when agents know the regime, and know that it may change."""

import numpy as np

from macrobeliefs.failures import OK, UNSOLVED
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.acceleration import accelerate, new_memory
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import (
    add,
    assign,
    block,
    identity,
    norm,
    product,
    solve,
    zero_stack,
    zeros,
)
from macrobeliefs.numerics.rows import clear, flat
from macrobeliefs.solvers.doubling import Span, empty_span, join, one_period
from macrobeliefs.solvers.law import Law, implied_law, side_by_side, with_forecasts
from macrobeliefs.solvers.regimes import in_regime

_TOLERANCE = 1e-12
_MOST_SWEEPS, _MOST_PLAIN_STEPS = 40, 2000


@kernel
def solve_switching(
    stack: Structure, transitions: Floats, lagged: Integers, leading: Integers, guess: Floats
) -> tuple[Law, int]:
    """The minimum-state-variable solution, one law for each regime, stacked, and a reason code.

    With f = Gᵢ s(-1) + ... in regime i, the transitions are the limit of the functional iteration

        Tᵢ ← (A₀ᵢ - Bᵢ Σⱼ pᵢⱼ Gⱼ)⁻¹ A₁ᵢ

    from Gᵢ = `guess`. Most of its hundreds of steps go into each regime's feedback on itself, which
    doubling does at once. So regimes are solved in turn, and those sweeps are accelerated. Where
    that fails, the plain iteration decides. Stability is a separate test. See Maih (2015),
    Efficient perturbation methods for solving regime-switching DSGE models.
    """
    h, n, b = stack.lag.shape
    laws = Law(zero_stack(h, n, 1), zero_stack(h, n, b), zero_stack(h, n, stack.impact.shape[2]))
    spans = []
    for i in range(h):
        span, exists = one_period(in_regime(stack, i), lagged, leading, guess)
        if not exists:
            return laws, UNSOLVED
        spans.append(span)
    for fast in (True, False):
        rules, converged = _iterate(spans, transitions, fast)
        if converged:
            break
    if not converged:
        return laws, UNSOLVED
    pushes = zero_stack(h, n, 1 + len(leading))  # K⁻¹[c B], where K is A₀ net of the forecasts
    for i in range(h):
        structure, expected = in_regime(stack, i), guess.copy()
        for j in range(h):
            add(expected, rules[j], transitions[i, j])
        current = with_forecasts(structure.current, structure.lead, expected, lagged)
        wider = Structure(
            current,
            structure.lag,
            structure.lead,
            side_by_side(structure.impact, structure.lead),
            structure.constant,
            structure.error,
        )
        law, solved = implied_law(wider, current, structure.constant)
        if not solved:
            return laws, UNSOLVED
        k = structure.impact.shape[1]
        assign(laws.transition[i], law.transition)
        assign(laws.impact[i], block(law.impact, 0, n, 0, k))
        assign(pushes[i], side_by_side(law.intercept, block(law.impact, 0, n, k, k + len(leading))))
    return laws, _set_intercepts(laws, pushes, transitions, leading)


@kernel
def _iterate(spans: list[Span], transitions: Floats, fast: bool) -> tuple[Floats, bool]:
    """Each regime's G (h, f, b), measured from the guess, and whether they converged."""
    h, (f, b) = len(spans), spans[0].G.shape
    rules, before, memory = zero_stack(h, f, b), zero_stack(h, f, b), new_memory(h * f * b)
    own, twice, beyond = empty_span(b, f), empty_span(b, f), empty_span(b, f)
    work, middle = empty_span(b, f), empty_span(b, f)
    assign(beyond.E, identity(b))
    earlier = np.inf
    for sweep in range(_MOST_SWEEPS if fast else _MOST_PLAIN_STEPS):
        assign(before, rules)
        change, size = 0.0, 1.0
        for i in range(h):
            # `own` is one period of regime i, with f measured from that regime's present rule.
            clear(beyond.G)
            for j in range(h):
                add(beyond.G, rules[j] if fast else before[j], transitions[i, j])
            for j in range(f):
                beyond.H[j, j] = transitions[i, i]
            if not join(spans[i], beyond, own, work, middle):
                return rules, False
            add(own.G, rules[i], -1.0)
            for doubling in range(30 if fast else 0):
                if norm(own.E) * norm(own.H) < (1e-3 if sweep else 1e-13):
                    break
                if doubling == 29 or not join(own, own, twice, work, middle):
                    return rules, False
                own, twice = twice, own
            add(rules[i], own.G, 1.0)
            change, size = change + norm(own.G), size + norm(rules[i])
        if not _TOLERANCE * size < change < 1e12:
            return rules, change <= _TOLERANCE * size
        if not fast and sweep % 100 == 0:
            if sweep > 100 and change > 0.9 * earlier:
                break  # it wanders, as when no real solution exists
            earlier = change
        if fast and sweep:
            accelerate(memory, sweep - 1, flat(before), flat(rules))
    return rules, False


@kernel
def _set_intercepts(laws: Law, pushes: Floats, transitions: Floats, leading: Integers) -> int:
    """Solve kᵢ = Kᵢ⁻¹(cᵢ + Bᵢ Σⱼ pᵢⱼ kⱼ[leading]), first for the variables with a lead."""
    h, f = len(pushes), len(leading)
    equations, forward = identity(h * f), zeros(h * f, 1)
    for i in range(h):
        for row in range(f):
            forward[i * f + row, 0] = pushes[i, leading[row], 0]
            for j in range(h):
                for column in range(f):
                    feedback = transitions[i, j] * pushes[i, leading[row], 1 + column]
                    equations[i * f + row, j * f + column] -= feedback
    if norm(forward) > 0 and solve(equations, forward) == -np.inf:
        return UNSOLVED
    for i in range(h):
        expected = zeros(1 + f, 1)
        expected[0, 0] = 1.0
        for j in range(h):
            for row in range(f):
                expected[1 + row, 0] += transitions[i, j] * forward[j * f + row, 0]
        assign(laws.intercept[i], product(pushes[i], expected))
    return OK
