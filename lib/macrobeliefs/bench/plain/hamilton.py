"""Hamilton's filter and Kim's smoother, as a textbook has them."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats


def textbook_hamilton(
    densities: Floats, transition: Floats, initial: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each period's log density, and the filtered and smoothed probabilities of the regimes.

    `densities` are not in logs here, so an outlier can make them underflow.
    """
    predicted, filtered = np.empty_like(densities), np.empty_like(densities)
    totals = np.empty(len(densities))
    for t, density in enumerate(densities):
        predicted[t] = filtered[t - 1] @ transition if t else initial
        totals[t] = predicted[t] @ density
        filtered[t] = predicted[t] * density / totals[t]
    smoothed = filtered.copy()
    for t in reversed(range(len(densities) - 1)):
        smoothed[t] *= transition @ (smoothed[t + 1] / predicted[t + 1])
    return np.log(totals), filtered, smoothed
