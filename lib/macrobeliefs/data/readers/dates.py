"""Read a column of labels as periods. Its spacing settles what one label leaves open."""

import re
from collections.abc import Sequence
from datetime import date
from statistics import median_low
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import PER_YEAR, Stamp, readings
from macrobeliefs.data.readers.cells import BadCell
from macrobeliefs.data.readers.numeric_dates import is_numeric_label, spell_out

YEAR_AND_PART = re.compile(r"(?P<year>\d{4})(?P<gap>[-./ ]?)(?P<part>0[1-9]|1[0-2])(?:\.0+)?")

_EPOCH = date(1970, 1, 1).toordinal()
_CLEAR_LEAD = 0.6  # a reading wins when no other fills its span more than this much as well


class Timeline(NamedTuple):
    """The labels of one frequency: where they stand in the column, and their periods."""

    positions: list[int]
    periods: pd.PeriodIndex


def read_dates(labels: Sequence[str]) -> dict[str, Timeline]:
    """Sort labels into a timeline per frequency: the ONS stacks years, quarters and months."""
    options = [readings(label) for label in _spelt_out(_with_quarters(labels))]
    for position, option in enumerate(options):
        if option is None:
            label = labels[position]
            raise BadCell(f"'{label}' is not a date." if label else "has no date.", position)
    columns = list(zip(*filter(None, options), strict=True))
    possible = [column for column in dict.fromkeys(columns) if all(column)]
    if not possible:
        first, second = sorted(column.index(None) for column in columns[:2])
        cause = f"'{labels[first]}' and '{labels[second]}' put day and month in opposite orders."
        raise BadCell(f"{cause} Write all dates like 2008-12-31.", second)

    candidates, refusals = [], []
    for stamps in possible:
        try:
            candidates.append(_timelines(stamps, labels))
        except BadCell as refusal:
            refusals.append(refusal)
    if not candidates:
        raise refusals[0]
    best, *others = sorted(candidates, key=density, reverse=True)
    for other in others:
        if density(other) > _CLEAR_LEAD * density(best) and not _same(best, other):
            position = next(i for i, row in enumerate(options) if len({*(row or ())} - {None}) > 1)
            cause = f"'{labels[position]}' may be day first or month first, and the spacing of the"
            raise BadCell(f"{cause} dates fits both. Write them like 2008-12-31.", position)
    return best


def density(timelines: dict[str, Timeline]) -> float:
    """The share of the periods between the first and the last that have a label."""
    ordinals = [timeline.periods.asi8 for timeline in timelines.values()]
    return sum(len(set(each)) for each in ordinals) / sum(np.ptp(each) + 1 for each in ordinals)


def _with_quarters(labels: Sequence[str]) -> Sequence[str]:
    """Rewrite 200101 as 2001Q1 where the column shows that its years have four parts.

    They have if no part exceeds 04, and 04 is followed by the next year's 01. A column that fits
    both quarters and months is refused.
    """
    found = {
        i: match for i, label in enumerate(labels) if (match := YEAR_AND_PART.fullmatch(label))
    }
    pairs = {(int(match["year"]), int(match["part"])) for match in found.values()}
    early = {(year, part) for year, part in pairs if part <= 4}
    if 2 * len(found) <= len(labels) or len({part for _, part in early}) < 2:
        return labels
    first = min(found)
    wraps = any((year + 1, 1) in early for year, part in early if part == 4)
    steps = any((year, part + 1) in early for year, part in early)
    is_numeral = found[first]["gap"] in ("", ".")
    if early == pairs and wraps and steps and is_numeral:
        return [
            f"{found[i]['year']}Q{found[i]['part']}" if i in found else label
            for i, label in enumerate(labels)
        ]
    if early == pairs and (is_numeral or wraps):
        year, part = found[first]["year"], found[first]["part"]
        cause = f"'{labels[first]}' may be a quarter or a month, as no date here goes beyond 04."
        raise BadCell(f"{cause} Write it like {year}Q{part[1]} or {year}M{part}.", first)
    months = [12 * year + part for year, part in pairs]
    if wraps and len(early) > 0.8 * len(pairs) and len(pairs) < 0.6 * np.ptp(months):
        odd = next(i for i, match in found.items() if int(match["part"]) > 4)
        raise BadCell(f"'{labels[odd]}' is not a quarter, as the other dates seem to be.", odd)
    return labels


