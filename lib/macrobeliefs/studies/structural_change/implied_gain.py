"""How much log likelihood an estimate should gain over the true values, judged without its sample.

In a sample whose maximum is at θ, the gain L(θ) - L(θ₀) is to second order the Kullback-Leibler
divergence E[L(θ) - L(θ₀)], with the expectation over samples drawn at θ. So a paper's estimates
can be checked against the likelihoods that it prints, although its sample is unknown.
"""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.failures import OK
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.storage.files import write_text

_SAMPLES = 400


def divergence(
    likelihood: TimelineLikelihood, estimate: Mapping[str, float], rng: np.random.Generator
) -> float:
    """Of the true values from an estimate. NaN if that is incomplete, or has no solution."""
    point = np.array([estimate.get(name, math.nan) for name in likelihood.priors])
    if np.isnan(point).any() or likelihood.evaluate(point[None])[1][0] != OK:
        return math.nan
    both = np.array([likelihood.start, point])
    samples = (likelihood.simulate(point, rng) for _ in range(_SAMPLES))
    return float(np.diff([likelihood.with_data(data).evaluate(both)[0] for data in samples]).mean())


def implied_gains(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimations: dict[str, Estimation],
    published: dict[str, dict[str, float]],
) -> None:
    """A row for each example. Our own estimate, whose gain is known, tries out the method."""
    rows = []
    for name, estimation in estimations.items():
        likelihood = estimation.likelihood()
        assert isinstance(likelihood, TimelineLikelihood)
        estimates = estimation.estimates(), published[name]
        rows.append([name, *(divergence(likelihood, each, rng) for each in estimates)])
    table = pd.DataFrame(rows, columns=["variant", "ours", "published"])
    write_text(outputs[0], table.to_csv(index=False))
