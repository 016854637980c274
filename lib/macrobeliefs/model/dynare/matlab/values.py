"""MATLAB's values, and what its operators make of them.

A number is a matrix, a two-dimensional array. Its entries are expressions where they depend on
parameters. Text is a `str` and a structure is a `dict`. No value is ever changed in place.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.algebra.calculus import simplified
from macrobeliefs.model.algebra.expressions import ONE, ZERO, Expression, number
from macrobeliefs.model.algebra.functions import COMPARISONS
from macrobeliefs.model.dynare.source.limits import LARGEST_ARRAY
from macrobeliefs.model.dynare.source.places import Place

Array = NDArray[Any]
EVERYTHING = slice(None)  # a colon as an index


class NeededError(InputError):
    """The model needs a value that is not known."""


@dataclass(frozen=True)
class Unknown:
    """A value that cannot be worked out. It does no harm until the model needs it."""

    cause: str
    place: Place
    name: str = ""  # the one that is not declared, if that is the cause

    def refusal(self, needed_for: str, names: Iterable[str] = ()) -> InputError:
        hint = did_you_mean(self.name, {*names} - {self.name}) if self.name else ""
        return NeededError(f"{self.cause}{hint} This leaves {needed_for} unknown.", *self.place)


class UnknownValue(Exception):
    """Raised where a value is needed and is not known."""

    def __init__(self, unknown: Unknown) -> None:
        self.unknown = unknown


@dataclass(frozen=True, eq=False)
class Cell:
    items: Array
    is_names: bool = False  # one of Dynare's lists of names, whose rows were text before 4.6


def cell_of(items: Sequence[Any], is_names: bool = False) -> Cell:
    """A column of any values."""
    column = np.empty((len(items), 1), dtype=object)
    for i, item in enumerate(items):
        column[i, 0] = item
    return Cell(column, is_names)


def known(value: Any) -> Any:
    if isinstance(value, Unknown):
        raise UnknownValue(value)
    return value


def matrix(value: Any) -> Array:
    """A value as a matrix whose entries are all known, and are plain numbers if they can be."""
    if not isinstance(known(value), np.ndarray):
        if isinstance(value, str):
            return np.array([[ord(letter) for letter in value]], dtype=float)
        if not isinstance(value, Expression | float | int | np.number | np.bool_):
            raise TypeError
        value = np.array([[value]], dtype=float if type(value) is int else None)
    if value.dtype != object:
        return value
    entries = [x.value if isinstance(x, Expression) else known(x) for x in value.flat]
    return value if None in entries else np.array(entries, dtype=float).reshape(value.shape)


def numbers(value: Any) -> Array:
    """A matrix that does not depend on parameters."""
    if (result := matrix(value)).dtype == object:
        raise TypeError
    return result


def scalar(value: Any) -> Expression:
    return expression_of(matrix(value).item())


def expression_of(entry: Any) -> Expression:
    return entry if isinstance(entry, Expression) else number(known(entry))


def whole_number(value: Any) -> int:
    if (result := numbers(value).item()) != int(result):
        raise ValueError
    return int(result)


def text_of(value: Any) -> str:
    value = known(value.items.item() if isinstance(value, Cell) else value)
    if not isinstance(value, str):
        raise TypeError
    return value


def sized(*shape: int) -> tuple[int, ...]:
    """A shape, unless an array of it would be beyond the limit."""
    if math.prod(max(1, int(length)) for length in shape) > LARGEST_ARRAY:
        raise OverflowError
    return shape


def entrywise(function: Callable[..., Expression], *arguments: Any) -> Array:
    arrays = [matrix(argument) for argument in arguments]
    if math.prod(np.broadcast_shapes(*(array.shape for array in arrays))) > LARGEST_ARRAY // 25:
        raise OverflowError
    each = np.frompyfunc(lambda *entries: function(*map(expression_of, entries)), len(arrays), 1)
    return matrix(each(*arrays))


def nonzero(entry: Expression) -> Expression:
    is_condition = entry.operation in ("<", "<=")
    return entry if is_condition else COMPARISONS["!="](entry, ZERO)


def condition(value: Any) -> Expression:
    """One where `if` would take its branch, and zero where it would not."""
    array = matrix(value)
    if array.dtype != object:
        return ONE if array.size and array.all() else ZERO
    return reduce(Expression.__mul__, (nonzero(expression_of(x)) for x in array.flat))


_NUMERIC: dict[str, Any] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_NUMERIC |= {"^": np.power, "&": np.logical_and, "|": np.logical_or, "==": np.equal}
_NUMERIC |= {"!=": np.not_equal, "<": np.less, "<=": np.less_equal, ">": np.greater}
_NUMERIC |= {">=": np.greater_equal}
_LOGICAL = COMPARISONS | {
    "&": lambda a, b: nonzero(a) * nonzero(b),
    "|": lambda a, b: ONE - (ONE - nonzero(a)) * (ONE - nonzero(b)),
}


def binary(symbol: str, left: Any, right: Any) -> Array:
    a, b = matrix(left), matrix(right)
    if symbol == "\\":
        return binary("/", b, a) if a.size == 1 else solved(a, b)
    if symbol == "/" and b.size != 1:
        return solved(b.T, a.T).T
    if symbol == "*" and a.size != 1 and b.size != 1:
        return _product(a, b)
    if symbol == "^" and (a.size != 1 or b.size != 1):
        return np.linalg.matrix_power(_small(numbers(a)), whole_number(b))
    symbol = {"~=": "!=", "&&": "&", "||": "|"}.get(symbol, symbol.lstrip("."))
    if object in (a.dtype, b.dtype):
        return entrywise(_LOGICAL.get(symbol, lambda x, y: simplified(symbol, x, y)), a, b)
    if a.shape != b.shape:
        sized(*np.broadcast_shapes(a.shape, b.shape))
    return _NUMERIC[symbol](a.astype(float), b.astype(float))


def _small(a: Array, most: int = 500) -> Array:
    if max(a.shape) > most:
        raise OverflowError
    return a


def _expressions(a: Array) -> Array:
    return np.frompyfunc(expression_of, 1, 1)(_small(a, 30))


def _product(a: Array, b: Array) -> Array:
    if object in (a.dtype, b.dtype):
        return matrix(_expressions(a) @ _expressions(b))
    sized(len(a), b.shape[1], 1 + len(b) // 100)
    return a.astype(float) @ b.astype(float)


def solved(a: Array, b: Array) -> Array:
    """a \\ b for a square matrix. With parameters in it, this is Gauss and Jordan's elimination."""
    if object not in (a.dtype, b.dtype):
        return np.linalg.solve(_small(a).astype(float), b.astype(float))
    size, rows = len(a), _expressions(np.hstack([a, b]))
    if a.shape != (size, size):
        raise ValueError
    for k in range(size):
        best = next((i for i in range(k, size) if rows[i, k].value != 0), k)
        rows[[k, best]] = rows[[best, k]]
        rows[k] = [entry / rows[k, k] for entry in rows[k]]
        for i in (i for i in range(size) if i != k):
            rows[i] = [x - rows[i, k] * y for x, y in zip(rows[i], rows[k], strict=True)]
    return matrix(rows[:, size:])


