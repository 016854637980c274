"""Maximise a variant's likelihood over its parameters and its unknown date, and store the peak."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.dating import Calendar
from macrobeliefs.estimation.timelines.hypotheses import Hypotheses, origins
from macrobeliefs.inference.breaks import search_dates
from macrobeliefs.inference.optimise.barrier_search import limits_reached, maximise
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, FitFailure
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.storage.files import write_json
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)


def run(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    settings: SearchSettings,
    tested: bool,
) -> None:
    hypotheses, variant = Hypotheses.of(estimation), estimation.variant
    assert variant.timeline
    starts, content = [hypotheses.changes[0].start], {}
    try:
        if tested:
            null = maximise(hypotheses.no_change, settings, rng)
            content["no_change"] = _describe(hypotheses.no_change, null)
            starts.append(null.point[origins(estimation.model, variant.timeline)])
        profile = search_dates(hypotheses.changes, settings, rng, *starts)
    except FitFailure as failure:
        raise InputError(f"no maximum was found: {failure}.", estimation.model.file) from None

    likelihood = hypotheses.changes[profile.date]
    best: dict[str, Any] = _describe(likelihood, profile.best)
    if hypotheses.dates:
        best["date"] = hypotheses.dates[profile.date]
        content["dates"] = dict(zip(hypotheses.dates, profile.heights.tolist(), strict=True))
    if not variant.observables:
        drawn_from = hypotheses.changes[len(hypotheses.changes) // 2]
        truth = Fit(starts[0], float(drawn_from.by_period(starts[0]).sum()))
        content["truth"] = _values(drawn_from, truth)
    content["timeline"] = _timing(likelihood, Calendar.of(variant))
    origin = {"marks": estimation.marks, "seed": estimation.seed, "version": __version__}
    flat_prior = {"log_posterior": best["log_likelihood"], "log_prior": 0.0}
    write_json(outputs[0], {"method": "maximum_likelihood"} | flat_prior | best | content | origin)
    log.info("log likelihood %.2f", profile.best.log_likelihood)


def _values(likelihood: TimelineLikelihood, fit: Fit) -> dict[str, Any]:
    parameters = dict(zip(likelihood.priors, fit.point.tolist(), strict=True))
    return {"log_likelihood": fit.log_likelihood, "parameters": parameters}


def _describe(likelihood: TimelineLikelihood, fit: Fit) -> dict[str, Any]:
    return {**_values(likelihood, fit), "limits": limits_reached(likelihood, fit)}


def _timing(likelihood: TimelineLikelihood, calendar: Calendar) -> dict[str, Any]:
    """The timeline in periods from 0, with the label of each up to its last date."""
    timeline, periods = likelihood.timeline, len(likelihood.sample.data)
    outlooks = timeline.outlooks()
    last = max(date for course in (timeline.reality, *outlooks.values()) for date in course)
    return {
        "periods": periods,
        "labels": [calendar.label(period) for period in range(max(periods, last + 1))],
        "structures": timeline.structures,
        "reality": list(timeline.reality.items()),
        "beliefs": [list(outlook.items()) for outlook in outlooks.values()],
    }
