"""Independent estimates of one marginal data density, and whether they agree."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from macrobeliefs.inference.evidence.estimators import Estimate, differ


def agree(estimates: Sequence[Estimate]) -> bool:
    return not any(differ(first, second) for first, second in combinations(estimates, 2))


def combined(estimates: Sequence[Estimate], others: Sequence[Estimate] = ()) -> Estimate:
    """Their mean. Its error is at least its distance from any of them, or of `others`."""
    values, errors = np.array(estimates).T
    if len(estimates) == 1 and not others:
        return estimates[0]
    spread = np.abs(np.array([*estimates, *others])[:, 0] - values.mean()).max()
    simulated = np.sqrt((errors**2).sum()) / len(errors)
    return Estimate(float(values.mean()), float(np.maximum(simulated, spread)))
