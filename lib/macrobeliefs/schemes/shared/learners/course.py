"""The steps of a period, from which each learner makes its loop.

    for t in range(periods(run)):
        if not observe(run, t):
            break
        ...  # revise `run.mind` into `run.proposed`, with its weights
        settle(run, t, admitted(run))

Numba cannot keep a kernel on disk that takes another as an argument, so the loop is the learner's.
It serves three tasks. To *filter*, Kim's filter runs under the present beliefs, and agents learn
from its state, averaged over regimes. To *simulate*, they learn from the true state. To *advance*,
each turn of the loop takes another path's agents through one period.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, SINGULAR, UNSOLVED, UNSTABLE
from macrobeliefs.filters.kim import Bank, Trace, advance, new_bank, new_trace, record
from macrobeliefs.filters.moments import stated_states, stationary_states
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.regimes import counted
from macrobeliefs.numerics.compiled import Floats, Integers, inline_kernel, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign, scale, zero_stack, zeros
from macrobeliefs.numerics.rows import clear, copy_entries, scale_row
from macrobeliefs.schemes.shared.learners.economy import (
    Economy,
    Setup,
    Surveys,
    actual_law,
    add_surveys,
    new_economy,
    system_of,
)
from macrobeliefs.schemes.shared.learners.projection import (
    NO_PROJECTION,
    Facility,
    new_facility,
    tolerated,
)
from macrobeliefs.schemes.shared.learners.reference import reaching
from macrobeliefs.solvers.regimes import regime_structures, transition_matrix

EVALUATE, FILTER, SIMULATE, ADVANCE = range(4)  # to evaluate is to filter, and keep no details


class Mind(NamedTuple):
    """All that agents carry from one period to the next, or a stack of that."""

    coefficients: Floats  # their beliefs, with a row for each target
    moments: Floats  # what sets the size of revisions
    weights: Floats  # (forecasts, 1 + 2 b), which follow from the beliefs
    memory: Floats  # what they keep even when an update is refused


class Task(NamedTuple):
    kind: int
    sample: Sample  # to simulate, its data are shocks; to advance, each path's [s(-1) s]
    regimes: Integers  # (periods,), to simulate
    # The second regime holds if an observable would be below its bound in the first. NaN for none.
    bounds: Floats
    bounded: int  # that observable
    minds: Mind  # by path, to advance
    period: int  # that through which they advance


class Log(NamedTuple):
    """What a task leaves. Stacks that it has no use for are empty."""

    filtered: Trace  # in a simulation, `predicted` has the observables without measurement errors
    refused: Floats  # (periods,): the share of each update that was not taken
    minds: Mind  # (periods + 1, ...): at first, and after each turn
    known: Floats

    @property
    def coefficients(self) -> Floats:
        return self.minds.coefficients


class Run(NamedTuple):
    task: Task
    economy: Economy
    surveys: Surveys
    facility: Facility
    bank: Bank  # whose laws follow the beliefs
    mind: Mind
    proposed: Mind
    states: Floats  # (2, b): last period's and this one's
    log: Log


@kernel
def new_run(setup: Setup, values: Floats, known: Floats, mind: Mind, task: Task) -> tuple[Run, int]:
    """Agents begin with `mind`, and revise it in place. After a failure there are no periods."""
    transitions, code = transition_matrix(setup.switches, values)
    stack, built = regime_structures(setup.program, setup.switches, values)
    economy, surveys, regular = new_economy(setup, values, stack, known, setup.program.observed)
    laws = economy.given.copy()
    regular = regular and actual_law(economy, mind.weights, laws)
    add_surveys(surveys, mind.weights, laws)
    code = max(code, built) or (OK if regular else UNSOLVED)
    system, variance = system_of(laws, stack.error), task.sample.initial_variance
    if np.isnan(variance) and code == OK:
        start, code = _stationary(system_of(laws, stack.error), transitions, setup.layout.tracked)
    else:
        start = stated_states(system, transitions, variance if code == OK else 0.0)
    bank = new_bank(system, transitions, start, setup.premixed, 0)
    facility = new_facility(setup, economy, system.transition, bank.probabilities.copy())

    count = len(task.sample.data) if code == OK else 0
    whole = count + 1 if task.kind == FILTER or task.kind == ADVANCE else 0
    minds = Mind(
        _stack(mind.coefficients, count + 1 if task.kind != EVALUATE else 0),
        _stack(mind.moments, whole),
        _stack(mind.weights, whole),
        _stack(mind.memory, whole),
    )
    log = Log(new_trace(bank, count, task.kind == FILTER), np.zeros(count), minds, known)
    proposed = Mind(mind.coefficients.copy(), mind.moments.copy(), mind.weights.copy(), mind.memory)
    states = zeros(2, len(setup.program.lagged))
    _collapse(bank, states[1])
    record(log.filtered, bank, 0)
    _keep(minds, 0, mind)
    return Run(task, economy, surveys, facility, bank, mind, proposed, states, log), code


@kernel
def _stack(like: Floats, count: int) -> Floats:
    return zero_stack(count, like.shape[0], like.shape[1])


@kernel
def _stationary(system: System, transitions: Floats, tracked: Integers) -> tuple[StateMoments, int]:
    """If need be, states that neither agents nor observables ever feel start at zero."""
    start, exists = stationary_states(system, transitions)
    if not exists:
        h, rows, b = system.transition.shape
        matters = reaching(system.transition, tracked, rows - b)
        for matrices in system:
            for regime in range(h):
                for j in range(b):
                    if not matters[j]:
                        clear(matrices[regime, rows - b + j])
        start, exists = stationary_states(system, transitions)
    return start, OK if exists else UNSTABLE


@kernel
def no_log() -> Log:
    """For agents who have no first beliefs."""
    stack, matrix, row = zero_stack(0, 0, 0), zeros(0, 0), np.zeros(0)
    trace = Trace(row, matrix, matrix, stack.reshape(0, 0, 0, 0), stack.reshape(0, 0, 0, 0))
    return Log(trace, row, Mind(stack, stack, stack, stack), matrix)


@kernel
def log_likelihood(log: Log, task: Task, code: int) -> tuple[float, int]:
    total = counted(log.filtered.densities, task.sample.presample) if code == OK else -np.inf
    return total, code or (OK if total > -np.inf else SINGULAR)


@inline_kernel
def periods(run: Run) -> int:
    return len(run.log.refused)


@inline_kernel
def observe(run: Run, t: int) -> bool:
    """Move `run.states` on. False if the period's data are impossible."""
    task, states = run.task, run.states
    scale_row(states, 0, 1.0, states, 1, 0)
    if task.kind == SIMULATE:
        simulate_period(task, t, run.bank.laws, states, run.log.filtered.predicted[t])
    elif task.kind == ADVANCE:
        for i in range(2):
            copy_entries(states, i, 0, task.sample.data, t, i * states.shape[1], states.shape[1])
        for i in range(4):
            assign(run.mind[i], task.minds[i][t])
    else:
        run.log.filtered.densities[t] = advance(run.bank, task.sample.data[t])
        _collapse(run.bank, states[1])
        return run.log.filtered.densities[t] > -np.inf
    return True


