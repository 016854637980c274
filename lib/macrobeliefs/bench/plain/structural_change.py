"""Structural change, by a backward recursion that is run afresh in every period."""

from collections.abc import Mapping

import numpy as np

from macrobeliefs.bench.plain.rational import solve_by_qz
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Integers
from macrobeliefs.solvers.dated import Timeline, holding
from macrobeliefs.solvers.law import Law


def solve_backward(
    structures: Mapping[str, Structure],
    timeline: Timeline,
    lagged: Integers,
    leading: Integers,
    periods: int,
) -> list[Law]:
    """The law x = C + Q s(-1) + G ε of each period.

    Agents start from the solution of the last structure that they expect, and work back to
    tomorrow through those that they expect before it. Their forecast then enters the structure
    that really holds today.
    """

    def given(name: str, tomorrow: Law) -> Law:
        A0, A1, lead, D, c, _ = structures[name]
        B, S = lead @ np.eye(len(A0))[leading], np.eye(len(A0))[lagged]
        inverse = np.linalg.inv(A0 - B @ tomorrow.transition @ S)
        return Law(inverse @ (c + B @ tomorrow.intercept), inverse @ A1, inverse @ D)

    laws, outlooks = [], timeline.outlooks()
    for today in range(periods):
        outlook = outlooks[max(date for date in outlooks if date <= today)]
        expected, _ = solve_by_qz(structures[outlook[max(outlook)]], lagged, leading)
        assert expected, "a structure that is expected to last needs a unique solution"
        for date in range(max(outlook) - 1, today, -1):
            expected = given(holding(outlook, date), expected)
        laws.append(given(holding(timeline.reality, today), expected))
    return laws
