"""Read a Stata data set as the rows of a table."""

import io
import re
import warnings
from pathlib import Path

import pandas as pd

from macrobeliefs.data.readers.cells import MAX_CELLS, Typed, as_text, too_large
from macrobeliefs.errors import InputError

# Before Stata 13, a file begins with its version, its byte order and the number 1.
_SIGNATURE = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01")


def is_stata(content: bytes) -> bool:
    return _SIGNATURE.match(content) is not None


def stata_rows(content: bytes, origin: str | Path) -> list[list[str]]:
    """A row of the variables' labels, a row of their names, and then the observations."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the encoding of labels
            stream = io.BytesIO(content)
            with pd.read_stata(stream, convert_categoricals=False, iterator=True) as reader:
                frame, labels = reader.read(), reader.variable_labels()
    except Exception as error:  # pandas meets a damaged file with errors of every kind
        cause = f"is not a readable Stata file ({error}). Is it damaged or cut off?"
        raise InputError(cause, origin) from error
    if frame.size > MAX_CELLS:
        raise too_large(origin)
    columns = [[labels[name].strip(), name, *_cells(frame[name])] for name in frame]
    return [list(row) for row in zip(*columns, strict=True)]


def _cells(column: pd.Series) -> list[str]:
    if column.dtype == "float32":  # the 0.1 that was typed, and not 0.10000000149
        return [Typed(str(value).removesuffix(".0")) for value in column.to_numpy()]
    return ["NA" if pd.isna(value) else as_text(value) for value in column.tolist()]