@inner_kernel
def _collapse(bank: Bank, state: Floats) -> None:
    for i in range(len(state)):
        state[i] = 0.0
        for regime in range(len(bank.probabilities)):
            state[i] += bank.probabilities[regime] * bank.states.mean[regime, i, 0]


@inner_kernel
def simulate_period(task: Task, t: int, laws: Floats, states: Floats, observed: Floats) -> None:
    shocks, p = task.sample.data[t], len(observed)
    if not np.isnan(task.bounds[t]):
        task.regimes[t] = _outcome(laws[0], states[0], shocks, task.bounded) < task.bounds[t]
    law = laws[task.regimes[t]]
    for i in range(p):
        observed[i] = _outcome(law, states[0], shocks, i)
    for i in range(states.shape[1]):
        states[1, i] = _outcome(law, states[0], shocks, p + i)


@inner_kernel
def _outcome(law: Floats, before: Floats, shocks: Floats, row: int) -> float:
    total = law[0, row]
    for j in range(len(before)):
        total += law[1 + j, row] * before[j]
    for j in range(len(shocks)):
        total += law[1 + len(before) + j, row] * shocks[j]
    return total


@inline_kernel
def admitted(run: Run) -> float:
    """The share of the proposed update that is taken.

    If it lies between zero and one, `run.proposed` is cut back to it, and needs new weights.
    """
    if not actual_law(run.economy, run.proposed.weights, run.bank.laws):
        return 0.0
    if run.facility.kind == NO_PROJECTION:
        return 1.0
    share = tolerated(run.facility, run.bank.laws, run.states.shape[1])
    for i in range(2 if 0 < share < 1 else 0):
        scale(run.proposed[i], run.proposed[i], share)
        add(run.proposed[i], run.mind[i], 1 - share)
    return share


@inline_kernel
def settle(run: Run, t: int, share: float) -> None:
    """End a period, in which `admitted` gave this share, or no update could be formed."""
    mind, proposed, laws = run.mind, run.proposed, run.bank.laws
    if 0 < share < 1 and not actual_law(run.economy, proposed.weights, laws):
        share = 0.0
    if share > 0:
        assign(mind.coefficients, proposed.coefficients)
        assign(mind.moments, proposed.moments)
        assign(mind.weights, proposed.weights)
    else:
        actual_law(run.economy, mind.weights, laws)
    if len(run.surveys.fixed):
        add_surveys(run.surveys, mind.weights, laws)
    run.log.refused[t] = 1 - share
    note(run, t)


@inline_kernel
def note(run: Run, t: int) -> None:
    """End a period in which agents do not even try an update."""
    if run.task.kind != EVALUATE:
        record(run.log.filtered, run.bank, t + 1)
        _keep(run.log.minds, t + 1, run.mind)


@inner_kernel
def _keep(minds: Mind, turn: int, mind: Mind) -> None:
    for i in range(4):
        if len(minds[i]):
            assign(minds[i][turn], mind[i])
