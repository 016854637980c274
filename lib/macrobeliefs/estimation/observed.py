"""A table of observables: the user's own, or the one that a model file names."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.readers.reader import read_table
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.source.files import located
from macrobeliefs.model.model import Model

_SUFFIXES = (".m", ".mat", ".csv", ".xls", ".xlsx")


def own_data_file(model: Model) -> Path:
    """The `datafile` of the model's `estimation`, whose suffix may be left out."""
    given, line = model.options.datafile, model.options.line
    if given is None:
        cause = "there is no 'estimation' with a 'datafile', so name the data after the model."
        raise InputError(cause, model.file, line)
    if given.suffix and (path := located(given.parent, given.name)):
        return path
    found = [path for suffix in _SUFFIXES if (path := located(given.parent, given.name + suffix))]
    if not found:
        raise InputError(f"there is no data file '{given}'.", model.file, line)
    if found[1:]:
        names = " or ".join(path.name for path in found)
        raise InputError(f"'datafile' could be {names}. Give its suffix.", model.file, line)
    return found[0]


def counted_from(model: Model, presample: int | None) -> int:
    """A presample that is given, or else the file's if its options apply."""
    return model.options.presample * model.options.applied if presample is None else presample


def are_logged(model: Model) -> bool:
    """Whether data come in levels for a model in logs."""
    return model.steady.in_logs and not model.options.logdata


def read_observed(path: Path, model: Model, presample: int = 0) -> pd.DataFrame:
    """The columns that `varobs` names as the model observes them, with NaN for missing values.

    The means that `prefilter` takes from them are in `attrs`.
    """
    model.check_observable()
    options = model.options
    sheet, cells = (options.xls_sheet, options.xls_range) if options.applied else (None, None)
    data = read_table(path, model.observables, sheet=sheet, cell_range=cells).rename_axis("period")
    if options.applied:
        last = options.first_obs - 1 + (options.nobs or 1)
        if last > len(data):
            raise InputError(
                f"has {len(data)} periods, but 'first_obs' and 'nobs' need {last}.", path
            )
        data = data.iloc[options.first_obs - 1 :].iloc[: options.nobs]
    if presample >= len(data):
        raise InputError(f"has {len(data)} periods, and the presample leaves none to count.", path)
    for name in data.columns[data.count() == 0]:
        raise InputError(f"has no values for '{name}'.", path)
    model.check_observable(int(data.count(axis=1).max()))
    if are_logged(model):
        for name in data.columns[data.min() <= 0]:
            cause = f"'{name}' is not always positive, and 'loglinear' takes its log."
            raise InputError(f"{cause} If the data are in logs, add the option 'logdata'.", path)
        data = data.apply(np.log)
    if options.applied and options.prefilter:
        data = data - (means := data.mean())
        data.attrs["means"] = means.to_dict()
    return data
