"""A series that is computed on demand, for just the periods asked of it.

A formula's result asks its inputs for the periods it needs, and they ask theirs. So a gap matters
only where it is used, it is reported by the series that has it, and nothing later is ever read.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macrobeliefs.data.frequency import average
from macrobeliefs.data.periods import FREQUENCY_NAMES, PER_YEAR, frequency_of
from macrobeliefs.errors import InputError


@dataclass(frozen=True)
class Signal:
    """`at(periods)` gives the values for a range of period ordinals, the earliest being `first`."""

    text: str
    frequency: str
    first: int
    at: Callable[[range], np.ndarray]

    def period(self, ordinal: int) -> pd.Period:
        return pd.Period(ordinal=int(ordinal), freq=self.frequency)

    def lowered(self, frequency: str, last: bool = False) -> "Signal":
        """The mean, or else the last value, within each whole period of a lower frequency."""
        if frequency == self.frequency:
            return self
        size = PER_YEAR[self.frequency] // PER_YEAR[frequency]

        def at(periods: range) -> np.ndarray:
            parts = self.at(range(periods.start * size + (size - 1) * last, periods.stop * size))
            return parts[::size].copy() if last else parts.reshape(-1, size).mean(axis=1)

        first = self.first // size if last else -(-self.first // size)
        return Signal(self.text, frequency, first, at)


@dataclass(frozen=True)
class Sample:
    """The estimation sample: the only periods from which anything may be fitted."""

    start: pd.Period
    end: pd.Period

    @property
    def frequency(self) -> str:
        return frequency_of(self.start)

    def periods(self, frequency: str) -> range:
        """Its ordinals at this frequency, which is its own or a higher one."""
        size = PER_YEAR[frequency] // PER_YEAR[self.frequency]
        return range(self.start.ordinal * size, (self.end.ordinal + 1) * size)


def from_series(name: str, series: pd.Series, sample: Sample) -> Signal:
    """Wrap observed data. Daily and weekly values enter as the means of whole months."""
    origin = f" It comes from {series.attrs['file']}." if "file" in series.attrs else ""
    if frequency_of(series.index) == "D" and series.count():
        series = average(series.dropna().sort_index(), "M")
    frequency, observed = frequency_of(series.index), series.to_numpy(dtype=float)
    if PER_YEAR[frequency] < PER_YEAR[sample.frequency]:
        has, wanted = FREQUENCY_NAMES[frequency], FREQUENCY_NAMES[sample.frequency]
        raise InputError(f"{name} is {has}, but the sample is {wanted}.{origin}")
    ordinals, observed = series.index.asi8[~np.isnan(observed)], observed[~np.isnan(observed)]
    if not len(ordinals):
        raise InputError(f"{name} has no values.")
    first, last = int(ordinals.min()), int(ordinals.max())
    values = np.full(last - first + 1, np.nan)
    values[ordinals - first] = observed

    def span(start: int, end: int) -> str:
        return f"{signal.period(start)} to {signal.period(end)}"

    def at(periods: range) -> np.ndarray:
        if periods.start < first or periods[-1] > last:
            needed = span(periods.start, periods[-1])
            fix = f"Shorten the sample, or supply a longer series.{origin}"
            raise InputError(f"{name} covers {span(first, last)}, but {needed} is needed. {fix}")
        window = values[periods.start - first : periods.stop - first]
        if (gaps := np.flatnonzero(np.isnan(window))).size:
            gap = signal.period(periods[gaps[0]])
            more = f" and {gaps.size - 1} more periods" if gaps.size > 1 else ""
            raise InputError(f"{name} covers {span(first, last)}, but lacks {gap}{more}.{origin}")
        return window

    signal = Signal(name, frequency, first, at)
    return signal


def pointwise(text: str, function: Callable[..., np.ndarray], *inputs: Signal | float) -> Signal:
    """Apply a function period by period, at the lowest frequency among its inputs."""
    signals = [each for each in inputs if isinstance(each, Signal)]
    frequency = lowest_frequency(*signals)
    aligned = [each.lowered(frequency) if isinstance(each, Signal) else each for each in inputs]

    def at(periods: range) -> np.ndarray:
        arguments = [each.at(periods) if isinstance(each, Signal) else each for each in aligned]
        with np.errstate(all="ignore"):
            values = function(*arguments)
        if (undefined := np.flatnonzero(~np.isfinite(values))).size:
            row = undefined[0]
            causes = [
                f"{each.text} is {argument[row]:g}"
                for each, argument in zip(aligned, arguments, strict=True)
                if isinstance(each, Signal) and isinstance(argument, np.ndarray)
            ]
            period = signal.period(periods[row])
            raise InputError(f"{text} is undefined in {period}, where {' and '.join(causes)}.")
        return values

    first = max(each.first for each in aligned if isinstance(each, Signal))
    signal = Signal(text, frequency, first, at)
    return signal


def lowest_frequency(*signals: Signal) -> str:
    return min((signal.frequency for signal in signals), key=PER_YEAR.__getitem__)
