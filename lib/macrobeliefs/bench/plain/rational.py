"""Rational expectations by the generalised Schur (QZ) decomposition, after Klein (2000)."""

import numpy as np
from scipy.linalg import ordqz

from macrobeliefs.failures import INDETERMINATE, OK, UNSOLVED, UNSTABLE
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Integers
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import STABLE_BELOW


def solve_by_qz(
    structure: Structure, lagged: Integers, leading: Integers
) -> tuple[Law | None, int]:
    """The unique stable solution of A₀ x = c + A₁ s(-1) + B E x(+1) + D ε, and a reason code.

    With s = S x, stack the predetermined s(-1) on x:

        [I 0] [s      ]   [ 0   S ] [s(-1)]
        [0 B] [E x(+1)] = [-A₁  A₀] [x    ]

    There is one stable solution if there are as many stable roots as predetermined variables,
    and their subspace reaches every value of s(-1).
    """
    A0, A1, D, c = structure.current, structure.lag, structure.impact, structure.constant
    n, b = A1.shape
    S, B = np.eye(n)[lagged], structure.lead @ np.eye(n)[leading]
    tomorrow = np.block([[np.eye(b), np.zeros((b, n))], [np.zeros((n, b)), B]])
    today = np.block([[np.zeros((b, b)), S], [-A1, A0]])

    def is_stable(alpha: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return np.abs(alpha) < STABLE_BELOW * np.abs(beta)  # the roots are alpha / beta

    *_, alpha, beta, _, Z = ordqz(today, tomorrow, sort=is_stable, output="complex")
    if (np.abs(alpha) + np.abs(beta) < 1e-10).any():
        return None, UNSOLVED  # every number is a root
    if (stable := is_stable(alpha, beta).sum()) != b:
        return None, INDETERMINATE if stable > b else UNSTABLE
    if b and np.linalg.matrix_rank(Z[:b, :b], tol=1e-9) < b:
        return None, UNSTABLE

    T = (Z[b:, :b] @ np.linalg.inv(Z[:b, :b])).real
    M = A0 - B @ T @ S  # since E x(+1) = intercept + T S x
    intercept = np.linalg.solve(M - B, c) if c.any() else c
    return Law(intercept, T, np.linalg.solve(M, D)), OK
