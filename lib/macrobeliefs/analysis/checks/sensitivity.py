"""How a marginal data density changes with the prior, from the draws that are at hand."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from macrobeliefs.inference.weights import effective_count, relative_weights
from macrobeliefs.model.priors import Prior, make_prior
from macrobeliefs.numerics.compiled import Floats

FACTORS = {"tighter": 0.5, "wider": 2.0}  # on the prior's standard deviation

_HEAVY_TAIL = 0.7
_FEWEST_EFFECTIVE = 50
_BATCHES = 20


class Reweighted(NamedTuple):
    change: float  # of the log marginal data density; NaN if there is a doubt
    standard_error: float
    effective_draws: float
    pareto_k: float
    doubt: str


def rescaled(prior: Prior, factor: float) -> Prior:
    """The prior with the same family, mean and bounds, and `factor` times its standard deviation.

    It is widened no further than its density stays finite at the edges, since the mass would else
    move onto them. One without a finite standard deviation stays as it is.
    """
    if prior.shape == "flat" or not math.isfinite(prior.sd):
        return prior
    sd, low, high = factor * prior.sd, prior.shift, prior.shift + prior.scale
    if prior.shape in ("normal", "uniform"):
        new = make_prior(prior.shape, prior.mean, sd)
        is_cut = prior.shape == "normal" or (prior.lower, prior.upper) != (low, high)
        return new.within(prior.lower, prior.upper) if is_cut else new
    widest = prior.mean - low if prior.shape in ("gamma", "weibull") else math.inf
    if prior.shape == "beta":
        nearer = min(prior.mean - low, high - prior.mean) / prior.scale
        widest = prior.scale * nearer * math.sqrt((1 - nearer) / (1 + nearer))
    sd = min(sd, max(widest, prior.sd))
    new = make_prior(prior.shape, prior.mean, sd, low, high if prior.shape == "beta" else None)
    return replace(new, lower=prior.lower, upper=prior.upper)


def reweighted(
    draws: Mapping[str, Floats],
    priors: Mapping[str, Prior],
    others: Mapping[str, Prior],
    effective_draws: float,
) -> Reweighted:
    """log p̃(data) - log p(data) = log E[p̃(θ) / p(θ) | data], for another prior p̃.

    The mean is unreliable if few draws carry it, or if the weights have a tail as heavy as a Pareto
    distribution's with a shape above 0.7. See Vehtari, Simpson, Gelman, Yao and Gabry (2024),
    Pareto smoothed importance sampling.

    Args:
        draws: Each parameter's (chains, draws), under `priors`.
        priors, others: The priors of the estimation, and new ones for some of the parameters.
        effective_draws: The effective sample size of the draws.
    """
    if all(new == priors[name] for name, new in others.items()):
        return _doubtful("the priors cannot be changed in this way")
    for name, new in others.items():
        if new.lower < priors[name].lower or new.upper > priors[name].upper:
            return _doubtful(f"no draw of {name} can lie in the added range")
    logs = np.sum(
        [new.log_density(draws[x]) - priors[x].log_density(draws[x]) for x, new in others.items()],
        axis=0,
    )
    if not np.isfinite(logs.max()):
        return _doubtful("no draw lies where the new prior has its mass")
    weights = relative_weights(logs)
    count, shape = effective_count(weights) * effective_draws / len(logs), pareto_shape(weights)
    if count < _FEWEST_EFFECTIVE:
        return _doubtful(f"only {int(count)} effective draws remain", count, shape)
    if shape > _HEAVY_TAIL:
        return _doubtful(f"the weights have a heavy tail (Pareto k = {shape:.1f})", count, shape)
    means = [batch.mean() for batch in np.array_split(weights, _BATCHES)]
    error = np.std(means, ddof=1) / math.sqrt(_BATCHES) / weights.mean()
    return Reweighted(float(logsumexp(logs) - math.log(len(logs))), error, count, shape, "")


def _doubtful(doubt: str, count: float = math.nan, shape: float = math.nan) -> Reweighted:
    return Reweighted(math.nan, math.nan, count, shape, doubt)


def pareto_shape(weights: Floats) -> float:
    """Of the largest weights, by the estimator of Zhang and Stephens (2009) with a weak prior."""
    size = math.ceil(min(len(weights) / 5, 3 * math.sqrt(len(weights))))
    threshold, *largest = np.sort(weights)[-size - 1 :]
    tail = np.array([weight - threshold for weight in largest if weight > threshold])
    if (n := len(tail)) < 5:
        return -math.inf  # the weights have a ceiling
    m = 30 + int(math.sqrt(n))
    quartile = tail[int(n / 4 + 0.5) - 1]
    rates = 1 / tail[-1] + (1 - np.sqrt(m / (np.arange(m) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-np.outer(rates, tail)).mean(axis=1)
    rate = softmax(n * (np.log(-rates / shapes) - shapes - 1)) @ rates
    return float((np.log1p(-rate * tail).sum() + 5) / (n + 10))
