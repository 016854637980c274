"""Importance weights."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers


def relative_weights(logs: Floats) -> Floats:
    return np.exp(logs - logs.max())


def effective_count(weights: Floats) -> float:
    """How many equally weighted draws are worth as much (Kish 1965)."""
    return weights.sum() ** 2 / (weights @ weights)


def systematic_resample(weights: Floats, rng: np.random.Generator) -> Integers:
    """As many indices as weights, each as often as its weight asks, give or take one."""
    ladder = np.cumsum(weights)
    return np.searchsorted(
        ladder, (np.arange(len(ladder)) + rng.random()) / len(ladder) * ladder[-1]
    )
