"""A user's own model file, and table of observables."""

import logging
from pathlib import Path

import pandas as pd

from macrobeliefs.data.readers.reader import read_table
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.model.model import Model

log = logging.getLogger(__name__)


def announced_model(path: Path) -> Model:
    """The model of a file, after telling the user what was skipped in it."""
    model = read_model(path)
    for notice in model.notices:
        log.warning("%s", notice)
    return model


def read_observed(path: Path, model: Model, presample: int = 0) -> pd.DataFrame:
    """The columns that `varobs` names, with NaN where a value is missing."""
    data = read_table(path, model.observables).rename_axis("period")
    if presample >= len(data):
        raise InputError(f"has {len(data)} periods, and the presample leaves none to count.", path)
    for name in data.columns[data.count() == 0]:
        raise InputError(f"has no values for '{name}'.", path)
    return data
