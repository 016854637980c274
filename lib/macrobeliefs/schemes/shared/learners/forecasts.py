"""The forecasts that agents make: m in the model's equations, and then one for each survey.

Each is a sum of terms, size × F s(+horizon)[place]. Leads that a scheme leaves alone follow a
*known* law x(+1) = known [1; s], such as the rational one.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.model.structure import Program
from macrobeliefs.model.tape import Tape, play
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import product, take_rows, zeros
from macrobeliefs.numerics.products import multiply_add
from macrobeliefs.numerics.rows import add_row, clear, part, scale_row
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.regimes import Switches

# The columns of `terms`, and the first three those of `groups`. A term with no target is known.
FORECAST, TARGET, PLACE, HORIZON, GROUP = range(5)


class Layout(NamedTuple):
    """Targets are the variables that agents hold beliefs about. Places are in the state."""

    affected: Floats  # (n, f): one for each entry of B that the scheme replaces
    columns: Integers  # (m,): the column of B of each forecast in the model
    rows: Integers  # the equation of each survey
    terms: Integers  # by forecast, and then from the longest horizon down
    sizes: Tape  # of the terms
    groups: Integers  # the terms of one variable in one forecast
    targets: Integers  # their places
    own: int  # the first targets, which matter to the economy. The rest serve only surveys.
    read: Integers  # the entries of [1; s(-1); s] that the model's forecasts may weigh
    heeded: Integers  # the places from which beliefs about the own targets are revised
    tracked: Integers  # those, and the same for the other targets
    exogenous: Integers


class Forecasts(NamedTuple):
    """A layout at given parameters."""

    terms: Integers
    groups: Integers
    sizes: Floats
    law: Floats  # (b, 1 + b): the known law of the state
    ahead: Floats  # (groups, 1 + b): each group's forecast by that law, on [1; s]
    sums: Floats  # (groups, 1 + b): its response to a lasting shift in that law's intercepts


@kernel
def new_forecasts(
    program: Program, switches: Switches, layout: Layout, values: Floats, known: Floats
) -> Forecasts:
    first = np.empty(len(values))
    for i in range(len(values)):
        first[i] = values[switches.sources[0, i]]
    sizes, law = play(layout.sizes, first), take_rows(known, program.lagged)
    terms, groups, width = layout.terms, layout.groups, known.shape[1]
    ahead, sums, work = zeros(len(groups), width), zeros(len(groups), width), zeros(3, width)
    for group in range(len(groups)):
        clear(work)
        work[0, 1 + groups[group, PLACE]], reached = 1.0, 0
        for e in range(len(terms) - 1, -1, -1):
            if terms[e, GROUP] == group:
                while reached < terms[e, HORIZON]:
                    add_row(work, 2, 1.0, work, 0, 0)
                    step_back(work, law)
                    reached += 1
                add_row(ahead, group, sizes[e], work, 0, 0)
                add_row(sums, group, sizes[e], work, 2, 0)
    return Forecasts(terms, groups, sizes, law, ahead, sums)


@inner_kernel
def step_back(work: Floats, law: Floats) -> None:
    """Turn the first row of `work` from weights on [1; s(+1)] into weights on [1; s]."""
    clear(work[1])
    work[1, 0] = work[0, 0]
    for j in range(len(law)):
        if work[0, 1 + j] != 0:
            add_row(work, 1, work[0, 1 + j], law, j, 0)
    scale_row(work, 0, 1.0, work, 1, 0)


@inner_kernel
def add_present(weights: Floats, forecast: int, size: float, rows: Floats, row: int) -> None:
    """Add a multiple of a row on [1; s] to a forecast's weights."""
    b = rows.shape[1] - 1
    weights[forecast, 0] += size * rows[row, 0]
    for j in range(b):
        weights[forecast, 1 + b + j] += size * rows[row, 1 + j]


@kernel
def no_weights(layout: Layout, states: int) -> Floats:
    return zeros(len(layout.columns) + len(layout.rows), 1 + 2 * states)


@kernel
def fixed_weights(program: Program, layout: Layout, forecasts: Forecasts, known: Floats) -> Floats:
    """What to add to the agents' weights, to get what they change in the equations.

    The equations already hold the known forecast of each lead, and a stand-in for each term of a
    survey: see `layout.py`. The terms of a survey that have no target are added here too.
    """
    (m, b), terms, groups = (len(layout.columns), len(program.lagged)), layout.terms, layout.groups
    fixed = no_weights(layout, b)
    for i in range(m):
        add_present(fixed, i, -1.0, known, program.leading[layout.columns[i]])
    for e in range(m, len(terms)):
        size, forecast, place = forecasts.sizes[e], terms[e, FORECAST], terms[e, PLACE]
        fixed[forecast, 1 + b + place] -= size * (1 + terms[e, HORIZON])
        fixed[forecast, 1 + place] += size * terms[e, HORIZON]
    for group in range(len(groups)):
        if groups[group, TARGET] < 0:
            add_present(fixed, groups[group, FORECAST], 1.0, forecasts.ahead, group)
    return fixed


@kernel
def pushes(layout: Layout, lead: Floats) -> Floats:
    """(n, forecasts): how each forecast enters the right side of the equations."""
    m = len(layout.columns)
    pushed = zeros(len(lead), m + len(layout.rows))
    for i in range(len(lead)):
        for j in range(m):
            pushed[i, j] = lead[i, layout.columns[j]] * layout.affected[i, layout.columns[j]]
    for j in range(len(layout.rows)):
        pushed[layout.rows[j], m + j] = 1.0
    return pushed


@kernel
def record_surveys(law: Law, lagged: Integers, responses: Floats, weights: Floats, m: int) -> None:
    """Add the surveys to a law in deviations. `responses` are its variables' to `pushes`."""
    (n, count), b = responses.shape, len(lagged)
    if count == m:
        return
    present, own = part(weights, m, count, 1 + b, 1 + 2 * b), part(responses, 0, n, m, count)
    for matrix, on_past in ((law.transition, b), (law.impact, 0)):
        recorded = product(present, take_rows(matrix, lagged))
        for i in range(count - m):
            for j in range(on_past):
                recorded[i, j] += weights[m + i, 1 + j]
        variables = part(matrix, 0, n, 0, matrix.shape[1])
        multiply_add(variables, 1.0, own, recorded, variables)
