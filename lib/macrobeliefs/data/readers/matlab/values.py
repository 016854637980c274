"""MATLAB's values in NumPy.

Numbers are arrays of at least two dimensions, text is `str`, a struct is a `dict`, and a cell array
is an array of objects.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from macrobeliefs.data.readers.cells import MAX_CELLS

Variables = dict[str, Any]


class Unreadable(Exception):
    """A refusal by code that sees only values. Its caller knows the file and the line."""


def check_size(shape: Iterable[float]) -> None:
    if math.prod(shape) > MAX_CELLS:
        raise Unreadable(f"an array is beyond the limit of {MAX_CELLS:,} numbers.")


def cell_array(items: Sequence[Any], shape: Sequence[int]) -> np.ndarray:
    """The items, column after column, as an array of objects."""
    return np.fromiter(items, dtype=object, count=len(items)).reshape(shape, order="F")


def from_characters(rows: Sequence[str]) -> str | np.ndarray:
    """One string, or a column of them without the spaces that padded them to one length."""
    if len(rows) < 2:
        return "".join(rows)
    return cell_array([row.rstrip() for row in rows], (len(rows), 1))


def from_fields(fields: dict[str, np.ndarray], shape: Sequence[int]) -> Variables | np.ndarray:
    """One struct or an array of them, given a cell array for each field."""
    flat = {name: cells.ravel(order="F") for name, cells in fields.items()}
    check_size(shape)
    structs = [{name: flat[name][i] for name in flat} for i in range(math.prod(shape))]
    return structs[0] if len(structs) == 1 else cell_array(structs, shape)


def is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "bf"


def is_vector(value: Any) -> bool:
    return is_numeric(value) and value.size == max(value.shape) > 0


def numbers(value: Any) -> np.ndarray:
    if not is_numeric(value) or value.ndim > 2:
        raise Unreadable("only real numbers, vectors and matrices can be calculated with.")
    return value.astype(float, copy=False)


def whole_numbers(value: Any, least: int = 0) -> np.ndarray:
    given = numbers(value)
    if not np.all((given >= least) & (given <= MAX_CELLS) & (given == np.floor(given))):
        raise Unreadable(f"a size or an index must be a whole number, from {least} on.")
    return given.astype(int)


def whole_number(value: Any, least: int = 0) -> int:
    return whole_numbers(value, least).item()


def colon_range(first: float, step: float, last: float) -> np.ndarray:
    """The row first:step:last, whose end is met if only rounding error stands in the way."""
    count = max(math.floor((last - first) / step + 1e-10) + 1, 0) if step else 0
    check_size([count])
    return first + step * np.arange(count, dtype=float)[None, :]
