"""The predictive distribution of the observables several periods after the data."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from macrobeliefs.filters.simulation import draw_regimes
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.likelihoods.trends import TrendLikelihood
from macrobeliefs.numerics.compiled import Floats

_REGIME_PATHS = 4  # for each draw of the parameters
_MOST_WORK = 2e9  # multiplications in the filter, for all draws
_FEWEST_DRAWS = 20
_EXPLODED = 1e6  # times the usual variance of a one-step forecast


def predictions_ahead(
    likelihood: RegimeLikelihood, draws: Floats, horizon: int, rng: np.random.Generator
) -> list[Prediction]:
    """For 1 to `horizon` periods ahead, a normal for each draw and each path of regimes.

    Each normal has the moments of simulated economies, in which any beliefs go on updating. Their
    random numbers have a mean of exactly zero and a covariance of exactly one. So the moments are
    exact wherever the laws of motion do not depend on the shocks. A normal is left out once its
    economies have exploded.
    """
    noise = cache(partial(_balanced_noise, rng))
    with np.errstate(all="ignore"):
        found = [_moments(likelihood, point, horizon, noise, rng) for point in draws]
    means, covariances = (np.concatenate(part, axis=1) for part in zip(*found, strict=True))
    variances = np.trace(covariances, axis1=2, axis2=3)
    stable = variances < _EXPLODED * np.median(variances[0])
    return [
        Prediction(kept[kept] / max(kept.sum(), 1), mean[kept], covariance[kept])
        for kept, mean, covariance in zip(stable, means, covariances, strict=True)
    ]


def affordable(likelihood: RegimeLikelihood, draws: Floats) -> Floats:
    """Evenly spaced draws: all, unless the state is so large that filtering them takes long."""
    periods, regimes, states, _ = likelihood.history(draws[0]).trace.means.shape
    count = max(_MOST_WORK / (periods * regimes**2 * max(states, 1) ** 3), _FEWEST_DRAWS)
    return draws[:: math.ceil(len(draws) / count)]


def _balanced_noise(rng: np.random.Generator, size: int) -> Floats:
    """(paths, size), in antithetic pairs."""
    half = np.linalg.qr(rng.standard_normal((size + 8, size)))[0] * np.sqrt(size + 8)
    return np.vstack([half, -half])


def _moments(
    likelihood: RegimeLikelihood,
    point: Floats,
    horizon: int,
    noise_of: Callable[[int], Floats],
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Means (horizon, regime paths, p) and covariances (horizon, regime paths, p, p)."""
    history, program = likelihood.history(point), likelihood.program
    trace, p, k = history.trace, len(program.observed), program.shocks
    count, b = _REGIME_PATHS if likelihood.regimes[1:] else 1, trace.means.shape[2]
    noise = rng.permutation(noise_of(b + horizon * k), axis=1)
    chain = history.transitions, trace.probabilities[-1]
    first, *regimes = np.transpose([draw_regimes(*chain, horizon + 1, rng) for _ in range(count)])
    variances, axes = np.linalg.eigh(trace.covariances[-1, first])
    state = trace.means[-1, first] + (axes * np.sqrt(variances.clip(0))[:, None]) @ noise[:, :b].T
    state = state.swapaxes(1, 2).reshape(count * len(noise), b)
    errors, onward = history.systems[-1].loading[:, :p, k:], likelihood.onward(point, len(state))
    means, covariances = np.empty((horizon, count, p)), np.empty((horizon, count, p, p))
    for t, regime in enumerate(regimes):
        laws, shocks = onward.laws(), np.tile(noise[:, b + t * k :][:, :k], (count, 1))
        given = np.hstack([np.ones((len(state), 1)), state, shocks])
        if len(laws) == 1:
            outcome = given.reshape(count, len(noise), -1) @ laws[0, regime].swapaxes(1, 2)
        else:
            outcome = laws[np.arange(len(laws)), regime.repeat(len(noise))] @ given[:, :, None]
        outcome = outcome.reshape(len(state), -1)
        before, state = state, np.hstack([outcome[:, program.lagged], outcome[:, program.size :]])
        if t + 1 < horizon:
            onward.advance(before, np.ascontiguousarray(state))
        observed = outcome[:, program.observed].reshape(count, len(noise), p)
        means[t] = observed.mean(axis=1)
        centred = observed - means[t, :, None]
        covariances[t] = centred.swapaxes(1, 2) @ centred / len(noise)
        covariances[t] += errors[regime] @ errors[regime].swapaxes(1, 2)
    if isinstance(likelihood, TrendLikelihood):
        rows = len(history.data) + np.arange(horizon)
        means += likelihood.trend(likelihood.values_at(point), rows)[:, None]
    return means, covariances
