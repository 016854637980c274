"""Mean dynamics of beliefs about one regression, and their self-confirming equilibria.

An economy enters through its `Moments`: what the data would look like if beliefs stayed at α.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import root

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.model.beliefs import Beliefs, Updating

Moments = Callable[[Floats], tuple[Floats, Floats]]  # from α to E xx' and E xy; NaN if none exist


@dataclass(frozen=True)
class SelfConfirming:
    beliefs: Beliefs
    eigenvalues: np.ndarray  # of the mean dynamics of α there

    @property
    def stable(self) -> bool:
        return bool(self.eigenvalues.real.max() < 0)


def mean_path(moments: Moments, rule: Updating, start: Beliefs, times: Floats) -> list[Beliefs]:
    """Solve dα/dt = P E x(y − x'α) together with the rule's equation for P, from time zero."""
    size = len(start.coefficients)

    def beliefs_of(state: Floats) -> Beliefs:
        return Beliefs(state[:size], state[size:].reshape(size, size))

    def drift(time: float, state: Floats) -> Floats:
        alpha, weights = beliefs_of(state)
        xx, xy = moments(alpha)
        if not np.isfinite(xx).all():
            raise InputError(f"at time {time:g} the beliefs leave the economy without moments.")
        return np.append(weights @ (xy - xx @ alpha), rule.weights_drift(weights, xx))

    first = np.append(*start)
    path = solve_ivp(drift, (0, times[-1]), first, "LSODA", times, rtol=1e-8, atol=1e-10)
    if not path.success:
        raise InputError(f"the mean dynamics cannot be followed: {path.message}")
    return [beliefs_of(state) for state in path.y.T]


def self_confirming(moments: Moments, rule: Updating, start: Floats) -> SelfConfirming | None:
    """Beliefs near `start` that the data they bring about confirm, stable or not, if any."""

    def revision(alpha: Floats) -> Floats:
        xx, xy = moments(alpha)
        return np.linalg.solve(xx, xy) - alpha if np.isfinite(xx).all() else 1e6 + 0 * alpha

    found = root(revision, start, tol=1e-13)
    if not np.abs(found.fun).max() < 1e-8:
        return None
    xx, shifts = moments(found.x)[0], 1e-6 * np.eye(len(start))
    weights = rule.resting_weights(xx)
    slopes = np.array([revision(found.x + d) - revision(found.x - d) for d in shifts]).T / 2e-6
    return SelfConfirming(Beliefs(found.x, weights), np.linalg.eigvals(weights @ xx @ slopes))
