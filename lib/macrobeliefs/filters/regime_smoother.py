"""Kim's smoother for regimes, states and shocks, with the work of all periods done at once."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kim import Trace
from macrobeliefs.filters.system import System
from macrobeliefs.numerics.compiled import Floats

_NEGLIGIBLE = 1e-100  # the probability below which the filter does not follow a regime


class SmoothedRegimes(NamedTuple):
    """Given all the data. The means are also given the regime of the period."""

    probabilities: Floats  # (periods, h)
    before: Floats  # (periods, h, b): the state with which the period begins
    noise: Floats  # (periods, h, k + p): shocks, then measurement errors, in deviations


def regime_smoother(
    system: System, transitions: Floats, data: Floats, trace: Trace
) -> SmoothedRegimes:
    """`system` has a further first axis, for the periods or of length one.

    As in Kim (1994), later data are taken to say nothing more about last period's regime once this
    period's is known; this period's own data do count. Along each pair of regimes, the data after
    t move the filtered state by P r, and r follows the recursion of the Kalman smoother (Durbin and
    Koopman 2012, section 4.4). With one regime, that is exact.

    The axes below are the period, last period's regime and this period's.
    """
    (periods, p), seen = data.shape, np.isfinite(data)[:, None, None, :, None]
    intercept, transition, loading = (part[:, None] for part in system)
    Z, H = transition[..., :p, :] * seen, loading[..., :p, :] * seen
    T, R = transition[..., p:, :], loading[..., p:, :]
    mean, P = trace.means[:-1, :, None], trace.covariances[:-1, :, None]

    errors = np.where(seen, data[:, None, None, :, None] - intercept[..., :p, :] - Z @ mean, 0.0)
    PZ = P @ _turned(Z)
    F = Z @ PZ + H @ _turned(H) + np.eye(p) * ~seen
    prior = trace.probabilities[:-1, :, None] * transitions
    sign, log_determinant = np.linalg.slogdet(F)
    is_followed = (prior > _NEGLIGIBLE) & (sign > 0)
    F[~is_followed] = np.eye(p)
    solved = np.linalg.solve(F, np.concatenate([errors, _turned(T @ PZ + R @ _turned(H))], -1))
    scaled, gains = solved[..., :1], solved[..., 1:]

    logs = np.log(prior.clip(_NEGLIGIBLE)) - (log_determinant + (errors * scaled).sum((3, 4))) / 2
    logs[~is_followed] = -np.inf
    back = np.exp(logs - logs.max(axis=1, keepdims=True).clip(-1e300))
    back /= back.sum(axis=1, keepdims=True).clip(1e-300)

    own, carried = _turned(Z) @ scaled, _turned(Z) @ gains
    np.subtract(_turned(T), carried, out=carried)
    probabilities, r = trace.probabilities.copy(), np.zeros_like(trace.means)
    pulls = np.empty_like(own)
    for t in range(periods - 1, -1, -1):
        pairs = back[t] * probabilities[t + 1]
        probabilities[t], pulls[t] = pairs.sum(axis=1), own[t] + carried[t] @ r[t + 1]
        pairs /= np.maximum(probabilities[t, :, None], 1e-300)
        r[t, :, :, 0] = (pairs[:, None] @ pulls[t, ..., 0])[:, 0]

    later = r[1:, None]
    noise = _turned(H) @ (scaled - gains @ later) + _turned(R) @ later
    means = ((back[..., None] * x[..., 0]).sum(axis=1) for x in (mean + P @ pulls, noise))
    return SmoothedRegimes(probabilities[1:], *means)


def _turned(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)
