"""What the Snakefile, rules and scripts of release 0.1.0 import.

Folders from its `init` and `compare` hold copies of those, which users may have edited. They run
as they are, since each of their rules stands for one or more of today's stages.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from macrobeliefs.analysis.forecasts import AHEAD_FILE
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import STAGES, files
from macrobeliefs.workflow import rules
from macrobeliefs.workflow.planning.study import StudyPlan

_STAGES_OF_RULE = {
    "mode": ["search", "mode"],
    "proposal": ["proposal"],
    "chains": ["chains"],
    "summary": ["pool", "summary", "mdd"],
    "outlook": ["outlook"],
    "forecasts": ["forecasts"],
}
_MOVED = {"job": "workflow.job", "estimation": "estimation.estimation"} | {
    f"jobs.{name}": f"workflow.jobs.{name}"
    for name in ("data", "simulated", "tables", "figures", "page")
}


class Workflow(rules.Workflow):
    def stage_digest(self, stage: str) -> Callable[[Any], str]:
        digests = list(map(super().stage_digest, _STAGES_OF_RULE[stage]))
        return lambda wildcards: " ".join(of(wildcards) for of in digests)

    def results(self, study: StudyPlan) -> list[Path]:
        """The old rule `forecasts` writes the further horizons too, but does not declare them."""
        return [file for file in super().results(study) if file.name != AHEAD_FILE]

    def parent_mode(self, wildcards: Any) -> list[str]:
        estimation = self.study(wildcards).estimations.get(wildcards.variant)
        parent = estimation and estimation.parent
        return rules.with_slashes(files(parent, ["mode.json"])) if parent else []

    def chains(self, wildcards: Any) -> list[str]:
        estimation = self.study(wildcards).estimations.get(wildcards.variant)
        return rules.with_slashes(estimation.chain_files) if estimation else []


def _runner(rule: str) -> Callable[..., None]:
    def run(estimation: Estimation, number: int = 1) -> None:
        for stage in (STAGES[name] for name in _STAGES_OF_RULE[rule]):
            if rule == "chains":
                stage.run(estimation, {"number": str(number)})
            elif stage.name == rule or stage.is_wanted(estimation):
                stage.run_all(estimation)

    return run


def _offer(name: str, **content: Any) -> None:
    sys.modules[f"{__name__}.{name}"] = module = ModuleType(f"{__name__}.{name}")
    vars(module).update(content)


def _forwarding(home: str) -> Callable[[str], Any]:
    """Import on first use, so that a job loads only what it needs."""
    return lambda name: getattr(None if name[0] == "_" else import_module(home), name)


_offer("workflow", Workflow=Workflow)
_offer("jobs")
for _rule in _STAGES_OF_RULE:
    _offer(f"jobs.{_rule}", run=_runner(_rule))
for _name, _home in _MOVED.items():
    _offer(_name, __getattr__=_forwarding(f"macrobeliefs.{_home}"))
