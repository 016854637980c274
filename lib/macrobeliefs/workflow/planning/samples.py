"""The observables that a variant is estimated on, and those of each forecast origin."""

from collections.abc import Mapping

import pandas as pd

from macrobeliefs.data.formulas import build_observables
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.variant import Variant


def estimation_sample(variant: Variant, series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """The sample, preceded by its presample."""
    assert variant.sample
    periods = variant.sample.periods
    return _with_lags(variant, series, periods[0] - variant.presample, periods[-1])


def forecast_samples(variant: Variant, series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """For each `target` period, the data up to it, demeaned and adjusted up to the one before."""
    assert variant.sample and variant.forecasts
    start = variant.sample.periods[0] - variant.presample
    samples = {
        target: _with_lags(variant, series, start, target - 1, target)
        for target in variant.forecasts.periods
    }
    return pd.concat(samples, names=["target"])


def _with_lags(
    variant: Variant, series: Mapping[str, pd.Series], start: pd.Period, *ends: pd.Period
) -> pd.DataFrame:
    """The rows from `start`, after those that a VAR's lags need and the presample does not hold.

    The earlier rows enter no mean or trend, so the others are those of every other variant.
    """
    rows = build_observables(variant.observables, series, start, *ends)
    if (more := variant.lags - variant.presample) <= 0:
        return rows
    lagged = {name: f"lag(mean({text}), {more})" for name, text in variant.observables.items()}
    try:
        earlier = build_observables(lagged, series, start, ends[0])[:more]
    except InputError as error:
        cause = f"the VAR's {variant.lags} lags reach back to {start - more}. {error.cause}"
        raise InputError(cause) from None
    return pd.concat([earlier.set_axis(earlier.index - more), rows])
