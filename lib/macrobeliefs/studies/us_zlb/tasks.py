"""The jobs behind this paper's exhibits."""

from typing import Any

from macrobeliefs.studies.us_zlb import at_modes, simulations
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task


def tasks(study: StudyPlan) -> list[Task]:
    found, folder = [], study.folder / "tasks"
    for name in study.bayesian:
        estimation = study.estimations[name]
        mode, own = (estimation.folder / "mode.json",), {"estimation": estimation}
        climb = {
            "published": published_estimates(study.published, name),
            "search": estimation.settings.search,
        }
        output = (folder / f"nearest_{name}.json",)
        found.append(Task(f"nearest_{name}", at_modes.nearest_mode, output, mode, own | climb))
        if estimation.variant.regimes:
            output = (folder / f"responses_{name}.csv",)
            found.append(Task(f"responses_{name}", at_modes.dated_responses, output, mode, own))
    for name, exhibit in (study.spec.figures | study.spec.tables).items():
        if job := _simulation(study, exhibit.kind, exhibit.model_extra or {}):
            found.append(Task(name, job[0], (folder / f"{name}.csv",), arguments=job[1]))
    return found


def _simulation(study: StudyPlan, kind: str, options: dict[str, Any]) -> tuple[Any, dict] | None:
    economies = {name: study.estimations.get(name) for name in options.get("variants", ())}
    if kind == "simulated_beliefs":
        length = {"periods": options["periods"], "burn_in": options.get("burn_in", 0)}
        return simulations.belief_paths, {"economies": economies, **length}
    if kind == "belief_distributions":
        runs = max(options["runs"] // 10, 2) if study.config.effort == "draft" else options["runs"]
        economy = study.estimations[options["variant"]]
        return simulations.final_beliefs, {
            "economy": economy,
            "periods": options["periods"],
            "runs": runs,
        }
    return (simulations.stability, {"economies": economies}) if kind == "e_stability" else None
