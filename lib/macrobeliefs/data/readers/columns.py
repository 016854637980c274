"""One series as it lies in a sheet, and its reading into dated numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import PER_YEAR, readings
from macrobeliefs.data.readers.cells import BadCell
from macrobeliefs.data.readers.dates import Timeline, density, read_dates
from macrobeliefs.data.readers.numerals import is_missing, is_number, read_numbers
from macrobeliefs.data.readers.sheets import Sheet
from macrobeliefs.errors import InputError


class StrayRows(NamedTuple):
    """Rows of a long table that seem to belong to a series, but bear another key."""

    lines: set[int]
    refusal: InputError


@dataclass(eq=False)
class Column:
    """The cells of one series, each with its date label and its line. Nothing is parsed yet.

    `names` are the headings above it, the chief one first. `keys` are the codes that pick it out
    of a long table, such as a country and a unit. An undated table has no `labels`.
    """

    sheet: Sheet
    names: list[str]
    cells: Sequence[str]
    lines: Sequence[int]
    labels: Sequence[str] | None = None
    keys: list[str] = field(default_factory=list)
    vintage: str | None = None
    place: str = ""
    fault: InputError | None = None  # of its table; raised only if this series is wanted
    stray_rows: Callable[[], StrayRows | None] = field(default=lambda: None)

    @property
    def title(self) -> str:
        """A name that tells it from its neighbours."""
        codes = [key.partition(":")[0] for key in self.keys if len(key) < 60]
        return ":".join(dict.fromkeys([*codes, *self.names[:1]]))

    def numbers(self) -> np.ndarray:
        if self.fault:
            raise self.fault
        with self._placing(f"in '{self.title}', "):
            return read_numbers(
                self.cells, self.sheet.delimiter, lambda: self.sheet.decimal_mark, self.sheet.notify
            )

    def by_frequency(self) -> dict[str, pd.Series]:
        """The values at each frequency present, oldest first, with NaN where a cell is empty."""
        if self.fault:
            raise self.fault
        if strays := self.stray_rows():
            raise strays.refusal
        column = self._without_remarks()
        if not column.labels:
            return {}
        with column._placing():
            timelines = read_dates(column.labels)
            _check_stacking(timelines, column.labels)
        values = column.numbers()
        return {key: column._series(timeline, values) for key, timeline in timelines.items()}

    def _without_remarks(self) -> "Column":
        """Drop section titles, notes and repeated headers: rows with neither date nor number."""
        labels = self.labels or []
        kept = [
            row
            for row, (label, cell) in enumerate(zip(labels, self.cells, strict=True))
            if readings(label) or is_number(label) or is_number(cell) or _is_bad_row(label, cell)
        ]
        cells, lines = [self.cells[row] for row in kept], [self.lines[row] for row in kept]
        return Column(
            self.sheet, self.names, cells, lines, [labels[row] for row in kept], self.keys
        )

    def _series(self, timeline: Timeline, values: np.ndarray) -> pd.Series:
        series = pd.Series(values[timeline.positions], index=timeline.periods)
        if not series.index.has_duplicates:
            return series.sort_index()
        first_seen: dict[int, int] = {}
        for ordinal, row in zip(timeline.periods.asi8, timeline.positions, strict=True):
            if np.isnan(values[row]):
                continue
            earlier = first_seen.setdefault(ordinal, row)
            if values[earlier] != values[row]:
                period = pd.Period(ordinal=ordinal, freq=timeline.periods.freq)
                raise self.sheet.refusal(
                    f"'{self.title}' has two values for {period}: {self.cells[row]} here, and "
                    f"{self.cells[earlier]} on line {self.lines[earlier]}.",
                    self.lines[row],
                )
        return series.groupby(level=0).first()

    @contextmanager
    def _placing(self, preface: str = "") -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            raise self.sheet.refusal(preface + bad.cause, self.lines[bad.position]) from None


def dated(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.labels is not None]


def check_split(found: Sequence[Column]) -> None:
    """Refuse what looks like several series of one name, and is one series with mistyped keys."""
    longest = max(found, key=lambda column: len(column.cells))
    others = {line for column in found if column.keys != longest.keys for line in column.lines}
    if others and (strays := longest.stray_rows()) and others <= strays.lines:
        raise strays.refusal


def _is_bad_row(label: str, cell: str) -> bool:
    """Whether a row was meant as data though neither its date nor its value can be read."""
    return bool(re.match(r"\d{4}\S*$", label)) and not is_missing(cell)


def _check_stacking(timelines: dict[str, Timeline], labels: Sequence[str]) -> None:
    """Tell a stack of frequencies from one mistyped date, which leaves a hole among the rest."""
    main = max(timelines, key=lambda key: (len(timelines[key].positions), PER_YEAR[key]))
    rows = timelines[main].positions
    extent = range(min(rows), max(rows))
    for key, other in timelines.items():
        inside = [row for row in other.positions if row in extent]
        in_a_hole = inside and density({main: timelines[main]}) < 1
        lone_and_finer = len(other.positions) == 1 and PER_YEAR[key] > PER_YEAR[main]
        if key != main and (in_a_hole or lone_and_finer):
            row = (inside or other.positions)[0]
            cause = f"'{labels[row]}' is not the same kind of period as '{labels[rows[0]]}'."
            raise BadCell(cause, row)
