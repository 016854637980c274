"""The rule F x(+k) = a + βᵏ⁺¹ (x(-1) - a), whose mean a and autocorrelation β agents learn.

With d = x - a, and the old a and β on the right,

    r ← r + g (d² - r),    β ← β + (g / r) (d (x(-1) - a) - β d²),    a ← a + g d.

See Hommes, Mavromatis, Özden and Zhu (2023), Behavioral learning equilibria in New Keynesian
models.
"""

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel
from macrobeliefs.schemes.shared.learners.forecasts import FORECAST, HORIZON, PLACE, TARGET

# The first columns of the coefficients. The variance r is the first column of the moments.
MEAN, SLOPE, INTERCEPT = range(3)


def autoregression_series(targets: list[str]) -> dict[str, tuple[int, int]]:
    columns = {"1": INTERCEPT, "{}(-1)": SLOPE, "mean": MEAN}
    return {
        f"belief.{name}.{regressor.format(name)}": (i, j)
        for i, name in enumerate(targets)
        for regressor, j in columns.items()
    }


@inner_kernel
def believe(
    beliefs: Floats, variances: Floats, mean: float, variance: float, lagged: float
) -> None:
    """Match a target's rows to its mean, its variance and its first autocovariance."""
    beliefs[MEAN], variances[0] = mean, variance
    beliefs[SLOPE] = lagged / variance if variance > 1e-26 else 0.0
    beliefs[INTERCEPT] = mean * (1 - beliefs[SLOPE])


@inner_kernel
def revise(beliefs: Floats, variances: Floats, before: float, now: float, gain: float) -> None:
    """Update a target's rows in place."""
    mean, slope = beliefs[MEAN], beliefs[SLOPE]
    gap = now - mean
    variances[0] += gain * (gap * gap - variances[0])
    if variances[0] > 1e-26:
        beliefs[SLOPE] += gain / variances[0] * gap * (before - mean - slope * gap)
    beliefs[MEAN] += gain * gap
    beliefs[INTERCEPT] = beliefs[MEAN] * (1 - beliefs[SLOPE])


@inner_kernel
def add_autoregressions(
    terms: Integers, sizes: Floats, coefficients: Floats, shares: int, weights: Floats
) -> None:
    """`shares` is the column of the coefficients with the share that uses this rule, or -1."""
    for e in range(len(terms)):
        if terms[e, TARGET] >= 0:
            beliefs = coefficients[terms[e, TARGET]]
            size = sizes[e] * (beliefs[shares] if shares >= 0 else 1.0)
            kept = beliefs[SLOPE] ** (terms[e, HORIZON] + 1)
            weights[terms[e, FORECAST], 0] += size * (1 - kept) * beliefs[MEAN]
            weights[terms[e, FORECAST], 1 + terms[e, PLACE]] += size * kept
