"""The operators, functions and subscripts that a data file may use, with MATLAB's meaning."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from macrobeliefs.data.readers.matlab.values import (
    Unreadable,
    check_size,
    is_numeric,
    numbers,
    whole_number,
    whole_numbers,
)

ALL = slice(None)  # a colon as a subscript

_OPERATORS: dict[str, Callable[..., np.ndarray]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.emath.power},
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
    **{"==": np.equal, "~=": np.not_equal, "!=": np.not_equal},
    **{"&": np.logical_and, "&&": np.logical_and, "|": np.logical_or, "||": np.logical_or},
}


def binary(operator: str, left: Any, right: Any) -> np.ndarray:
    left, right = numbers(left), numbers(right)
    shapes = f"{left.shape[0]} by {left.shape[1]} and {right.shape[0]} by {right.shape[1]}"
    if operator == "*" and left.size != 1 and right.size != 1:
        if left.shape[1] != right.shape[0]:
            raise Unreadable(f"matrices of {shapes} cannot be multiplied. Is .* meant?")
        check_size([*left.shape, right.shape[1]])
        return left @ right
    if (operator == "/" and right.size != 1) or (operator == "^" and left.size * right.size != 1):
        raise Unreadable(f"'{operator}' between matrices is not read. Is .{operator} meant?")
    try:
        check_size(np.broadcast_shapes(left.shape, right.shape))
    except ValueError:
        raise Unreadable(f"'{operator}' joins arrays of different sizes, {shapes}.") from None
    return _real(_OPERATORS[operator.lstrip(".")](left, right))


def unary(operator: str, operand: Any) -> np.ndarray:
    operand = numbers(operand)
    return operand if operator == "+" else -operand if operator == "-" else operand == 0


def concatenated(axis: int, *parts: Any) -> Any:
    if parts and axis == 1 and all(isinstance(part, str) for part in parts):
        return "".join(parts)
    if len(parts) == 1:
        return parts[0]
    if parts and all(isinstance(part, str) for part in parts):
        return np.array([[part.rstrip()] for part in parts], dtype=object)
    if not all(isinstance(part, np.ndarray) for part in parts):
        raise Unreadable("numbers cannot be joined with text or structs.")
    filled = [part for part in parts if part.size]
    if len({part.shape[1 - axis] for part in filled}) > 1:
        raise Unreadable("the rows or columns that are joined here differ in length.")
    check_size([sum(part.size for part in filled)])
    return np.concatenate(filled, axis) if filled else np.empty((0, 0))


def subscripted(array: np.ndarray, subscripts: Sequence[Any]) -> np.ndarray:
    """The value of array(subscripts)."""
    extents = extents_of(array, len(subscripts))
    places = [_places(*pair) for pair in zip(subscripts, extents, strict=True)]
    for own, extent in zip(places, extents, strict=True):
        if own.size and own.max() >= extent:
            raise Unreadable(f"the index {own.max() + 1} is beyond the array's {extent}.")
    check_size(map(len, places))
    if len(places) > 1:
        return array[np.ix_(*places)]
    picked, (subscript,) = array.ravel(order="F")[places[0]], subscripts
    if subscript is ALL:
        return picked[:, None]
    if array.size > 1 and 1 in array.shape and 1 in subscript.shape:  # a vector keeps its direction
        return picked[None, :] if array.shape[0] == 1 else picked[:, None]
    if subscript.dtype == bool:
        return picked[None, :] if subscript.shape[0] == 1 else picked[:, None]
    return picked.reshape(subscript.shape, order="F")


def assigned(array: np.ndarray, subscripts: Sequence[Any], value: Any) -> np.ndarray:
    """The array after array(subscripts) = value. It grows with zeros where it must."""
    array, value = numbers(array), numbers(value)
    extents = extents_of(array, len(subscripts))
    if array.shape == (0, 0) and len(subscripts) == 2:  # a colon takes its length from the value
        colons = sum(subscript is ALL for subscript in subscripts)
        extents = (value.size, value.size) if colons == 1 and 1 in value.shape else value.shape
    places = [_places(*pair) for pair in zip(subscripts, extents, strict=True)]
    needed = [own.max(initial=-1) + 1 for own in places]
    counts = [len(own) for own in places]
    check_size(counts)
    fits = value.size == counts[0] if len(places) == 1 else _long(value.shape) == _long(counts)
    if value.size != 1 and not fits:
        raise Unreadable("the two sides of the assignment differ in size.")
    if len(places) == 2:
        shape = tuple(np.maximum(array.shape, needed))
    elif needed[0] <= array.size:
        shape = array.shape
    elif min(array.shape) <= 1:
        shape = (1, needed[0]) if array.shape[0] <= 1 else (needed[0], 1)
    else:
        raise Unreadable(f"the index {needed[0]} is beyond the array's {array.size}.")
    check_size(shape)
    result = np.zeros(shape, order="F")
    if array.size:
        result[: array.shape[0], : array.shape[1]] = array
    target = result if len(places) == 2 else result.reshape(-1, order="F")
    target[np.ix_(*places)] = value.item() if value.size == 1 else value.reshape(counts, order="F")
    return result


def deleted(array: np.ndarray, subscripts: Sequence[Any]) -> np.ndarray:
    """The array after array(subscripts) = []."""
    subscripted(array, subscripts)  # refuses an index beyond the array
    partial_axes = [axis for axis, subscript in enumerate(subscripts) if subscript is not ALL]
    if len(partial_axes) != 1 or (len(subscripts) == 1 and 1 not in array.shape):
        raise Unreadable("only whole rows or columns can be deleted.")
    axis = partial_axes[0] if len(subscripts) == 2 else int(array.shape[0] == 1)
    return np.delete(array, _places(subscripts[partial_axes[0]], 0), axis)


def extents_of(array: Any, count: int) -> tuple[int, ...]:
    """What `end` stands for in each of `count` subscripts."""
    if not isinstance(array, np.ndarray) or count not in (1, array.ndim):
        raise Unreadable("these subscripts do not fit what they are applied to.")
    return (array.size,) if count == 1 else array.shape


def _places(subscript: Any, extent: int) -> np.ndarray:
    if subscript is ALL:
        return np.arange(extent)
    if is_numeric(subscript) and subscript.dtype == bool:
        return np.flatnonzero(subscript.ravel(order="F"))
    return whole_numbers(subscript, least=1).ravel(order="F") - 1


def _long(shape: Sequence[int]) -> list[int]:
    return [length for length in shape if length != 1]


def _real(result: np.ndarray) -> np.ndarray:
    """NumPy would give NaN, which would pass for a missing value."""
    if np.iscomplexobj(result):
        raise Unreadable("the logarithm or a root of a negative number is taken.")
    return result


def _elementwise(function: Callable[[np.ndarray], np.ndarray]) -> Callable[[Any], np.ndarray]:
    return lambda x: _real(function(numbers(x)))


def _axis(x: np.ndarray, dimension: Any = None) -> int:
    """Functions work down the columns, or along a single row, unless told a dimension."""
    return int(x.shape[0] == 1) if dimension is None else whole_number(dimension, least=1) - 1


def _reduction(function: Callable[..., Any], x: Any, dimension: Any = None) -> np.ndarray:
    x = numbers(x)
    if isinstance(dimension, str) and dimension == "omitnan" and function is np.mean:
        function, dimension = np.nanmean, None
    return function(x, axis=_axis(x, dimension), keepdims=True)


def _difference(x: Any, order: Any = None, dimension: Any = None) -> np.ndarray:
    x = numbers(x)
    axis, count = _axis(x, dimension), 1 if order is None else whole_number(order, least=1)
    if count >= x.shape[axis]:
        raise Unreadable("there are too few values for this difference.")
    return np.diff(x, count, axis)


def _detrend(x: Any, degree: Any = "linear") -> np.ndarray:
    x = numbers(x)
    if x.shape[0] == 1 and x.size > 1:
        return _detrend(x.T, degree).T
    order = (
        ["constant", "linear"].index(degree) if isinstance(degree, str) else whole_number(degree)
    )
    check_size([len(x), order + 1, order + 1])
    powers = np.vander(np.linspace(-1, 1, len(x)), order + 1)
    return x - powers @ (np.linalg.pinv(powers) @ x)


def _shape(sizes: Sequence[Any]) -> tuple[int, int]:
    """The shape that (), (n), (m, n) or ([m n]) asks for."""
    lengths = [length for size in sizes for length in whole_numbers(size).ravel().tolist()] or [1]
    rows, columns = lengths * 2 if len(lengths) == 1 else lengths
    check_size([rows, columns])
    return rows, columns


def _filled(value: float, *sizes: Any) -> np.ndarray:
    return np.full(_shape(sizes), value)


def _tiled(x: Any, *sizes: Any) -> np.ndarray:
    check_size([numbers(x).size, *_shape(sizes)])
    return np.tile(x, _shape(sizes))


def _reshaped(x: Any, *sizes: Any) -> np.ndarray:
    lengths = [n for size in sizes for n in whole_numbers(size).ravel().tolist() or [-1]]
    rows, columns = lengths
    return numbers(x).reshape(rows, columns, order="F")


def _size(x: np.ndarray, dimension: Any = None) -> np.ndarray:
    lengths = x.shape if dimension is None else [x.shape[_axis(x, dimension)]]
    return np.array([lengths], dtype=float)


def _found(x: Any) -> np.ndarray:
    places = np.flatnonzero(numbers(x).ravel(order="F")) + 1.0
    return places[None, :] if x.shape[0] == 1 else places[:, None]


def _same_text(one: Any, other: Any) -> np.ndarray:
    text, cells = (one, other) if isinstance(one, str) else (other, one)
    if not isinstance(text, str):
        raise Unreadable("strcmp is read only with a string as one of its arguments.")
    same = np.vectorize(lambda cell: isinstance(cell, str) and cell == text, otypes=[bool])
    return np.atleast_2d(same(cells))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _elementwise(getattr(np.emath, name)) for name in ["log", "log10", "log2", "sqrt"]},
    **{name: _elementwise(getattr(np, name)) for name in ["exp", "abs", "floor", "ceil", "isnan"]},
    **{name: _elementwise(getattr(np, name)) for name in ["transpose", "flipud", "fliplr"]},
    **{name: partial(_reduction, getattr(np, name)) for name in ["mean", "nanmean", "median"]},
    **{name: partial(_reduction, getattr(np, name)) for name in ["sum", "any", "all"]},
    "std": lambda x: _reduction(partial(np.std, ddof=min(numbers(x).size - 1, 1)), x),
    "cumsum": lambda x, dimension=None: np.cumsum(numbers(x), _axis(x, dimension)),
    "demean": lambda x: numbers(x) - _reduction(np.mean, x),  # Dynare's own
    "detrend": _detrend,
    "diff": _difference,
    "zeros": partial(_filled, 0.0),
    "ones": partial(_filled, 1.0),
    **dict.fromkeys(["NaN", "nan", "NA"], partial(_filled, math.nan)),
    **dict.fromkeys(["Inf", "inf"], partial(_filled, math.inf)),
    "true": partial(_filled, True),
    "false": partial(_filled, False),
    "pi": partial(_filled, math.pi),
    "repmat": _tiled,
    "reshape": _reshaped,
    "vertcat": partial(concatenated, 0),
    "horzcat": partial(concatenated, 1),
    "size": _size,
    "length": lambda x: _filled(float(max(x.shape) if x.size else 0)),
    "numel": lambda x: _filled(float(x.size)),
    "find": _found,
    "strcmp": _same_text,
}
