"""Agents who choose among rules of thumb.

A target's row of the coefficients has the learners' beliefs and then the rules' shares. That of the
moments has the learners' variance and then the rules' losses. The memory has each rule's last
forecast.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import NO_STEADY_STATE, NONSTATIONARY, OK, UNDEFINED
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel, plain
from macrobeliefs.numerics.linalg import assign, norm, take_rows, zeros
from macrobeliefs.numerics.rows import clear
from macrobeliefs.schemes.shared.learners.autoregression import (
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
from macrobeliefs.schemes.shared.learners.forecasts import (
    FORECAST,
    GROUP,
    HORIZON,
    PLACE,
    TARGET,
    Forecasts,
    Layout,
    add_present,
    new_forecasts,
    no_weights,
    pushes,
)
from macrobeliefs.schemes.shared.learners.reference import (
    deviations_of,
    reference_of,
    state_moments,
)
from macrobeliefs.schemes.shared.linear import weighted
from macrobeliefs.solvers.deviations import in_deviations
from macrobeliefs.solvers.rational import solve_rational

STEADY, NAIVE, TREND, LEARNER, RATIONAL, RULES = range(6)
SHARES, LOSSES = 3, 1  # their first columns


class Plan(NamedTuple):
    places: Integers  # of χ, ω, δ, ρ, b and the gain
    used: Integers  # (rules,): one or zero
    shares: Integers  # (rules,): the place of each first share, or -1
    earlier: Integers  # (targets,): the place in the state whose lag is the target's second
    consistent: bool


class Rules(NamedTuple):
    used: Integers
    targets: Integers
    earlier: Integers
    mean: Floats  # (targets, 1), as is the next
    deviations: Floats
    kept: Floats  # (groups, 2): the sum of a group's sizes, and the naive rule's weight on x(-1)
    settings: Floats  # χ, ω, δ, ρ, b and the gain


@kernel
def run(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Log, int]:
    program, switches, levels, layout, _, _ = setup
    (settings, shares, is_defined), targets = _settings(plan, values), layout.targets
    structure, rest, code = in_deviations(program, switches, levels, values)
    if plan.consistent:
        structure = _with_rules(structure, layout, plan.earlier, shares, settings)
    law, solved = solve_rational(structure, program.lagged, program.leading)
    reference = reference_of(program, switches, values, law, rest)
    mean = take_rows(reference.mean, targets)
    code = code or (solved if is_defined else UNDEFINED)
    if code != OK or (shares[RATIONAL] < 1 and not norm(mean) < rest.limit):
        return no_log(), code or NO_STEADY_STATE

    m, weights = len(targets), no_weights(layout, len(program.lagged))
    mind = Mind(zeros(m, SHARES + RULES), zeros(m, LOSSES + RULES), weights, zeros(m, RULES))
    for i in range(m):
        for rule in range(RULES):
            mind.coefficients[i, SHARES + rule], mind.memory[i, rule] = shares[rule], mean[i, 0]
    if plan.used[LEARNER]:
        same, next_, exists = state_moments(reference.transition, reference.noise, targets)
        if not exists:
            return no_log(), NONSTATIONARY
        for i, j in enumerate(targets):
            believe(mind.coefficients[i], mind.moments[i], mean[i, 0], same[j, j], next_[j, j])
    forecasts = new_forecasts(program, switches, layout, values, reference.known)
    kept = zeros(len(layout.groups), 2)
    for e in range(len(layout.terms)):
        group, horizon = layout.terms[e, GROUP], layout.terms[e, HORIZON]
        kept[group, 0] += forecasts.sizes[e]
        kept[group, 1] += forecasts.sizes[e] * settings[3] ** (horizon + 1)
    deviations = deviations_of(reference, targets)
    rules = Rules(plan.used, targets, plan.earlier, mean, deviations, kept, settings)
    weigh(rules, forecasts, mind)
    course, code = new_run(setup, values, reference.known, mind, task)
    learn(course, rules, forecasts)
    return course.log, code


@kernel
def _settings(plan: Plan, values: Floats) -> tuple[Floats, Floats, bool]:
    """Also the first shares, and whether all are in their ranges."""
    settings, shares, rest, others = np.empty(len(plan.places)), np.zeros(RULES), 1.0, 0
    for i, place in enumerate(plan.places):
        settings[i] = values[place]
    is_defined = settings[0] >= 0 and np.isfinite(settings[4])
    for i in (1, 2, 3, 5):
        is_defined = is_defined and 0 <= settings[i] <= 1
    for rule in range(RULES):
        if plan.shares[rule] >= 0:
            shares[rule] = values[plan.shares[rule]]
            rest, is_defined = rest - shares[rule], is_defined and shares[rule] >= 0
        else:
            others += plan.used[rule]
    for rule in range(RULES):
        if plan.shares[rule] < 0:
            shares[rule] = plan.used[rule] * max(rest, 0.0) / others
    return settings, shares, is_defined and rest > -1e-12


@kernel
def _with_rules(
    structure: Structure, layout: Layout, earlier: Integers, shares: Floats, settings: Floats
) -> Structure:
    """The equations in deviations that consistent agents solve."""
    current, lag, lead, impact, constant, error = structure
    lag, pushed, trend = lag.copy(), pushes(layout, lead), shares[TREND] * settings[4]
    for j in range(len(layout.columns)):
        term = layout.terms[j]
        last = shares[NAIVE] * settings[3] ** (term[HORIZON] + 1) + shares[TREND] + trend
        for i in range(len(lag)):
            lag[i, term[PLACE]] += last * pushed[i, j]
            lag[i, earlier[term[TARGET]]] -= trend * pushed[i, j]
    lead = weighted(lead, layout.affected, shares[RATIONAL], 1.0)
    return Structure(current, lag, lead, impact, constant, error)


@inner_kernel
def weigh(rules: Rules, forecasts: Forecasts, mind: Mind) -> None:
    weights, groups = mind.weights, forecasts.groups
    clear(weights)
    for group in range(len(groups)):
        forecast, target, place = (
            groups[group, FORECAST],
            groups[group, TARGET],
            groups[group, PLACE],
        )
        if target < 0:
            continue
        shares, whole, kept = (
            mind.coefficients[target, SHARES:],
            rules.kept[group, 0],
            rules.kept[group, 1],
        )
        steady, trend = (
            shares[STEADY] * whole + shares[NAIVE] * (whole - kept),
            shares[TREND] * whole,
        )
        weights[forecast, 0] += steady * rules.mean[target, 0]
        weights[forecast, 1 + place] += shares[NAIVE] * kept + trend * (1 + rules.settings[4])
        weights[forecast, 1 + rules.earlier[target]] -= trend * rules.settings[4]
        add_present(weights, forecast, shares[RATIONAL], forecasts.ahead, group)
    if rules.used[LEARNER]:
        column = plain(SHARES + LEARNER)
        add_autoregressions(forecasts.terms, forecasts.sizes, mind.coefficients, column, weights)


@inner_kernel
def choose(rules: Rules, i: int, now: float, mind: Mind) -> None:
    """Score a target's last forecasts, and move its shares."""
    intensity, memory, inertia = rules.settings[0], rules.settings[1], rules.settings[2]
    shares, losses, least, total = (
        mind.coefficients[i, SHARES:],
        mind.moments[i, LOSSES:],
        np.inf,
        0.0,
    )
    for rule in range(RULES):
        if rules.used[rule]:
            error = (now - mind.memory[i, rule]) / rules.deviations[i, 0]
            losses[rule] = memory * losses[rule] + (1 - memory) * error * error
            least = min(least, losses[rule])
    for rule in range(RULES):
        if rules.used[rule]:
            total += np.exp(intensity * (least - losses[rule]))
    for rule in range(RULES):
        if rules.used[rule]:
            chosen = np.exp(intensity * (least - losses[rule])) / total
            shares[rule] = inertia * shares[rule] + (1 - inertia) * chosen


