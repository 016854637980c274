"""The share of each shock in the variance of each variable, or of its forecast errors."""

import numpy as np

from macrobeliefs.analysis.shocks.resting import lasting_axes
from macrobeliefs.filters.moments import stationary_states
from macrobeliefs.filters.system import System
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.solvers.dated import INITIAL
from macrobeliefs.solvers.regimes import ergodic_probabilities

_ROUNDING = 1e-13  # in a response, relative to the largest impact


def variance_shares(likelihood: ModelLikelihood, point: Floats, horizon: int | None) -> Floats:
    """(rows, k), in the errors of forecasts `horizon` periods ahead, or else in the variance.

    Correlated shocks are made independent in the order of their declaration, as in Dynare. Regimes
    switch, from their long-run probabilities on. Beliefs stay as the sample leaves them, and a
    timeline is at its last structure. A variable without a finite, positive variance has NaN.
    """
    by_name = likelihood.laws(point)
    if isinstance(likelihood, TimelineLikelihood):
        reality = likelihood.timeline.reality
        laws, chain = [by_name[reality[max(reality)] if reality else INITIAL]], np.ones((1, 1))
    else:
        assert isinstance(likelihood, RegimeLikelihood)
        laws, chain = list(by_name.values()), likelihood.transitions(point)
    _, T, R = map(np.array, zip(*laws, strict=True))
    states, shares = likelihood.states(laws[0]), ergodic_probabilities(chain)
    if horizon is None:
        moments, is_finite = _stationary(T, R, states, chain)
    else:
        moments, is_finite = _accumulated(T, R, states, chain, horizon - 1), np.array(True)
    before = np.einsum("ij,kiab->kjab", chain, moments, optimize=True)
    variances = ((T @ before) * T).sum(axis=(1, 3)).T.clip(0) + np.tensordot(shares, R**2, 1)
    variances[variances < _ROUNDING**2 * (R**2).max(initial=0)] = 0.0
    totals = variances.sum(axis=1)
    return variances / np.where(is_finite & (totals > 0), totals, np.nan)[:, None]


def _accumulated(T: Floats, R: Floats, states: Integers, chain: Floats, periods: int) -> Floats:
    """E[s s' 1(regime)] (k, h, b, b), after each shock alone has struck for some periods."""
    slopes, impacts = T[:, states], R[:, states].transpose(2, 0, 1)[..., None]
    own = ergodic_probabilities(chain)[:, None, None] * impacts * impacts.swapaxes(2, 3)
    moments = np.zeros_like(own)
    for _ in range(periods):
        before = (chain.T @ moments.reshape(*own.shape[:2], len(states) ** 2)).reshape(own.shape)
        moments = slopes @ before @ slopes.swapaxes(1, 2) + own
    return moments


def _stationary(T: Floats, R: Floats, states: Integers, chain: Floats) -> tuple[Floats, np.ndarray]:
    """The limit of those moments apart from unit roots, and whether each row is free of these."""
    axes, (h, rows, b) = lasting_axes(T[:, states]), T.shape
    others, moments = np.eye(b) - axes @ axes.T, np.zeros((R.shape[2], h, b, b))
    is_finite = abs(T @ axes).max(axis=(0, 2), initial=0) <= 1e-8 * abs(T).max(initial=0)
    for shock in range(len(moments) if b else 0):
        loading = others @ R[:, states, shock : shock + 1]
        system = System(np.zeros((h, b, 1)), others @ T[:, states], loading)
        found, exists = stationary_states(system, chain)
        if not exists:
            return moments, np.zeros(rows, dtype=bool)
        moments[shock] = ergodic_probabilities(chain)[:, None, None] * found.covariance
    return moments, is_finite
