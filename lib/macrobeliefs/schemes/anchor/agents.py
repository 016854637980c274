"""Agents whose gain depends on how far their anchor has drifted."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign, product, take_rows, zeros
from macrobeliefs.schemes.anchor.solver import anchored_forecasts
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
from macrobeliefs.schemes.shared.learners.forecasts import new_forecasts, pushes
from macrobeliefs.schemes.shared.learners.reference import deviations_of, reference_of
from macrobeliefs.schemes.shared.linear import with_responses
from macrobeliefs.solvers.deviations import in_deviations

ANCHOR, GAIN = range(2)  # the columns of the coefficients


class Plan(NamedTuple):
    places: Integers  # of ḡ, the threshold and the first gain
    steepness: float  # infinite for the sharp switch


class Switch(NamedTuple):
    targets: Integers
    law: Floats  # the rational one, of the state
    weights: Floats  # of the forecasts while the anchors are zero
    on_anchors: Floats
    feedback: Floats  # Γ, of the targets
    deviations: Floats
    highest: float  # ḡ
    threshold: float
    steepness: float


@kernel
def run(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Log, int]:
    program, switches, levels, layout, _, _ = setup
    highest, threshold, first = (
        values[plan.places[0]],
        values[plan.places[1]],
        values[plan.places[2]],
    )
    structure, rest, code = in_deviations(program, switches, levels, values)
    law, responses, solved = with_responses(program, structure, pushes(layout, structure.lead))
    is_defined = 0 <= highest <= 1 and 0 <= first <= 1 and threshold >= 0
    code = code or solved or (OK if is_defined else UNDEFINED)
    if code != OK:
        return no_log(), code
    reference, targets = (
        reference_of(program, switches, values, law, rest),
        layout.targets[: layout.own],
    )
    forecasts = new_forecasts(program, switches, layout, values, reference.known)
    weights, on_anchors = anchored_forecasts(layout, forecasts)
    feedback = product(take_rows(take_rows(responses, program.lagged), targets), on_anchors)
    given = targets, forecasts.law, weights, on_anchors, feedback, deviations_of(reference, targets)
    mind = Mind(zeros(len(targets), 2), zeros(0, 0), weights.copy(), zeros(0, 0))
    for i in range(len(targets)):
        mind.coefficients[i, GAIN] = first
    course, code = new_run(setup, values, reference.known, mind, task)
    learn(course, Switch(*given, highest, threshold, plan.steepness))
    return course.log, code


@inner_kernel
def revise(switch: Switch, states: Floats, old: Floats, new: Mind) -> None:
    """While anchored, the gain 1/k becomes 1/(k + 1). Otherwise it is ḡ."""
    targets, law, weights, on_anchors, feedback, deviations, highest, threshold, steepness = switch
    assign(new.weights, weights)
    for i, place in enumerate(targets):
        bias, error = -old[i, ANCHOR], states[1, place] - law[place, 0] - old[i, ANCHOR]
        for j in range(len(targets)):
            bias += feedback[i, j] * old[j, ANCHOR]
        for j in range(len(law)):
            error -= law[place, 1 + j] * states[0, j]
        size = abs(bias) / deviations[i, 0]
        adrift = 1.0 if size >= threshold else 0.0
        if steepness < np.inf and threshold > 0:
            adrift = 1 / (1 + (threshold / size) ** steepness)
        gain = adrift * highest + (1 - adrift) * old[i, GAIN] / (1 + old[i, GAIN])
        anchor = old[i, ANCHOR] + gain * error
        new.coefficients[i, ANCHOR], new.coefficients[i, GAIN] = anchor, gain
        for forecast in range(len(weights)):
            new.weights[forecast, 0] += on_anchors[forecast, i] * anchor


@inner_kernel
def learn(run: Run, switch: Switch) -> None:
    for t in range(periods(run)):
        if not observe(run, t):
            break
        revise(switch, run.states, run.mind.coefficients, run.proposed)
        settle(run, t, admitted(run))


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run(setup, plan, values[n], task)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
