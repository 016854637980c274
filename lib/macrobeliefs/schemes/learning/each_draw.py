"""Least squares from the rational economy's own regression, found anew at each parameter vector."""

import numpy as np

from macrobeliefs.failures import NONSTATIONARY, OK
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block
from macrobeliefs.schemes.learning.agents import Plan, run_from
from macrobeliefs.schemes.learning.least_squares import Beliefs
from macrobeliefs.schemes.shared.learners.course import Log, Task, log_likelihood, no_log
from macrobeliefs.schemes.shared.learners.economy import Setup
from macrobeliefs.schemes.shared.learners.reference import rational_reference
from macrobeliefs.schemes.shared.learners.regression import population


@kernel
def run(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Log, int]:
    reference, code = rational_reference(setup, values)
    if code != OK:
        return no_log(), code
    best, exists = population(plan.rule, reference, setup.layout.tracked)
    if not exists:
        return no_log(), NONSTATIONARY
    size, centre = best.coefficients.shape[1], best.centre[0]
    moments = block(best.moments, 0, size, 0, size)
    for i in range(1, size):
        moments[i, 0] = moments[0, i] = moments[0, i] + centre[i]
        for j in range(1, size):
            moments[i, j] += centre[i] * centre[j]
    return run_from(setup, plan, values, task, Beliefs(best.coefficients, moments))


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run(setup, plan, values[n], task)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
