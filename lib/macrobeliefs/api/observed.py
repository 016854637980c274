"""The data of a call, from a file or a DataFrame."""

import tempfile
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.observed import read_observed
from macrobeliefs.model.model import Model
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.comparison.study import with_periods

Data: TypeAlias = pd.DataFrame | str | Path


def observed(data: Data, model: Model, presample: int) -> pd.DataFrame:
    """A frame goes through the reader of files, so that dates and gaps mean the same."""
    if isinstance(data, str | PathLike):
        return with_periods(read_observed(Path(data), model, presample))
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"must be a DataFrame or a file, not {type(data).__name__}.", "data")
    is_undated = pd.api.types.is_numeric_dtype(data.index) and "period" not in data
    frame = with_periods(data) if is_undated else data
    with tempfile.TemporaryDirectory() as folder:
        write_text(file := Path(folder, "data.csv"), frame.to_csv(index="period" not in frame))
        try:
            return observed(file, model, presample)
        except InputError as error:
            if error.file == model.file:
                raise
            raise InputError(error.cause, "data") from None
