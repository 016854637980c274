"""Split a long table, in which key columns say which series each row belongs to."""

import re
from dataclasses import replace
from functools import partial

from macrobeliefs.data.periods import readings
from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.columns import Column
from macrobeliefs.data.readers.layouts.mistyped_keys import LongTable
from macrobeliefs.data.readers.numerals import is_missing, is_number

_VALUE = re.compile(r"(obs[ _]?)?value(:.*)?")
_KEY = re.compile(
    r"(.*[ _])?(country|area|geo|location|series|variable|indicator|code|id|freq|frequency)(:.*)?"
    r"|unit[ _]measure(:.*)?"
)
_REMARK = re.compile(r"obs[ _](?!value).*|.*(status|flag|note|comment|remark)s?( codes?)?")


def unstack(columns: list[Column]) -> list[Column]:
    """Return a column per series. A table without keys comes back as it is."""
    if not columns:
        return columns
    labels = columns[0].labels or []
    dated = [row for row, label in enumerate(labels) if readings(label) or is_number(label)]
    repeats = len({labels[row] for row in dated}) < len(dated)
    keys = _key_columns(columns, dated, repeats)
    if not keys:
        return columns

    groups: dict[tuple[str, ...], list[int]] = {}
    is_dated = set(dated)
    for row, key in enumerate(zip(*(column.cells for column in keys), strict=True)):
        if row in is_dated or any(is_number(column.cells[row]) for column in columns):
            groups.setdefault(tuple(map(_plain_code, key)), []).append(row)
    values = [column for column in columns if _VALUE.fullmatch(_heading(column))] or [
        column for column in columns if column not in keys and not _is_text(column, dated)
    ]
    values = [column for column in values if column.names or any(column.cells)]
    table = LongTable(labels, keys, groups)
    series = [
        replace(
            column,
            cells=[column.cells[row] for row in rows],
            lines=[column.lines[row] for row in rows],
            labels=[labels[row] for row in rows],
            keys=[key.cells[rows[0]].removesuffix(".0") for key in keys if key.cells[rows[0]]],
            place=f"line {column.lines[rows[0]]}",
            stray_rows=partial(table.stray_rows, group, column),
        )
        for group, rows in groups.items()
        for column in values
    ]
    others = [column for column in columns if column not in values]
    return series + others if len(groups) == 1 else series


def _key_columns(columns: list[Column], dated: list[int], repeats: bool) -> list[Column]:
    headings = [_heading(column) for column in columns]
    value = next((i for i, heading in enumerate(headings) if _VALUE.fullmatch(heading)), None)
    if value and headings[value].startswith("obs") and any(map(_KEY.fullmatch, headings[:value])):
        columns = columns[:value]  # in SDMX, what follows the value describes one observation

    def is_key(column: Column) -> bool:
        heading = _heading(column)
        if _REMARK.fullmatch(heading):
            return False
        if not _is_text(column, dated):  # a numeric code, such as the BIS's unit 628
            codes = (_plain_code(column.cells[row]) for row in dated)
            named = (repeats or value is not None) and _KEY.fullmatch(heading)
            return bool(named) and _are_codes([*codes])
        constant = len({column.cells[row] for row in dated}) == 1
        return repeats or constant or bool(_KEY.fullmatch(heading))

    return [column for column in columns if is_key(column)]


def _are_codes(cells: list[str]) -> bool:
    """Whether cells are whole numbers or words, but for a few that are mistyped or left empty."""
    others = sum(not cell.isdigit() and (is_number(cell) or is_missing(cell)) for cell in cells)
    return others <= len(cells) / 5


def _plain_code(cell: str) -> str:
    return fold(cell).removesuffix(".0")


def _heading(column: Column) -> str:
    return fold(column.names[0]) if column.names else ""


def _is_text(column: Column, rows: list[int]) -> bool:
    """Whether a column holds words and no numbers."""
    cells = (column.cells[row] for row in rows if column.cells[row])
    found = False
    for cell in cells:
        if is_number(cell):
            return False
        found = found or not is_missing(cell)
    return found
