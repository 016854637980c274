"""Expectations when the structure changes at given dates, whether or not agents know it.

Agents who expect the law x = C' + Q' s(-1) + ... to hold next period forecast E x(+1) = C' + Q' s.
Today's structure then gives today's law:

    (A₀ - B Q') x = c + B C' + A₁ s(-1) + D ε

Going back from a structure that is expected to last, this *step* yields the laws that agents
expect. Applied to the structure that really holds, it yields the law that the economy follows.
Only a structure that is expected to last needs a unique stable solution of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, UNSOLVED
from macrobeliefs.model.structure import Program, Structure, build_structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import (
    add,
    identity,
    norm,
    product,
    solve,
    solve_lyapunov,
    take_rows,
)
from macrobeliefs.solvers.law import Law, implied_law, with_forecasts
from macrobeliefs.solvers.rational import solve_rational

INITIAL = "initial"
LASTS = -1

Course = Mapping[int, str]  # the structure that takes over in each of these periods


class Recursion(NamedTuple):
    """A timeline as kernels read it. A step that several periods share is listed once."""

    sources: Integers  # (structures, values): where a structure finds each of the model's values
    steps: Integers  # (m, 2): a structure, and the earlier step expected to follow it, or LASTS
    schedule: Integers  # (periods,): the step that the economy follows


def holding(course: Course, period: int) -> str:
    """The structure of a period."""
    begun = [date for date in course if date <= period]
    return course[max(begun)] if begun else INITIAL


@dataclass(frozen=True)
class Timeline:
    """What holds when, and what agents expect from when. The filter's first period is 0.

    A structure maps each parameter that it changes to the parameter whose value it takes. Until
    their first beliefs, agents expect the initial structure to last.
    """

    structures: Mapping[str, Mapping[str, str]] = field(default_factory=lambda: {INITIAL: {}})
    reality: Course = field(default_factory=dict)
    beliefs: Mapping[int, Course] = field(default_factory=dict)

    def outlooks(self) -> dict[int, Course]:
        """Each belief in full. Until its first date, it keeps the structure last believed in."""
        outlooks: dict[int, Course] = {0: {0: INITIAL}}
        outlook = outlooks[0]
        for period in sorted(self.beliefs):
            outlook = {period: holding(outlook, period - 1), **self.beliefs[period]}
            outlooks[period] = outlook
        return outlooks

    def lasting(self) -> list[str]:
        """The structures that need a unique solution: the first, and each that ends a course."""
        courses = [*self.outlooks().values(), self.reality]
        return list(dict.fromkeys([INITIAL, *(c[max(c)] for c in courses if c)]))

    def recursion(self, parameters: Sequence[str], periods: int) -> Recursion:
        """The first steps are those of `lasting`, in its order."""
        steps = {(name, LASTS): number for number, name in enumerate(self.lasting())}

        def step(structure: str, following: int) -> int:
            if steps.get((structure, LASTS)) == following:
                return following
            return steps.setdefault((structure, following), len(steps))

        outlooks, schedule = self.outlooks(), []
        for period in range(periods):
            if period in outlooks:
                outlook = outlooks[period]
                last = max(outlook)
                expected = {last: steps[outlook[last], LASTS]}
                for date in range(last - 1, period, -1):
                    expected[date] = step(holding(outlook, date), expected[date + 1])
            schedule.append(step(holding(self.reality, period), expected[min(period + 1, last)]))

        names, place = list(self.structures), {name: i for i, name in enumerate(parameters)}
        sources = [
            [place[structure.get(name, name)] for name in parameters]
            for structure in self.structures.values()
        ]
        numbered = [(names.index(structure), following) for structure, following in steps]
        return Recursion(*(np.array(x, dtype=np.int64) for x in (sources, numbered, schedule)))


@kernel
def step_back(
    structure: Structure, expected: Law, lagged: Integers, leading: Integers
) -> tuple[Law, bool]:
    """Today's law, given the law expected for tomorrow, and whether there is one."""
    slopes = take_rows(expected.transition, leading)
    constant = product(structure.lead, take_rows(expected.intercept, leading))
    add(constant, structure.constant, 1.0)
    current = with_forecasts(structure.current, structure.lead, slopes, lagged)
    return implied_law(structure, current, constant)


@kernel
def solve_steps(
    program: Program, recursion: Recursion, values: Floats
) -> tuple[list[Law], list[Structure], int]:
    """The law of each step, every structure, and a reason code.

    After a failure, the laws stop short of the step that failed.
    """
    structures, codes, own = [], [], np.empty(len(values))
    for sources in recursion.sources:
        for i in range(len(own)):
            own[i] = values[sources[i]]
        structure, code = build_structure(program, own)
        structures.append(structure)
        codes.append(code)
    laws: list[Law] = []
    for i in range(len(recursion.steps)):
        number, following = recursion.steps[i, 0], recursion.steps[i, 1]
        if codes[number] != OK:
            return laws, structures, codes[number]
        if following == LASTS:
            law, code = solve_rational(structures[number], program.lagged, program.leading)
        else:
            expected = laws[following]
            law, solved = step_back(structures[number], expected, program.lagged, program.leading)
            code = OK if solved else UNSOLVED
        if code != OK:
            return laws, structures, code
        laws.append(law)
    return laws, structures, OK


@kernel
def determinacy_margin(
    structure: Structure, law: Law, lagged: Integers, leading: Integers
) -> float:
    """A smooth measure that falls to zero as a rational solution is about to stop being unique.

    A departure from the solution's forecasts obeys d = F E d(+1). The solution is unique while
    the powers of F vanish, and the margin is one over the size of Σ Fᵏ Fᵏ'.
    """
    slopes, response = take_rows(law.transition, leading), structure.lead.copy()
    solve(with_forecasts(structure.current, structure.lead, slopes, lagged), response)
    total = identity(len(leading))
    return 1 / (1 + norm(total)) if solve_lyapunov(take_rows(response, leading), total) else 0.0
