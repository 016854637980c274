"""Tables of the accuracy of recursive forecasts."""

import math
from typing import Any

import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.analysis.checks import accuracy as checks
from macrobeliefs.analysis.forecasts import AHEAD_FILE, accuracy
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table, only_a_note, turned

_STARS = {0.01: "***", 0.05: "**", 0.1: "*"}


def forecast_accuracy(results: Results, variants: list[str] | None = None) -> Table:
    """RMSE, mean log score and coverage of the recursive one-step forecasts."""
    columns, tables = {}, {x: results.forecasts(x) for x in variants or results.forecasting}
    most = max(forecasts["variable"].nunique() for forecasts in tables.values())
    for variant, forecasts in tables.items():
        scores = accuracy(forecasts).rename(index=results.title)
        if forecasts["variable"].nunique() == most:  # or its joint score is of other data
            scores.loc["All jointly", "log_score"] = scores["joint_log_score"].iloc[0]
        for key, name in (("rmse", "RMSE"), ("log_score", "log score"), ("coverage", "in band")):
            columns[results.labels[variant], name] = scores[key]
    frame = pd.DataFrame(columns)
    frame.insert(0, ("", "variable"), frame.index)
    first, last = forecasts["period"].iloc[[0, -1]]
    note = (
        f"{first} to {last}, estimated anew at each origin. Log scores are means: higher is "
        "better. 'In band' is the share of outcomes in the 90% band."
    )
    return Table(frame, [note], shown=turned(frame))


def accuracy_by_horizon(
    results: Results,
    variants: list[str] | None = None,
    against: str | None = None,
    horizons: list[PositiveInt] | None = None,
) -> Table:
    """RMSE, log scores and coverage at several horizons, with tests against a benchmark."""
    names = [name for name in variants or results.sampled if name in results.forecasting]
    if not names:
        return only_a_note("No variant has recursive forecasts.")
    benchmarks = [name for name in results.forecasting if name not in results.models]
    against = against or (benchmarks or names)[0]
    forecasts = {name: at_all_horizons(results, name) for name in dict.fromkeys([against, *names])}
    wanted = horizons or checks.HORIZONS
    forecasts = {name: own[own["horizon"].isin(wanted)] for name, own in forecasts.items()}
    tables = {
        name: checks.accuracy_by_horizon(own, None if name == against else forecasts[against])
        for name, own in forecasts.items()
    }
    table = pd.concat(tables, names=["variant"]).reset_index(0)
    if table.empty:
        return only_a_note("The forecast periods are too few for any of these horizons.")
    counts = table[table["variable"] == checks.JOINT].groupby("horizon")["forecasts"].max()
    table = table[table["horizon"].map(counts) >= min(3, counts.max())]
    rows = [
        _row(results, str(name), own, name == against)
        for _, same in table.groupby("horizon")
        for name, own in same.groupby("variant", sort=False)
    ]
    label = results.labels[against]
    numbers = ", ".join(f"{counts[h]} at horizon {h}" for h in sorted(set(table["horizon"])))
    notes = [
        f"The number of forecasts is {numbers}.",
        f"The rows of {label} have its own RMSE and joint log score. The others have the ratio of "
        f"RMSEs, which is better below one, and the gain in log score. 'In band' is the share of "
        "outcomes in the 90% band.",
        f"Stars mark a difference from {label} at 10, 5 and 1% by the test of Diebold and Mariano, "
        "with the small-sample correction of Harvey, Leybourne and Newbold. The test at horizon h "
        "needs 2h + 3 forecasts, and has little power with fewer than about 30.",
    ]
    return Table(table, notes, shown=pd.DataFrame(rows))


def at_all_horizons(results: Results, variant: str) -> pd.DataFrame:
    parts = [results.forecasts(variant).assign(horizon=1)]
    if (file := results.folder / variant / AHEAD_FILE).exists():
        parts.append(pd.read_csv(file, dtype={"period": str}))
    return pd.concat([part for part in parts if len(part)])


def _row(results: Results, name: str, scores: pd.DataFrame, is_benchmark: bool) -> dict[Any, Any]:
    *single, joint = scores.to_dict("records")
    row = {
        ("", "horizon"): joint["horizon"],
        ("", "scheme"): results.labels[name] + " itself" * is_benchmark,
    }
    for own in single:
        text = f"{own['rmse']:.3g}" if is_benchmark else _starred(own, "rmse", "rmse_ratio", "")
        row["RMSE", results.title(own["variable"])] = text
    score = f"{joint['log_score']:.2f}".replace("-", "−")
    if not is_benchmark:
        is_alike = all(math.isfinite(own.get("rmse_ratio", math.nan)) for own in single)
        score = _starred(joint, "log_score", "log_score_gain", "+") if is_alike else ""
    return row | {
        ("All jointly", "log score"): score,
        ("All jointly", "in band"): joint["coverage"],
    }


def _starred(scores: dict[Any, Any], test: str, key: str, sign: str) -> str:
    value, chance = (scores.get(name, math.nan) for name in (key, f"{test}_p_value"))
    stars = next((mark for level, mark in _STARS.items() if chance < level), "")
    return "" if math.isnan(value) else f"{value:{sign}.2f}{stars}".replace("-", "−")
