"""What the Snakemake rules ask of a plan: their files, their jobs, and when to rerun them."""

import atexit
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.digests import digest
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.storage.files import locked
from macrobeliefs.workflow.exhibits import exhibit_modules
from macrobeliefs.workflow.jobs.data import store_forecast_samples, store_observables
from macrobeliefs.workflow.planning.plan import Plan, StudyData, make_plan
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.resources import read_resources
from macrobeliefs.workflow.tasks.task import Task

_JOBS = "macrobeliefs.workflow.jobs"
# The settings that each stage reads, besides what reaches it through its input files.
_SETTINGS = {
    "mode": {"search"},
    "proposal": {"proposal"},
    "chains": {"chains"},
    "summary": {"mdd_draws", "band_draws"},
    "forecasts": {"search", "proposal", "forecast_draws"},
    "outlook": {"band_draws"},
}
_RESULTS = ("posterior.nc", "summary.csv", "mdd.csv", "impulse_responses.csv")


def _targets() -> list[str]:
    """Snakemake tells a workflow its targets only after reading it, so ask the command line."""
    if "snakemake" not in sys.argv[0]:
        return []
    from snakemake.cli import get_argument_parser

    given = get_argument_parser().parse_known_args()[0]
    jobs = given.target_jobs or ()  # on a cluster's node
    return [str(target) for target in given.targets or ()] + [_study_of(*job) for job in jobs]


def _study_of(rule: str, wildcards: dict[str, str]) -> str:
    """A rule without wildcards begins with its study's name."""
    studies = [file.stem for file in Path("config", "studies").glob("*.yaml")]
    named = "/".join(name for name in studies if rule.startswith(f"{name}_"))
    return wildcards.get("study") or named or "all"


