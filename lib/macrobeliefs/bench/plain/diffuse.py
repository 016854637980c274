"""The diffuse likelihood, from the joint distribution of all observations."""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats


def diffuse_likelihood(system: System, data: Floats, start: StateMoments, axes: Floats) -> float:
    """De Jong's (1991) likelihood of y = μ + X δ + u, with u ~ N(0, Σ) and δ diffuse:

        -2 log L = n log 2π + log |Σ| + log |X' Σ⁻¹ X| + e' Σ⁻¹ e,

    where e is the residual of generalised least squares. The state before the first period is
    `start` plus `axes` δ.
    """
    intercept, transition, loading = (matrices[0] for matrices in system)
    (periods, p), (b, q), k = data.shape, axes.shape, loading.shape[1]
    # Each variable is a row of loadings on [1, δ, the start's own noise, all shocks].
    state, rows = np.hstack([start.mean, axes, np.eye(b), np.zeros((b, periods * k))]), []
    for t in range(periods):
        joint = transition @ state
        joint[:, :1] += intercept
        joint[:, 1 + q + b + t * k :][:, :k] += loading
        rows.append(joint[:p])
        state = joint[p:]
    seen = np.isfinite(data.ravel())
    mean, X, first, shocks = np.split(np.vstack(rows)[seen], [1, 1 + q, 1 + q + b], axis=1)
    covariance = first @ start.covariance @ first.T + shocks @ shocks.T
    error = data.ravel()[seen] - mean[:, 0]
    weighted = np.linalg.solve(covariance, X)
    residual = error - X @ np.linalg.solve(X.T @ weighted, weighted.T @ error)
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(X.T @ weighted)[1]
    squares = residual @ np.linalg.solve(covariance, residual)
    return float(-(seen.sum() * np.log(2 * np.pi) + determinants + squares) / 2)
