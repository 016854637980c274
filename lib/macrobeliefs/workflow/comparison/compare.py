"""From a model file and a data file to a ranking."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.likelihood import start_notice
from macrobeliefs.estimation.observed import counted_from, own_data_file, read_observed
from macrobeliefs.estimation.reading import Reading
from macrobeliefs.numerics.threads import all_cores
from macrobeliefs.report.ranking import cautions, ranked
from macrobeliefs.report.results import stamp_of
from macrobeliefs.report.tables.table import spreadsheet_safe
from macrobeliefs.storage.documents import Document
from macrobeliefs.storage.files import alone_in, encoded, write_text
from macrobeliefs.workflow.comparison.folder import check_folder, update_folder
from macrobeliefs.workflow.comparison.runs import STUDY, plan_of, refusals, run_workflow
from macrobeliefs.workflow.comparison.sources import copied
from macrobeliefs.workflow.comparison.study import study_text, with_periods
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.planning.config import Study, resolve_variants
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.project import WORKFLOW, shipped_files

log = logging.getLogger(__name__)

_STUDY_FILE = f"config/studies/{STUDY}.yaml"
_CONFIG = f"studies: [{STUDY}]\nseed: 1\ndata_dir: data\n"


class Request(NamedTuple):
    effort: str
    variants: Sequence[str] | None
    seed: int | None
    forecasts: int | None
    settings: Mapping[str, Any] | None
    cores: int | None


@dataclass(frozen=True)
class Outcome:
    ranking: pd.DataFrame  # as in ranking.csv
    warnings: list[tuple[str, str]]  # by variant
    stamp: str
    report: Path


def compare(
    model_file: Path,
    data_file: Path | None,
    folder: Path,
    request: Request,
    reading: Reading | None = None,
) -> Outcome:
    """What fails is left out, be it a variant or only its forecasts, and the rest finish."""
    files = _project(model_file, data_file, request.forecasts, reading or Reading())
    check_folder(folder, [*files, "ranking.csv", "snakemake.log"])
    with alone_in(folder):
        update_folder(folder, files)
        return _run(folder, request)


def _run(folder: Path, request: Request) -> Outcome:
    given = {"effort": request.effort, "seed": request.seed, "settings": request.settings or None}
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    wanted = _chosen(folder, request.variants)
    failed = refusals(folder, options, wanted)
    forecasts: dict[str, str] = {}
    while True:
        for name, cause in failed.items():
            log.warning("%s is left out: %s", name, cause)
        (folder / "ranking.csv").unlink(missing_ok=True)
        if not (left := [name for name in wanted if name not in failed]):
            causes = "".join(f"\n  {name}: {cause}" for name, cause in failed.items())
            raise InputError(f"no variant could be estimated.{causes}")
        options = options | {"variants": left, "failed": failed, "failed_forecasts": forecasts}
        if not (more := run_workflow(folder, options, request.cores or all_cores())):
            break
        failed, forecasts = failed | more.variants, forecasts | more.forecasts
    plan = plan_of(folder, options)
    outcome = _outcome(plan.studies[STUDY], plan.results / "report")
    write_text(folder / "ranking.csv", spreadsheet_safe(outcome.ranking).to_csv(index=False))
    return outcome


def _project(
    model_file: Path, data_file: Path | None, forecasts: int | None, reading: Reading
) -> dict[str, bytes]:
    """The files of a project with one study."""
    reading = reading if data_file else reading.model_copy(update={"file_options": True})
    model = reading.announce(model_file)
    model.check_estimable()
    data_file, (copies, keys) = data_file or own_data_file(model), copied(model, reading)
    data = with_periods(read_observed(data_file, model, counted_from(model, None)))
    texts = {
        "config/config.yaml": _CONFIG,
        _STUDY_FILE: study_text(model, data, forecasts, data_file, keys),
        "data/observables.csv": data.to_csv(),
    }
    return shipped_files(WORKFLOW) | copies | {name: encoded(text) for name, text in texts.items()}


def _chosen(folder: Path, asked: Sequence[str] | None) -> list[str]:
    document = Document(folder / _STUDY_FILE)
    variants = resolve_variants(document.validate(Study, document.content), document)
    known = [name for name, variant in variants.items() if variant.method in ("bayesian", "bvar")]
    for name in asked or ():
        if name not in known:
            hint = did_you_mean(name, known) or f" There are {', '.join(known)}."
            raise InputError(f"there is no variant '{name}'.{hint}", "--variants")
    return [name for name in known if not asked or name in asked]


def _outcome(study: StudyPlan, report: Path) -> Outcome:
    results = StudyResults.of(study)
    table, warnings = ranked(results), cautions(results)
    for name, estimation in study.estimations.items():
        notice = start_notice(estimation.model, estimation.variant.initial_variance)
        warnings += [(name, notice)] if notice and name not in results.failed else []
    names = [*table["variant"], *results.failed]
    table = table.astype({"converged": object}).set_index("variant").reindex(names).reset_index()
    table["status"] = [
        "failed"
        if name in results.failed
        else stamp_of(results.marks, (), [name] * results.is_disputed(name))
        for name in names
    ]
    table["warnings"] = [" ".join(text for of, text in warnings if of == name) for name in names]
    return Outcome(table, warnings, results.stamp(), report / f"{STUDY}.html")
