"""The jobs behind this paper's exhibits."""

import os
from pathlib import Path
from typing import Any

from macrobeliefs.studies.us_zlb import at_modes, local_modes, simulations, vintage
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task


def tasks(study: StudyPlan) -> list[Task]:
    found, folder = [], study.folder / "tasks"
    for name in study.bayesian:
        estimation = study.estimations[name]
        mode, own = (estimation.folder / "mode.json",), {"estimation": estimation}
        start = {
            "published": published_estimates(study.published, name),
            "search": estimation.settings.search,
        }
        output = (folder / f"nearest_{name}.json",)
        found.append(Task(f"nearest_{name}", local_modes.nearest_mode, output, mode, own | start))
        if estimation.variant.regimes:
            outputs = (folder / f"responses_{name}.csv", folder / f"errors_{name}.csv")
            found.append(Task(f"responses_{name}", at_modes.dynamics, outputs, mode, own))
    for name, exhibit in (study.spec.figures | study.spec.tables).items():
        if exhibit.kind == "vintage":
            found.append(_vintage(study, name, exhibit.model_extra or {}))
        elif job := _simulation(study, exhibit.kind, exhibit.model_extra or {}):
            found.append(Task(name, job[0], (folder / f"{name}.csv",), arguments=job[1]))
    return found


def _vintage(study: StudyPlan, name: str, options: dict[str, Any]) -> Task:
    """A draft's optimiser runs are too short for the experiment, and simulated data have no use."""
    authors, folder = vintage.AuthorsData.model_validate(options["authors"]), study.folder / "tasks"
    variants = [] if study.marks else [v for v in options["variants"] if v in study.bayesian]
    data_folder = study.config.data_dir or os.environ.get("MACROBELIEFS_DATA")
    file = authors.find(Path(data_folder)) if data_folder and variants else None
    arguments = {
        "estimations": [study.estimations[variant] for variant in variants],
        "conventions": vintage.Conventions.model_validate(options["conventions"]),
        "theirs": authors.read(file) if file else None,
    }
    inputs = [study.folder / "data" / "series.json"]
    inputs += [folder / f"nearest_{variant}.json" for variant in variants]
    return Task(name, vintage.compare_vintages, (folder / f"{name}.csv",), tuple(inputs), arguments)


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
