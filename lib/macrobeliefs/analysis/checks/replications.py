"""Posterior predictive checks: would the model have produced data like these?"""

import numpy as np
import pandas as pd

from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.numerics.compiled import Floats

LAGS = (1, 4)
STATISTICS = ["standard deviation", *(f"autocorrelation at lag {lag}" for lag in LAGS)]
COLUMNS = ["statistic", "variable", "data", "q05", "median", "q95", "p_value", "exploded"]
CHECKS_FILE = "predictive_checks.csv"  # in a variant's folder

_EXPLODED = 1e3  # times the standard deviation of the data


def predictive_checks(
    likelihood: ModelLikelihood, draws: Floats, rng: np.random.Generator
) -> pd.DataFrame:
    """Statistics T of the data, beside those of one simulated sample for each posterior draw.

    The samples have the data's length and gaps, and the presample counts in neither. `p_value` is
    P(T(simulated) ≥ T(data)), so a value near zero or one shows a feature that the model misses.
    See Gelman, Meng and Stern (1996), Posterior predictive assessment of model fitness.

    `exploded` is the share of samples with over a thousand times the data's standard deviation.
    They count as infinitely volatile, and have no autocorrelations.
    """
    skipped = likelihood.sample.presample
    data = likelihood.sample.data[skipped:]
    with np.errstate(all="ignore"):
        samples = np.array([likelihood.simulate(point, rng)[skipped:] for point in draws])
        actual, simulated = (statistics(x, np.isfinite(data)) for x in (data[None], samples))
    exploded = (simulated[:, 0] > _EXPLODED * actual[0, 0]).any(axis=1)
    exploded |= ~np.isfinite(samples).all(axis=(1, 2))
    simulated[exploded, 0], simulated[exploded, 1:] = np.inf, np.nan
    rows = []
    for i, statistic in enumerate(STATISTICS):
        for j, variable in enumerate(likelihood.model.observables):
            seen, values = actual[0, i, j], simulated[:, i, j]
            found = [np.nan] * 4
            if len(values := values[~np.isnan(values)]) and np.isfinite(seen):
                quantiles = np.quantile(values, [0.05, 0.5, 0.95], method="nearest")
                found = [*quantiles, (values >= seen).mean()]
            rows.append([statistic, variable, seen, *found, exploded.mean()])
    return pd.DataFrame(rows, columns=COLUMNS)


def statistics(samples: Floats, seen: np.ndarray) -> Floats:
    """(samples, `STATISTICS`, p), from the cells (periods, p) that are seen."""
    means = np.where(seen, samples, 0).sum(axis=1, keepdims=True) / seen.sum(axis=0)
    centred = np.where(seen, samples - means, 0)
    squares = (centred**2).sum(axis=1)
    found = [np.sqrt(squares / (seen.sum(axis=0) - 1))]
    for lag in LAGS:
        pairs = (seen[lag:] & seen[:-lag]).sum(axis=0)
        # As many terms as without gaps, which gives the usual estimator where there are none.
        scale = (seen.sum(axis=0) - lag) / np.where(pairs > 1, pairs, np.nan)
        found.append(scale * (centred[:, lag:] * centred[:, :-lag]).sum(axis=1) / squares)
    return np.stack(found, axis=1)
