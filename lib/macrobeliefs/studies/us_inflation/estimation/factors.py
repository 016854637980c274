"""The belief parameters φ: the triangular factors C with C'C = P/σ², and the same for V.

Beliefs depend on P, V and σ² only through these ratios. So with σ = σ1, as in the paper, the
policy does not depend on ζ1. A matrix of rank r has a factor of r rows.

A *root* is any such C, triangular or not. Those of P and V are stacked, with P's rows first.
"""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.studies.us_inflation.model.government import TERMS

UNITS = np.array([1.0, 1, 1, 1, 1, 10])  # of each column: the constant is ten times larger
_PACKED = TERMS * (TERMS + 1) // 2


class Factors:
    """The layout of φ at given ranks: 42 entries at full rank, and 21 at ranks 1 and 3."""

    def __init__(self, rank_of_p: int, rank_of_v: int) -> None:
        self.ranks = rank_of_p, rank_of_v
        self.parts = slice(rank_of_p), slice(rank_of_p, None)  # of the stacked rows
        entries = [
            (f"c{matrix}{i + 1}{j + 1}", first + i, j, i == j)
            for matrix, first, rank in (("p", 0, rank_of_p), ("v", rank_of_p, rank_of_v))
            for i in range(rank)
            for j in range(i, TERMS)
        ]
        self.names = [entry[0] for entry in entries]
        self.rows, self.columns, self.on_diagonal = (
            np.array([entry[n] for entry in entries]) for n in (1, 2, 3)
        )

    def roots(self, phi: Floats) -> Floats:
        """From (..., entries) to (..., rows, 6)."""
        roots = np.zeros((*phi.shape[:-1], sum(self.ranks), TERMS))
        roots[..., self.rows, self.columns] = phi
        return roots

    def of_roots(self, roots: Floats) -> Floats:
        """The φ with the same P and V, and no negative entry on a diagonal."""
        triangles = [np.linalg.qr(roots[..., part, :], mode="r") for part in self.parts]
        phi = np.concatenate(triangles, axis=-2)[..., self.rows, self.columns]
        return phi * np.where(phi[..., self.on_diagonal] < 0, -1, 1)[..., self.rows]

    def of_matrices(self, matrices: Floats) -> Floats:
        """The φ nearest to P/σ² and V/σ²: only their largest, positive eigenvalues remain."""
        values, axes = np.linalg.eigh(matrices / np.outer(UNITS, UNITS))
        roots = (axes * np.sqrt(values.clip(0))[:, None]).swapaxes(1, 2) * UNITS
        kept = [root[-rank:] for root, rank in zip(roots, self.ranks, strict=True)]
        return self.of_roots(np.vstack(kept))

    def governments(self, alpha: Floats, roots: Floats) -> Floats:
        """A row of α, packed P/σ² and packed V/σ² for each stack of roots."""
        return _governments(alpha, np.ascontiguousarray(roots), self.ranks[0])


@kernel
def _governments(alpha: Floats, roots: Floats, rank_of_p: int) -> Floats:
    out = np.zeros((len(roots), TERMS + 2 * _PACKED))
    for n in range(len(roots)):
        for i in range(TERMS):
            out[n, i] = alpha[i]
        for k in range(roots.shape[1]):
            first = TERMS if k < rank_of_p else TERMS + _PACKED
            for i in range(TERMS):
                for j in range(i + 1):
                    out[n, first + i * (i + 1) // 2 + j] += roots[n, k, i] * roots[n, k, j]
    return out