def joined(parts: Sequence[Any], axis: int) -> Any:
    """Values side by side (axis 1), or one above the other."""
    parts = [part for part in parts if not isinstance(known(part), np.ndarray) or part.size]
    if len(parts) <= 1:
        return parts[0] if parts else np.zeros((0, 0))
    sized(sum(math.prod(shape_of(part)) for part in parts))
    if any(isinstance(part, Cell) for part in parts):
        cells = [part if isinstance(part, Cell) else cell_of([part]) for part in parts]
        return Cell(np.concatenate([cell.items for cell in cells if cell.items.size], axis))
    if any(isinstance(part, str) for part in parts):
        texts = [text_of(part) for part in parts]
        return "".join(texts) if axis else cell_of(texts, is_names=True)
    arrays = [part if isinstance(part, np.ndarray) else matrix(part) for part in parts]
    return np.concatenate(arrays, axis)


def shape_of(value: Any) -> tuple[int, ...]:
    if isinstance(known(value), str):
        return (1, len(value)) if value else (0, 0)
    return getattr(value.items if isinstance(value, Cell) else value, "shape", (1, 1))


def _positions(index: Any, length: int) -> Array:
    """Places from zero, in the shape of the index."""
    if index is EVERYTHING:
        return np.arange(length).reshape(-1, 1)
    array = numbers(index)
    if array.dtype == bool:
        found = np.flatnonzero(array.ravel("F"))
        return found.reshape(1, -1) if len(array) == 1 else found.reshape(-1, 1)
    if not ((array >= 1) & (array <= LARGEST_ARRAY) & (array == np.floor(array))).all():
        raise IndexError
    return array.astype(int) - 1


def indexed(value: Any, indices: Sequence[Any]) -> Any:
    """value(indices)"""
    if isinstance(value, str):
        return "".join(indexed(np.array([list(value)], dtype=object), indices).flat)
    if isinstance(value, Cell):
        part = indexed(value.items, indices)
        is_row = value.is_names and len(indices) == 2 and indices[1] is EVERYTHING
        return part.item() if is_row and part.size == 1 else Cell(part, value.is_names)
    if not isinstance(known(value), np.ndarray) or len(indices) > 2:
        raise TypeError
    if len(indices) == 2:
        rows, columns = (
            _positions(i, n).ravel() for i, n in zip(indices, value.shape, strict=True)
        )
        sized(len(rows), len(columns))
        return value[np.ix_(rows, columns)]
    if not indices:
        return value
    part = value.ravel("F")[_positions(indices[0], value.size)]
    if indices[0] is not EVERYTHING and 1 in part.shape and 1 in value.shape and value.size > 1:
        return part.reshape(1, -1) if len(value) == 1 else part.reshape(-1, 1)
    return part


def with_entries(old: Any, indices: Sequence[Any], new: Any) -> Any:
    """The value after `old(indices) = new`, which may enlarge it."""
    if isinstance(old, Cell) or isinstance(new, Cell):
        before = old.items if isinstance(known(old), Cell) else np.empty((0, 0), dtype=object)
        return Cell(
            with_entries(before, indices, (new if isinstance(new, Cell) else cell_of([new])).items)
        )
    if isinstance(new, Unknown):
        new = cell_of([new]).items
    if not isinstance(known(old), np.ndarray) or not isinstance(new, np.ndarray):
        raise TypeError
    if len(indices) == 1 and (1 not in old.shape and old.size):
        flat = with_entries(old.reshape(-1, 1, order="F"), indices, new)
        return flat.reshape(old.shape, order="F")
    if len(indices) == 1:
        one = np.ones((1, 1))
        indices = [indices[0], one] if len(old) > 1 else [one, indices[0]]
    lengths = old.shape if old.size else new.shape
    rows, columns = (_positions(i, n).ravel() for i, n in zip(indices, lengths, strict=True))
    shape = max(len(old), rows.max(initial=-1) + 1), max(old.shape[1], columns.max(initial=-1) + 1)
    result = np.zeros(sized(*shape), dtype=object if object in (old.dtype, new.dtype) else float)
    result[: len(old), : old.shape[1]] = old
    block = sized(len(rows), len(columns))
    result[np.ix_(rows, columns)] = new if new.size == 1 else new.reshape(block, order="F")
    return result
