"""The plan of a run: all config and data, checked before the first job."""

import os
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.data.records import Record
from macrobeliefs.data.sources.store import DataStore, MissingSeries
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.inference.settings import Settings
from macrobeliefs.storage.documents import Document, validated
from macrobeliefs.workflow.exhibits import check_exhibits
from macrobeliefs.workflow.planning.config import Config, read_config
from macrobeliefs.workflow.planning.samples import estimation_sample, forecast_samples
from macrobeliefs.workflow.planning.study import StudyPlan, read_study
from macrobeliefs.workflow.tasks.benchmark import benchmark_tasks, check_benchmark_data
from macrobeliefs.workflow.tasks.checks import check_tasks
from macrobeliefs.workflow.tasks.grouping import grouped
from macrobeliefs.workflow.tasks.nesting import nesting_tasks
from macrobeliefs.workflow.tasks.shocks import shock_tasks
from macrobeliefs.workflow.tasks.surveys import survey_tasks
from macrobeliefs.workflow.tasks.task import Task
from macrobeliefs.workflow.tasks.timelines import timeline_tasks


@dataclass
class StudyData:
    """Snakemake schedules every job below a changed file, so content is compared beforehand."""

    records: dict[str, Record] = field(default_factory=dict)
    missing: list[MissingSeries] = field(default_factory=list)
    samples: dict[str, pd.DataFrame] = field(default_factory=dict)  # by variant
    forecast_samples: dict[str, pd.DataFrame] = field(default_factory=dict)


@dataclass
class Plan:
    config: Config
    results: Path
    studies: dict[str, StudyPlan]  # all that the targets ask for
    data: dict[str, StudyData]
    tasks: dict[str, list[Task]]

    @property
    def ready(self) -> dict[str, StudyPlan]:
        return {name: study for name, study in self.studies.items() if not self.data[name].missing}

    @property
    def missing(self) -> dict[str, list[str]]:
        """For each study that cannot run, a sentence on each series that it lacks."""
        lacking = {name: data.missing for name, data in self.data.items() if data.missing}
        return {name: [str(series) for series in missing] for name, missing in lacking.items()}

    def closing_message(self) -> str:
        lines = []
        for name, series in self.missing.items():
            lines += [f"The study {name} was not run:", *(f"  {line}" for line in series)]
        if lines:
            lines.append("To try these studies on simulated data, add: --config data=simulated")
        return "\n".join(lines)


def make_plan(given: dict[str, Any], targets: Collection[str] = (), root: Path = Path()) -> Plan:
    """Plan the studies that `targets` name, or else those of the config."""
    config_file = root / "config" / "config.yaml"
    config = read_config(config_file, given)
    known = [file.stem for file in sorted((root / "config" / "studies").glob("*.yaml"))]
    _check_config(config, Document(config_file), known)
    named = [
        [s for s in known if s in Path(t).with_suffix("").parts] for t in targets if t.strip(".")
    ]
    wanted = [name for names in named for name in names]
    wanted += config.studies if not named or not all(named) else []

    suffix = "-simulated" if config.data == "simulated" else ""
    results = root / config.results / f"{config.effort}{suffix}"
    studies = {name: read_study(name, config, root / "config", results) for name in wanted}
    tasks = {}
    for name, study in studies.items():
        check_exhibits(study)
        own = study.own("tasks", "tasks")
        listed = timeline_tasks(study) + (own(study) if own else []) + benchmark_tasks(study)
        listed += shock_tasks(study)
        listed += survey_tasks(study)
        tasks[name] = grouped(study, listed + nesting_tasks(study)) + check_tasks(study)
    if config.data == "simulated":
        return Plan(config, results, studies, {name: StudyData() for name in studies}, tasks)
    folder = config.data_dir or os.environ.get("MACROBELIEFS_DATA")
    store = DataStore(
        root / "data" / "us_snapshot",
        root / "data" / "downloads",
        Path(folder) if folder else None,
        config.vintage,
    )
    data = {name: _gather(study, store) for name, study in studies.items()}
    return Plan(config, results, studies, data, tasks)


def _check_config(config: Config, document: Document, studies: list[str]) -> None:
    """Blame the file for what it holds, and the command line for the rest."""
    document.validate(Settings, document.content.get("settings", {}), "settings")
    validated(Settings, config.settings, "--config", ["settings"])
    for name in config.studies:
        if name not in studies:
            cause = f"there is no study '{name}'.{did_you_mean(name, studies)}"
            if name in document.content.get("studies", ()):
                raise InputError(cause, document.path, document.line(["studies"]))
            raise InputError(cause, "--config")


def _gather(study: StudyPlan, store: DataStore) -> StudyData:
    data = StudyData()
    for name in study.series_names:
        try:
            data.records[name] = store.get(name, study.spec.series.get(name))
        except MissingSeries as missing:
            data.missing.append(missing)
    if data.missing:
        return data
    series = {name: record.values for name, record in data.records.items()}
    for name, variant in study.variants.items():
        if variant.observables:
            with study.at(name, "sample"):
                data.samples[name] = estimation_sample(variant, series)
        if variant.observables and variant.forecasts:
            with study.at(name, "forecasts"):
                data.forecast_samples[name] = forecast_samples(variant, series)
    for name in study.benchmarks:
        check_benchmark_data(study, name, data.samples[name])
    if check := study.own("tasks", "check_data"):
        check(study, series)
    return data
