"""Load a CSV file or a workbook as sheets of text cells."""

import io
import logging
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from macrobeliefs.data.readers.cells import Typed
from macrobeliefs.data.readers.dbnomics import json_rows
from macrobeliefs.data.readers.delimited import find_delimiter, split_rows
from macrobeliefs.data.readers.numerals import evident_mark
from macrobeliefs.data.readers.numeric_dates import is_numeric_label, spell_out
from macrobeliefs.errors import InputError
from macrobeliefs.storage.text import decode, read_bytes

MAX_ROWS = 1_000_000
MAX_COLUMNS = 50_000
MAX_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 500_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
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


def load_sheets(path: str | Path) -> list[Sheet]:
    return parse_sheets(read_bytes(path), path)


def parse_sheets(content: bytes, origin: str | Path) -> list[Sheet]:
    """Tell a workbook from text by its content, since files are often misnamed."""
    if content.startswith((_ZIP, _OLD_EXCEL)):
        sheets = list(_workbook_sheets(content, origin))
    else:
        sheets = [_text_sheet(decode(content, origin), origin)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError("is empty.", origin)
    return [sheet for sheet in sheets if sheet.rows]


def _text_sheet(text: str, origin: str | Path) -> Sheet:
    if _WEB_PAGE.match(text):
        raise InputError("is a web page or XML, not a table. Save it as CSV or xlsx.", origin)
    if _JSON.match(text):
        return _sheet(origin, enumerate(json_rows(text, origin), start=1))
    delimiter = find_delimiter(text)
    if text.count("\n") > MAX_ROWS or text.count(delimiter) > MAX_CELLS:
        raise _too_large(origin)
    return _sheet(origin, split_rows(text, delimiter, origin), delimiter=delimiter)


def _sheet(origin: str | Path, rows: Iterable[tuple[int, list[str]]], **details: str) -> Sheet:
    sheet, width = Sheet(origin, [], [], **details), 0
    for line, row in rows:
        if any(row):
            sheet.rows.append(row)
            sheet.lines.append(line)
            width = max(width, len(row))
            if width > MAX_COLUMNS or width * len(sheet.rows) > MAX_CELLS:
                raise _too_large(origin)
    return sheet


def _workbook_sheets(content: bytes, origin: str | Path) -> Iterator[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        if content.startswith(_ZIP):
            _check_archive(content, origin)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        cells = 0
        for entry in workbook.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            worksheet = workbook.get_sheet_by_name(entry.name)
            cells += worksheet.height * worksheet.width
            if cells > MAX_CELLS:
                raise _too_large(origin)
            first_line = worksheet.start[0] + 1 if worksheet.start else 1
            rows = ([_as_text(cell) for cell in row] for row in worksheet.to_python())
            yield _sheet(origin, enumerate(rows, first_line), title=entry.name)
    except (CalamineError, *_ARCHIVE_ERRORS) as error:
        cause = f"is not a readable workbook ({error}). Is it damaged, locked or a zip archive?"
        raise InputError(cause, origin) from error


def _check_archive(content: bytes, origin: str | Path) -> None:
    """Refuse an xlsx file that unpacks to too much, or states too vast a range, before loading."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(origin)
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4000))
            if corner:
                width = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
                if width * int(corner[2]) > 5 * MAX_CELLS:  # formatted empty cells count here
                    raise _too_large(origin)


def _as_text(cell: object) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Typed(repr(cell).removesuffix(".0"))
    return str(cell).strip()


def _too_large(origin: str | Path) -> InputError:
    limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"
    return InputError(f"is beyond the limits of {limits}. Save only the series needed.", origin)
