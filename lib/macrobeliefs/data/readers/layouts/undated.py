"""A table with no dates: a header, then one row of numbers after another."""

import re
from collections.abc import Collection
from itertools import pairwise

from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.columns import Column
from macrobeliefs.data.readers.layouts.axes import DATE_HEADING, HEAD_ROWS
from macrobeliefs.data.readers.numerals import is_missing, is_number
from macrobeliefs.data.readers.sheets import Sheet
from macrobeliefs.errors import InputError

NO_HEADER = "has no header. Put a row of names above the values."

_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)")
_COUNTER_HEADINGS = {"t", "obs", "observation"}


def undated_columns(sheet: Sheet, values: Collection[str] = ()) -> list[Column]:
    """The columns under the header, which is the row that holds most of `values`, if given."""
    header = _header_row(sheet, {fold(name) for name in values})
    if header is None:
        return []
    last = len(sheet.rows)
    while last > header + 1 and _is_footnote(sheet.rows[last - 1]):
        last -= 1
    fault = overlong_row(sheet, slice(header + 1, last))
    rows = [row for row in range(header + 1, last) if not _is_comment(sheet.rows[row])]
    lines = [sheet.lines[row] for row in rows]
    columns = []
    for index, cells in enumerate(sheet.columns):
        if name := cells[header].lstrip("#% "):
            own = [cells[row] for row in rows]
            columns.append(
                Column(sheet, [name], own, lines, place=f"column {index + 1}", fault=fault)
            )
    return columns


def check_row_order(table: list[Column], wanted: list[Column]) -> None:
    """Make sure that file order is time order, as far as a table without dates can show it."""
    for column in table:
        heading = fold(column.title)
        counts_time = DATE_HEADING.fullmatch(heading) or heading in _COUNTER_HEADINGS
        if column in wanted or not counts_time:
            continue
        for row, cell in enumerate(column.cells):
            count = cell.removesuffix(".0")
            if not count.isdecimal() or len(count) > 9:
                cause = f"in '{column.title}', '{cell}' is not a date. Write dates like 2008Q4."
                raise column.sheet.refusal(cause, column.lines[row])
            if row and int(count) != float(column.cells[row - 1]) + 1:
                cause = f"'{column.title}' goes from {column.cells[row - 1]} to {cell}."
                fix = "Without dates, rows must be consecutive and oldest first."
                raise column.sheet.refusal(f"{cause} {fix}", column.lines[row])
        return
    sheet, lines = wanted[0].sheet, set(wanted[0].lines)
    labels = [
        cell for cell, line in zip(sheet.columns[0], sheet.lines, strict=True) if line in lines
    ]
    if len(labels) > 1 and all(_YEAR.search(label) and not is_number(label) for label in labels):
        raise sheet.refusal(f"'{labels[0]}' is not a date. Write dates like 2008Q4.", min(lines))


def announce_skipped_row(column: Column) -> None:
    """Without dates, an empty row may be spacing or a period with nothing observed."""
    skipped = [before + 1 for before, line in pairwise(column.lines) if line > before + 1]
    if 0 < len(skipped) < len(column.lines) - 1:
        notice = "this row has no values and is skipped. To keep a period, fill it with NA."
        column.sheet.notify(notice, skipped[0])


def overlong_row(sheet: Sheet, body: slice) -> InputError | None:
    """The refusal of a row that runs past the header: its values may be under the wrong names."""
    if not sheet.delimiter:
        return None
    head = sheet.rows[: body.start]
    width = max(len(row) for row in head if row is head[-1] or not _is_title(row, head[-1]))
    for row, line in zip(sheet.rows[body], sheet.lines[body], strict=True):
        if any(map(is_number, row[width:])) and not _is_footnote(row):
            return sheet.refusal(
                f"has {len(row)} cells, but the header has {width}. Is a name missing, or does a "
                "number contain the delimiter without being in quotes?",
                line,
            )
    return None


def _header_row(sheet: Sheet, wanted: set[str]) -> int | None:
    candidates: list[int] = []
    for index, row in enumerate(sheet.rows[:HEAD_ROWS]):
        filled = [cell for cell in row if cell]
        if 2 * sum(map(is_number, filled)) <= len(filled):
            candidates.append(index)
        elif candidates:
            break

    def fitness(index: int) -> tuple[int, int, int]:
        row = [cell.lstrip("#% ") for cell in sheet.rows[index]]
        return len(wanted & set(map(fold, row))), sum(map(str.isidentifier, row)), len(row)

    return max(candidates, key=fitness, default=None)


def _is_title(row: list[str], lowest_heading: list[str]) -> bool:
    """Whether a row lies above a header that names its own dates, and so says nothing of width."""
    return bool(DATE_HEADING.fullmatch(fold(lowest_heading[0]))) or sum(map(bool, row)) == 1


def _is_comment(row: list[str]) -> bool:
    """A comment, or a rule of dashes under the header."""
    return row[0].startswith(("# ", "%", "//")) or (len(row) > 1 and not "".join(row).strip("-="))


def _is_footnote(row: list[str]) -> bool:
    """Whether a row starts with prose: several words, where a mistyped number would have one."""
    filled = [cell for cell in row if cell]
    prose = not is_number(filled[0]) and (" " in filled[0] or filled[0].endswith(":"))
    mostly_numbers = 2 * sum(map(is_number, filled)) > len(filled)
    return _is_comment(row) or (prose and not is_missing(filled[0]) and not mostly_numbers)
