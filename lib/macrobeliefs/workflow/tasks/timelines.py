"""The jobs of a variant with `options: {maximum_likelihood: ...}`, in any study."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, NonNegativeInt

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines import artificial, maximum, replications
from macrobeliefs.estimation.timelines.hypotheses import origins
from macrobeliefs.inference.settings import Effort
from macrobeliefs.storage.sections import Section
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task
from macrobeliefs.workflow.tasks.timeline_checks import check_timeline

KEY = "maximum_likelihood"
_PER_JOB = 50  # replications


class _Counts(Section):
    draft: NonNegativeInt = 8
    standard: NonNegativeInt
    paper: NonNegativeInt | None = None

    def at(self, effort: Effort) -> int:
        paper = self.standard if self.paper is None else self.paper
        return {"draft": min(self.draft, self.standard), "paper": paper}.get(effort, self.standard)


# Replications at each effort. A single number is that of standard and of paper effort.
Counts = Annotated[
    _Counts, BeforeValidator(lambda x: x if isinstance(x, Mapping) else {"standard": x})
]


class MaximumLikelihood(Section):
    periods: int | None = Field(default=None, ge=2)  # of a sample drawn from the model itself
    bootstrap: Counts | None = None
    test: Counts | None = None  # of no change, with this many samples from the null


def timeline_tasks(study: StudyPlan) -> list[Task]:
    """Check every timeline of a study, and list the jobs that its variants ask for."""
    tasks = []
    for name, variant in study.variants.items():
        options = read_options(study, name)
        if options:
            _check_variant(study, name, options)
        if variant.timeline:
            with study.at(name):
                check_timeline(study, name, options.periods if options else None)
        if options:
            tasks += _tasks(study, name, options)
    return tasks


def read_options(study: StudyPlan, name: str) -> MaximumLikelihood | None:
    options = study.variants[name].options
    if KEY not in options:
        for key in options:
            with study.at(name, "options", key):
                if hint := did_you_mean(key, [KEY]):
                    raise InputError(f"'{key}' is not a known option.{hint}")
        return None
    keys = option_keys(study, name, KEY)
    return study.document.validate(MaximumLikelihood, options[KEY] or {}, *keys)


def option_keys(study: StudyPlan, name: str, option: str) -> tuple[str, ...]:
    """Where an option stands in the study file: in the variant, or else at the top."""
    own = ("variants", name, "options", option)
    return own if own in study.document.lines else own[2:]


def for_jobs(estimation: Estimation) -> Estimation:
    """Without its options, so that asking for more replications repeats no estimate."""
    return replace(estimation, variant=estimation.variant.model_copy(update={"options": {}}))


def in_parts(
    name: str,
    function: Callable[..., None],
    output: Path,
    inputs: tuple[Path, ...],
    count: int,
    **arguments: Any,
) -> list[Task]:
    """Jobs that share `count` replications, each with its own seed, and one that joins them."""
    if count <= _PER_JOB:
        return [Task(name, function, (output,), inputs, {**arguments, "count": count})][:count]
    parts = [
        Task(
            f"{name}_{number}",
            function,
            (output.with_suffix("") / f"part_{number}.csv",),
            inputs,
            {**arguments, "count": min(_PER_JOB, count - done)},
        )
        for number, done in enumerate(range(0, count, _PER_JOB), start=1)
    ]
    files = tuple(part.outputs[0] for part in parts)
    return [*parts, Task(name, replications.join, (output,), files)]


def _tasks(study: StudyPlan, name: str, options: MaximumLikelihood) -> list[Task]:
    estimation = for_jobs(study.estimations[name])
    folder, data = estimation.folder, estimation.observables_file
    mode, tasks = folder / "mode.json", []
    if options.periods:
        files = (data, folder / "without_shocks.csv")
        arguments = {"estimation": estimation, "periods": options.periods}
        tasks.append(Task(f"{name}_sample", artificial.draw, files, (), arguments))
    search = {"settings": estimation.settings.search, "tested": options.test is not None}
    arguments = {"estimation": estimation, **search}
    tasks.append(Task(f"{name}_maximum", maximum.run, (mode,), (data,), arguments))
    for kind, counts in (("bootstrap", options.bootstrap), ("test", options.test)):
        count = counts.at(study.config.effort) if counts else 0
        function, output = getattr(replications, kind), folder / f"{kind}.csv"
        tasks += in_parts(
            f"{name}_{kind}", function, output, (data, mode), count, estimation=estimation
        )
    return tasks


def _check_variant(study: StudyPlan, name: str, options: MaximumLikelihood) -> None:
    variant = study.variants[name]
    with study.at(name, "options", KEY):
        if variant.method != "own":
            raise InputError(f"maximum likelihood needs 'method: own' in the variant '{name}'.")
        if not variant.model or not variant.timeline:
            raise InputError(
                "maximum likelihood needs a 'model' and a 'timeline'. For a model that never "
                "changes, write 'timeline: {}'."
            )
        if variant.start_from or variant.likelihood:
            raise InputError("maximum likelihood takes neither 'start_from' nor 'likelihood'.")
        if bool(options.periods) == bool(variant.observables or variant.sample):
            raise InputError(
                "give either 'sample' and 'observables', or the 'periods' of an artificial sample."
            )
    model = study.estimations[name].model
    model.check_observable()
    with study.at(name, "observables"):
        if not options.periods and set(variant.observables) != set(model.observables):
            raise InputError(f"give a formula for each of {', '.join(model.observables)}.")
    if not model.priors:
        raise InputError("there is no 'estimated_params' block.", model.file)
    for parameter, prior in model.priors.items():
        if prior.shape == "flat" and math.isinf(prior.upper - prior.lower):
            cause = f"'{parameter}' needs a lower and an upper bound, or a prior, for the search."
            raise InputError(cause, model.file, model.lines.get(parameter))
    if options.test:
        with study.at(name, "options", KEY, "test"):
            origins(model, variant.timeline)
