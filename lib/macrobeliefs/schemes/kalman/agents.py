"""Agents who track the coefficients of their rule with a Kalman filter.

They measure regressors from their means and errors in standard deviations, which changes no
forecast, and keeps the matrices well conditioned whatever the model's units.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import NONSTATIONARY, OK, UNDEFINED
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign, scale, solves, zeros
from macrobeliefs.numerics.products import add_symmetric, multiply
from macrobeliefs.numerics.rows import add_row, clear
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
from macrobeliefs.schemes.shared.learners.forecasts import new_forecasts, no_weights
from macrobeliefs.schemes.shared.learners.reference import rational_reference
from macrobeliefs.schemes.shared.learners.regression import (
    Forecaster,
    Population,
    Rule,
    fill_regressors,
    generalised_inverse,
    new_forecaster,
    population,
    weigh,
)

_LEAST_ERROR = 1e-6  # times a target's variance, if some combination of errors would vanish


class Plan(NamedTuple):
    rule: Rule
    learned: Integers  # (N, 2): the target and the regressor of each entry of b
    places: Integers  # of ρ, σ₀ and σᵥ


class Tracker(NamedTuple):
    """The agents' model of their coefficients."""

    learned: Integers
    persistence: float
    usual: Floats  # b̄, as (m, K)
    centre: Floats  # (1, K + m)
    scales: Floats  # (m,): one over each target's standard deviation
    errors: Floats  # Σ
    drift: Floats  # σᵥ W
    z: Floats  # scratch space, as is the rest
    spread: Floats  # (m, N): Z' P
    gains: Floats  # (m, N): K'
    covariance: Floats  # (m, m)
    surprises: Floats  # (1, m)
    step: Floats  # (1, N)


@kernel
def _new_tracker(plan: Plan, best: Population, own: int, values: Floats) -> tuple[Tracker, Floats]:
    """Also the first P. Targets that only surveys need say nothing about the `own` ones."""
    (m, size), learned, count = best.coefficients.shape, plan.learned, len(plan.learned)
    scales, errors, inverse = np.empty(m), zeros(m, m), zeros(m, m)
    for i in range(m):
        variance = best.moments[size + i, size + i]
        scales[i] = 1 / np.sqrt(variance) if variance > 1e-26 else 1.0
    for first, stop in ((0, own), (own, m)):
        among = zeros(stop - first, stop - first)
        for i in range(first, stop):
            for j in range(first, stop):
                among[i - first, j - first] = best.errors[i, j] * scales[i] * scales[j]
        precision, regular = generalised_inverse(among)
        for i in range(len(among)):
            regular = regular and precision[i, i] < 1e10
        if not regular:
            for i in range(len(among)):
                among[i, i] += _LEAST_ERROR
            precision = generalised_inverse(among)[0]
        for i in range(first, stop):
            for j in range(first, stop):
                errors[i, j] = among[i - first, j - first]
                inverse[i, j] = precision[i - first, j - first] * scales[i] * scales[j]
    information = zeros(count, count)
    for i in range(count):
        for j in range(count):
            moment = best.moments[learned[i, 1], learned[j, 1]]
            information[i, j] = inverse[learned[i, 0], learned[j, 0]] * moment
    first_covariance, drift = generalised_inverse(information)[0], zeros(count, count)
    scale(drift, first_covariance, values[plan.places[2]])
    scale(first_covariance, first_covariance, values[plan.places[1]])
    given = learned, values[plan.places[0]], best.coefficients, best.centre, scales, errors, drift
    scratch = zeros(m, count), zeros(m, count), zeros(m, m), zeros(1, m), zeros(1, count)
    return Tracker(*given, np.empty(size), *scratch), first_covariance


@inner_kernel
def revise(tracker: Tracker, rule: Rule, states: Floats, old: Mind, new: Mind) -> bool:
    """The coefficients are b, and the moments P."""
    learned, persistence, usual, centre, scales, errors, drift, z = tracker[:8]
    spread, gains, covariance, surprises, step = tracker[8:]
    fill_regressors(rule, states[0], states[1], z)
    for i in range(len(scales)):
        surprise = states[1, rule.targets[i]]
        for j in range(len(z)):
            surprise -= old.coefficients[i, j] * z[j]
        surprises[0, i] = surprise * scales[i]
    for j in range(len(z)):
        z[j] -= centre[0, j]
    clear(spread)
    for n in range(len(learned)):
        add_row(spread, learned[n, 0], z[learned[n, 1]] * scales[learned[n, 0]], old.moments, n, 0)
    assign(covariance, errors)
    for n in range(len(learned)):
        for i in range(len(scales)):
            covariance[learned[n, 0], i] += z[learned[n, 1]] * scales[learned[n, 0]] * spread[i, n]
    assign(gains, spread)
    if not solves(covariance, gains):
        return False
    multiply(surprises, gains, step)
    assign(new.coefficients, old.coefficients)
    for n in range(len(learned)):
        new.coefficients[learned[n, 0], learned[n, 1]] += step[0, n]
        new.coefficients[learned[n, 0], 0] -= step[0, n] * centre[0, learned[n, 1]]
    assign(new.moments, old.moments)
    add_symmetric(new.moments, -1.0, spread.T, gains)
    scale(new.coefficients, new.coefficients, persistence)
    add(new.coefficients, usual, 1 - persistence)
    scale(new.moments, new.moments, persistence * persistence)
    add(new.moments, drift, 1.0)
    return True


@kernel
def run(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Log, int]:
    (reference, code), places = rational_reference(setup, values), plan.places
    if not (0 <= values[places[0]] <= 1 and values[places[1]] >= 0 and values[places[2]] >= 0):
        code = UNDEFINED
    if code != OK:
        return no_log(), code
    best, exists = population(plan.rule, reference, setup.layout.tracked)
    if not exists:
        return no_log(), NONSTATIONARY
    tracker, covariance = _new_tracker(plan, best, setup.layout.own, values)
    forecasts = new_forecasts(setup.program, setup.switches, setup.layout, values, reference.known)
    forecaster = new_forecaster(plan.rule, forecasts)
    weights = no_weights(setup.layout, plan.rule.states)
    weigh(plan.rule, forecaster, best.coefficients, weights)
    mind = Mind(best.coefficients.copy(), covariance, weights, zeros(0, 0))
    course, code = new_run(setup, values, reference.known, mind, task)
    learn(course, plan.rule, forecaster, tracker)
    return course.log, code


@inner_kernel
def learn(run: Run, rule: Rule, forecaster: Forecaster, tracker: Tracker) -> None:
    for t in range(periods(run)):
        if not observe(run, t):
            break
        share = 0.0
        if revise(tracker, rule, run.states, run.mind, run.proposed):
            weigh(rule, forecaster, run.proposed.coefficients, run.proposed.weights)
            share = admitted(run)
        if 0 < share < 1:
            weigh(rule, forecaster, run.proposed.coefficients, run.proposed.weights)
        settle(run, t, share)


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run(setup, plan, values[n], task)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
