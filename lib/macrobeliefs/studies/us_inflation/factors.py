"""The 42 belief parameters φ: the upper triangles of C with C'C = P/σ², and the same for V.

Beliefs depend on P, V and σ² only through these ratios. So with σ = σ1, as in the paper, the
policy does not depend on ζ1, and the conditional distribution of ζ1 is exactly gamma.
"""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.studies.us_inflation.government import TERMS

_ROWS, _COLUMNS = np.triu_indices(TERMS)
_SIZE = len(_ROWS)
NAMES = [f"c{m}{i + 1}{j + 1}" for m in "pv" for i, j in zip(_ROWS, _COLUMNS, strict=True)]
UNITS = np.tile(np.where(_COLUMNS == TERMS - 1, 10.0, 1.0), 2)  # the constant is ten times larger
DIAGONAL = np.flatnonzero(np.tile(_ROWS == _COLUMNS, 2))
_OWN_DIAGONAL = DIAGONAL[np.concatenate([_ROWS, _ROWS + TERMS])]


def canonical(factors: Floats) -> Floats:
    """The same P and V, from factors whose diagonals are not negative."""
    return factors * np.where(factors[..., _OWN_DIAGONAL] < 0, -1, 1)


def factors_of(matrices: Floats) -> Floats:
    """From P/σ² and V/σ², with any negative eigenvalue that rounding left set to zero."""
    values, axes = np.linalg.eigh(matrices)
    roots = (axes * np.sqrt(values.clip(0))[:, None]).swapaxes(1, 2)
    return canonical(np.asarray(np.linalg.qr(roots, mode="r"))[:, _ROWS, _COLUMNS].ravel())


@kernel
def governments_of(alpha: Floats, factors: Floats) -> Floats:
    """A row of α, packed P/σ² and packed V/σ² for each row of factors."""
    out = np.zeros((len(factors), TERMS + 2 * _SIZE))
    for n in range(len(factors)):
        for i in range(TERMS):
            out[n, i] = alpha[i]
        for first in (0, _SIZE):
            for k in range(TERMS):
                zeroth = first + k * TERMS - k * (k + 1) // 2  # where C[k, 0] would be
                for i in range(k, TERMS):
                    for j in range(k, i + 1):
                        at = TERMS + first + i * (i + 1) // 2 + j
                        out[n, at] += factors[n, zeroth + i] * factors[n, zeroth + j]
    return out
