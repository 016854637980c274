"""From a model file and a data file to a ranking."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.likelihood import start_notice
from macrobeliefs.estimation.observed import counted_from, own_data_file, read_observed
from macrobeliefs.estimation.reading import Reading
from macrobeliefs.numerics.threads import all_cores
from macrobeliefs.report.controls import remaining_lead
from macrobeliefs.report.ranking import cautions, described
from macrobeliefs.report.results import WITHOUT_SURVEY, stamp_of
from macrobeliefs.report.tables.table import spreadsheet_safe
from macrobeliefs.storage.files import alone_in, encoded, write_text
from macrobeliefs.workflow.comparison.choice import (
    STUDY_FILE,
    chosen_variants,
    deciding_files,
    is_open,
    needed_controls,
)
from macrobeliefs.workflow.comparison.folder import check_folder, update_folder
from macrobeliefs.workflow.comparison.runs import STUDY, plan_of, refusals, run_workflow
from macrobeliefs.workflow.comparison.sources import copied
from macrobeliefs.workflow.comparison.study import study_text, with_periods
from macrobeliefs.workflow.comparison.surveys import with_survey_data
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.project import WORKFLOW, shipped_files

log = logging.getLogger(__name__)

_CONFIG = f"studies: [{STUDY}]\nseed: 1\ndata_dir: data\n"


class Request(NamedTuple):
    effort: str
    variants: Sequence[str] | None
    seed: int | None
    forecasts: int | None
    settings: Mapping[str, Any] | None
    cores: int | None
    surveys: Sequence[str] = ()  # as `--survey` takes them


@dataclass(frozen=True)
class Outcome:
    ranking: pd.DataFrame  # as in ranking.csv
    warnings: list[tuple[str, str]]  # by variant
    stamp: str
    report: Path
    controls: list[str]  # what remains of a lead, in sentences


def compare(
    model_file: Path,
    data_file: Path | None,
    folder: Path,
    request: Request,
    reading: Reading | None = None,
) -> Outcome:
    """What fails is left out, be it a variant or only its forecasts, and the rest finish."""
    files = _project(model_file, data_file, folder, request, reading or Reading())
    check_folder(folder, [*files, "ranking.csv", "snakemake.log"])
    with alone_in(folder):
        update_folder(folder, files)
        return _run(folder, request)


def _run(folder: Path, request: Request) -> Outcome:
    given = {"effort": request.effort, "seed": request.seed, "settings": request.settings or None}
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    wanted = chosen_variants(folder, request.variants)
    failed, forecasts = refusals(folder, options, wanted), dict[str, str]()
    controls: list[str] | None = None  # until the leading scheme is known
    while True:
        for name, cause in failed.items():
            log.warning("%s is left out: %s", name, cause)
        (folder / "ranking.csv").unlink(missing_ok=True)
        if not (left := [name for name in wanted if name not in failed]):
            causes = "".join(f"\n  {name}: {cause}" for name, cause in failed.items())
            raise InputError(f"no variant could be estimated.{causes}")
        options = options | {"variants": left, "failed": failed, "failed_forecasts": forecasts}
        options["controls"] = [name for name in controls or () if name not in failed]
        study = plan_of(folder, options).studies[STUDY]
        targets = deciding_files(study, folder) if controls is None else []
        if more := run_workflow(folder, options, request.cores or all_cores(), targets):
            failed = failed | {x.removesuffix(WITHOUT_SURVEY): y for x, y in more.variants.items()}
            forecasts = forecasts | more.forecasts
        elif targets:
            controls = needed_controls(study)
            failed |= refusals(folder, options | {"controls": []}, [left[0], *controls])
            wanted += [
                name for name in controls if name not in wanted and is_open(request.variants)
            ]
        else:
            break
    plan = plan_of(folder, options)
    outcome = _outcome(plan.studies[STUDY], plan.results / "report")
    write_text(folder / "ranking.csv", spreadsheet_safe(outcome.ranking).to_csv(index=False))
    return outcome


def _project(
    model_file: Path, data_file: Path | None, folder: Path, request: Request, reading: Reading
) -> dict[str, bytes]:
    """The files of a project with one study."""
    reading = reading if data_file else reading.model_copy(update={"file_options": True})
    model = reading.announce(model_file)
    model.check_estimable()
    data_file, (copies, keys) = data_file or own_data_file(model), copied(model, reading)
    data = read_observed(data_file, model, counted_from(model, None))
    data, surveys = with_survey_data(data, request.surveys, model, data_file, folder)
    data = with_periods(data)
    texts = {
        "config/config.yaml": _CONFIG,
        STUDY_FILE: study_text(model, data, request.forecasts, data_file, keys, surveys),
        "data/observables.csv": data.to_csv(),
    }
    return shipped_files(WORKFLOW) | copies | {name: encoded(text) for name, text in texts.items()}


def _outcome(study: StudyPlan, report: Path) -> Outcome:
    results = StudyResults.of(study)
    table, warnings = described(results), cautions(results)
    for name, estimation in study.estimations.items():
        notice = start_notice(estimation.model, estimation.variant.initial_variance)
        warnings += [(name, notice)] if notice and name not in results.failed else []
    names = [*table["variant"], *results.failed]
    table = table.astype({"converged": object}).set_index("variant").reindex(names).reset_index()
    status = [
        "failed"
        if name in results.failed
        else stamp_of(results.marks, (), [name] * results.is_disputed(name))
        for name in names
    ]
    place = list(table).index("converged") + 1
    table.insert(place, "status", status)
    table.insert(place + 1, "warnings", [" ".join(y for x, y in warnings if x == n) for n in names])
    controls = remaining_lead(results)
    return Outcome(table, warnings, results.stamp(), report / f"{STUDY}.html", controls)
