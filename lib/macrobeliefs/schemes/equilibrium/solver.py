"""The autocorrelations β that an economy has when its agents forecast with them."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import NO_EQUILIBRIUM, OK, UNSTABLE
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, deviations, log_likelihood
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.numerics.acceleration import accelerate, new_memory
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import add, assign, block, norm, product, take_rows, zeros
from macrobeliefs.schemes.shared.learners.forecasts import (
    FORECAST,
    HORIZON,
    PLACE,
    TARGET,
    Layout,
    fixed_weights,
    new_forecasts,
    pushes,
    record_surveys,
)
from macrobeliefs.schemes.shared.learners.reference import average_noise, reaching, state_moments
from macrobeliefs.schemes.shared.linear import weighted, with_responses
from macrobeliefs.solvers.law import Law, side_by_side
from macrobeliefs.solvers.regimes import Switches

_START, _TOLERANCE, _MOST_STEPS = 0.5, 1e-12, 1000
# Steps are accelerated only while they are this small and shrinking, so that they end where plain
# ones would.
_NEAR, _MOST_ACCELERATED = 2e-3, 40


class FixedPoint(NamedTuple):
    law: Law  # in deviations, without the surveys
    responses: Floats  # to the forecasts
    slopes: Floats  # (1, targets): β
    covariance: Floats  # of the state
    code: int


@kernel
def fixed_point(
    program: Program, switches: Switches, layout: Layout, values: Floats, structure: Structure
) -> FixedPoint:
    """Iterate β ← the first autocorrelations under β, always from the same start.

    Leads that are not replaced are consistent with the economy. Usually no belief moves their
    variables, and one solution of the model then serves every step.
    """
    own, lagged, targets = layout.own, program.lagged, layout.targets
    slopes, solved, image, memory = zeros(1, own), zeros(1, own), zeros(1, own), new_memory(own)
    for i in range(own):
        slopes[0, i] = _START
    rational, pushed = (
        weighted(structure.lead, layout.affected, 0.0, 1.0),
        pushes(layout, structure.lead),
    )
    law, responses, code = _solved(program, layout, structure, rational, pushed, slopes)
    is_apart, noise = _is_apart(program, layout, rational, law, responses), zeros(0, 0)
    found, covariance = zeros(1, len(targets)), zeros(0, 0)
    last, accelerated = 0.0, 0
    for step in range(_MOST_STEPS if code == OK else 0):
        if step and is_apart:
            _add_forecasts(law.transition, responses, layout, solved, -1.0)
            _add_forecasts(law.transition, responses, layout, slopes, 1.0)
        elif step:
            law, responses, code = _solved(program, layout, structure, rational, pushed, slopes)
        if not (step and is_apart):
            noise = average_noise(switches, values, take_rows(law.impact, lagged))
        assign(solved, slopes)
        covariance, next_, exists = state_moments(take_rows(law.transition, lagged), noise, targets)
        if code != OK or not exists:
            break
        for i in range(len(targets)):
            variance = covariance[targets[i], targets[i]]
            found[0, i] = next_[targets[i], targets[i]] / variance if variance > 1e-26 else 0.0
        image = block(found, 0, 1, 0, own)
        add(solved, image, -1.0)
        change = norm(solved)
        assign(solved, slopes)
        if change < _TOLERANCE:
            return FixedPoint(law, responses, found, covariance, OK)
        if accelerated < _MOST_ACCELERATED and (accelerated or change < min(_NEAR, last)):
            accelerate(memory, accelerated, slopes, image)
            accelerated += 1
            if not _is_near(image, found):
                image, accelerated = block(found, 0, 1, 0, own), 0
        slopes, last = image, change
    code = NO_EQUILIBRIUM if code in (OK, UNSTABLE) else code
    return FixedPoint(law, responses, found, covariance, code)


@kernel
def _is_near(accelerated: Floats, plain: Floats) -> bool:
    """Whether an accelerated step stays close to the plain one, and well inside the unit circle."""
    for i in range(accelerated.shape[1]):
        if not abs(accelerated[0, i] - plain[0, i]) < min(10 * _NEAR, (1 - abs(plain[0, i])) / 2):
            return False
    return True


@kernel
def _solved(
    program: Program,
    layout: Layout,
    structure: Structure,
    rational: Floats,
    pushed: Floats,
    slopes: Floats,
) -> tuple[Law, Floats, int]:
    current, lag, _, impact, constant, error = structure
    lag = lag.copy()
    _add_forecasts(lag, pushed, layout, slopes, 1.0)
    return with_responses(
        program, Structure(current, lag, rational, impact, constant, error), pushed
    )


@kernel
def _add_forecasts(
    on_lags: Floats, on_forecasts: Floats, layout: Layout, slopes: Floats, sign: float
) -> None:
    for j in range(len(layout.columns)):
        term = layout.terms[j]
        kept = sign * slopes[0, term[TARGET]] ** (term[HORIZON] + 1)
        for i in range(len(on_lags)):
            on_lags[i, term[PLACE]] += kept * on_forecasts[i, j]


@kernel
def _is_apart(
    program: Program, layout: Layout, rational: Floats, law: Law, responses: Floats
) -> bool:
    """Whether the agents' forecasts move no variable with a rational lead, now or later."""
    (n, b), m = law.transition.shape, len(layout.columns)
    rows = take_rows(law.transition, program.leading)
    felt, slopes = np.empty(b, dtype=np.int64), take_rows(law.transition, program.lagged)
    count, effects = 0, product(rational, rows)
    for j in range(b):
        if norm(block(effects, 0, n, j, j + 1)) > 1e-12:
            felt[count], count = j, count + 1
    matters = reaching(slopes.reshape(1, b, b), felt[:count], 0)
    moved = norm(
        product(rational, block(take_rows(responses, program.leading), 0, len(rows), 0, m))
    )
    for j in range(b):
        moved += matters[j] * norm(block(responses, program.lagged[j], program.lagged[j] + 1, 0, m))
    return moved < 1e-12


@kernel
def solve(setup: Setup, plan: Layout, values: Floats, structure: Structure) -> tuple[Law, int]:
    program = setup.program
    law, responses, slopes, _, code = fixed_point(program, setup.switches, plan, values, structure)
    if len(plan.rows) and code == OK:
        known = side_by_side(zeros(program.size, 1), law.transition)
        forecasts = new_forecasts(program, setup.switches, plan, values, known)
        weights = fixed_weights(program, plan, forecasts, known)
        for e in range(len(plan.terms)):
            term = plan.terms[e]
            if term[TARGET] >= 0:
                kept = slopes[0, term[TARGET]] ** (term[HORIZON] + 1)
                weights[term[FORECAST], 1 + term[PLACE]] += forecasts.sizes[e] * kept
        record_surveys(law, program.lagged, responses, weights, len(plan.columns))
    return law, code


@kernel
def evaluate(setup: Setup, plan: Layout, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
