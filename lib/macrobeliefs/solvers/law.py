"""The law of motion that a structure and a forecasting rule imply together."""

from typing import NamedTuple

from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block, empty, product, solves
from macrobeliefs.numerics.rows import copy_entries


class Law(NamedTuple):
    """x = intercept + transition s(-1) + impact ε, where the state s is x's lagged variables."""

    intercept: Floats  # (n, 1)
    transition: Floats  # (n, b)
    impact: Floats  # (n, k)


@kernel
def with_forecasts(current: Floats, lead: Floats, slopes: Floats, columns: Integers) -> Floats:
    """A₀ after substituting the forecasts E x(+1) = slopes x[columns] into A₀ x - B E x(+1)."""
    combined, feedback = current.copy(), product(lead, slopes)
    for i in range(len(combined)):
        for j in range(len(columns)):
            combined[i, columns[j]] -= feedback[i, j]
    return combined


@kernel
def side_by_side(left: Floats, right: Floats) -> Floats:
    both = empty(len(left), left.shape[1] + right.shape[1])
    for i in range(len(left)):
        copy_entries(both, i, 0, left, i, 0, left.shape[1])
        copy_entries(both, i, left.shape[1], right, i, 0, right.shape[1])
    return both


@kernel
def implied_law(structure: Structure, current: Floats, constant: Floats) -> tuple[Law, bool]:
    """Solve `current` x = `constant` + A₁ s(-1) + D ε for x, destroying `current`."""
    n, b, k = len(current), structure.lag.shape[1], structure.impact.shape[1]
    right = side_by_side(side_by_side(constant, structure.lag), structure.impact)
    solved = solves(current, right)
    intercept, transition = block(right, 0, n, 0, 1), block(right, 0, n, 1, 1 + b)
    return Law(intercept, transition, block(right, 0, n, 1 + b, 1 + b + k)), solved
