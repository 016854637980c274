"""The state of a loop as JSON, so that a checkpoint holds data and never code.

A state is made of numbers, text, arrays, lists, tuples and dicts, and of this package's own
dataclasses and named tuples. Reading one imports nothing and calls no constructor.
"""

import base64
import io
import sys
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np


def array_bytes(array: np.ndarray) -> bytes:
    """In NumPy's .npy format."""
    np.save(buffer := io.BytesIO(), array, allow_pickle=False)
    return buffer.getvalue()


def encode(item: Any, name_of: Callable[[Any], str]) -> Any:
    """`name_of` stores any other kind of object elsewhere, and returns its name there."""
    if item is None or isinstance(item, str | int | float | np.number | np.bool_):
        return item.item() if isinstance(item, np.generic) else item
    if isinstance(item, np.ndarray):
        return {"array": base64.b64encode(array_bytes(item)).decode()}
    if isinstance(item, list):
        return [encode(part, name_of) for part in item]
    if isinstance(item, dict):
        return {"dict": encode([list(pair) for pair in item.items()], name_of)}
    if (names := _field_names(type(item))) is not None:
        values = encode([getattr(item, name) for name in names], name_of)
        return {"record": [type(item).__module__, type(item).__name__, values]}
    if isinstance(item, tuple):
        return {"tuple": encode(list(item), name_of)}
    return {"stored": name_of(item)}


def decode(tree: Any, named: Callable[[str], Any]) -> Any:
    """The inverse of `encode`. Raises ValueError for what that would not have written."""
    match tree:
        case list():
            return [decode(part, named) for part in tree]
        case {"array": text}:
            return np.load(io.BytesIO(base64.b64decode(text)), allow_pickle=False)
        case {"dict": pairs}:
            return dict(decode(pairs, named))
        case {"tuple": parts}:
            return tuple(decode(parts, named))
        case {"stored": name}:
            return named(name)
        case {"record": [module, name, values]}:
            return _record(module, name, decode(values, named))
    return tree


def _field_names(kind: Any) -> list[str] | None:
    if not isinstance(kind, type) or not kind.__module__.startswith("macrobeliefs."):
        return None
    if is_dataclass(kind):
        return [field.name for field in fields(kind)]
    return list(kind._fields) if hasattr(kind, "_fields") else None


def _record(module: str, name: str, values: list[Any]) -> Any:
    kind = vars(sys.modules[module]).get(name) if module in sys.modules else None
    if kind is None or (names := _field_names(kind)) is None:
        raise ValueError(f"{module}.{name} is no state of a loop")
    if issubclass(kind, tuple):
        return tuple.__new__(kind, values)
    record = object.__new__(kind)
    vars(record).update(zip(names, values, strict=True))
    return record
