"""The switching model's usual likelihood, with a start that has been searched for."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.studies.uk_switching.screening import screened_starts

_DRAWS = 1200


def screened(
    model: Model, variant: Variant, frame: pd.DataFrame, reference: Mapping[str, float]
) -> ModelLikelihood:
    """The parameters that `reference` lacks start at their best values, given its estimates.

    A likelihood must be the same in every job, so the draws do not follow the run's seed.
    """
    likelihood = build_likelihood(model, variant, frame, reference)
    lacking, rng = model.priors.keys() - reference.keys(), np.random.default_rng(0)
    if not (reference and lacking):
        return likelihood
    starts = screened_starts(Posterior(likelihood), lacking, _DRAWS, rng) or [likelihood.start]
    best = dict(zip(likelihood.priors, starts[0], strict=True))
    return build_likelihood(model, variant, frame, best)