class Workflow:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.root, self._locks = plan, plan.results, ExitStack()
        self._resources = read_resources(plan.config.effort)

    @staticmethod
    def start(config: dict[str, Any], engine: Any) -> "Workflow":
        """Plan a run. The main process gives notices now, and names missing data at the end."""
        try:
            flow = Workflow(plan := make_plan(config, _targets()))
        except InputError as refusal:
            raise SystemExit(str(refusal)) from None  # Snakemake adds a traceback to any other
        if engine.is_main_process:
            for notice in dict.fromkeys(
                n for study in plan.studies.values() for n in study.notices
            ):
                print(notice, file=sys.stderr)
            if message := plan.closing_message():
                atexit.register(print, f"\n{message}", file=sys.stderr)
        return flow

    def lock(self) -> None:
        """In place of Snakemake's lock, which outlasts a kill and then needs `--unlock`."""
        for study in self.plan.ready.values():
            try:
                self._locks.enter_context(locked(study.folder / "logs" / ".lock", wait=False))
            except TimeoutError:
                raise SystemExit(f"{study.folder}: another run is writing here.") from None

    def resources(self, job: str) -> dict[str, Any]:
        """What a job asks a cluster for. Without the profile, it asks for nothing."""
        if not self._resources:
            return {}
        minutes, megabytes = self._resources[job]
        return {
            "runtime": minutes,
            "mem_mb": lambda wildcards, attempt: megabytes * (1 + attempt) // 2,
        }

    @staticmethod
    def environment(engine: Any) -> Callable[[Any], str | None]:
        """Only under `--sdm conda`, since Snakemake reads braces in its full path as wildcards."""
        methods = [method.name for method in engine.deployment_settings.deployment_method]
        return lambda wildcards: "../envs/job.yaml" if "CONDA" in methods else None

    def store_sample(self, wildcards: Any, forecast: bool = False) -> None:
        """This takes milliseconds, so it is done in Snakemake's own process."""
        store = store_forecast_samples if forecast else store_observables
        store(self.study(wildcards), wildcards.variant, self.data(wildcards).records)

    def study(self, wildcards: Any) -> StudyPlan:
        return self.plan.studies[wildcards.study]

    def estimation(self, wildcards: Any) -> Estimation:
        return self.study(wildcards).estimations[wildcards.variant]

    def data(self, wildcards: Any) -> StudyData:
        return self.plan.data[wildcards.study]

    def chains(self, wildcards: Any) -> list[Path]:
        """Snakemake also asks this of a variant whose files come from tasks, which it prefers."""
        estimation = self.study(wildcards).estimations.get(wildcards.variant)
        return estimation.chain_files if estimation else []

    def parent_mode(self, wildcards: Any) -> list[Path]:
        estimation = self.study(wildcards).estimations.get(wildcards.variant)
        parent = estimation.parent if estimation else None
        return [parent.folder / "mode.json"] if parent else []

    def results(self, study: StudyPlan) -> list[Path]:
        """Every file that a study's exhibits may read."""
        files = [study.folder / "data" / "provenance.csv"]
        for name, variant in study.variants.items():
            own = ["observables.csv"] if variant.observables else []
            if variant.method == "bayesian":
                own += [*_RESULTS, *(["forecasts.csv"] if variant.forecasts else [])]
            if variant.method in ("bayesian", "mode"):
                own += ["mode.json", "paths.csv"]
            if variant.method == "bayesian" and variant.regimes:
                own.append("outlook.csv")
            files += [study.folder / name / file for file in own]
        return files + [file for task in self.plan.tasks[study.name] for file in task.outputs]

    def tables(self, study: StudyPlan) -> list[Path]:
        kinds = ("csv", "tex", "html")
        return [
            study.folder / "tables" / f"{n}.{kind}" for n in study.spec.tables for kind in kinds
        ]

    def figures(self, study: StudyPlan) -> list[Path]:
        names, kinds = study.spec.figures, ("png", "pdf")
        return [study.folder / "figures" / f"{n}.{kind}" for n in names for kind in kinds]

    def page(self, name: str) -> Path:
        return self.root / "report" / f"{name}.html"

    def data_digest(self, wildcards: Any) -> str:
        study = self.study(wildcards)
        if study.config.data == "real":
            return digest(
                [asdict(record.provenance) for record in self.data(wildcards).records.values()]
            )
        source = study.spec.simulate or next(iter(study.estimations or study.variants))
        spans = [
            (n, [*v.observables], v.sample, v.presample, v.forecasts)
            for n, v in study.variants.items()
        ]
        model, values = study.estimations.get(source), published_estimates(study.published, source)
        code = (f"{_JOBS}.simulated", study.own_module("tasks") or "")
        return digest(model, values, spans, study.config.seed, code=code)

    def sample_digest(self, kind: str) -> Callable[[Any], str]:
        """Of the values themselves: `kind` is "samples" or "forecast_samples"."""

        def of(wildcards: Any) -> str:
            samples = getattr(self.data(wildcards), kind)
            return digest(samples[wildcards.variant]) if samples else self.data_digest(wildcards)

        return of

    def stage_digest(self, stage: str) -> Callable[[Any], str]:
        @cache  # Snakemake asks many times for each job
        def of(study: str, variant: str) -> str:
            estimation = self.plan.studies[study].estimations[variant]
            settings = estimation.settings.model_dump(include=_SETTINGS[stage])
            if stage == "forecasts" and estimation.parent:
                settings["parent"] = estimation.parent.settings.search
            return digest(estimation, settings, code=(f"macrobeliefs.estimation.stages.{stage}",))

        return lambda wildcards: of(wildcards.study, wildcards.variant)

    def task_digest(self, task: Task) -> str:
        return digest(task.arguments, self.plan.config.seed, code=(task.function.__module__,))

    def exhibit_digest(self, study: StudyPlan, part: str) -> str:
        """`part` is "tables", "figures" or "page"."""
        labels = [(e.model.symbols, e.model.long_names) for e in study.estimations.values()]
        own = () if part == "page" else exhibit_modules(study, part)
        spec = study.spec.model_dump(exclude={"tables", "figures"} - {part} if own else None)
        claims = study.own_module("claims") if part == "tables" else None
        chosen = study.config.variants, study.config.failed, study.config.failed_forecasts
        return digest(
            spec, labels, chosen, study.published, code=(f"{_JOBS}.{part}", *own, claims or "")
        )

    def index_digest(self) -> str:
        titles = [(s.name, s.spec.title, s.spec.paper) for s in self.plan.studies.values()]
        return digest(titles, self.plan.missing, code=(f"{_JOBS}.page",))
