"""From a monthly price index to gross inflation, and the indices that cannot give it."""

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats

_YEAR = 12


def gross_inflation(prices: pd.Series) -> pd.Series:
    return (prices / prices.shift()).iloc[1:]


def without_seasons(inflation: pd.Series) -> pd.Series:
    """Remove each calendar month's median distance from a moving median of log inflation.

    Seasonal dummies are means, and would spread a single month of 400% over every year.
    """
    rates = np.log(inflation)
    distances = rates - rates.rolling(_YEAR + 1, center=True).median()
    seasons = distances.groupby(rates.index.month).median()
    return inflation / np.exp((seasons - seasons.mean())[rates.index.month].to_numpy())


def check_prices(prices: pd.Series, delta: float, coarsest_step: float) -> None:
    """Refuse an index, naming the first month at fault. Its name should say where it is from."""
    if (bad := prices[prices <= 0]).size:
        raise InputError(
            f"{prices.name} is {bad.iloc[0]:g} in {bad.index[0]}, but a price must be positive. "
            "Supply the level of the index, or shorten the sample."
        )
    for first in range(len(prices) - _YEAR):
        year = prices.to_numpy()[first : first + _YEAR + 1]
        month = prices.index[first + year.argmin()]
        if np.ptp(year) == 0:
            raise InputError(
                f"{prices.name} stays at {year[0]:g} for a year from {month}, so it gives no "
                "monthly inflation. Supply an index with more digits, or shorten the sample."
            )
        if step := _rounding_step(year, coarsest_step * year.min()):
            raise InputError(
                f"{prices.name} is too coarsely rounded to give monthly inflation: around {month} "
                f"it moves in steps of {step:.3g}, which is {step / year.min():.2%} of its level. "
                "Supply more digits, rebuild it with backcast(), shorten the sample, "
                f"or raise the option 'coarsest_step' from {coarsest_step:g}."
            )
    inflation = gross_inflation(prices)
    if (bad := inflation[inflation >= 1 / delta]).size:
        raise InputError(
            f"{prices.name} rises {bad.iloc[0]:.4g}-fold in {bad.index[0]}, but the model allows "
            f"less than 1/delta = {1 / delta:g}. Look for a change of units, or lower 'delta'."
        )


def _rounding_step(prices: Floats, finest: float) -> float | None:
    """The largest step above `finest` of which every change is a multiple, if there is one.

    Counting decimals would miss an index that was rounded first and given a new base later.
    """
    changes = np.abs(np.diff(prices))
    smallest = changes[changes > 0].min()
    steps = smallest / np.arange(1, min(smallest / finest, 10_000))
    multiples = changes / steps[:, None]
    fitting = steps[np.abs(multiples - multiples.round()).max(axis=1) < 0.01]
    return float(fitting[0]) if fitting.size else None
