"""Octave's default format: for each variable, comment lines that describe it, then its numbers."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from macrobeliefs.data.readers.matlab.values import (
    Variables,
    cell_array,
    check_size,
    colon_range,
    from_characters,
    from_fields,
)

_START = re.compile(r"(?m)^[#%] name: (\S+)\n[#%] type: (?:global )?(.+)\n")
_DETAIL = re.compile(r"(?m)^[#%] (\w+): *(\d+)$")
_COMMENT = re.compile(r"(?m)^[#%].*$")
_DENSE = re.compile(r"(float |bool |u?int\d+ |null_)?(scalar|matrix|bool)")


def octave_variables(text: str) -> Variables:
    parts = _START.split(text)[1:]
    entries = iter(zip(parts[::3], parts[1::3], parts[2::3], strict=True))
    return {name: _value(kind, body, entries) for name, kind, body in entries}


def _value(kind: str, body: str, following: Iterator[tuple[str, str, str]]) -> Any:
    """The value of one entry. The members of a struct or a cell are the entries that follow it."""
    details = {key: int(count) for key, count in _DETAIL.findall(body)}

    def members(count: int) -> list[tuple[str, Any]]:
        entries = (next(following) for _ in range(count))
        return [(name, _value(own, text, following)) for name, own, text in entries]

    if kind.endswith("string"):
        return from_characters(re.findall(r"(?m)^[#%] length: \d+\n(.*)$", body))
    if kind in ("function handle", "class", "inline function"):
        members(details.get("length", 0))  # what it captured is no variable of the file
        return None

    words = _COMMENT.sub("", body).split()
    if dimensions := details.get("ndims"):
        shape, words = tuple(map(int, words[:dimensions])), words[dimensions:]
    else:
        shape = details.get("rows", 1), details.get("columns", 1)
    check_size(shape)
    if kind == "scalar struct":
        return dict(members(details["length"]))
    if kind == "struct":
        return from_fields(dict(members(details["length"])), shape)
    if kind == "cell":
        return cell_array([value for _, value in members(math.prod(shape))], shape)
    return _matrix(kind, words, shape, order="F" if dimensions else "C")


def _matrix(kind: str, words: list[str], shape: tuple[int, ...], order: Any) -> np.ndarray | None:
    if "complex" in kind:
        pairs = [complex(*map(_number, word.strip("()").split(","))) for word in words]
        return None if re.search("sparse|diagonal", kind) else np.reshape(pairs, shape, order=order)
    if not (_DENSE.fullmatch(kind) or re.search("range|sparse|diagonal", kind)):
        return None
    entries = np.array([_number(word) for word in words])
    if kind.endswith("range"):
        first, last, step = entries[:3]
        return colon_range(first, step, last)
    if _DENSE.fullmatch(kind):
        return entries.reshape(shape, order=order)
    matrix = np.zeros(shape)
    if "diagonal" in kind:
        np.fill_diagonal(matrix, entries)
    else:
        matrix[entries[::3].astype(int) - 1, entries[1::3].astype(int) - 1] = entries[2::3]
    return matrix


def _number(word: str) -> float:
    return math.nan if word == "NA" else float(word)
