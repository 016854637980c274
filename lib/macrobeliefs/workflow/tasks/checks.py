"""The jobs behind the exhibits that check an estimate. They compute only what is asked for."""

import logging
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.checks.densities import DENSITIES_FILE
from macrobeliefs.analysis.checks.identification import COLUMNS, defects, identification
from macrobeliefs.analysis.checks.replications import CHECKS_FILE
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.checks import CHECK_FILES, store_checks
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.report.leads import IDENTIFICATION_FILE
from macrobeliefs.report.ranking import rivals
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.planning.config import BY_HORIZON, Exhibit
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

log = logging.getLogger(__name__)

_NEEDS = {
    "findings": (IDENTIFICATION_FILE, DENSITIES_FILE),
    "identification": (IDENTIFICATION_FILE,),
    "lead": (DENSITIES_FILE,),
    "lead_sources": (DENSITIES_FILE,),
    "running_lead": (DENSITIES_FILE,),
    "predictive_checks": (CHECKS_FILE,),
    "prior_sensitivity": (),
}


def check_tasks(study: StudyPlan) -> list[Task]:
    """One job before the estimations and one after them, whatever the number of variants."""
    wanted: dict[str, set[str]] = {}
    for part in ("tables", "figures"):
        for name, exhibit in getattr(study.spec, part).items():
            if exhibit.kind in (*_NEEDS, BY_HORIZON):
                variants = _variants(study, exhibit, (part, name))
                for file in _NEEDS.get(exhibit.kind, ()):
                    wanted.setdefault(file, set()).update(variants)
    tasks, estimations = [], study.estimations.items()
    if IDENTIFICATION_FILE in wanted:
        tested = [e for name, e in estimations if name in wanted[IDENTIFICATION_FILE]]
        files = (study.folder / IDENTIFICATION_FILE,), tuple(e.observables_file for e in tested)
        tasks.append(Task("identification", identify, *files, {"estimations": tested}, priority=1))
    asked = [(e, [x for x in CHECK_FILES if name in wanted.get(x, ())]) for name, e in estimations]
    if work := [pair for pair in asked if pair[1]]:
        outputs = tuple(e.folder / file for e, own in work for file in own)
        inputs = tuple(e.folder / "posterior.nc" for e, _ in work)
        tasks.append(Task("checks", check, outputs, inputs, {"work": work}))
    return tasks


def _variants(study: StudyPlan, exhibit: Exhibit, place: tuple[str, str]) -> list[str]:
    """The models that an exhibit is about, once its keys have been checked."""
    options, results = exhibit.model_extra or {}, StudyResults.of(study)
    listed, against = options.get("variants") or [], options.get("against")

    def require(key: str, names: list[Any], known: Collection[str], what: str) -> None:
        with study.document.at(*place, key):
            for name in (name for name in names if name and name not in known):
                raise InputError(f"'{name}' is not {what}.{did_you_mean(name, known)}")

    if exhibit.kind == BY_HORIZON:
        require("against", [against], results.forecasting, "a variant with 'forecasts'")
        require("variants", listed, results.forecasting, "a variant with 'forecasts'")
    elif exhibit.kind == "identification":
        estimated = [x for x, e in study.estimations.items() if e.variant.method != "own"]
        require("variants", listed, estimated, "an estimated variant with a model")
        return listed or [x for x in rivals(results)[0] if x in study.bayesian] or estimated
    else:
        require("against", [against], study.bayesian, "a variant with a model and chains")
        known = [*study.bayesian, *study.benchmarks]
        require("variants", listed, known, "a variant with chains of the usual kind")
        shocks = [shock for model in results.models.values() for shock in model.shocks]
        require("shock", [options.get("shock")], shocks, "one of the shocks")
    return [name for name in (*(listed or rivals(results)[0]), against) if name in study.bayesian]


def identify(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, estimations: list[Estimation]
) -> None:
    """No estimate is known yet, so any first beliefs come from the model's initial values."""
    tables = []
    for estimation in estimations:
        model, name = estimation.model, estimation.folder.name
        try:
            likelihood = replace(estimation, reference=model.starts).likelihood()
            table = identification(likelihood, estimation.rng("identification"))
        except InputError as error:
            log.warning("%s: %s", name, error.cause)
            names = pd.Index(model.priors, name="parameter")
            table = pd.DataFrame({"draws": 0, "failed_draws": 0}, names, COLUMNS)
        else:
            for defect in defects(table):
                log.warning("%s is not identified: %s", name, defect)
        tables.append(table.reset_index().assign(variant=name))
    found = pd.concat(tables) if tables else pd.DataFrame()
    found = found.reindex(columns=["variant", "parameter", *COLUMNS])
    write_text(outputs[0], found.to_csv(index=False))


def check(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    work: list[tuple[Estimation, list[str]]],
) -> None:
    """Each variant has its own random numbers, so that the choice of the others changes nothing."""
    for estimation, files in work:
        store_checks(estimation, files)
        log.info("checked %s", estimation.folder.name)