@inner_kernel
def recall(rules: Rules, i: int, law: Floats, states: Floats, mind: Mind) -> None:
    """Keep the forecasts of next period's target that the rules made in this one."""
    place, made, beliefs = rules.targets[i], mind.memory[i], mind.coefficients[i]
    last, mean = states[0, place], rules.mean[i, 0]
    made[NAIVE] = mean + rules.settings[3] ** 2 * (last - mean)
    made[TREND] = last + rules.settings[4] * (last - states[0, rules.earlier[i]])
    made[LEARNER] = beliefs[MEAN] + beliefs[SLOPE] ** 2 * (last - beliefs[MEAN])
    made[RATIONAL] = law[place, 0]
    for j in range(len(law)):
        made[RATIONAL] += law[place, 1 + j] * states[1, j]


@inner_kernel
def learn(run: Run, rules: Rules, forecasts: Forecasts) -> None:
    new, states, gain = run.proposed, run.states, rules.settings[5]
    for t in range(periods(run)):
        if not observe(run, t):
            break
        assign(new.coefficients, run.mind.coefficients)
        assign(new.moments, run.mind.moments)
        for i, place in enumerate(rules.targets):
            choose(rules, i, states[1, place], new)
            recall(rules, i, forecasts.law, states, new)
            if rules.used[LEARNER]:
                revise(
                    new.coefficients[i], new.moments[i], states[0, place], states[1, place], gain
                )
        weigh(rules, forecasts, new)
        settle(run, t, admitted(run))


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, task: Task) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        log, code = run(setup, plan, values[n], task)
        totals[n], codes[n] = log_likelihood(log, task, code)
    return totals, codes
