"""The scripts, functions and saved values that MATLAB code finds on its path."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.data.readers.matlab import read_mat
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.matlab.parsing import Code, parse_file
from macrobeliefs.model.dynare.matlab.values import Cell, Unknown, cell_of
from macrobeliefs.model.dynare.source.files import Files, located, read_source
from macrobeliefs.model.dynare.source.limits import LimitError
from macrobeliefs.model.dynare.source.places import Place

_LONGEST_PATH = 50


class Folders:
    """MATLAB's current folder and its path."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self.current = files.model.parent if files.model else None
        self.changed: Unknown | None = None  # by a program that the code starts
        self._path = list(files.named)
        self._found: dict[tuple[Path | None, str], Path | None] = {}
        self._code: dict[Path, Code] = {}
        self._loaded: dict[Path, Any] = {}
        self._saved: dict[str, Any] = {}  # by the code itself, and so newer than what is on disk

    def add(self, folders: list[str]) -> None:
        if self.current and len(self._path) < _LONGEST_PATH:
            self._path[:0] = [self.current / folder.replace("\\", "/") for folder in folders]
            self._found.clear()

    def find(self, name: str) -> Path | None:
        if (self.current, name) not in self._found:
            folders = [self.current, *self._path] if self.current else self._path
            paths = (located(folder, name) for folder in folders)
            self._found[self.current, name] = next(filter(None, paths), None)
        return self._found[self.current, name]

    def code(self, name: str, place: Place) -> Code | None:
        """The script or function of this name, if there is such a file."""
        path = self.find(f"{name}.m")
        if path is None or path.stem != Path(name).name:
            return None
        if path not in self._code:
            self._code[path] = parse_file(self.files.code(path, place), str(path))
        return self._code[path]

    def _key(self, name: str) -> str:
        return os.path.normpath(Path(self.current or ".", name).absolute()).removesuffix(".mat")

    def save(self, name: str, content: dict[str, Any] | None, place: Place) -> None:
        """Nothing is written, but a later `load` gets this. None is content that is not known."""
        lost = Unknown(f"what is written to '{name}' here cannot be worked out.", place)
        self._saved[self._key(name)] = lost if content is None else content

    def is_written(self, path: Path) -> bool:
        """Whether the code writes this file, under any suffix."""
        stem = Path(os.path.normpath(path.absolute())).with_suffix("")
        return any(Path(key).with_suffix("") == stem for key in self._saved if Path(key).name)

    def load(self, name: str, wanted: list[str], place: Place) -> Any:
        """The variables of a .mat file, or the matrix in a text file, or why they are unknown."""
        content = self.changed or self._saved.get(self._key(name))
        if content is None:
            path = (None if Path(name).suffix else self.find(f"{name}.mat")) or self.find(name)
            if path is None:
                return Unknown(f"there is no file '{name}' to load.", place)
            if path not in self._loaded:
                self._loaded[path], self.files.used[path] = _read(path, place), None
            content = self._loaded[path]
        if wanted and isinstance(content, dict):
            patterns = [pattern.replace("[", "") for pattern in wanted]
            return {key: x for key, x in content.items() if any(map(Path(key).match, patterns))}
        return content


def _read(path: Path, place: Place) -> Any:
    try:
        if path.suffix.lower() == ".mat":
            return _converted(read_mat(path), place)
        lines = read_source(path).replace(",", " ").replace(";", " ").splitlines()
        return np.loadtxt(lines, comments="%", ndmin=2)
    except LimitError:
        raise
    except InputError as error:
        return Unknown(f"'{path.name}' {error.cause}", place)
    except ValueError:
        return Unknown(f"'{path.name}' is not a table of numbers.", place)


def _converted(value: Any, place: Place) -> Any:
    if isinstance(value, dict):
        return {name: _converted(item, place) for name, item in value.items()}
    if isinstance(value, str):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype == float:
        return value
    if isinstance(value, np.ndarray) and value.ndim <= 2 and value.dtype == object:
        items = cell_of([_converted(item, place) for item in value.flat]).items
        return Cell(items.reshape(len(value), -1) if value.size else items)
    return Unknown("this file holds a kind of value that is not read.", place)