def _spelt_out(labels: Sequence[str]) -> list[str]:
    numbers = [label for label in dict.fromkeys(labels) if is_numeric_label(label)]
    spelt = spell_out(numbers) if numbers else None
    spelling = dict(zip(numbers, spelt, strict=True)) if spelt else {}
    return [spelling.get(label, label) for label in labels]


def _same(one: dict[str, Timeline], other: dict[str, Timeline]) -> bool:
    return one.keys() == other.keys() and all(one[f].periods.equals(other[f].periods) for f in one)


def _timelines(stamps: Sequence[Stamp], labels: Sequence[str]) -> dict[str, Timeline]:
    _check_centuries(stamps, labels)
    open_parts = [stamp.part for stamp in stamps if stamp.unit == "Q or M"]
    months_elsewhere = any(stamp.unit == "M" for stamp in stamps)
    open_unit = "M" if months_elsewhere or max(open_parts, default=0) > 4 else "Q"
    groups: dict[str, list[int]] = {}
    for position, stamp in enumerate(stamps):
        unit = open_unit if stamp.unit == "Q or M" else stamp.unit
        groups.setdefault("M" if unit == "D" else unit, []).append(position)

    timelines: dict[str, Timeline] = {}
    for unit, positions in groups.items():
        own = [stamps[position] for position in positions]
        if unit == "M":
            frequency = _frequency_from_spacing(own, labels[positions[0]], positions[0])
            ordinals = [_ordinal_of_day(stamp, frequency) for stamp in own]
        else:
            frequency = unit
            ordinals = [(stamp.year - 1970) * PER_YEAR[unit] + stamp.part - 1 for stamp in own]
        if frequency in timelines:  # 2008Q1 and 2008-04-01 in one column
            positions = timelines[frequency].positions + positions
            ordinals = [*timelines[frequency].periods.asi8, *ordinals]
        periods = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency)
        timelines[frequency] = Timeline(positions, periods)
    return timelines


def _frequency_from_spacing(stamps: Sequence[Stamp], label: str, position: int) -> str:
    days = sorted({date(stamp.year, stamp.part, stamp.day).toordinal() for stamp in stamps})
    if len(days) == 1:
        if stamps[0].unit != "D":
            return "M"
        cause = f"'{label}' is the only date of its kind, so its frequency is unknown."
        raise BadCell(f"{cause} Write it like 2008Q4 or 2008-12.", position)
    gaps = np.diff(days).tolist()
    if stamps[0].unit != "D" and min(gaps) < 70:
        return "M"
    usual = median_low(gaps)
    if 170 < usual < 200 and min(gaps) > 170:
        raise BadCell("the dates are half a year apart, a frequency that is not read.", position)
    if usual >= 200 and len({stamp.year for stamp in stamps}) > len(days) * 0.9:
        return "Y"
    return "D" if usual < 16 else "M" if usual < 70 else "Q"


def _ordinal_of_day(stamp: Stamp, frequency: str) -> int:
    if frequency == "D":
        return date(stamp.year, stamp.part, stamp.day).toordinal() - _EPOCH
    return ((stamp.year - 1970) * 12 + stamp.part - 1) * PER_YEAR[frequency] // 12


def _check_centuries(stamps: Sequence[Stamp], labels: Sequence[str]) -> None:
    """Two-digit years are read as 1940 to 2039. A leap across that edge shows this to be wrong."""
    for position in range(1, len(stamps)):
        before, stamp = stamps[position - 1], stamps[position]
        if stamp.century_guessed and abs(stamp.year - before.year) > 90:
            cause = f"the century of '{labels[position]}' is unclear. Write years with four digits."
            raise BadCell(cause, position)
