"""R-hat and effective sample sizes, as in Vehtari and others (2021).

They are tested against ArviZ's, which take seconds to import and treat one parameter at a time.
Draws are arrays of (chains, draws, parameters), or of (chains, steps, walkers, parameters).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from macrobeliefs.numerics.compiled import Floats

LARGEST_R_HAT = 1.01
SMALLEST_ESS = 400


class Diagnostics(NamedTuple):
    """For each parameter."""

    r_hat: Floats
    ess_bulk: Floats
    ess_tail: Floats

    @property
    def converged(self) -> np.ndarray:
        return (self.r_hat <= LARGEST_R_HAT) & (self.ess_bulk >= SMALLEST_ESS)


def diagnose(draws: Floats, tails: bool = True) -> Diagnostics:
    """R-hat compares early with late steps, so that it sees walkers that all drift together."""
    tail = effective_size(by_walker(draws), "tail") if tails else np.full(draws.shape[-1], np.nan)
    return Diagnostics(r_hat(by_time(draws)), effective_size(by_walker(draws)), tail)


def by_time(draws: Floats) -> Floats:
    """(chains, steps, walkers, ...) as (chains, draws, ...), one step after another."""
    return draws.reshape(len(draws), -1, *draws.shape[3:])


def by_walker(draws: Floats) -> Floats:
    """The same with one walker after another, so that neighbours show their dependence."""
    return by_time(draws.swapaxes(1, 2))


def effective_size(draws: Floats, method: str = "bulk") -> Floats:
    """Each parameter's effective sample size: "bulk", "tail" (5% and 95%) or "mean"."""

    def of(x: Floats) -> float:
        if method == "tail":
            return min(
                _effective(_halves(x <= q).astype(float)) for q in np.quantile(x, [0.05, 0.95])
            )
        return _effective(_normal_scores(_halves(x)) if method == "bulk" else _halves(x))

    return np.array([1.0 if _is_stuck(x) else of(x) for x in np.moveaxis(draws, 2, 0)])


def r_hat(draws: Floats) -> Floats:
    """Each parameter's rank-normalised, split R-hat: the worse of location and spread."""

    def of(x: Floats) -> float:
        both = x, np.abs(x - np.median(x))
        return max(_variance_ratio(_normal_scores(part)) for part in both) ** 0.5

    return np.array([np.inf if _is_stuck(x) else of(_halves(x)) for x in np.moveaxis(draws, 2, 0)])


def _is_stuck(x: Floats) -> bool:
    return x.shape[1] < 4 or not (np.ptp(x, axis=1) > 0).all()


def _halves(x: Floats) -> Floats:
    half = x.shape[1] // 2
    return np.concatenate([x[:, :half], x[:, -half:]])


def _normal_scores(x: Floats) -> Floats:
    _, places, counts = np.unique(x.ravel(), return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return ndtri((ranks - 3 / 8) / (x.size + 1 / 4))[places].reshape(x.shape)


def _variance_ratio(x: Floats) -> float:
    """The variance of all chains together over that within them."""
    within = x.var(axis=1, ddof=1).mean()
    return (x.var(axis=1).mean() + x.mean(axis=1).var(ddof=1)) / within if within else np.inf


def _effective(x: Floats) -> float:
    """From Geyer's sums of pairs of autocorrelations, while they stay positive and falling."""
    length = x.shape[1]
    if np.ptp(x) < 1e-15:
        return x.size
    padded = 1 << (2 * length - 1).bit_length()
    waves = np.fft.rfft(x - x.mean(axis=1, keepdims=True), padded)
    covariances = np.fft.irfft((np.abs(waves) ** 2).mean(axis=0))[:length] / length
    total = covariances[0] + x.mean(axis=1).var(ddof=1)
    correlations = 1 - (covariances[0] * length / (length - 1) - covariances) / total
    correlations[0] = 1
    pairs = correlations[: max((length - 1) // 2, 1) * 2].reshape(-1, 2).sum(axis=1)
    count = int(np.argmax(np.append(pairs[:-1], 0) <= 0))
    time = 2 * np.minimum.accumulate(pairs[:count]).sum() - 1 + max(correlations[2 * count], 0)
    return x.size / max(time, 1 / np.log10(x.size))
