"""Tell another edition of a series from a different series that shares its name."""

import numpy as np
import pandas as pd

from macrobeliefs.data.frequency import average
from macrobeliefs.data.periods import PER_YEAR, frequency_of

_FEWEST_PERIODS = 8
_STEADY_RATIO = 0.03  # the standard deviation of the log ratio that revisions may cause
_SMALL_GAP = 0.25  # as a share of the publisher's usual change over a year
_LEAST_CORRELATION = 0.7


def plain_difference(own: pd.Series, published: pd.Series) -> str | None:
    """How `own` plainly differs from the publisher's series, or None if it may be the same.

    Revisions, other units and another base year are allowed for. So the two may be the same if they
    are close, or in a steady ratio, or correlated both in levels and in changes over a year.
    """
    frequencies = [frequency_of(own.index), frequency_of(published.index), "M"]
    frequency = min(frequencies, key=PER_YEAR.__getitem__)
    both = pd.concat([average(own, frequency), average(published, frequency)], axis=1, keys=[0, 1])
    shared = both.dropna().sort_index()
    if len(shared) < _FEWEST_PERIODS:
        return None
    usual_change = _root_mean_square(_annual_change(both, frequency)[1])
    if _root_mean_square(shared[0] - shared[1]) < _SMALL_GAP * usual_change:
        return None
    positive = bool((shared > 0).all(axis=None))
    if positive and np.log(shared[0] / shared[1]).std() < _STEADY_RATIO:
        return None
    forms = [shared, *([np.log(shared)] if positive else [])]
    pairs = [(form, _annual_change(form, frequency)) for form in forms]
    if any(all(each.corr().iloc[0, 1] > _LEAST_CORRELATION for each in pair) for pair in pairs):
        return None
    ours, theirs = shared.iloc[-1]
    return (
        f"The two do not move together from {shared.index[0]} to {shared.index[-1]}, "
        f"when they end at {ours:g} and {theirs:g}."
    )


def _annual_change(table: pd.DataFrame, frequency: str) -> pd.DataFrame:
    return table - table.set_axis(table.index + PER_YEAR[frequency])


def _root_mean_square(values: pd.Series) -> float:
    return float(np.sqrt((values**2).mean()))
