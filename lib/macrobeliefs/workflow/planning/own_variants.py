"""Checks for the variants that a study's own code estimates."""

from typing import TypeVar

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.storage.sections import Section
from macrobeliefs.workflow.planning.study import StudyPlan

Options = TypeVar("Options", bound=Section)


def own_options(study: StudyPlan, name: str, kind: type[Options]) -> Options:
    """A variant's options. A mistake in those that all variants share is placed at the top."""
    study.document.validate(kind, study.spec.options, "options")
    return study.document.validate(kind, study.variants[name].options, "variants", name, "options")


def require_months(study: StudyPlan, name: str, fewest: int) -> None:
    sample = study.variants[name].sample
    with study.at(name, "sample"):
        months = sample.periods if sample else []
        if len(months) < fewest or pd.PeriodIndex(months).freqstr != "M":
            raise InputError(f"'{name}' needs a sample of {fewest} months or more.")
