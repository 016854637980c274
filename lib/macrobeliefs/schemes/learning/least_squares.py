"""Recursive least squares, by which agents estimate their forecasting rule.

    R ← R + gain (z z' - R)        Φ' ← Φ' + gain R⁻¹ z (target - Φ z)'

See Evans and Honkapohja (2001), Learning and Expectations in Macroeconomics, chapter 2.
"""

from typing import NamedTuple

from macrobeliefs.numerics.compiled import Floats, inner_kernel
from macrobeliefs.numerics.linalg import assign, solves
from macrobeliefs.schemes.shared.learners.regression import Rule


class Beliefs(NamedTuple):
    coefficients: Floats  # Φ (m, K)
    moments: Floats  # R (K, K)


@inner_kernel
def least_squares_step(
    rule: Rule,
    old: Beliefs,
    z: Floats,
    state: Floats,
    gain: float,
    ridge: float,
    new: Beliefs,
    work: Beliefs,
) -> bool:
    """Update `old` into `new`, unless R is singular. `work` is (width, 1) and (width, width)."""
    assign(new.coefficients, old.coefficients)
    for i in range(len(z)):
        for j in range(len(z)):
            new.moments[i, j] = old.moments[i, j] + gain * (z[i] * z[j] - old.moments[i, j])
    direction, moments = work
    for regression in range(len(rule.columns)):
        columns = rule.columns[regression]
        for i in range(len(columns)):
            direction[i, 0] = z[columns[i]]
            for j in range(len(columns)):
                moments[i, j] = new.moments[columns[i], columns[j]]
            moments[i, i] += ridge
        if not solves(moments, direction):
            return False
        for target in range(len(rule.targets)):
            if rule.regression[target] == regression:
                error = state[rule.targets[target]]
                for j in range(len(z)):
                    error -= old.coefficients[target, j] * z[j]
                for i in range(len(columns)):
                    new.coefficients[target, columns[i]] += gain * direction[i, 0] * error
    return True
