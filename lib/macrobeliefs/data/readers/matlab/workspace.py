"""Lay the vectors among MATLAB's variables out as a table."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import parse_period, readings
from macrobeliefs.data.readers.cells import as_text
from macrobeliefs.data.readers.matlab.values import Variables, is_numeric, is_vector
from macrobeliefs.errors import InputError, did_you_mean


def workspace_rows(variables: Variables, names: Sequence[str], path: str | Path) -> list[list[str]]:
    """A header and a row for each period, of the vectors `names`, or of all of the usual length.

    Rows are dated from `INIT__`, as in Dynare's dseries files, and are otherwise numbered.
    """
    variables = _with_dseries_columns(variables)
    names = [*dict.fromkeys(names)] or _usual_vectors(variables)
    vectors = [_vector(variables, name, path) for name in names]
    if not vectors:
        raise InputError("defines no vector of numbers.", path)
    count = len(vectors[0])
    for name, vector in zip(names, vectors, strict=True):
        if len(vector) != count:
            cause = f"'{names[0]}' has {count} values and '{name}' has {len(vector)}."
            raise InputError(f"{cause} Give all the same length, with NaN where missing.", path)
    start = variables.get("INIT__")
    if isinstance(start, str) and readings(start):
        periods = pd.period_range(parse_period(start), periods=count)
        labels = ["# date", *(periods.strftime("%YM%m") if periods.freqstr == "M" else periods)]
    else:
        labels = ["row number", *range(1, count + 1)]
    columns = [[name, *vector.tolist()] for name, vector in zip(names, vectors, strict=True)]
    return [[as_text(cell) for cell in row] for row in zip(labels, *columns, strict=True)]


def _with_dseries_columns(variables: Variables) -> Variables:
    """A saved dseries keeps its series as the columns of one matrix."""
    matrix, names = variables.get("DATA__", np.empty(0)), np.ravel(variables.get("NAMES__", []))
    if is_numeric(matrix) and matrix.shape[1:] == names.shape:
        return variables | dict(zip(map(str, names), matrix.T, strict=True))
    return variables


def _usual_vectors(variables: Variables) -> list[str]:
    sizes = {
        name: value.size
        for name, value in variables.items()
        if is_vector(value) and not name.endswith("__") and not np.isinf(value).any()
    }
    counts = Counter(sizes.values())
    usual = max(counts, key=lambda size: (size > 1, counts[size]), default=0)
    return [name for name in sizes if sizes[name] == usual]


def _vector(variables: Variables, name: str, path: str | Path) -> np.ndarray:
    if name not in variables:
        usual = ", ".join(_usual_vectors(variables)[:12])
        hint = did_you_mean(name, variables) or (f" Its vectors are {usual}." if usual else "")
        raise InputError(f"has no variable '{name}'.{hint}", path)
    if not is_vector(variables[name]):
        cause = f"'{name}' is not a vector of real numbers."
        raise InputError(f"{cause} Save each series as a vector of its own.", path)
    vector = variables[name].ravel().astype(float)
    if np.isinf(vector).any():
        cause = f"value {np.isinf(vector).argmax() + 1} of '{name}' is infinite."
        raise InputError(f"{cause} Write NaN for a missing value.", path)
    return vector
