"""Forecasts that take in the share w[h] of a shock of age h.

With x = Σ Θ[h] ε(-h), the model reads A₀ Θ[h] = A₁ Θ[h-1] + w[h] B Θ[h+1]. From an age H on,
w is one to seven digits and Θ follows the rational law T. Before it,

    Θ[h] = T[h] Θ[h-1],        T[h] = (A₀ - w[h] B T[h+1])⁻¹ A₁.

The law of motion is the rational one, and a queue of the gaps that old shocks will still leave
between the agents' forecasts and that law's. A filter is slow with so many states, so the
likelihood of a stationary model comes from the autocovariances.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, PAST_POLE, UNDEFINED, UNSOLVED
from macrobeliefs.filters.system import initial_state, silence_unread_states
from macrobeliefs.filters.toeplitz import toeplitz_likelihood
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, Solver, deviations, log_likelihood, state_space
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import (
    assign,
    block,
    product,
    solves,
    take_rows,
    transpose,
    transposed,
    zero_stack,
    zeros,
)
from macrobeliefs.numerics.products import multiply, multiply_add
from macrobeliefs.numerics.rows import part
from macrobeliefs.schemes.shared.linear import (
    Marked,
    extended,
    queue,
    weighted,
    with_responses,
)
from macrobeliefs.schemes.shared.overreaction import is_past_pole
from macrobeliefs.solvers.deviations import Rest
from macrobeliefs.solvers.law import Law, side_by_side, with_forecasts

_NEGLIGIBLE = 1e-7  # the share of agents who have yet to learn of a shock of age H
_LEAST_SHARE = 0.02  # at which H is 800


class _Plan(NamedTuple):
    places: Integers  # of λ and θ
    delay: int
    rows: Integers  # the equations with a lead


class _Responses(NamedTuple):
    rational: Law
    on_gaps: Floats  # (n, rows): the response to a passing term in each equation with a lead
    weights: Floats  # (H + 1,)
    by_age: Floats  # Θ (H + 2, n, k)


def vintage_solver(marked: Marked, places: Integers, delay: int) -> Solver:
    equations = marked.model.equations
    rows = [i for i, row in enumerate(equations) if any(shift > 0 for _, shift in row.terms)]
    return Solver(_solve, _evaluate, _Plan(places, delay, np.array(rows, dtype=np.int64)))


@kernel
def _weights(share: float, overreaction: float, delay: int) -> Floats:
    oldest = delay + 1 + (int(np.log(_NEGLIGIBLE) / np.log1p(-share)) if share < 1 else 0)
    weights, informed = np.zeros(oldest + 1), 0.0
    for age in range(delay, oldest + 1):
        news = share * (1 - informed)
        informed += news
        weights[age] = informed + overreaction * news
    return weights


@kernel
def _responses(
    setup: Setup, plan: _Plan, values: Floats, structure: Structure
) -> tuple[_Responses, int]:
    lagged, leading, (n, k) = setup.program.lagged, setup.program.leading, structure.impact.shape
    share, pushed = values[plan.places[0]], zeros(n, len(plan.rows))
    for j in range(len(plan.rows)):
        pushed[plan.rows[j], j] = 1.0
    rational, on_gaps, code = with_responses(setup.program, structure, pushed)
    code = code if _LEAST_SHARE <= share <= 1 else UNDEFINED
    weights = _weights(share if code == OK else 1.0, values[plan.places[1]], plan.delay)
    oldest, excess = len(weights) - 1, 0.0
    for weight in weights:
        excess = max(excess, weight - 1)
    if code == OK and excess > 0:
        distorted = take_rows(weighted(structure.lead, setup.affected, excess, 0.0), plan.rows)
        on_state = product(take_rows(on_gaps, lagged), distorted)
        code = PAST_POLE * is_past_pole(product(take_rows(rational.transition, leading), on_state))

    steps, by_age = zero_stack(oldest + 2, n, len(lagged)), zero_stack(oldest + 2, n, k)
    assign(steps[oldest + 1], rational.transition)
    for age in range(oldest if code == OK else -1, -1, -1):
        lead = weighted(structure.lead, setup.affected, weights[age], 1.0)
        slopes, right = take_rows(steps[age + 1], leading), steps[age] if age else by_age[0]
        assign(right, structure.lag if age else structure.impact)
        if not solves(with_forecasts(structure.current, lead, slopes, lagged), right):
            code = UNSOLVED
    for age in range(1, oldest + 2):
        multiply(steps[age], take_rows(by_age[age - 1], lagged), by_age[age])
    return _Responses(rational, on_gaps, weights, by_age), code


@kernel
def _law(setup: Setup, plan: _Plan, structure: Structure, found: _Responses) -> Law:
    rational, on_gaps, weights, by_age = found
    (n, width), oldest, leading = on_gaps.shape, len(weights) - 1, setup.program.leading
    on_own = side_by_side(on_gaps, zeros(n, width * (oldest - 1)))
    law = extended(rational.transition, by_age[0], on_own)
    usual = product(take_rows(structure.lead, plan.rows), take_rows(rational.transition, leading))
    for age in range(1, oldest + 1):
        lead = take_rows(weighted(structure.lead, setup.affected, weights[age], 1.0), plan.rows)
        gap = law.impact[n + (age - 1) * width : n + age * width]
        multiply(lead, take_rows(by_age[age + 1], leading), gap)
        multiply_add(gap, -1.0, usual, take_rows(by_age[age], setup.program.lagged), gap)
    queue(law, n, width)
    return law


@kernel
def _solve(setup: Setup, plan: _Plan, values: Floats, structure: Structure) -> tuple[Law, int]:
    found, code = _responses(setup, plan, values, structure)
    return _law(setup, plan, structure, found), code


@kernel
def _from_autocovariances(program: Program, found: _Responses, rest: Rest, sample: Sample) -> float:
    """The log likelihood, or -inf where the filter must decide."""
    (periods, p), (ages, _, k), b = sample.data.shape, found.by_age.shape, len(program.lagged)
    last = Law(zeros(program.size, 1), found.rational.transition, found.by_age[ages - 1])
    system, code = state_space(program, last, rest)
    silence_unread_states(system)
    old, exists = initial_state(system, 0, np.nan)  # the state's part from the oldest shocks on
    if code != OK or not exists:
        return -np.inf
    seen, own = (
        block(system.transition[0], 0, p, 0, b),
        block(system.transition[0], p, p + b, 0, b),
    )
    responses, state = zeros(k, (ages + periods) * p), block(system.loading[0], p, p + b, 0, k)
    for age in range(ages + periods):
        response = (
            take_rows(found.by_age[age], program.observed) if age < ages else product(seen, state)
        )
        transpose(response, part(responses, 0, k, age * p, (age + 1) * p))
        state = state if age < ages else product(own, state)
    covariances, tail = zeros(p, periods * p), product(seen, old.covariance)
    for lag in range(periods):
        multiply(tail, transposed(seen), part(covariances, 0, p, lag * p, (lag + 1) * p))
        tail = product(tail, transposed(own))
    for age in range(ages):
        now = part(responses, 0, k, age * p, (age + 1) * p).T
        later = part(responses, 0, k, age * p, (age + periods) * p)
        multiply_add(covariances, 1.0, now, later, covariances)
    first = part(covariances, 0, p, 0, p)
    multiply_add(first, 1.0, rest.errors[0], transposed(rest.errors[0]), first)
    centred = sample.data.copy()
    for t in range(periods):
        for i in range(p):
            centred[t, i] -= rest.now[program.observed[i], 0]
    total = toeplitz_likelihood(covariances, centred)
    if sample.presample and total > -np.inf:
        total -= toeplitz_likelihood(covariances, centred[: sample.presample])
    return total


@kernel
def _evaluate(setup: Setup, plan: _Plan, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
    is_constant = len(setup.switches.sources) == 1 and np.isnan(sample.initial_variance)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        found, solved = _responses(setup, plan, values[n], structure)
        codes[n] = code or solved
        if codes[n] == OK and is_constant and len(sample.data):
            totals[n] = _from_autocovariances(setup.program, found, rest, sample)
        if codes[n] == OK and totals[n] == -np.inf:
            law = _law(setup, plan, structure, found)
            totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, OK)
    return totals, codes
