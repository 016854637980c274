"""The economy that first beliefs come from, solved anew at each parameter vector.

It has the first regime's coefficients. Its shocks' variances are averaged over the regimes.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.model.structure import Program
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import (
    block,
    product,
    solve_lyapunov,
    take_rows,
    transposed,
    zeros,
)
from macrobeliefs.numerics.rows import clear, dot_rows
from macrobeliefs.schemes.shared.learners.economy import Setup
from macrobeliefs.solvers.deviations import Rest, in_deviations
from macrobeliefs.solvers.law import Law, side_by_side
from macrobeliefs.solvers.rational import solve_rational
from macrobeliefs.solvers.regimes import Switches, ergodic_probabilities, transition_matrix


class Reference(NamedTuple):
    known: Floats  # (n, 1 + b): the intercept and the transition
    mean: Floats  # (b, 1), of the state, as are the next two
    transition: Floats
    noise: Floats  # the covariance of one-step forecast errors


@kernel
def rational_reference(setup: Setup, values: Floats) -> tuple[Reference, int]:
    program = setup.program
    structure, rest, code = in_deviations(program, setup.switches, setup.levels, values)
    law, solved = solve_rational(structure, program.lagged, program.leading)
    return reference_of(program, setup.switches, values, law, rest), code or solved


@kernel
def reference_of(
    program: Program, switches: Switches, values: Floats, law: Law, rest: Rest
) -> Reference:
    """From a law in deviations, with every regime's impact side by side."""
    lagged, intercept = (
        program.lagged,
        product(law.transition, take_rows(rest.before, program.lagged)),
    )
    for i in range(len(intercept)):
        intercept[i, 0] = rest.now[i, 0] - intercept[i, 0]
    return Reference(
        side_by_side(intercept, law.transition),
        take_rows(rest.now, lagged),
        take_rows(law.transition, lagged),
        average_noise(switches, values, take_rows(law.impact, lagged)),
    )


@kernel
def average_noise(switches: Switches, values: Floats, impact: Floats) -> Floats:
    shares = ergodic_probabilities(transition_matrix(switches, values)[0])
    weighted, k = transposed(impact), impact.shape[1] // len(shares)
    for j in range(len(weighted)):
        for i in range(len(impact)):
            weighted[j, i] *= shares[j // k]
    return product(impact, weighted)


@kernel
def state_moments(
    transition: Floats, noise: Floats, needed: Integers
) -> tuple[Floats, Floats, bool]:
    """The state's covariance, that with its last value, and whether they exist.

    States that never move a needed one are held at zero, so that they may have unit roots.
    """
    b = len(transition)
    slopes, covariance = block(transition, 0, b, 0, b), block(noise, 0, b, 0, b)
    matters = reaching(slopes.reshape(1, b, b), needed, 0)
    for i in range(b):
        if not matters[i]:
            clear(slopes[i])
            for j in range(b):
                covariance[i, j] = covariance[j, i] = 0.0
    exists = solve_lyapunov(slopes, covariance)
    return covariance, product(slopes, covariance), exists


@kernel
def reaching(transitions: Floats, needed: Integers, observed: int) -> Integers:
    """One for each state that is needed, or moves such a state or one of the first `observed` rows.

    `transitions` is stacked by regime, and its last rows are those of the state.
    """
    h, rows, b = transitions.shape
    found, growing = np.zeros(b, dtype=np.int64), True
    for place in needed:
        found[place] = 1
    while growing:
        growing = False
        for row in range(rows):
            if row < observed or (row >= rows - b and found[row - rows + b]):
                for regime in range(h):
                    for j in range(b):
                        if not found[j] and abs(transitions[regime, row, j]) > 1e-11:
                            found[j], growing = 1, True
    return found


@kernel
def deviations_of(reference: Reference, targets: Integers) -> Floats:
    """(targets, 1): those of one-step forecast errors, or one where there are none."""
    deviations, total = zeros(len(targets), 1), 0.0
    for i in range(len(reference.noise)):
        total += dot_rows(reference.noise, i, reference.noise, i)
    for i in range(len(targets)):
        variance = reference.noise[targets[i], targets[i]]
        deviations[i, 0] = np.sqrt(variance) if variance > 1e-24 * np.sqrt(total) else 1.0
    return deviations
