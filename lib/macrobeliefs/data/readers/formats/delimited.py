"""Split delimited text into rows, working out the delimiter."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from macrobeliefs.data.periods import readings
from macrobeliefs.data.readers.numerals import is_number
from macrobeliefs.errors import InputError

_DELIMITERS = ",;\t|"
_NO_DELIMITER = "\x1f"  # never in decoded text, so each line is one cell
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)  # Excel's first line


def find_delimiter(text: str) -> str:
    """The delimiter that yields the most dates and numbers."""
    if declared := _DECLARATION.match(text):
        return declared[1]
    scores = {mark: _score(text, mark) for mark in _DELIMITERS if mark in text}
    best = max(scores, key=lambda mark: scores[mark], default=",")
    if scores.get(best) and not (best == "," and _is_one_column_of_decimal_commas(text)):
        return best
    if _is_aligned_by_spaces(text):
        return " "
    return best if best in text.lstrip().partition("\n")[0] else _NO_DELIMITER


def split_rows(text: str, delimiter: str, origin: str | Path) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the trimmed cells of each row."""
    if delimiter == " ":
        text = re.sub(r"(?m)^[ #%]+(?!N/A)", "", text)
    reader = _reader(text, delimiter)
    line = start = 1
    try:
        for row in reader:
            if line > 1 or not _DECLARATION.match(text):
                yield line, [cell.strip() for cell in row]
            start, line = line, reader.line_num + 1
    except csv.Error:
        cause = "has a cell of over 128 kB. Is a quotation mark left open?"
        raise InputError(cause, origin, line) from None
    if text.count('"') % 2 and (line - start > 1 or text.rpartition(delimiter)[2][:1] == '"'):
        raise InputError("a quotation mark is opened and never closed.", origin, start)


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _sample(text: str, delimiter: str) -> list[list[str]]:
    """The filled cells in the top left corner of the table."""
    try:
        rows = list(islice(_reader(text[:120_000], delimiter), 300))
    except csv.Error:
        return []
    return [[cell.strip() for cell in row[:60] if cell.strip()] for row in rows]


def _score(text: str, delimiter: str) -> float:
    score = 0.0
    for cells in _sample(text, delimiter):
        if len(cells) > 1:
            score += sum(bool(is_number(cell) or readings(cell)) for cell in cells) / len(cells)
            score += 1e-3  # a very wide file may show nothing but its header
    return score


def _is_one_column_of_decimal_commas(text: str) -> bool:
    lines = [line.strip() for line in text[:20_000].splitlines() if line.strip()]
    names = [line for line in lines if not is_number(line)]
    return 0 < len(names) < len(lines) and not any("," in name for name in names)


def _is_aligned_by_spaces(text: str) -> bool:
    rows = [row for row in _sample(text, " ") if row]
    full = [row for row in rows if len(row) > 1 and is_number(row[-1])]
    return len(full) >= len(rows) / 2 > 0
