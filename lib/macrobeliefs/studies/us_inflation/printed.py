"""The estimates that the paper prints."""

from collections.abc import Mapping

import numpy as np

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.estimation.factors import Factors
from macrobeliefs.studies.us_inflation.model.government import TERMS

SCALARS = ("u_star", "theta0", "theta1", "tau1", "zeta1", "zeta2")
RESCALING = 100  # of the printed P and V in one experiment, as if σ were a tenth of σ1


def entry_name(matrix: str, row: int, column: int) -> str:
    """P12 for either of the two entries of P between the first and the second coefficient."""
    return f"{matrix}{min(row, column) + 1}{max(row, column) + 1}"


def printed_matrices(values: Mapping[str, float]) -> Floats:
    """P/σ² and V/σ², with σ = σ1."""
    order = range(TERMS)
    matrices = [[[values[entry_name(m, i, j)] for j in order] for i in order] for m in "PV"]
    return values["zeta1"] * np.array(matrices)


def printed_government(alpha: Floats, values: Mapping[str, float], scale: float = 1.0) -> Floats:
    """One row. Rounding has left the printed P with a negative eigenvalue, which becomes zero."""
    factors = Factors(TERMS, TERMS)
    roots = factors.roots(factors.of_matrices(scale * printed_matrices(values)))
    return factors.governments(alpha, roots[None])
