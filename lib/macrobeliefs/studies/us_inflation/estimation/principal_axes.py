"""The posterior in coordinates that suit a sampler: triangular factors along principal axes.

The government's regressors are nearly collinear. So in the paper's factors, which take them in
their given order, the posterior is a thin and curved ridge. After a rotation to the principal axes
of P and V at a mode, it is much closer to normal.

The rotation leaves the Wishart prior as it is. By Bartlett's decomposition, the entries of the
rotated factor of a matrix of rank r are independent: standard normal above the diagonal, and on it
with squares that are χ² with r, r − 1, ... degrees of freedom. So the marginal data density does
not depend on the mode that gave the axes.
"""

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.model.priors import make_prior
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.studies.us_inflation.estimation.likelihood import (
    ECONOMY,
    PHI,
    THETA,
    ZETA,
    Learning,
    regressors,
)
from macrobeliefs.studies.us_inflation.model.government import TERMS

_SMALLEST_SQUARE = 1e-4  # on a diagonal, since a start may not lie on the bound of a prior


class RotatedLearning:
    """A `Likelihood` of θ, ζ and the rotated factors, whose diagonal entries are squared."""

    def __init__(self, model: Learning, centre: Floats) -> None:
        """`centre` is the point of `model` that gives the axes."""
        self.model, factors = model, model.factors
        roots = factors.roots(centre[PHI]) / model.root_deviations
        # The first update of beliefs pins down P x for the first month's x. That gets an axis too.
        first = regressors(model.data)[0] * model.root_deviations
        axes = []
        for part, rank in zip(factors.parts, factors.ranks, strict=True):
            principal = np.linalg.svd(roots[part])[2][:rank]
            axes += [np.linalg.qr(np.vstack([principal, first]).T, mode="complete")[0].T] * rank
        self._axes = np.array(axes) * model.root_deviations  # (rows, rotated column, column)
        unit_roots = factors.roots(np.eye(len(factors.names)))
        self._to_roots = np.einsum("nij,ijk->nik", unit_roots, self._axes).reshape(
            len(unit_roots), -1
        )

        self.priors = dict(model.economy_priors)
        freedom = np.concatenate([np.arange(rank, 0, -1) for rank in factors.ranks])[factors.rows]
        for name, is_squared, k in zip(factors.names, factors.on_diagonal, freedom, strict=True):
            law = ("gamma", float(k), np.sqrt(2 * k)) if is_squared else ("normal", 0.0, 1.0)
            self.priors[f"rotated_{name}"] = make_prior(*law)
        self.start = self.from_model(centre[None])[0]

    def roots(self, entries: Floats) -> Floats:
        """From rows of the rotated factors' entries, none of them squared."""
        return (entries @ self._to_roots).reshape(len(entries), len(self._axes), TERMS)

    def entries(self, phi: Floats) -> Floats:
        """The reverse of `roots`, from rows of the paper's factors."""
        roots = self.model.factors.roots(phi)
        return self.model.factors.of_roots(
            np.einsum("nik,ikj->nij", roots, np.linalg.inv(self._axes))
        )

    def from_model(self, points: Floats) -> Floats:
        entries = self.entries(points[:, PHI])
        squares = np.maximum(entries**2, _SMALLEST_SQUARE)
        rotated = np.where(self.model.factors.on_diagonal, squares, entries)
        return np.hstack([points[:, ECONOMY], rotated])

    def to_model(self, points: Floats) -> Floats:
        return np.hstack([points[:, ECONOMY], self.model.factors.of_roots(self._roots_at(points))])

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        values = self.model.log_likelihood(points[:, ECONOMY], self._roots_at(points))
        return values, np.where(values > -np.inf, OK, UNDEFINED)

    def by_period(self, point: Floats) -> Floats:
        model, zeta = self.model, point[ZETA, None]
        surprises = model.inflation - model.choices(self.to_model(point[None])[0, PHI])
        residuals = model.unemployment - model.true_regressors(surprises) @ point[THETA]
        return (np.log(zeta / (2 * np.pi)) - zeta * np.square([residuals, surprises])).sum(0) / 2

    def _roots_at(self, points: Floats) -> Floats:
        entries = points[:, PHI].copy()
        return self.roots(np.sqrt(entries, out=entries, where=self.model.factors.on_diagonal))
