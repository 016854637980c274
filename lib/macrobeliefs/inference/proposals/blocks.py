"""Independent proposals for a few parameters at a time.

A mixture in all dimensions cannot follow a curved ridge or a long tail that involves only a few
parameters, since each further component costs d²/2 numbers. A mixture for those few alone can.
"""

from dataclasses import dataclass, replace

import numpy as np

from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.numerics.compiled import Floats, Integers

_SIZE = 5
_RELATED = 0.2  # the correlation from which a parameter joins a block


@dataclass(frozen=True)
class BlockProposal:
    """Draws a block b anew from its marginal q, and keeps the others' regression residuals on it.

    That map preserves volume, so a move is accepted with the ratio p(z') q(b) / (p(z) q(b')).
    """

    columns: Integers
    marginal: Mixture
    slopes: Floats  # (block, d), of all coordinates on the block

    @staticmethod
    def around(axis: int, points: Floats, information: float) -> "BlockProposal":
        """For this axis and those most related to it. `points` are worth `information` draws."""
        centred = points - points.mean(axis=0)
        closeness = np.nan_to_num(np.abs(np.corrcoef(centred.T)[axis]))
        columns = np.argsort(-closeness)[:_SIZE]
        columns = np.union1d(columns[closeness[columns] > _RELATED], [axis])
        own = points[:, columns]
        slopes = np.linalg.lstsq(centred[:, columns], centred)[0]
        root = np.linalg.cholesky(np.atleast_2d(np.cov(own.T)) + 1e-20 * np.eye(len(columns)))
        first = Mixture(
            np.ones(1), own.mean(axis=0)[None], root[None].astype(float), np.full(1, 10.0)
        )
        fitted = first.refitted(own).grown(own, information)
        # Light components get more than their mass, and all get heavy tails, to trap no chain.
        weights = np.sqrt(fitted.weights)
        wide = Mixture(weights / weights.sum(), fitted.means, 1.3 * fitted.roots, 0 * weights + 4)
        return BlockProposal(
            columns,
            fitted.blended(wide, 0.35).blended(replace(first, freedom=np.full(1, 3.0)), 0.05),
            slopes,
        )

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Rows of a block's values, and then their log density."""
        values = self.marginal.sample(rng, count)
        return np.column_stack([values, self.marginal.log_density(values)])

    def moved(self, points: Floats, draws: Floats) -> tuple[Floats, Floats]:
        """The points with these `draws` of the block, and log q(b) - log q(b')."""
        before = points[:, self.columns]
        after = points + (draws[:, :-1] - before) @ self.slopes
        return after, self.marginal.log_density(before) - draws[:, -1]
