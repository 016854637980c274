"""Agents who track the state with a lag, and project it with the rational law of motion.

F x' = T w,        w = λ s + (1 - λ) T w(-1)
"""

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED, UNSOLVED
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, Solver, deviations, log_likelihood
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block, product, solves, take_rows
from macrobeliefs.numerics.rows import add_row
from macrobeliefs.schemes.shared.linear import extended, weighted
from macrobeliefs.solvers.law import Law, side_by_side, with_forecasts
from macrobeliefs.solvers.rational import solve_rational


def anchored_solver(places: Integers) -> Solver:
    return Solver(_solve, _evaluate, places)


@kernel
def _solve(setup: Setup, plan: Integers, values: Floats, structure: Structure) -> tuple[Law, int]:
    """The further states are w."""
    (lagged, leading), share = (setup.program.lagged, setup.program.leading), values[plan[0]]
    rational, code = solve_rational(structure, lagged, leading)
    slopes, own = take_rows(rational.transition, leading), take_rows(rational.transition, lagged)
    informed = weighted(structure.lead, setup.affected, share, 1.0)
    stale = product(weighted(structure.lead, setup.affected, 1 - share, 0.0), product(slopes, own))
    (n, b), k = rational.transition.shape, structure.impact.shape[1]
    right = side_by_side(side_by_side(structure.lag, structure.impact), stale)
    is_solved = solves(with_forecasts(structure.current, informed, slopes, lagged), right)
    law = extended(
        block(right, 0, n, 0, b), block(right, 0, n, b, b + k), block(right, 0, n, b + k, 2 * b + k)
    )
    for i in range(b):
        add_row(law.transition, n + i, share, law.transition, lagged[i], 0)
        add_row(law.impact, n + i, share, law.impact, lagged[i], 0)
        for j in range(b):
            law.transition[n + i, b + j] += (1 - share) * own[i, j]
    return law, (code or (OK if is_solved else UNSOLVED)) if 0 <= share <= 1 else UNDEFINED


@kernel
def _evaluate(
    setup: Setup, plan: Integers, values: Floats, sample: Sample
) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = _solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
