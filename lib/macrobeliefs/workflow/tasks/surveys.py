"""The job behind the exhibits on surveys."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.surveys import (
    further_survey,
    implied_forecasts,
    replicated_slopes,
    revision_slope,
)
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.report.surveys import FORECASTS_FILE, SLOPE_COLUMNS, SLOPES_FILE
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

log = logging.getLogger(__name__)

_KINDS = ("survey_forecasts", "survey_revisions")
_MOST_SAMPLES = 300


def survey_tasks(study: StudyPlan) -> list[Task]:
    surveyed = [study.estimations[x] for x in study.bayesian if study.variants[x].has_survey]
    asked = [
        (part, name)
        for part in ("tables", "figures")
        for name, exhibit in getattr(study.spec, part).items()
        if exhibit.kind in _KINDS
    ]
    if not asked:
        return []
    with study.document.at(*asked[0]):
        if not surveyed:
            raise InputError("no variant with chains has 'surveys'.")
    inputs = tuple(e.folder / file for e in surveyed for file in ("mode.json", "posterior.nc"))
    outputs = study.folder / FORECASTS_FILE, study.folder / SLOPES_FILE
    return [Task("surveys", compute, outputs, inputs, {"estimations": surveyed})]


def compute(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, estimations: list[Estimation]
) -> None:
    forecasts = {e.folder.name: _forecasts(e) for e in estimations}
    write_text(outputs[0], pd.concat(forecasts, names=["variant"]).to_csv(float_format="%.8g"))
    rows = [row for estimation in estimations for row in _slopes(estimation)]
    write_text(outputs[1], pd.DataFrame(rows, columns=SLOPE_COLUMNS).to_csv(index=False))


def _forecasts(estimation: Estimation) -> pd.DataFrame:
    """At the mode, and from the macro data alone: a model that saw the survey would repeat it."""
    data = estimation.data()
    names = [name for name, survey in estimation.variant.surveys.items() if survey.observed]
    blind = estimation.likelihood(data.assign(**dict.fromkeys(names, np.nan)))
    try:
        values = implied_forecasts(blind, estimation.mode(), names)
    except InputError as error:
        log.warning("%s has no forecasts without the survey: %s", estimation.name, error.cause)
        values = np.full((len(data), len(names)), np.nan)
    return pd.DataFrame(values, data.index, names)


def _slopes(estimation: Estimation) -> list[list[object]]:
    """For each survey of an observed variable."""
    data, likelihood = estimation.data(), estimation.likelihood()
    surveys = {
        name: survey for name, survey in estimation.variant.surveys.items() if survey.observed
    }
    further = {further_survey(name, surveys) for name in surveys}
    names = [
        name
        for name, survey in surveys.items()
        if survey.variable in data and (name not in further or further_survey(name, surveys))
    ]
    count = min(estimation.settings.band_draws, _MOST_SAMPLES)
    draws = spaced_draws(estimation.folder / "posterior.nc", count)
    slopes = replicated_slopes(likelihood, draws, surveys, names, estimation.rng("surveys"))
    rows: list[list[object]] = []
    for name, replicated in zip(names, slopes.T, strict=True):
        own, finite = revision_slope(data, name, surveys), pd.Series(replicated).dropna()
        described = estimation.folder.name, name, bool(further_survey(name, surveys))
        rows.append(
            [*described, *own, *finite.quantile([0.5, 0.05, 0.95]), (finite > own.value).mean()]
        )
    return rows
