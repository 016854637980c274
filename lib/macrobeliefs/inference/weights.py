"""Importance weights."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers


def relative_weights(logs: Floats) -> Floats:
    return np.exp(logs - logs.max())


def effective_count(weights: Floats) -> float:
    """How many equally weighted draws are worth as much (Kish 1965)."""
    return weights.sum() ** 2 / (weights @ weights)


def systematic_resample(weights: Floats, rng: np.random.Generator, count: int = 0) -> Integers:
    """`count` indices, or one for each weight. Each comes as often as it should, ± 1."""
    ladder, count = np.cumsum(weights), count or len(weights)
    return np.searchsorted(ladder, (np.arange(count) + rng.random()) / count * ladder[-1])
