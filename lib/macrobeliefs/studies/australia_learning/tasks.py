"""The study's own jobs, for the exhibits that its file asks for."""

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.studies.australia_learning.first_beliefs import fit_by_first_beliefs
from macrobeliefs.studies.australia_learning.responses import at_points, over_draws
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task


def tasks(study: StudyPlan) -> list[Task]:
    return [*_over_draws(study), *_at_points(study), *_first_beliefs(study)]


def _over_draws(study: StudyPlan) -> list[Task]:
    """One job for each estimate that an exhibit draws on, under its own scheme and others."""
    schemes: dict[str, list[str]] = {}
    for exhibit in (study.spec.figures | study.spec.tables).values():
        options = exhibit.model_extra or {}
        if exhibit.kind in ("shock_responses", "prior_effects"):
            for name in options["variants"]:
                schemes.setdefault(name, [name])
            for scheme, name in options.get("at_estimates_of", {}).items():
                schemes[name] = list(dict.fromkeys([*schemes.get(name, [name]), scheme]))
    return [
        Task(
            f"responses_{name}",
            over_draws,
            (study.folder / "tasks" / f"responses_{name}.csv",),
            (study.folder / name / "posterior.nc",),
            {
                "source": study.estimations[name],
                "schemes": {s: study.estimations[s] for s in under},
            },
        )
        for name, under in schemes.items()
    ]


def _at_points(study: StudyPlan) -> list[Task]:
    """One job for all readings. Each is a variant with learning, and the one it starts from."""
    exhibits = (study.spec.figures | study.spec.tables).values()
    names = [x for each in exhibits for x in (each.model_extra or {}).get("readings", {}).values()]
    known = {
        name: estimation
        for name, estimation in study.estimations.items()
        if estimation.variant.expectations == "learning" and estimation.parent
    }
    for name in names:
        if name not in known:
            raise InputError(
                f"'{name}' under 'readings' is not a variant with learning and 'start_from'."
                f"{did_you_mean(name, known)}",
                study.document.path,
            )
    readings = {name: known[name] for name in names}
    arguments = {
        "readings": readings,
        "rational": published_estimates(study.published, "rational"),
        "learning": published_estimates(study.published, "var"),
    }
    modes = tuple(estimation.folder / "mode.json" for estimation in readings.values())
    output = study.folder / "tasks" / "responses_at_points.csv"
    return [Task("responses_at_points", at_points, (output,), modes, arguments)] if modes else []


def _first_beliefs(study: StudyPlan) -> list[Task]:
    found = []
    for name, table in study.spec.tables.items():
        if table.kind == "first_beliefs":
            options, known = table.model_extra or {}, study.estimations
            for key in ("variant", "rational"):
                with study.document.at("tables", name, key):
                    if (variant := str(options.get(key))) not in known:
                        raise InputError(f"'{key}' needs a variant.{did_you_mean(variant, known)}")
            learning, modes = known[options["variant"]], known[options["rational"]].folder
            arguments = {"estimation": learning, "search": learning.settings.search}
            files = (
                (study.folder / "tasks" / f"{name}.csv",),
                (modes / "mode.json", learning.observables_file),
            )
            found.append(Task(name, fit_by_first_beliefs, *files, arguments))
    return found
