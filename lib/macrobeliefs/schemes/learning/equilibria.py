"""Restricted-perceptions equilibria, and whether agents can learn them."""

from dataclasses import dataclass

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.schemes.learning.projection import best_rule


@dataclass(frozen=True)
class Equilibrium:
    coefficients: Floats  # Φ, a fixed point of the T-map
    jacobian: Floats  # of the T-map there, over the entries of Φ that agents estimate

    def largest_real_part(self, block: np.ndarray | None = None) -> float:
        """Among the Jacobian's eigenvalues, or those of a block of it. NaN for an empty block."""
        matrix = self.jacobian if block is None else self.jacobian[np.ix_(block, block)]
        return float(np.linalg.eigvals(matrix).real.max()) if matrix.size else np.nan

    @property
    def e_stable(self) -> bool:
        return self.largest_real_part() < 1


def t_map(
    likelihood: LearningLikelihood, point: Floats, coefficients: Floats, regime: int | None = None
) -> Floats:
    """From a perceived rule to the rule that fits best the economy that it brings about.

    Over all regimes, a fixed point is a restricted-perceptions equilibrium. It can be E-stable
    though a single regime's is not: the long-run principle. With `regime`, that one holds for ever.
    """
    laws = likelihood.laws_of_rule(point, coefficients, likelihood.program.lagged)
    if regime is None:
        return best_rule(likelihood.rule, laws, likelihood.transitions(point)).coefficients
    return best_rule(likelihood.rule, laws[[regime]], np.ones((1, 1))).coefficients


def find_equilibrium(
    likelihood: LearningLikelihood,
    point: Floats,
    regime: int | None = None,
    start: Floats | None = None,
) -> Equilibrium:
    """The fixed point nearest to `start`, or to the initial beliefs, whether E-stable or not."""
    first = likelihood.plan.start.coefficients if start is None else start
    learned = tuple(np.array(likelihood.perceived.learned).T)

    def rule_of(entries: Floats) -> Floats:
        coefficients = first.copy()
        coefficients[learned] = entries
        return coefficients

    def image(entries: Floats) -> Floats:
        return t_map(likelihood, point, rule_of(entries), regime)[learned]

    def jacobian(entries: Floats) -> Floats:
        shifts = 1e-5 * np.eye(len(entries))
        return np.array([image(entries + d) - image(entries - d) for d in shifts]).T / 2e-5

    # Plain Newton steps: a trust region would not cross the pole that lies between an E-stable
    # start and an E-unstable equilibrium.
    entries = first[learned]
    for _ in range(50):
        gap, slopes = image(entries) - entries, jacobian(entries)
        if np.abs(gap).max() < 1e-9 * (1 + np.abs(entries).max()):
            return Equilibrium(rule_of(entries), slopes)
        entries = entries + np.linalg.lstsq(np.eye(len(gap)) - slopes, gap, rcond=None)[0]
    raise InputError("no equilibrium was found near these beliefs.", likelihood.model.file)
