"""Choose and build the likelihood that a variant describes."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import parse_period
from macrobeliefs.estimation.timelines.dating import Calendar, dated
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import regimes_of, rule_design, value_name
from macrobeliefs.likelihoods.base import ModelLikelihood, Sample
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.likelihoods.switching import SwitchingLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.schemes.keys import ExogenousVarSpec, LearningSpec
from macrobeliefs.schemes.learning.likelihood import Learning, LearningLikelihood


def build_likelihood(
    model: Model, variant: Variant, frame: pd.DataFrame, reference: Mapping[str, float]
) -> ModelLikelihood:
    """`model` is the variant's. `reference` is the estimate that it starts from, if any."""
    variance = math.nan if variant.initial_variance is None else variant.initial_variance
    sample = Sample(frame[list(model.observables)].to_numpy(), variant.presample, variance)
    inside = {
        name: reference[name]
        for name, prior in model.priors.items()
        if prior.lower < reference.get(name, math.nan) < prior.upper
    }
    model = replace(model, starts={**model.starts, **inside})
    if variant.exogenous_var:
        model = model.calibrated(_first_stage(model, variant.exogenous_var, frame))
    regimes, premixed = regimes_of(variant), variant.filter == "premixed"
    if variant.timeline:
        return TimelineLikelihood(
            model, sample, dated(variant.timeline, Calendar.of(variant, frame))
        )
    if variant.learning:
        learning = _learning(variant.learning, frame)
        return LearningLikelihood(model, sample, learning, regimes, premixed, reference)
    if variant.regimes or variant.explosive:
        return SwitchingLikelihood(model, sample, regimes, premixed, variant.explosive)
    return RationalLikelihood(model, sample, variant.expectations)


def _learning(spec: LearningSpec, frame: pd.DataFrame) -> Learning:
    later = {
        parse_period(period).ordinal - parse_period(str(frame.index[0])).ordinal: value_name(gain)
        for period, gain in spec.gain_from.items()
    }
    design, gain = rule_design(spec), value_name(spec.gain)
    return Learning(design, gain, later, spec.decreasing, spec.initial, spec.projection, spec.ridge)


def _first_stage(model: Model, block: ExogenousVarSpec, frame: pd.DataFrame) -> dict[str, float]:
    """The VAR's coefficients, and its shocks' deviations and declared correlations.

    A frame with no data yet, as when data are to be simulated, leaves the model file's values.
    """
    values = frame[block.observables].to_numpy()
    whole = np.isfinite(values[1:] + values[:-1]).all(axis=1)
    if not whole.any():
        return {}
    now, before = values[1:][whole], values[:-1][whole]
    slopes = np.linalg.lstsq(before, now, rcond=None)[0].T
    errors = now - before @ slopes.T
    covariance = errors.T @ errors / (len(errors) - len(slopes))
    deviations = np.sqrt(np.diag(covariance))
    fitted = dict(zip(np.ravel(block.coefficients).tolist(), slopes.ravel(), strict=True))
    for i, a in enumerate(block.shocks):
        fitted[a] = deviations[i]
        for j, b in enumerate(block.shocks):
            if f"corr_{a}_{b}" in model.values:
                fitted[f"corr_{a}_{b}"] = covariance[i, j] / (deviations[i] * deviations[j])
    return {name: float(value) for name, value in fitted.items()}
