"""Equation (22) as printed, which counts every observation twice."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.schemes.learning import LeastSquaresLearning
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood


class _CountedTwice(LearningLikelihood):
    """The whole sample's likelihood times those of its parts. All else is the whole sample's."""

    def __init__(self, whole: ModelLikelihood, parts: Sequence[ModelLikelihood]) -> None:
        vars(self).update(vars(whole))
        self.terms = [whole, *parts]

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        totals, codes = zip(*(term.evaluate_values(values) for term in self.terms), strict=True)
        return np.sum(totals, axis=0), np.max(codes, axis=0)


def whole_and_parts(
    model: Model, variant: Variant, frame: pd.DataFrame, reference: Mapping[str, float]
) -> ModelLikelihood:
    """`learning.gain` is the whole sample's. Each date of `gain_from` starts a part."""
    learning = variant.scheme
    assert isinstance(learning, LeastSquaresLearning)

    def constant(gain: Any, **changes: Any) -> Variant:
        own = learning.model_copy(update={"gain": gain, "gain_from": {}})
        return variant.model_copy(update={"learning": own, **changes})

    whole = build_likelihood(model, constant(learning.gain), frame, reference)
    fitted = model.calibrated(
        {n: x for n, x in whole.model.values.items() if n not in model.priors}
    )
    firsts = [*(frame.index.get_loc(period) for period in learning.gain_from), len(frame)]
    parts = [
        build_likelihood(
            fitted, constant(gain, exogenous_var=None), frame.iloc[first:stop], reference
        )
        for gain, first, stop in zip(learning.gain_from.values(), firsts, firsts[1:], strict=False)
    ]
    return _CountedTwice(whole, parts)
