"""Load a file of any known format as sheets of text cells."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from macrobeliefs.data.readers.cells import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, as_text, too_large
from macrobeliefs.data.readers.formats.dbnomics import json_rows
from macrobeliefs.data.readers.formats.delimited import find_delimiter, split_rows
from macrobeliefs.data.readers.formats.eurostat import eurostat_rows, is_eurostat
from macrobeliefs.data.readers.formats.stata import is_stata, stata_rows
from macrobeliefs.data.readers.formats.workbooks import is_workbook, worksheets
from macrobeliefs.data.readers.matlab.mat_files import is_mat, parse_mat
from macrobeliefs.data.readers.matlab.scripts import script_variables
from macrobeliefs.data.readers.matlab.workspace import workspace_rows
from macrobeliefs.data.readers.numerals import evident_mark
from macrobeliefs.data.readers.numeric_dates import is_numeric_label, spell_out
from macrobeliefs.errors import InputError
from macrobeliefs.storage.text import decode, read_bytes

_JSON = re.compile(r'\s*\{\s*"')
_WEB_PAGE = re.compile(r"\s*<(!doctype|html|head|body|table|\?xml)", re.IGNORECASE)

logger = logging.getLogger(__name__)


@dataclass(eq=False)
class Sheet:
    """The rows that are not empty, each with its line number. A workbook has no delimiter."""

    origin: str | Path
    rows: list[list[str]]
    lines: list[int]
    delimiter: str = ""
    title: str = ""

    @cached_property
    def columns(self) -> list[tuple[str, ...]]:
        return list(zip_longest(*self.rows, fillvalue=""))

    @cached_property
    def decimal_mark(self) -> str | None:
        """The decimal mark that the sheet's columns of numbers agree on."""
        marks = set()
        for column in self.columns[:200]:
            cells = [cell for cell in column[len(column) // 4 :][:500] if cell]
            if not (cells and all(map(is_numeric_label, cells)) and spell_out(cells)):
                marks.add(evident_mark(cells))
        marks.discard(None)
        return marks.pop() if len(marks) == 1 else None

    def refusal(self, cause: str, line: int | None = None) -> InputError:
        place = f"{self.origin}, sheet '{self.title}'" if self.title else self.origin
        return InputError(cause, place, line)

    def notify(self, notice: str, line: int | None = None) -> None:
        logger.warning("%s", self.refusal(notice, line))


def load_sheets(
    path: str | Path,
    names: Sequence[str] = (),
    sheet: str | int | None = None,
    cell_range: str | None = None,
) -> list[Sheet]:
    return parse_sheets(read_bytes(path), path, names, sheet, cell_range)


def parse_sheets(
    content: bytes,
    origin: str | Path,
    names: Sequence[str] = (),
    sheet: str | int | None = None,
    cell_range: str | None = None,
) -> list[Sheet]:
    """Tell the format by the content wherever it shows, since files are often misnamed.

    `names` picks among MATLAB's variables. `sheet` and `cell_range` pick within a workbook.
    """
    if is_workbook(content):
        sheets = [
            _sheet(origin, enumerate(([*map(as_text, row)] for row in rows), line), title=title)
            for title, line, rows in worksheets(content, origin, sheet, cell_range)
        ]
    elif is_stata(content):
        sheets = [_sheet(origin, enumerate(stata_rows(content, origin), start=-1))]
    elif is_mat(content, origin) or Path(origin).suffix.lower() == ".m":
        if is_mat(content, origin):
            variables = parse_mat(content, origin)
        else:
            variables = script_variables(decode(content, origin), origin)
        sheets = [_sheet(origin, enumerate(workspace_rows(variables, names, origin)))]
    else:
        sheets = [_text_sheet(decode(content, origin), origin)]
    if not any(each.rows for each in sheets):
        raise InputError(f"is empty in {cell_range}." if cell_range else "is empty.", origin)
    return [each for each in sheets if each.rows]


def _text_sheet(text: str, origin: str | Path) -> Sheet:
    if _WEB_PAGE.match(text):
        raise InputError("is a web page or XML, not a table. Save it as CSV or xlsx.", origin)
    if _JSON.match(text):
        return _sheet(origin, enumerate(json_rows(text, origin), start=1))
    delimiter = find_delimiter(text)
    if text.count("\n") > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        raise too_large(origin)
    rows = split_rows(text, delimiter, origin)
    return _sheet(origin, eurostat_rows(rows) if is_eurostat(text) else rows, delimiter=delimiter)


def _sheet(origin: str | Path, rows: Iterable[tuple[int, list[str]]], **details: str) -> Sheet:
    sheet, width = Sheet(origin, [], [], **details), 0
    for line, row in rows:
        if any(row):
            sheet.rows.append(row)
            sheet.lines.append(line)
            width = max(width, len(row))
            if width > MAX_COLUMNS or width * len(sheet.rows) > MAX_CELLS:
                raise too_large(origin)
    return sheet
