"""What the estimated model says about each month: forecasts, regimes, escapes and breakdowns."""

import math
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.hyperinflation.estimation.density import learn
from macrobeliefs.studies.hyperinflation.estimation.likelihood import Hyperinflation
from macrobeliefs.studies.hyperinflation.model.economy import REGIMES, Economy

_QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}


def monthly_paths(model: Hyperinflation, point: Floats, periods: pd.PeriodIndex) -> pd.DataFrame:
    """A row for each counted month. Only the columns named after regimes use later months."""
    economy = Economy.of(model.describe(point), model.theta, model.delta)
    beliefs = learn(model.inflation, economy.gain)[0][:, None]
    belief, previous, run = beliefs[1:], beliefs[:-1], model.filter(point)
    chances = np.exp(run.log_predicted)
    columns = {
        "actual": model.inflation[1:],
        "belief": belief[:, 0],
        **{
            name: predictive_quantile(economy, level, chances, belief, previous)
            for name, level in _QUANTILES.items()
        },
        "log_score": run.by_period,
        "escape": (chances * economy.escape(belief, previous)).sum(axis=1),
        "breakdown": (chances * economy.breakdown(belief, previous)).sum(axis=1),
        "implied_deficit": economy.financed(model.inflation[1:, None], belief, previous)[:, 0],
        **dict(zip(REGIMES, model.smooth(point).T, strict=True)),
    }
    return pd.DataFrame(columns, periods[1:])


def findings(paths: pd.DataFrame, equilibria: dict[str, Any]) -> dict[str, Any]:
    """The figures by which the paper's claims are judged. Rates are 100 times their logs."""
    worst = paths["actual"].idxmax()
    resting = equilibria["self_confirming"]["unconditional"]
    belief = min((point["belief"] for point in resting if point["stable"]), default=math.nan)
    forecast = min((one["unconditional"] for one in equilibria["rational"]), default=math.nan)
    gap = 100 * abs(math.log(forecast / belief))
    return {
        "worst_month": str(worst),
        "largest_escape": float(paths["escape"].loc[worst - 12 : worst + 12].max()),
        "late_calm": float(paths["low_low"].iloc[-60:].mean()),
        "gap_to_rational": gap if math.isfinite(gap) else None,
        "mean_error": float(100 * np.log(paths["actual"] / paths["median"]).abs().mean()),
    }


def predictive_quantile(
    economy: Economy, level: float, chances: Floats, belief: Floats, previous: Floats
) -> Floats:
    """A quantile of each month's inflation, by bisection. `chances` are those of the regimes."""
    low, high = np.full_like(belief, 1e-12), np.full_like(belief, 1 / economy.delta)
    for _ in range(42):
        middle = np.sqrt(low * high)
        mass = (chances * economy.distribution(middle, belief, previous)).sum(axis=1, keepdims=True)
        low, high = np.where(mass < level, middle, low), np.where(mass < level, high, middle)
    return high[:, 0]
