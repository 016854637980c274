"""The functions by which a data file reads the files beside it."""

import re
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.data.readers.formats.workbooks import worksheets
from macrobeliefs.data.readers.matlab.mat_files import is_mat, parse_mat
from macrobeliefs.data.readers.matlab.values import Unreadable, Variables, whole_number
from macrobeliefs.storage.text import decode, read_bytes, read_text


def load(folder: Path, *arguments: str) -> Variables | np.ndarray:
    """The variables of a .mat file, or the matrix in a text file."""
    name, *wanted = [word for word in arguments if word not in ("-mat", "-ascii")]
    path = _located(folder, name, [".mat"])
    content = read_bytes(path)
    if not is_mat(content, path):
        return _matrix(decode(content, path), name)
    saved = parse_mat(content, path)
    if absent := [each for each in wanted if each not in saved]:
        raise Unreadable(f"{name} has no variable '{absent[0]}'.")
    return {each: saved[each] for each in wanted or saved}


def csvread(folder: Path, name: str, row: Any = None, column: Any = None) -> np.ndarray:
    """The numbers of a CSV file, after so many rows and columns."""
    rows, columns = (0 if count is None else whole_number(count) for count in (row, column))
    lines = read_text(_located(folder, name, [])).split("\n")[rows:]
    return _matrix("\n".join(",".join(line.split(",")[columns:]) for line in lines), name)


def xlsread(folder: Path, name: str, *where: Any) -> tuple[np.ndarray, np.ndarray]:
    """A worksheet's numbers and its text, each without the outer rows and columns that lack any."""
    if len(where) == 1 and isinstance(where[0], str) and ":" in where[0]:
        where = ("", *where)
    sheet, cell_range = (*where, "", "")[: max(2, len(where))]
    sheet = (sheet or 1) if isinstance(sheet, str) else whole_number(sheet, least=1)
    path = _located(folder, name, [".xls", ".xlsx"])
    (worksheet,) = worksheets(read_bytes(path), path, sheet, cell_range)
    cells = np.array(worksheet.rows, dtype=object, ndmin=2)
    if any(isinstance(cell, date) for cell in cells.flat):
        raise Unreadable(
            f"{name} holds dates, which xlsread counts as a column of numbers on some systems and "
            "not on others. Give a range without them."
        )
    numeric = np.vectorize(lambda cell: isinstance(cell, int | float), otypes=[bool])(cells)
    text = np.vectorize(lambda cell: isinstance(cell, str) and cell != "", otypes=[bool])(cells)
    return (
        _trimmed(np.where(numeric, cells, np.nan).astype(float), numeric),
        _trimmed(np.where(text, cells, ""), text),
    )


def _trimmed(cells: np.ndarray, filled: np.ndarray) -> np.ndarray:
    rows, columns = np.nonzero(filled)
    if not rows.size:
        return cells[:0, :0]
    return cells[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


def _matrix(text: str, name: str) -> np.ndarray:
    lines = (re.sub("[%#].*", "", line).strip(" \t,;") for line in text.split("\n"))
    try:
        rows = [re.split(r"\s*[,;]\s*|\s+", line) for line in lines if line]
        return np.array(rows, dtype=float, ndmin=2)
    except ValueError:
        raise Unreadable(f"{name} is not a full matrix of numbers with no header.") from None


def _located(folder: Path, name: str, suffixes: list[str]) -> Path:
    written = folder / name.replace("\\", "/")
    if not written.resolve().is_relative_to(folder.resolve()):
        raise Unreadable(f"{name} is outside the folder of the data file. Copy it there.")
    for suffix in [""] if written.suffix else [*suffixes, ""]:
        if (path := Path(f"{written}{suffix}")).is_file():
            return path
    raise Unreadable(f"there is no file {name} beside the data file.")
