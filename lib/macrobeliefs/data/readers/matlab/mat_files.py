"""Read the variables of a .mat file, in any of MATLAB's versions or in Octave's text format."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.data.readers.matlab.elements import check_elements
from macrobeliefs.data.readers.matlab.octave_text import octave_variables
from macrobeliefs.data.readers.matlab.values import (
    Unreadable,
    Variables,
    cell_array,
    check_size,
    from_characters,
    from_fields,
)
from macrobeliefs.errors import InputError
from macrobeliefs.storage.text import decode, read_bytes

_OCTAVE_TEXT = re.compile(rb"(?:[#%][^\n]*\n\s*)?[#%] name: \w+\s+[#%] type: ")
_OCTAVE_BINARY = (b"Octave-1-", b"\x89HDF")
_NUMERIC_CLASS = re.compile(r"double|single|logical|u?int\d+")


def read_mat(path: str | Path) -> Variables:
    """The variables that MATLAB or Octave saved in a file, by name.

    Numbers are float arrays with MATLAB's shape, so that a scalar is 1 by 1. Complex arrays
    stay complex. Text is a string, and a struct is a dict. A cell array, an array of
    structs and a matrix of characters are arrays of objects. Anything else, such as a function
    handle or a table, is None.
    """
    return parse_mat(read_bytes(path), path)


def is_mat(content: bytes, origin: str | Path) -> bool:
    """Whether this holds saved variables. Version 4 has no signature, so its name must tell."""
    if _has_header(content) or _OCTAVE_TEXT.match(content):
        return True
    is_binary = 0 in content[:4] or content.startswith(_OCTAVE_BINARY)
    return is_binary and Path(origin).suffix.lower() == ".mat"


def parse_mat(content: bytes, origin: str | Path) -> Variables:
    if content.startswith(_OCTAVE_BINARY):
        raise InputError("is in one of Octave's binary formats. Save it with save -v7.", origin)
    try:
        if _OCTAVE_TEXT.match(content):
            return octave_variables(decode(content, origin))
        if _has_header(content) and content[124:128] in (b"\x00\x02IM", b"\x02\x00MI"):
            return _version_7_3(content)
        return _up_to_version_7(content)
    except Unreadable as refusal:
        raise InputError(f"{refusal} Save only the variables needed.", origin) from None
    except Exception as error:  # SciPy and h5py meet a damaged file with errors of every kind
        cause = f"is not a readable .mat file ({error}). Is it damaged or cut off?"
        raise InputError(cause, origin) from error


def _has_header(content: bytes) -> bool:
    return content[124:128] in (b"\x00\x01IM", b"\x01\x00MI", b"\x00\x02IM", b"\x02\x00MI")


def _up_to_version_7(content: bytes) -> Variables:
    from scipy.io import loadmat

    if _has_header(content):
        check_elements(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects, which become None
        saved = loadmat(io.BytesIO(content))
    return {name: _from_scipy(value) for name, value in saved.items() if name[:1].isalpha()}


def _from_scipy(value: Any) -> Any:
    if hasattr(value, "toarray"):
        check_size(value.shape)
        value = value.toarray()
    if type(value) is not np.ndarray:  # SciPy has subclasses for objects and function handles
        return None
    if value.dtype.names:
        return from_fields({n: _from_scipy(value[n]) for n in value.dtype.names}, value.shape)
    check_size(value.shape)
    if value.dtype.kind == "O":
        return cell_array([_from_scipy(item) for item in value.ravel(order="F")], value.shape)
    if value.dtype.kind == "U":
        return from_characters(value.ravel().tolist())
    return value if value.dtype.kind == "c" else value.astype(float)


def _version_7_3(content: bytes) -> Variables:
    """An HDF5 file. Its arrays are transposed, and its cells refer to other arrays."""
    import h5py

    def members(group: Any) -> Variables:
        own = (n for n in group if isinstance(group.get(n, getlink=True), h5py.HardLink))
        return {name: value_of(group[name]) for name in own if name[:1].isalpha()}

    def value_of(node: Any) -> Any:
        if node.id not in known:
            known[node.id] = from_group(node) if isinstance(node, h5py.Group) else from_array(node)
        return known[node.id]

    def from_group(group: Any) -> Any:
        if "MATLAB_sparse" in group.attrs:
            return _sparse(group)
        if _class_of(group) != "struct":
            return None
        fields = members(group)
        if fields and not any(_class_of(group[name]) for name in fields):  # an array of structs
            return from_fields(fields, next(iter(fields.values())).shape)
        return fields

    def from_array(dataset: Any) -> Any:
        kind, stored = _class_of(dataset), _stored(dataset)
        if dataset.attrs.get("MATLAB_empty"):
            return "" if kind == "char" else np.empty((0, 0), object if kind == "cell" else float)
        if h5py.check_dtype(ref=dataset.dtype):
            return cell_array([value_of(file[ref]) for ref in stored.ravel("F")], stored.shape)
        if kind == "char":
            rows = [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in stored]
            return from_characters(rows)
        return _numeric(stored) if _NUMERIC_CLASS.fullmatch(kind) else None

    known: dict[Any, Any] = {}
    with h5py.File(io.BytesIO(content), "r") as file:
        return members(file)


def _class_of(node: Any) -> str:
    name = node.attrs.get("MATLAB_class", "")
    return name.decode() if isinstance(name, bytes) else name


def _stored(dataset: Any) -> np.ndarray:
    if dataset.external or dataset.is_virtual:
        raise Unreadable("an array is kept in another file.")
    check_size(dataset.shape)
    return np.atleast_2d(dataset[()]).T


def _numeric(stored: np.ndarray) -> np.ndarray:
    return stored["real"] + 1j * stored["imag"] if stored.dtype.names else stored.astype(float)


def _sparse(group: Any) -> np.ndarray:
    starts = _stored(group["jc"]).ravel().astype(int)
    shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
    check_size(shape)
    if "data" not in group:
        return np.zeros(shape)
    entries = _numeric(_stored(group["data"])).ravel()
    dense = np.zeros(shape, entries.dtype)
    dense[_stored(group["ir"]).ravel(), np.repeat(np.arange(shape[1]), np.diff(starts))] = entries
    return dense
