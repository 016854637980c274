"""Turn the dates of a study file's timeline into periods of the filter, or refuse them."""

import re
from dataclasses import dataclass

import pandas as pd

from macrobeliefs.data.periods import FREQUENCY_NAMES, YEARS, frequency_of, parse_period
from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.estimation.timelines.spec import Course, TimelineSpec
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.solvers.dated import Timeline

_UNKNOWN = re.compile(r"unknown *(?:([+-]) *(\d{1,3}))?")


@dataclass(frozen=True)
class Calendar:
    """Period number 1 is the first of the sample. The filter counts from 0, presample included."""

    first: pd.Period | None  # of the sample; an artificial one has no dates
    presample: int = 0

    @staticmethod
    def of(variant: Variant, data: pd.DataFrame | None = None) -> "Calendar":
        """For the variant's own sample, or for `data` that begin earlier."""
        if not variant.sample:
            return Calendar(None, variant.presample)
        first = variant.sample.periods[0]
        if data is None:
            return Calendar(first, variant.presample)
        return Calendar(first, first.ordinal - parse_period(str(data.index[0])).ordinal)

    def period(self, date: str) -> int:
        if re.fullmatch(r"-?\d+", date) and int(date) < YEARS.start:
            period = int(date) - 1 + self.presample
        elif self.first is None:
            raise InputError(f"this sample has no dates, so '{date}' must be a period number.")
        elif (parsed := parse_period(date)).freq != self.first.freq:
            frequency = FREQUENCY_NAMES[frequency_of(self.first)]
            raise InputError(f"the sample is {frequency}, so write '{date}' like {self.first}.")
        else:
            period = parsed.ordinal - self.first.ordinal + self.presample
        if period < 0:
            raise InputError(f"{date} is before the data, which begin in {self.label(0)}.")
        return period

    def label(self, period: int) -> str:
        return str((1 if self.first is None else self.first) + period - self.presample)


def candidates(spec: TimelineSpec, calendar: Calendar) -> range:
    """The periods in which the unknown date may lie."""
    if not spec.unknown:
        return range(0)
    first, last = calendar.period(spec.unknown.start), calendar.period(spec.unknown.end)
    if first > last:
        raise InputError(f"{spec.unknown.start} to {spec.unknown.end} is not a range of periods.")
    return range(first, last + 1)


def dated(spec: TimelineSpec, calendar: Calendar, unknown: int | None = None) -> Timeline:
    """The timeline with its unknown date at `unknown`, or else in the middle of its window."""
    structures = spec.sources()
    with at_key("timeline", "unknown"):
        window = candidates(spec, calendar)
    if unknown is None and window:
        unknown = window[len(window) // 2]

    def period(date: str) -> int:
        if not (match := _UNKNOWN.fullmatch(date)):
            return calendar.period(date)
        if unknown is None:
            raise InputError("say where to look for this date, with 'unknown: {start:, end:}'.")
        if (shifted := unknown + int("".join(match.groups("")) or 0)) < 0:
            raise InputError(f"'{date}' can fall before the data.")
        return shifted

    def in_order(dates: list[str], *keys: str) -> list[int]:
        periods: list[int] = []
        for number, date in enumerate(dates):
            with at_key(*keys, date):
                periods.append(period(date))
                if number and periods[-1] <= periods[-2]:
                    before = dates[number - 1]
                    raise InputError(f"the dates are out of order: {date} is not after {before}.")
        return periods

    def course(entries: Course, *keys: str) -> dict[int, str]:
        for date, name in entries:
            with at_key(*keys, date):
                if name not in structures:
                    hint = did_you_mean(name, structures)
                    raise InputError(f"'{name}' is not one of the 'structures'.{hint}")
        periods = in_order([date for date, _ in entries], *keys)
        return dict(zip(periods, (name for _, name in entries), strict=True))

    reality = course(spec.reality, "timeline", "reality")
    if spec.beliefs is None:
        return Timeline(structures, reality, {t: {t: name} for t, name in reality.items()})
    beliefs = {}
    periods = in_order([date for date, _ in spec.beliefs], "timeline", "beliefs")
    for adopted, (date, expected) in zip(periods, spec.beliefs, strict=True):
        with at_key("timeline", "beliefs", date):
            beliefs[adopted] = course(expected, "timeline", "beliefs", date) if expected else {}
            if min(beliefs[adopted], default=adopted) < adopted:
                change, name = expected[0]
                raise InputError(
                    f"the announcement in {date} comes after its change in {change}. If agents "
                    f"only notice the change then, write '{date}: {name}'."
                )
    return Timeline(structures, reality, beliefs)
