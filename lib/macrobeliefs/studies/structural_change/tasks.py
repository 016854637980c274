"""The experiments that a variant asks for with `options: {monte_carlo: COUNT, size: COUNT}`."""

import math

from macrobeliefs.errors import InputError
from macrobeliefs.storage.sections import Section
from macrobeliefs.studies.structural_change.implied_gain import implied_gains
from macrobeliefs.studies.structural_change.misspecification import monte_carlo
from macrobeliefs.studies.structural_change.size import size
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task
from macrobeliefs.workflow.tasks.timelines import (
    KEY,
    Counts,
    for_jobs,
    in_parts,
    option_keys,
    read_options,
)


class Options(Section):
    monte_carlo: Counts | None = None
    size: Counts | None = None


def tasks(study: StudyPlan) -> list[Task]:
    found = []
    for name, variant in study.variants.items():
        own = {key: value for key, value in variant.options.items() if key != KEY}
        keys = option_keys(study, name, next(iter(own), KEY))[:-1]
        for kind, counts in study.document.validate(Options, own, *keys):
            if counts:
                found += _experiment(study, name, kind, counts.at(study.config.effort))
    return [*found, *_implied_gains(study)]


def _implied_gains(study: StudyPlan) -> list[Task]:
    """One job for all the variants that have a Monte Carlo experiment."""
    names = [name for name, variant in study.variants.items() if variant.options.get("monte_carlo")]
    published: dict[str, dict[str, float]] = {name: {} for name in names}
    for name, quantity, value in study.published[["variant", "quantity", "published"]].to_numpy():
        if name in names and quantity.endswith(".mle") and math.isfinite(value):
            published[name][quantity.removesuffix(".mle")] = value
    estimations = {name: for_jobs(study.estimations[name]) for name in names}
    arguments = {"estimations": estimations, "published": published}
    modes = tuple(study.folder / name / "mode.json" for name in names)
    output = study.folder / "tasks" / "implied_gains.csv"
    return [Task("implied_gains", implied_gains, (output,), modes, arguments)] if names else []


def _experiment(study: StudyPlan, name: str, kind: str, count: int) -> list[Task]:
    options = read_options(study, name)
    with study.at(name, "options", kind):
        if not options or not options.periods or not options.test:
            raise InputError(f"'{kind}' needs 'periods' and 'test' under '{KEY}'.")
    estimation = for_jobs(study.estimations[name])
    arguments = {
        "estimation": estimation,
        "periods": estimation.variant.presample + options.periods,
    }
    job, output = f"{name}_{kind}", estimation.folder / f"{kind}.csv"
    if kind == "size":
        return in_parts(job, size, output, (), count, **arguments)
    search = estimation.settings.search
    return in_parts(job, monte_carlo, output, (), count, **arguments, settings=search)
