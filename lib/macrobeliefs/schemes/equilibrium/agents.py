"""Agents who start from the behavioural equilibrium, and learn means and autocorrelations."""

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel, plain
from macrobeliefs.numerics.linalg import assign, zeros
from macrobeliefs.numerics.rows import clear
from macrobeliefs.schemes.equilibrium.solver import fixed_point
from macrobeliefs.schemes.shared.learners.autoregression import (
    INTERCEPT,
    MEAN,
    SLOPE,
    add_autoregressions,
    believe,
    revise,
)
from macrobeliefs.schemes.shared.learners.course import (
    Log,
    Mind,
    Run,
    Task,
    admitted,
    log_likelihood,
    new_run,
    no_log,
    observe,
    periods,
    settle,
)
from macrobeliefs.schemes.shared.learners.economy import Setup
from macrobeliefs.schemes.shared.learners.forecasts import Forecasts, new_forecasts, no_weights
from macrobeliefs.schemes.shared.learners.reference import reference_of
from macrobeliefs.solvers.deviations import in_deviations


@kernel
def run(setup: Setup, plan: int, values: Floats, task: Task) -> tuple[Log, int]:
    """`plan` is the place of the gain."""
    program, switches, levels, layout, _, _ = setup
    structure, rest, code = in_deviations(program, switches, levels, values)
    law, _, slopes, covariance, solved = fixed_point(program, switches, layout, values, structure)
    code = code or solved or (OK if 0 <= values[plan] <= 1 else UNDEFINED)
    if code != OK:
        return no_log(), code
    reference, m = reference_of(program, switches, values, law, rest), len(layout.targets)
    mind = Mind(zeros(m, 3), zeros(m, 1), no_weights(layout, len(program.lagged)), zeros(0, 0))
    for i, place in enumerate(layout.targets):
        mean, variance = reference.mean[place, 0], covariance[place, place]
        believe(mind.coefficients[i], mind.moments[i], mean, variance, slopes[0, i] * variance)
    forecasts = new_forecasts(program, switches, layout, values, reference.known)
    weigh(forecasts, mind)
    course, code = new_run(setup, values, reference.known, mind, task)
    learn(course, forecasts, layout.targets, values[plan])
    return course.log, code


@inner_kernel
def weigh(forecasts: Forecasts, mind: Mind) -> None:
    for beliefs in mind.coefficients:
        beliefs[INTERCEPT] = beliefs[MEAN] * (1 - beliefs[SLOPE])
    clear(mind.weights)
    add_autoregressions(
        forecasts.terms, forecasts.sizes, mind.coefficients, plain(-1), mind.weights
    )


@inner_kernel
def learn(run: Run, forecasts: Forecasts, targets: Integers, gain: float) -> None:
    new, states = run.proposed, run.states
    for t in range(periods(run)):
        if not observe(run, t):
            break
        assign(new.coefficients, run.mind.coefficients)
        assign(new.moments, run.mind.moments)
        for i, place in enumerate(targets):
            revise(new.coefficients[i], new.moments[i], states[0, place], states[1, place], gain)
        weigh(forecasts, new)
        share = admitted(run)
        if 0 < share < 1:
            weigh(forecasts, new)
        settle(run, t, share)


@kernel
def evaluate(setup: Setup, plan: int, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run(setup, plan, values[n], task)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
