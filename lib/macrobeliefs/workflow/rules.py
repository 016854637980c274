"""What the Snakemake rules ask of a plan: their files, their jobs, and when to rerun them."""

import atexit
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, Self

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.digests import digest, stage_digest
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import STAGES, Stage, files, wanted_stages
from macrobeliefs.storage.files import alone_in
from macrobeliefs.workflow.console.snakemake_progress import follow_jobs
from macrobeliefs.workflow.cores import offer_cores
from macrobeliefs.workflow.exhibits import exhibit_modules
from macrobeliefs.workflow.jobs.data import store_forecast_samples, store_observables
from macrobeliefs.workflow.planning.plan import Plan, StudyData, make_plan
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.resources import read_resources
from macrobeliefs.workflow.scripts import ignore_script_dates
from macrobeliefs.workflow.starting import take_over_starts
from macrobeliefs.workflow.tasks.task import Task

_JOBS = "macrobeliefs.workflow.jobs"
STUDY_LOCK = "logs/.lock"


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


def with_slashes(paths: Iterable[Path]) -> list[str]:
    """Snakemake matches files to rules by their text, which has no backslashes even on Windows."""
    return [path.as_posix() for path in paths]


class Workflow:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.root, self._locks = plan, plan.results, ExitStack()
        self._engine: Any = None
        self._resources = read_resources(plan.config.effort)

    @classmethod
    def start(cls, config: dict[str, Any], engine: Any) -> Self:
        """Plan a run. The main process gives notices now, and names missing data at the end."""
        try:
            flow = cls(plan := make_plan(config, _targets()))
        except InputError as refusal:
            raise SystemExit(str(refusal)) from None  # Snakemake adds a traceback to any other
        take_over_starts(warm=engine.is_main_process)
        ignore_script_dates()
        if engine.is_main_process:
            flow._engine = engine
            for notice in dict.fromkeys(
                n for study in plan.studies.values() for n in study.notices
            ):
                print(notice, file=sys.stderr)
            if message := plan.closing_message():
                atexit.register(print, f"\n{message}", file=sys.stderr)
        return flow

    def lock(self) -> None:
        """In place of Snakemake's lock, which outlasts a kill and then needs `--unlock`."""
        try:
            for study in self.plan.ready.values():
                self._locks.enter_context(alone_in(study.folder, STUDY_LOCK))
        except InputError as refusal:
            raise SystemExit(str(refusal)) from None
        if self._engine.local_exec:
            offer_cores(self._engine.cores)
            # The limit on jobs a second spares a cluster. To keep it, Snakemake starts one more
            # repeating timer after each job, and with a hundred these take much of a core.
            self._engine.scheduler.job_rate_limiter = None
        follow_jobs(self._engine)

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
        file = Path("workflow", "envs", "job.yaml").resolve()
        return lambda wildcards: file.as_posix() if "CONDA" in methods else None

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

    def stage_inputs(self, stage: Stage) -> Callable[[Any], list[str]]:
        """Snakemake also asks this of a variant whose files come from tasks, which it prefers."""

        def of(wildcards: Any) -> list[str]:
            estimation = self.study(wildcards).estimations.get(wildcards.variant)
            return with_slashes(stage.needs(estimation, dict(wildcards))) if estimation else []

        return of

    def results(self, study: StudyPlan) -> list[Path]:
        """Every file that a study's exhibits may read."""
        found = [study.folder / "data" / "provenance.csv"]
        found += [
            study.folder / x / "observables.csv" for x, v in study.variants.items() if v.observables
        ]
        for estimation in study.estimations.values():
            outputs = (name for stage in wanted_stages(estimation) for name in stage.outputs)
            found += files(estimation, (name for name in outputs if "/" not in name))
        return found + [file for task in self.plan.tasks[study.name] for file in task.outputs]

    def tables(self, study: StudyPlan) -> list[Path]:
        kinds = ("csv", "tex", "html")
        return [
            study.folder / "tables" / f"{n}.{kind}" for n in study.spec.tables for kind in kinds
        ]

    def figures(self, study: StudyPlan) -> list[Path]:
        names, kinds = study.spec.figures, ("png", "pdf", "csv")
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
            return stage_digest(STAGES[stage], self.plan.studies[study].estimations[variant])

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
