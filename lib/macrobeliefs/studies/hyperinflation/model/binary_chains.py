"""Regimes made of independent two-state Markov chains, started at their ergodic distribution.

`stays[2c + s]` is the probability that chain c stays in its state s. With n chains there are 2ⁿ
regimes, counted in binary with the first chain as the highest digit: 00, 01, 10, 11.
"""

import numpy as np

from macrobeliefs.filters.hamilton import hamilton_filter, hamilton_smoother
from macrobeliefs.numerics.compiled import Floats, kernel


@kernel
def joint_chain(stays: Floats) -> tuple[Floats, Floats]:
    """The regimes' transition matrix, from row to column, and their ergodic distribution."""
    chains = len(stays) // 2
    h = 1 << chains
    transition, ergodic = np.ones((h, h)), np.ones(h)
    for c in range(chains):
        digit = chains - 1 - c
        for i in range(h):
            s = (i >> digit) & 1
            own, other = stays[2 * c + s], stays[2 * c + 1 - s]
            ergodic[i] *= (1 - other) / ((1 - own) + (1 - other))
            for j in range(h):
                transition[i, j] *= own if (j >> digit) & 1 == s else 1 - own
    return transition, ergodic


@kernel
def score_chains(log_densities: Floats, stays: Floats, slopes: Floats) -> tuple[float, Floats]:
    """The log likelihood and its gradient by `log_densities`. Adds that by `stays` to `slopes`."""
    transition, ergodic = joint_chain(stays)
    run = hamilton_filter(log_densities, transition, ergodic)
    smoothed, moves = hamilton_smoother(run, transition)
    chains = len(stays) // 2
    for c in range(chains):
        digit = chains - 1 - c
        for i in range(len(ergodic)):
            s = (i >> digit) & 1
            own, other = 2 * c + s, 2 * c + 1 - s
            leaving = (1 - stays[own]) + (1 - stays[other])
            slopes[own] += smoothed[0, i] / leaving
            slopes[other] += smoothed[0, i] * (1 / leaving - 1 / (1 - stays[other]))
            for j in range(len(ergodic)):
                stayed = (j >> digit) & 1 == s
                slopes[own] += moves[i, j] / (stays[own] if stayed else stays[own] - 1)
    return run.by_period.sum(), smoothed


def draw_regimes(stays: Floats, periods: int, rng: np.random.Generator) -> list[int]:
    transition, chances = joint_chain(stays)
    regimes = []
    for draw in rng.random(periods):
        regimes.append(int(np.searchsorted(np.cumsum(chances[:-1]), draw)))
        chances = transition[regimes[-1]]
    return regimes
