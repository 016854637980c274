"""Savage and Dickey's ratio (Dickey 1971), as a check on two marginal data densities.

If one model is another with φ fixed at φ₀, and their other priors are the same, then

    p(data | small) / p(data | large) = p(φ₀ | data, large) / p(φ₀ | large).

The posterior density comes from the large model's draws alone, as the mean of
w(φ | θ) p(θ, φ₀ | data) / p(θ, φ | data) for a normal density w (Chen 1994).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from macrobeliefs.inference.evidence.estimators import Estimate, LogMean
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats

_MOST_DRAWS = 4000
_ALLOWED = 0.3  # besides three standard errors
_PRECISE = 0.2  # a standard error that can itself be trusted
_VISIBLE = 0.02  # the density at φ₀, in standard deviations of φ, at which draws must come near it


class Check(NamedTuple):
    log_ratio: float
    standard_error: float
    outcome: str  # "agrees", "disagrees", or "out of reach" if φ₀ lies too far in a tail


def savage_dickey(
    large: Posterior, draws: Floats, fixed: Mapping[str, float], expected: Estimate
) -> Check:
    """`draws` are (chains, draws, parameters), and `expected` the small less the large log MDD."""
    draws = draws[:, :: max(draws[..., 0].size // _MOST_DRAWS, 1)]
    points, own = np.concatenate(draws), [large.names.index(name) for name in fixed]
    free, nested = large.to_free(points), points.copy()
    nested[:, own] = list(fixed.values())

    given = np.column_stack([np.ones(len(free)), np.delete(free, own, axis=1)])
    residuals = free[:, own] - given @ np.linalg.lstsq(given, free[:, own])[0]
    covariance = 0.5 * np.atleast_2d(np.cov(residuals.T))  # thin tails keep the variance finite
    squares = (residuals * np.linalg.solve(covariance, residuals.T).T).sum(axis=1)
    log_w = -(squares + np.linalg.slogdet(2 * np.pi * covariance)[1]) / 2
    log_w -= large.transform(free)[1][:, own].sum(axis=1)

    terms = log_w + large.log_posterior(nested) - large.log_posterior(points)
    density = LogMean.of(terms.reshape(draws.shape[:2]))
    prior = sum(large.priors[i].log_density(nested[:1, i])[0] for i in own)
    found, error = float(density.log - prior), float(np.sqrt(density.variance))
    implied = expected.log_mdd + prior + np.log(points[:, own].std(axis=0)).sum()
    if not (error < _PRECISE or implied > np.log(_VISIBLE)):
        return Check(found, error, "out of reach")
    allowed = _ALLOWED + 3 * np.hypot(error, expected.standard_error)
    return Check(
        found, error, "agrees" if abs(found - expected.log_mdd) <= allowed else "disagrees"
    )
