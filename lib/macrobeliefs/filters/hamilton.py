"""Hamilton's filter and its smoother, for hidden regimes that follow a Markov chain.

There are T periods and h regimes. `log_densities[t, k]` is the log density of period t's data,
given the earlier data and regime k. `transition[i, j]` is the probability of going from i to j.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel

_TINY = 1e-200  # a smaller probability may have lost terms to underflow, and is redone in logs


class Filtered(NamedTuple):
    by_period: Floats  # (T,) log density of each period, given those before it
    log_predicted: Floats  # (T, h) log probability of each regime, given the earlier periods
    log_filtered: Floats  # (T, h) the same, given this period too
    filtered: Floats  # (T, h)


class Smoothed(NamedTuple):
    """By Fisher's identity these give the likelihood's gradient.

    `probabilities` is its derivative by `log_densities`, and `moves` by log `transition`.
    """

    probabilities: Floats  # (T, h) of each regime, given all periods
    moves: Floats  # (h, h) the expected number of moves from i to j


@kernel
def hamilton_filter(log_densities: Floats, transition: Floats, initial: Floats) -> Filtered:
    """`initial` is the first period's distribution of regimes.

    A period that no regime can explain gets -inf, and leaves the probabilities as predicted.
    """
    periods, h = log_densities.shape
    by_period, filtered = np.empty(periods), np.empty((periods, h))
    log_predicted, log_filtered = np.empty((periods, h)), np.empty((periods, h))
    for t in range(periods):
        top = -np.inf
        for j in range(h):
            chance = initial[j] if t == 0 else 0.0
            for i in range(h if t else 0):
                chance += filtered[t - 1, i] * transition[i, j]
            log_chance = np.log(chance)
            if t and chance < _TINY:
                log_chance = -np.inf
                for i in range(h):
                    term = log_filtered[t - 1, i] + np.log(transition[i, j])
                    log_chance = np.logaddexp(log_chance, term)
            log_predicted[t, j] = log_chance
            log_filtered[t, j] = log_chance + log_densities[t, j]
            top = max(top, log_filtered[t, j])
        if top == -np.inf:
            by_period[t] = -np.inf
            for j in range(h):
                log_filtered[t, j] = log_predicted[t, j]
                filtered[t, j] = np.exp(log_predicted[t, j])
            continue
        total = 0.0
        for j in range(h):
            filtered[t, j] = np.exp(log_filtered[t, j] - top)
            total += filtered[t, j]
        by_period[t] = top + np.log(total)
        for j in range(h):
            filtered[t, j] /= total
            log_filtered[t, j] -= by_period[t]
    return Filtered(by_period, log_predicted, log_filtered, filtered)


@kernel
def hamilton_smoother(run: Filtered, transition: Floats) -> Smoothed:
    """Go back through a run of the filter (Kim, 1994)."""
    filtered, log_filtered, log_predicted = run.filtered, run.log_filtered, run.log_predicted
    periods, h = filtered.shape
    smoothed, moves = np.zeros((periods, h)), np.zeros((h, h))
    for j in range(h if periods else 0):
        smoothed[-1, j] = filtered[-1, j]
    for t in range(periods - 2, -1, -1):
        for j in range(h):
            later, chance = smoothed[t + 1, j], 0.0
            if later == 0:
                continue
            for i in range(h):
                chance += filtered[t, i] * transition[i, j]
            for i in range(h):
                if chance < _TINY:
                    log_move = log_filtered[t, i] + np.log(transition[i, j])
                    move = later * np.exp(log_move - log_predicted[t + 1, j])
                else:
                    move = later / chance * filtered[t, i] * transition[i, j]
                smoothed[t, i] += move
                moves[i, j] += move
    return Smoothed(smoothed, moves)
