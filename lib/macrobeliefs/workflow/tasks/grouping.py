"""Join small tasks into one job, since starting a job for each would outweigh their work."""

import logging
from collections.abc import Sequence
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.estimation.estimation import generator
from macrobeliefs.storage.fingerprint import code_digest
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

log = logging.getLogger(__name__)


def grouped(study: StudyPlan, tasks: list[Task]) -> list[Task]:
    """At draft effort, one task for each folder of the study. Each part keeps its own seed."""
    if study.config.effort != "draft":
        return tasks
    groups: dict[str, list[Task]] = {}
    for task in tasks:
        groups.setdefault(task.outputs[0].relative_to(study.folder).parts[0], []).append(task)
    return [_joined(study, name, own) if len(own) > 1 else own[0] for name, own in groups.items()]


def _joined(study: StudyPlan, name: str, tasks: Sequence[Task]) -> Task:
    makers = {file: number for number, task in enumerate(tasks) for file in task.outputs}
    needs = {n: [makers[f] for f in task.inputs if f in makers] for n, task in enumerate(tasks)}
    parts = [_described(study, tasks[n]) for n in TopologicalSorter(needs).static_order()]
    inputs = dict.fromkeys(file for task in tasks for file in task.inputs if file not in makers)
    arguments = {"parts": parts, "seed": study.config.seed}
    return Task(name, _run_parts, tuple(makers), tuple(inputs), arguments)


def _described(study: StudyPlan, task: Task) -> dict[str, Any]:
    """As an argument, from which the job's digest follows the part's own arguments and code."""
    return {
        "job": f"{study.name}/{task.name}",
        "function": (task.function.__module__, task.function.__name__),
        "code": code_digest(task.function.__module__),
        "inputs": list(task.inputs),
        "outputs": list(task.outputs),
        "arguments": task.arguments,
    }


def _run_parts(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    parts: Sequence[dict[str, Any]],
    seed: int,
) -> None:
    for part in parts:
        log.info("starting %s", part["job"])
        module, name = part["function"]
        function = getattr(import_module(module), name)
        function(part["inputs"], part["outputs"], generator(seed, part["job"]), **part["arguments"])
