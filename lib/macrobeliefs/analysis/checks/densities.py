"""Each period's log predictive density over the posterior, in all and by observable."""

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrobeliefs.analysis.horizons import affordable
from macrobeliefs.filters.history import History
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats

TOTAL, COMOVEMENT = "(total)", "(comovement)"  # columns, under names that no observable can have
DENSITIES_FILE = "predictive_densities.csv"  # in a variant's folder


def predictive_densities(
    likelihood: ModelLikelihood, draws: Floats, periods: pd.Index
) -> pd.DataFrame:
    """The posterior mean of log p(yₜ | earlier data, θ), for each counted period t.

    Their sum exceeds the log marginal data density by the Kullback–Leibler divergence of the
    posterior from the prior, which is what the model pays for its parameters.

    Args:
        likelihood: With the data.
        draws: From its posterior.
        periods: Of the data, with the presample.

    Returns:
        The column `(total)`, and its parts: each observable's own density, which is zero where it
        is missing, and `(comovement)` for the rest. A timeline has only the total.
    """
    skipped = likelihood.sample.presample
    if not isinstance(likelihood, RegimeLikelihood):
        totals = np.mean([likelihood.by_period(point) for point in draws], axis=0)
        return pd.DataFrame({TOTAL: totals}, periods[skipped:])
    found = []
    for point in affordable(likelihood, draws):
        history = likelihood.history(point)
        joint = history.trace.densities[skipped:]
        if likelihood.model.options.special_start:  # which the history only approximates
            joint = likelihood.by_period(point)
        own = marginal_densities(history)[skipped:]
        found.append(np.column_stack([joint, own, joint - own.sum(axis=1)]))
    columns = [TOTAL, *likelihood.model.observables, COMOVEMENT]
    return pd.DataFrame(np.mean(found, axis=0), periods[skipped:], columns)


def marginal_densities(history: History) -> Floats:
    """(periods, p): each observable's log density, as a mixture over pairs of regimes."""
    (periods, p), trace = history.data.shape, history.trace
    systems = history.systems[:periods]
    systems = systems[:1] if systems[0] is systems[-1] else systems
    # The axes are the period, last period's regime, this period's, and the matrix.
    intercept, slopes, loading = (np.array(x)[:, None, :, :p] for x in zip(*systems, strict=True))
    means = (intercept + slopes @ trace.means[:-1, :, None])[..., 0]
    variances = ((slopes @ trace.covariances[:-1, :, None]) * slopes).sum(axis=-1)
    variances = (variances + (loading**2).sum(axis=-1)).clip(1e-300)
    errors = np.nan_to_num(history.data[:, None, None] - means)
    with np.errstate(over="ignore"):
        logs = -(np.log(2 * np.pi * variances) + errors**2 / variances) / 2
    chances = trace.probabilities[:-1, :, None, None] * history.transitions[:, :, None]
    return np.where(np.isnan(history.data), 0.0, logsumexp(logs, axis=(1, 2), b=chances))
