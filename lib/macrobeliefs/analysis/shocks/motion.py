"""How an economy moves at one parameter vector, in the same terms for every likelihood."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrobeliefs.filters.system import System
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.likelihoods.trends import TrendLikelihood
from macrobeliefs.model.structure import Program
from macrobeliefs.model.tape import play
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.numerics.linalg import cholesky
from macrobeliefs.solvers.law import Law


@dataclass(frozen=True)
class Motion:
    """x = c + T s(-1) + R e, with the laws [c T R] stacked by period and by regime.

    The first axis has length one where all periods are alike. The noise e has variance one: the
    model's own shocks and measurement errors are `roots` times it.
    """

    likelihood: RegimeLikelihood | TimelineLikelihood  # of the data less any observation trends
    point: Floats
    laws: Floats  # (periods or 1, h, rows, 1 + b + k)
    roots: Floats  # (periods or 1, h, k + p, k + p)
    original: Floats  # (h, rows, 1 + b + k): before beliefs are revised, or the structure changes
    transitions: Floats  # (h, h)

    @staticmethod
    def of(likelihood: ModelLikelihood, point: Floats) -> "Motion":
        if isinstance(likelihood, TimelineLikelihood):
            laws, roots = dated_laws(likelihood, point, len(likelihood.sample.data))
            original = np.hstack(next(iter(likelihood.laws(point).values())))[None]
            return Motion(likelihood, point, laws, roots, original, np.ones((1, 1)))
        if isinstance(likelihood, TrendLikelihood):
            likelihood = likelihood.detrended(point)
        assert isinstance(likelihood, RegimeLikelihood)
        laws, values = likelihood.laws_in_force(point), likelihood.values_at(point)
        roots = covariance_roots(likelihood.program, values[likelihood.switches.sources])[None]
        return Motion(likelihood, point, laws, roots, laws[0], likelihood.transitions(point))

    @cached_property
    def states(self) -> Integers:
        law = self.original[0]
        return self.likelihood.states(Law(*np.hsplit(law, [1, law.shape[1] - self.shocks])))

    @property
    def shocks(self) -> int:
        return self.likelihood.program.shocks

    def system(self, laws: Floats, roots: Floats) -> System:
        """The state space of some laws, with their first axes, and with every state in it."""
        observed, b, k = self.likelihood.program.observed, len(self.states), self.shocks
        rows = laws.take(np.concatenate([observed, self.states]), axis=-2)
        errors = np.zeros((*rows.shape[:-1], len(observed)))
        errors[..., : len(observed), :] = roots[..., k:, k:]
        loading = np.concatenate([rows[..., 1 + b :], errors], axis=-1)
        return System(
            rows[..., :1].copy(), rows[..., 1 : 1 + b].copy(), np.ascontiguousarray(loading)
        )


def dated_laws(
    likelihood: TimelineLikelihood, point: Floats, periods: int
) -> tuple[Floats, Floats]:
    """The `laws` and `roots` of a timeline's first periods, which may go beyond its sample."""
    if periods > len(likelihood.sample.data):
        blank = np.full((periods, len(likelihood.model.observables)), np.nan)
        sample = likelihood.sample._replace(data=blank)
        likelihood = TimelineLikelihood(likelihood.model, sample, likelihood.timeline)
    sources, steps, schedule = likelihood.recursion
    laws = np.array([np.hstack(law) for law in likelihood.dated_laws(point)])
    roots = covariance_roots(likelihood.program, likelihood.values_at(point)[sources])
    return laws[:periods, None], roots[steps[schedule[:periods], 0], None]


def covariance_roots(program: Program, values: Floats) -> Floats:
    """For each row of values, the Cholesky factor of the shocks and measurement errors."""
    size, (rows, columns) = program.shocks + len(program.observed), program.places.T
    chosen, roots = np.flatnonzero(rows >= program.size), np.zeros((len(values), size, size))
    for root, own in zip(roots, np.ascontiguousarray(values), strict=True):
        root[rows[chosen] - program.size, columns[chosen]] = play(program.tape, own)[chosen]
        cholesky(root)
    return roots


def inverse_roots(roots: Floats) -> Floats:
    """From shocks in their own units to noise. A shock without variance gets zeros."""
    deviations = np.linalg.norm(roots, axis=-1, keepdims=True)
    deviations[deviations == 0] = 1.0
    return np.linalg.pinv(roots / deviations, 1e-7) / deviations.swapaxes(-1, -2)
