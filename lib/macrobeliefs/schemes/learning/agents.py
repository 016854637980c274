"""Agents who learn by least squares: their first beliefs, and their loop."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED, UNSOLVED
from macrobeliefs.model.structure import build_structure
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import solves, zeros
from macrobeliefs.numerics.rows import copy_entries, scale_row
from macrobeliefs.schemes.learning.least_squares import Beliefs, least_squares_step
from macrobeliefs.schemes.shared.learners.course import (
    ADVANCE,
    FILTER,
    Log,
    Mind,
    Run,
    Task,
    admitted,
    log_likelihood,
    new_run,
    no_log,
    note,
    observe,
    periods,
    settle,
)
from macrobeliefs.schemes.shared.learners.economy import Setup
from macrobeliefs.schemes.shared.learners.forecasts import new_forecasts, no_weights
from macrobeliefs.schemes.shared.learners.projection import NO_PROJECTION, SHARP, SMOOTHING
from macrobeliefs.schemes.shared.learners.regression import (
    Forecaster,
    Rule,
    fill_regressors,
    new_forecaster,
    weigh,
)
from macrobeliefs.solvers.law import side_by_side

__all__ = [
    "NO_PROJECTION",
    "SHARP",
    "SMOOTHING",
    "Plan",
    "evaluate",
    "fixed_beliefs",
    "run",
    "run_from",
]


class Plan(NamedTuple):
    rule: Rule
    start: Beliefs
    shifts: Integers  # (shifts, 3): a value's place, and the entry of Φ that it is added to
    gains: Integers  # (periods,): the place of each period's gain, or -1 while training
    last_gain: int  # the place of the gain after the sample
    observations: int  # as many of which the first beliefs are worth in training
    decreasing: bool
    passes: int
    ridge: float
    projection: int
    exogenous: Integers  # the variables whose laws agents know


@kernel
def _exogenous_laws(setup: Setup, plan: Plan, values: Floats) -> tuple[Floats, int]:
    """The known law: as in the first regime for exogenous variables, and zero for the rest."""
    first = np.empty(len(values))
    for i in range(len(values)):
        first[i] = values[setup.switches.sources[0, i]]
    structure, code = build_structure(setup.program, first)
    reduced = side_by_side(structure.constant, structure.lag)
    known, regular = zeros(*reduced.shape), solves(structure.current, reduced)
    for row in plan.exogenous:
        copy_entries(known, row, 0, reduced, row, 0, known.shape[1])
    return known, code or (OK if regular else UNSOLVED)


@kernel
def fixed_beliefs(
    setup: Setup, plan: Plan, values: Floats, coefficients: Floats
) -> tuple[Floats, Forecaster, Floats, int]:
    """The known law, and the weights of the rule with these coefficients."""
    known, code = _exogenous_laws(setup, plan, values)
    forecasts = new_forecasts(setup.program, setup.switches, setup.layout, values, known)
    forecaster, weights = (
        new_forecaster(plan.rule, forecasts),
        no_weights(setup.layout, plan.rule.states),
    )
    weigh(plan.rule, forecaster, coefficients, weights)
    return known, forecaster, weights, code


@kernel
def _gains(plan: Plan, values: Floats, task: Task) -> Floats:
    """For each turn of the task. Training is least squares that counts the first beliefs too."""
    gains = np.empty(len(task.sample.data))
    for turn in range(len(gains)):
        t = task.period if task.kind == ADVANCE else turn
        place = plan.gains[t] if t < len(plan.gains) else plan.last_gain
        gains[turn] = values[place] / (1 + t * values[place]) if plan.decreasing else values[place]
        if place < 0:
            gains[turn] = 1 / (t + 1 + plan.observations)
    return gains


@kernel
def run(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Log, int]:
    return run_from(setup, plan, values, task, plan.start)


@kernel
def run_from(
    setup: Setup, plan: Plan, values: Floats, task: Task, start: Beliefs
) -> tuple[Log, int]:
    coefficients, moments, shifts = start.coefficients.copy(), start.moments.copy(), plan.shifts
    for i in range(len(shifts)):
        coefficients[shifts[i, 1], shifts[i, 2]] += values[shifts[i, 0]]
    known, forecaster, weights, code = fixed_beliefs(setup, plan, values, coefficients)
    gains, size, log = _gains(plan, values, task), plan.rule.columns.shape[1], no_log()
    for gain in gains:
        code = code if 0 <= gain <= 1 else UNDEFINED
    work = Beliefs(zeros(size, 1), zeros(size, size))
    for _ in range(plan.passes if task.kind <= FILTER else 1):
        if code == OK:
            mind = Mind(coefficients, moments, weights, zeros(2, len(moments)))
            course, code = new_run(setup, values, known, mind, task)
            learn(course, plan.rule, forecaster, gains, plan.ridge, work)
            log = course.log
            code = log_likelihood(log, task, code)[1] if task.kind <= FILTER else code
    return log, code


@inner_kernel
def learn(
    run: Run, rule: Rule, forecaster: Forecaster, gains: Floats, ridge: float, work: Beliefs
) -> None:
    """The memory has this period's regressors and the last."""
    z, old, new = run.mind.memory, Beliefs(*run.mind[:2]), Beliefs(*run.proposed[:2])
    for t in range(periods(run)):
        if not observe(run, t):
            break
        scale_row(z, 1, 1.0, z, 0, 0)
        fill_regressors(rule, run.states[0], run.states[1], z[0])
        used, share = z[1] if rule.direct else z[0], 0.0
        if gains[t] == 0 or used[0] == 0:  # a direct rule has no regressors in the first period
            note(run, t)
            continue
        if least_squares_step(rule, old, used, run.states[1], gains[t], ridge, new, work):
            weigh(rule, forecaster, new.coefficients, run.proposed.weights)
            share = admitted(run)
        if 0 < share < 1:
            weigh(rule, forecaster, new.coefficients, run.proposed.weights)
        settle(run, t, share)


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run_from(setup, plan, values[n], task, plan.start)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
