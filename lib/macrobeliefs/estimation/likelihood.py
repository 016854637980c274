"""Build the likelihood that a variant describes."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.timelines.dating import Calendar, dated
from macrobeliefs.estimation.variant import ExogenousVarSpec, Variant
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.diffuse import DiffuseLikelihood
from macrobeliefs.likelihoods.linear import LinearLikelihood
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.likelihoods.trends import TrendLikelihood
from macrobeliefs.model.model import Model


def build_likelihood(
    model: Model, variant: Variant, frame: pd.DataFrame, reference: Mapping[str, float]
) -> ModelLikelihood:
    """`model` is the variant's. `reference` is the estimate that it starts from, if any."""
    inside = {
        name: reference[name]
        for name, prior in model.priors.items()
        if prior.lower < reference.get(name, math.nan) < prior.upper
    }
    model = replace(model, starts={**model.starts, **inside})
    if variant.exogenous_var:
        model = model.calibrated(_first_stage(model, variant.exogenous_var, frame))
    if variant.timeline:
        timeline = dated(variant.timeline, Calendar.of(variant, frame))
        plain: ModelLikelihood = TimelineLikelihood(
            model, variant.sample_of(model, frame), timeline
        )
    else:
        plain = variant.scheme.likelihood(model, frame, variant, reference)
    return as_in_file(plain)


def as_in_file(likelihood: ModelLikelihood) -> ModelLikelihood:
    """With the start and the trends that the model file asks for. An initial variance wins."""
    model, sample = likelihood.model, likelihood.sample
    if (option := model.options.special_start) and math.isnan(sample.initial_variance):
        linear = likelihood if isinstance(likelihood, LinearLikelihood) else None
        if (
            not isinstance(likelihood, RationalLikelihood | LinearLikelihood)
            or likelihood.regimes[1:]
        ):
            cause = f"'{option}' cannot be applied with learning, regimes or a timeline."
            raise InputError(f"{cause} Give 'initial_variance'.", model.file, model.options.line)
        likelihood = DiffuseLikelihood(model, sample, likelihood.regimes[0], linear)
    if not model.trends:
        return likelihood
    if not isinstance(likelihood, RegimeLikelihood):
        raise InputError("'observation_trends' cannot be used with a timeline.", model.file)
    return TrendLikelihood(likelihood)


def start_notice(model: Model, variance: float | None) -> str:
    """That an initial variance takes the place of the file's own start, if it does."""
    if not (option := model.options.special_start) or variance is None:
        return ""
    return (
        f"The file's '{option}' is not applied: the states start with a variance of {variance:g}."
    )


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
