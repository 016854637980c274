"""The state space that the filters read.

Observables y and states s are stacked, and both depend on last period's state:

    [y; s] = intercept + transition s(-1) + loading e,      e ~ N(0, I)

So the state holds only variables that appear lagged, however many others are observed. The
noise e is the model's shocks followed by the measurement errors.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import (
    add,
    block,
    identity,
    norm,
    product,
    solve,
    solve_lyapunov,
    transposed,
    zero_stack,
    zeros,
)
from macrobeliefs.numerics.rows import clear, copy_entries
from macrobeliefs.solvers.law import Law


class System(NamedTuple):
    """m alternative sets of matrices: one for each regime or each date, or one in all."""

    intercept: Floats  # (m, p + b, 1)
    transition: Floats  # (m, p + b, b)
    loading: Floats  # (m, p + b, k + p)


class StateMoments(NamedTuple):
    """A normal distribution."""

    mean: Floats  # (size, 1)
    covariance: Floats  # (size, size)


@kernel
def empty_system(sets: int, observables: int, states: int, shocks: int) -> System:
    rows = observables + states
    return System(
        zero_stack(sets, rows, 1),
        zero_stack(sets, rows, states),
        zero_stack(sets, rows, shocks + observables),
    )


@kernel
def new_state_moments(size: int) -> StateMoments:
    return StateMoments(zeros(size, 1), zeros(size, size))


@kernel
def enter_law(
    system: System, place: int, law: Law, error: Floats, observed: Integers, lagged: Integers
) -> None:
    """Fill one set of matrices from a law of motion and the measurement errors' loading."""
    p, k = len(observed), law.impact.shape[1]
    for row in range(p + len(lagged)):
        variable = observed[row] if row < p else lagged[row - p]
        system.intercept[place, row, 0] = law.intercept[variable, 0]
        copy_entries(system.transition[place], row, 0, law.transition, variable, 0, len(lagged))
        copy_entries(system.loading[place], row, 0, law.impact, variable, 0, k)
        for j in range(p if row < p else 0):
            system.loading[place, row, k + j] = error[row, j]


@kernel
def silence_unread_states(system: System) -> None:
    """Hold at zero each state that never reaches an observable, such as a price level.

    This leaves the likelihood as it is, and a unit root in such a state does no harm.
    """
    sets, rows, states = system.transition.shape
    p = rows - states
    read, growing = np.zeros(rows, dtype=np.bool_), True
    for row in range(p):
        read[row] = True
    while growing:
        growing = False
        for m in range(sets):
            for row in range(rows):
                for j in range(states if read[row] else 0):
                    if not read[p + j] and abs(system.transition[m, row, j]) > 1e-11:
                        read[p + j] = growing = True
    for row in range(p, rows):
        if not read[row]:
            for matrices in system:
                for m in range(sets):
                    for j in range(matrices.shape[2]):
                        matrices[m, row, j] = 0.0


@kernel
def initial_state(system: System, place: int, variance: float) -> tuple[StateMoments, bool]:
    """The state before the first period, under one set of matrices, and whether it exists.

    With `variance` NaN, this is the stationary distribution. Otherwise each state has that
    variance around its steady state, or around zero where a drift leaves none.
    """
    rows, states = system.transition.shape[1:]
    p = rows - states
    transition = block(system.transition[place], p, rows, 0, states)
    mean, gap = block(system.intercept[place], p, rows, 0, 1), identity(states)
    add(gap, transition, -1.0)
    if solve(gap, mean) == -np.inf:
        mean, gap = block(system.intercept[place], p, rows, 0, 1), identity(states)
        add(gap, transition, -1 / (1 + 1e-9))  # damped, so that the stationary states keep theirs
        if solve(gap, mean) == -np.inf or norm(mean) > 1e6:
            clear(mean)
    if not np.isnan(variance):
        covariance = zeros(states, states)
        add(covariance, identity(states), variance)
        return StateMoments(mean, covariance), True
    loading = block(system.loading[place], p, rows, 0, system.loading.shape[2])
    covariance = product(loading, transposed(loading))
    return StateMoments(mean, covariance), solve_lyapunov(transition, covariance)
