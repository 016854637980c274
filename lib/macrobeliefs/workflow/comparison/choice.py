"""Which variants a comparison estimates: those asked for, and the controls that a leader needs."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.report.results import with_volatility
from macrobeliefs.schemes.keys import BASELINE, CONTROLS
from macrobeliefs.storage.documents import Document
from macrobeliefs.workflow.comparison.runs import STUDY
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.planning.companions import can_add_volatility
from macrobeliefs.workflow.planning.config import Study, resolve_variants
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.checks import check_tasks

STUDY_FILE = f"config/studies/{STUDY}.yaml"
_ALL = "all"


def is_open(asked: Sequence[str] | None) -> bool:
    """Whether the user has left it to us which variants are ranked."""
    return not asked or _ALL in asked


def chosen_variants(folder: Path, asked: Sequence[str] | None) -> list[str]:
    document = Document(folder / STUDY_FILE)
    variants = resolve_variants(document.validate(Study, document.content), document)
    listed = [name for name, variant in variants.items() if variant.method in ("bayesian", "bvar")]
    known = list(dict.fromkeys([*listed, *map(with_volatility, can_add_volatility(variants))]))
    for name in asked or ():
        if name not in (*known, _ALL):
            hint = did_you_mean(name, known) or f" There are {', '.join(listed)}, and '{_ALL}'."
            raise InputError(f"there is no variant '{name}'.{hint}", "--variants")
    if not asked:
        return [name for name in listed if not variants[name].on_request]
    named = {*asked, *(listed if _ALL in asked and _ALL not in listed else ())}
    return [name for name in known if name in named]


def _in_need(study: StudyPlan) -> list[str]:
    """Those whose regimes might win only by standing in for changes in volatility."""
    names = [name for name in can_add_volatility(study.variants) if study.variants[name].regimes]
    return names if BASELINE in study.spec.variants else []


def deciding_files(study: StudyPlan, folder: Path) -> list[str]:
    """The targets that tell whether controls are needed, if they may be, and what comes first."""
    files = [study.folder / name / "mdd.csv" for name in study.bayesian if _in_need(study)]
    files += [task.outputs[0] for task in check_tasks(study) if files and task.priority]
    return [
        (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()
        for file in files
    ]


def needed_controls(study: StudyPlan) -> list[str]:
    results = StudyResults.of(study)
    results.has_nesting = False  # that check has not been made yet
    rivals = [name for name in study.config.variants or () if name in study.bayesian]
    schemes = [name for name in rivals if results.families[name] != CONTROLS]
    densities = pd.Series({name: results.best_mdd(name)["log_mdd"] for name in schemes}).dropna()
    leader = str(densities.idxmax()) if len(densities) else ""
    return (
        [with_volatility(name) for name in (BASELINE, leader)] if leader in _in_need(study) else []
    )
