"""Read the cells of an xls, xlsx, xlsb or ods workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from macrobeliefs.data.readers.cells import MAX_CELLS, fold, too_large
from macrobeliefs.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})?:([A-Z]{1,3})([1-9]\d{0,6})?")


class Worksheet(NamedTuple):
    title: str
    first_line: int
    rows: list[list[Any]]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def worksheets(
    content: bytes,
    origin: str | Path,
    sheet: str | int | None = None,
    cell_range: str | None = None,
) -> Iterator[Worksheet]:
    """Every worksheet, or that of this name or number. A range alone refers to the first."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        if content.startswith(_ZIP):
            _check_archive(content, origin)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [s.name for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None or cell_range:
            titles = [_chosen(titles, 1 if sheet is None else sheet, origin)]
        cells = 0
        for title in titles:
            stored = workbook.get_sheet_by_name(title)
            cells += stored.height * stored.width
            if cells > MAX_CELLS:
                raise too_large(origin)
            (top, left), rows = stored.start or (0, 0), stored.to_python()
            if cell_range:
                down, across = _within(cell_range, top, left, origin)
                top, rows = top + down.start, [row[across] for row in rows[down]]
            yield Worksheet(title, top + 1, rows)
    except (CalamineError, *_ARCHIVE_ERRORS) as error:
        cause = f"is not a readable workbook ({error}). Is it damaged, locked or a zip archive?"
        raise InputError(cause, origin) from error


def _chosen(titles: list[str], sheet: str | int, origin: str | Path) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, start=1)}
    by_name = {fold(title): title for title in titles} if isinstance(sheet, str) else {}
    if title := (by_number | by_name).get(fold(str(sheet))):
        return title
    raise InputError(f"has no sheet '{sheet}'. Its sheets are {', '.join(titles)}.", origin)


def _within(cell_range: str, top: int, left: int, origin: str | Path) -> tuple[slice, slice]:
    """A range such as B1:C21 or B:C, in a grid that starts after `top` rows and `left` columns."""
    corners = _RANGE.fullmatch(re.sub(r"[\s$]", "", cell_range.upper()))
    if not corners:
        raise InputError(f"'{cell_range}' is not a range of cells. Write it like B1:D200.", origin)
    first_row, last_row = sorted([int(corners[2] or 1), int(corners[4] or MAX_CELLS)])
    first, last = sorted([_column_number(corners[1]), _column_number(corners[3])])
    return (
        slice(max(first_row - 1 - top, 0), max(last_row - top, 0)),
        slice(max(first - 1 - left, 0), max(last - left, 0)),
    )


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _check_archive(content: bytes, origin: str | Path) -> None:
    """Refuse an xlsx file that unpacks to too much, or states too vast a range, before loading."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large(origin)
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4000))
            # Formatted empty cells count in this range.
            if corner and _column_number(corner[1].decode()) * int(corner[2]) > 5 * MAX_CELLS:
                raise too_large(origin)
