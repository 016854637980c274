"""The accuracy of recursive forecasts by horizon, and tests against a benchmark's."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtr

from macrobeliefs.numerics.compiled import Floats

HORIZONS = (1, 2, 4, 8)
JOINT = "(all)"  # in place of a variable's name


def diebold_mariano(differences: Floats, horizon: int) -> tuple[float, float]:
    """The statistic and the two-sided p-value for a mean difference in loss of zero.

    The variance takes the first `horizon` - 1 autocovariances, with Bartlett's weights if it is not
    positive otherwise. The statistic has the correction of Harvey, Leybourne and Newbold (1997)
    and is referred to Student's t. There is no test from fewer than 2 `horizon` + 3 forecasts.
    See Diebold and Mariano (1995), Comparing predictive accuracy.
    """
    if (n := len(differences)) < 2 * horizon + 3 or not np.isfinite(differences).all():
        return math.nan, math.nan
    centred, lags = differences - differences.mean(), np.arange(horizon)
    terms = np.array([centred[lag:] @ centred[: n - lag] / n for lag in lags]) * (1 + (lags > 0))
    variance = terms.sum() if terms.sum() > 0 else terms @ (1 - lags / horizon)
    if not variance > 0:
        return math.nan, math.nan
    correction = (n + 1 - 2 * horizon + horizon * (horizon - 1) / n) / n
    statistic = differences.mean() * math.sqrt(correction * n / variance)
    return statistic, 2 * stdtr(n - 1, -abs(statistic))


def accuracy_by_horizon(
    forecasts: pd.DataFrame, benchmark: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each horizon and variable, and one with the joint log score of `(all)`.

    Both arguments have the columns of forecasts.csv, and `horizon`. Comparisons use the periods
    that both have forecast. A negative statistic favours `forecasts`.
    """
    rivals = {} if benchmark is None else _losses(benchmark)
    rows = []
    for (horizon, variable), own in _losses(forecasts).items():
        row = {"horizon": horizon, "variable": variable, "forecasts": len(own)}
        row |= {"rmse": math.sqrt(own["square"].mean()), "log_score": own["score"].mean()}
        row["coverage"] = own["inside"].mean()
        if (rival := rivals.get((horizon, variable))) is not None:
            own, rival = own.align(rival, join="inner", axis=0)
            row["rmse_ratio"] = math.sqrt(own["square"].mean() / rival["square"].mean())
            test = diebold_mariano((own["square"] - rival["square"]).to_numpy(), horizon)
            row["rmse_statistic"], row["rmse_p_value"] = test
            row["log_score_gain"] = (own["score"] - rival["score"]).mean()
            test = diebold_mariano((rival["score"] - own["score"]).to_numpy(), horizon)
            row["log_score_statistic"], row["log_score_p_value"] = test
        rows.append(row)
    return pd.DataFrame(rows)


def _losses(forecasts: pd.DataFrame) -> dict[tuple[int, str], pd.DataFrame]:
    """By horizon and variable, a row for each period with an outcome."""
    known = forecasts.dropna(subset="actual").set_index("period")
    known = known.assign(
        square=(known["actual"] - known["mean"]) ** 2,
        score=known["log_score"],
        inside=known["actual"].between(known["q05"], known["q95"]).astype(float),
    )
    found = {}
    for horizon in sorted(known["horizon"].unique().tolist()):
        rows = known[known["horizon"] == horizon]
        for variable, own in rows.groupby("variable", sort=False):
            found[horizon, str(variable)] = own[["square", "score", "inside"]]
        joint = rows.groupby("period", sort=False).agg(
            score=("joint_log_score", "first"), inside=("inside", "mean")
        )
        found[horizon, JOINT] = joint.assign(square=np.nan)
    return found
