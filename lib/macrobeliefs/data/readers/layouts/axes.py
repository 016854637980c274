"""Find where a sheet keeps its dates: down one or more columns, along a row, or nowhere."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.data.periods import readings
from macrobeliefs.data.readers.cells import BadCell, fold
from macrobeliefs.data.readers.dates import YEAR_AND_PART, density, read_dates
from macrobeliefs.data.readers.numerals import is_number
from macrobeliefs.data.readers.numeric_dates import is_numeric_label, spell_out
from macrobeliefs.data.readers.sheets import Sheet

HEAD_ROWS = 200  # titles and metadata end within this many rows

DATE_HEADING = re.compile(
    r"#? ?((observation|obs|sas|ref)[ _]?)?"
    r"(dates?|time|periods?|time[ _]?period|year|year[ _]?(month|quarter)|quarter|qtr|month|datum)"
)
_ABOUT_THE_SERIES = re.compile(
    r"(\b|_)(start|end|first|last|release[d]?|updated?|publication|vintage|realtime|base)(\b|_)"
)
_PART_HEADINGS = {"quarter": "Q", "qtr": "Q", "q": "Q", "month": "M", "period": ""}


@dataclass
class Axis:
    """The labels of column or row `index`, of which those from `first` to `last` are dates."""

    index: int
    labels: Sequence[str]
    first: int
    last: int
    distinct: int
    in_words: bool  # 2008Q4 can only be a date; 39813 may be a value
    companion: int | None = None  # the column of quarters beside a column of years

    @property
    def heading(self) -> str:
        return fold(self.labels[self.first - 1]) if self.first else ""


def date_columns(sheet: Sheet, values: Collection[str] = ()) -> list[Axis]:
    """The columns of dates, left to right. A column headed by one of `values` is never one."""
    count = len(sheet.rows)
    probes = {*range(min(30, count)), *range(0, count, 1 + count // 20)}
    probes = {row for row in probes if not _ABOUT_THE_SERIES.search(fold(sheet.rows[row][0]))}
    leftmost = next(index for index, column in enumerate(sheet.columns) if any(column))
    axes = []
    for index, column in enumerate(sheet.columns):
        if index == leftmost or any(_hints_at_dates(column[row]) for row in probes):
            axis = _axis(index, column, unnamed_numbers=index == leftmost)
            if axis and (axis.in_words or axis.heading not in values):
                axes.append(_with_parts(_as_headed(axis), sheet))
    plain = [axis for axis in axes if not _ABOUT_THE_SERIES.search(axis.heading)]
    # "quarter_end" may head the only dates there are; "Series End" is in an ABS index sheet.
    return plain or [axis for axis in axes if axis.in_words and "series" not in axis.heading]


def date_row(sheet: Sheet, within: int) -> Axis | None:
    """The header of a table that has a row per series and a column per period."""
    for index, row in enumerate(sheet.rows[: min(within, len(sheet.rows) - 1)]):
        if is_number(row[0]) or _ABOUT_THE_SERIES.search(fold(row[0])):
            continue
        axis = _axis(index, row, unnamed_numbers=True)
        if axis and axis.distinct > 1 and row[0] == "TIME":  # Eurostat, with flags between periods
            return axis
        if axis and axis.first > 0 and axis.distinct > max(1, (axis.last - axis.first) * 0.8):
            above = sheet.rows[index - 1][axis.first :] if index else []
            under_names = len(set(above)) > axis.distinct / 2 and len(set(above)) > 1
            if not under_names:
                return axis
    return None


def _hints_at_dates(cell: str) -> bool:
    if not cell or len(cell) > 40 or cell.lstrip("-").replace(".", "", 1).isdigit():
        return False
    return bool(readings(cell) or DATE_HEADING.fullmatch(fold(cell)))


def _axis(index: int, labels: Sequence[str], unnamed_numbers: bool) -> Axis | None:
    """The dates among these labels. Plain numbers count if headed as dates, or else if allowed."""
    headings = (
        i for i, cell in enumerate(labels[:HEAD_ROWS]) if DATE_HEADING.fullmatch(fold(cell))
    )
    start = next(headings, -1) + 1
    filled = [i for i in range(start, len(labels)) if labels[i]]
    numbers = [i for i in filled if is_numeric_label(labels[i])]
    words = [i for i in filled if not is_numeric_label(labels[i]) and readings(labels[i])]
    # The ABS states "Quarter" as each series' frequency, some rows above its values.
    headed = start > 0 and (unnamed_numbers or start in numbers[:1])

    if words and (len(words) > 1 or not numbers):
        # Years stand among quarters in ONS files, and serial numbers among dates in workbooks.
        if len(numbers) > len(words) and not unnamed_numbers:
            return None  # values, under metadata that include dates
        rows = sorted(words + [i for i in numbers if spell_out([labels[i]])])
        if len(rows) < max(len(numbers), sum(rows[0] < i < rows[-1] for i in filled) / 4):
            return None  # a date in the title and one in the footer
        return Axis(index, labels, rows[0], rows[-1], len({labels[i] for i in rows}), in_words=True)

    texts = [labels[i] for i in numbers]
    if texts and (spell_out(texts) if headed else unnamed_numbers and _regular(texts)):
        return Axis(index, labels, numbers[0], numbers[-1], len(set(texts)), in_words=False)
    return None


def _regular(labels: Sequence[str]) -> bool:
    """Whether numbers under no telling heading step through time as only dates would."""
    if len(labels) < 3 or not spell_out(labels):
        return False
    try:
        timelines = read_dates(labels)
    except BadCell:
        return False
    if "D" in timelines or density(timelines) < 0.9:
        return False
    steps = np.concatenate([np.diff(timeline.periods.asi8) for timeline in timelines.values()])
    return bool(max(np.mean(steps == 1), np.mean(steps == -1)) > 0.7)


def _as_headed(axis: Axis) -> Axis:
    """Let the heading 'quarter' or 'month' say what 200101 to 200104 are."""
    letter = _PART_HEADINGS.get(re.sub("^year[ _]?", "", axis.heading))
    found = [YEAR_AND_PART.fullmatch(label) for label in axis.labels]
    if letter and all(int(match["part"]) <= 4 for match in found if match):
        axis.labels = [
            f"{match['year']}{letter}{match['part']}" if match else label
            for match, label in zip(found, axis.labels, strict=True)
        ]
    return axis


def _with_parts(axis: Axis, sheet: Sheet) -> Axis:
    """Join a column of years to the column of quarters or months beside it."""
    if axis.heading != "year":
        return axis
    for index, column in enumerate(sheet.columns):
        letter = _PART_HEADINGS.get(fold(column[axis.first - 1]))
        if letter is None or abs(index - axis.index) != 1:
            continue
        labels, year = list(axis.labels), ""
        for row in range(axis.first, len(labels)):
            year = labels[row] or year  # often typed once a year
            if part := column[row]:
                labels[row] = f"{year} {letter if part.isdigit() else ''}{part}"
        if (joined := _axis(axis.index, labels, unnamed_numbers=False)) and joined.in_words:
            joined.companion = index
            return joined
    return axis
