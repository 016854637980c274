"""Cut a sheet into series.

Agencies' files come in four shapes. Wide: dates down a column and a series in each other column
(FRED, Macrobond, ONS, RBA, ABS). Long: the same, with series stacked under key columns (BIS, IMF).
Across: a row for each series (BIS). Undated: a header and rows of numbers.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from macrobeliefs.data.periods import readings
from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.columns import Column
from macrobeliefs.data.readers.layouts.axes import (
    DATE_HEADING,
    HEAD_ROWS,
    Axis,
    date_columns,
    date_row,
)
from macrobeliefs.data.readers.layouts.stacked import unstack
from macrobeliefs.data.readers.layouts.undated import NO_HEADER, overlong_row, undated_columns
from macrobeliefs.data.readers.numerals import is_number
from macrobeliefs.data.readers.sheets import Sheet

_ALFRED_NAME = re.compile(r"(.+)_((?:19|20)\d\d)([01]\d)([0-3]\d)")
_FRED_TRANSFORMATIONS = {"CHG", "CH1", "PCH", "PC1", "PCA", "CCH", "CCA", "LOG"}
_RELEASE_HEADINGS = {"release date", "publication date"}
_MEANT_AS_DATE = re.compile(r"(\W*[A-Za-z]{0,9}\d?\W*\d{2,}.{0,12}|\d[-/.\d]{4,})?")


def find_columns(sheet: Sheet, values: Collection[str] = ()) -> list[Column]:
    """Every series in a sheet. The names in `values` are known to head values, not dates."""
    axes = date_columns(sheet, {fold(name) for name in values})
    main = max(axes, key=lambda axis: (axis.distinct, axis.in_words), default=None)
    across = date_row(sheet, within=main.first + 1 if main and main.distinct > 2 else HEAD_ROWS)
    if across and (main is None or across.distinct > main.distinct):
        return list(_rows_as_series(sheet, across))
    if main is None:
        return undated_columns(sheet, values)
    # Dates above or below the body are metadata, such as those of this release and the next.
    axes = [axis for axis in axes if axis.first <= main.last and axis.last >= main.first]
    dates = {axis.index for axis in axes} | {axis.companion for axis in axes}
    columns = []
    for axis, indices in _blocks(sheet, axes, main):
        columns += _columns_along(sheet, axis, [index for index in indices if index not in dates])
    return columns


def _blocks(sheet: Sheet, axes: list[Axis], main: Axis) -> list[tuple[Axis, range]]:
    """Series pasted side by side each have their own dates, to their left."""

    def is_own_timeline(axis: Axis) -> bool:
        unrepeated = axis.distinct > max(1, 0.9 * (axis.last - axis.first))
        return axis is main or axis.heading == main.heading or (axis.in_words and unrepeated)

    starts: list[Axis] = []
    for axis in filter(is_own_timeline, axes):
        if not starts or axis.index > starts[-1].index + 1:
            starts.append(axis)
        elif axis is main:
            starts[-1] = axis
    edges = [0, *(axis.index for axis in starts[1:]), len(sheet.columns)]
    return [(axis, range(*edges[i : i + 2])) for i, axis in enumerate(starts)]


def _columns_along(sheet: Sheet, axis: Axis, indices: list[int]) -> list[Column]:
    body = _body(sheet, axis)
    if body.start == 0:
        raise sheet.refusal(NO_HEADER, sheet.lines[0])
    fault = overlong_row(sheet, body)
    labels, lines = axis.labels[body], sheet.lines[body]
    released = [row for row in range(body.start) if fold(axis.labels[row]) in _RELEASE_HEADINGS]
    head = sorted(range(body.start), key=lambda row: (not _holds_codes(axis.labels[row]), -row))
    columns = []
    for index in indices:
        cells = sheet.columns[index]
        names = [cells[row] for row in head if cells[row] and not is_number(cells[row])]
        names = names or [cell for cell in cells[body.start - 1 : body.start] if cell]
        column = Column(
            sheet, names, cells[body], lines, labels, place=f"column {index + 1}", fault=fault
        )
        if names and (alfred := _ALFRED_NAME.fullmatch(names[0])):
            column.names.append(alfred[1])
            column.vintage = "-".join(alfred.groups()[1:])
        elif released and (found := readings(cells[released[0]])) and (day := found[0]):
            column.vintage = f"{day.year}-{day.part:02}-{day.day:02}"
        columns.append(column)
    if columns and [fold(name) for name in columns[0].names[:1]] == ["value"]:
        names = _add_in_names(axis.labels[: body.start], sheet.columns[indices[0]][0])
        if names and indices[0] == axis.index + 1:
            columns[0].names = names
        elif len(columns) == 1:
            columns[0].names.append(Path(sheet.origin).stem)  # old FRED files: DATE,VALUE
    return unstack(columns)


def _add_in_names(above_dates: Sequence[str], above_values: str) -> list[str]:
    """FRED's Excel add-in writes the code, units, frequency, start and title above the dates."""
    if len(above_dates) < 5 or above_values or not re.fullmatch(r"\w+", above_dates[0]):
        return []
    code, units = above_dates[0], above_dates[1].upper()
    if units in _FRED_TRANSFORMATIONS:  # no longer the series itself, so named as FRED names it
        return [f"{code}_{units}"]
    return [code, *filter(None, above_dates[4:-1][:1]), "value"]


def _holds_codes(row_label: str) -> bool:
    label = fold(row_label)
    return label in ("cdid", "series id", "mnemonic") or bool(DATE_HEADING.fullmatch(label))


def _body(sheet: Sheet, axis: Axis) -> slice:
    """The rows of data, with any mistyped date at either end, so that it is refused."""

    def has_number(row: int) -> bool:
        return any(is_number(cell) for i, cell in enumerate(sheet.rows[row]) if i != axis.index)

    def is_date(row: int) -> bool:
        return bool(readings(axis.labels[row]) or is_number(axis.labels[row]))

    def is_mistyped(row: int) -> bool:
        return bool(_MEANT_AS_DATE.fullmatch(axis.labels[row])) and has_number(row)

    def is_footer(row: int) -> bool:
        set_apart = sheet.lines[row] > sheet.lines[row - 1] + 1 or not is_date(row - 1)
        return set_apart and sum(map(bool, sheet.rows[row])) == 1

    first, last = axis.first, axis.last
    while first < last and not (is_date(first) and (has_number(first) or is_date(first + 1))):
        first += 1  # a date in the title
    while last > first and (is_footer(last) or not is_date(last)):
        last -= 1
    while first > 1 and is_mistyped(first - 1):
        first -= 1
    while last + 1 < len(sheet.rows) and is_mistyped(last + 1):
        last += 1
    return slice(first, last + 1)


def _rows_as_series(sheet: Sheet, axis: Axis) -> Iterator[Column]:
    periods = slice(axis.first, axis.last + 1)
    labels = axis.labels[periods]
    fault = overlong_row(sheet, slice(axis.index + 1, len(sheet.rows)))
    for row, line in zip(sheet.rows[axis.index + 1 :], sheet.lines[axis.index + 1 :], strict=True):
        cells = row[periods] + [""] * (len(labels) - len(row[periods]))
        keys = [cell for cell in row[: axis.first] if cell]
        if any(cells):
            yield Column(
                sheet,
                [],
                cells,
                [line] * len(cells),
                labels,
                keys,
                place=f"line {line}",
                fault=fault,
            )
