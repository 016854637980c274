"""What both the tables and the figures read."""

import pandas as pd

from macrobeliefs.report.results import Results

NAMES = {
    "v_a": "Productivity",
    "r": "Cash rate, a year",
    "pi": "CPI inflation, a quarter",
    "y": "Output",
    "c": "Consumption",
    "dq": "Real exchange rate (up: weaker)",
}


def stored_responses(
    results: Results, variant: str, shock: str, scheme: str | None = None
) -> pd.DataFrame:
    """By variable and horizon: at a variant's draws, under its own scheme or another's."""
    results.summary(variant)  # the responses rest on its chains
    table = pd.read_csv(results.folder / "tasks" / f"responses_{variant}.csv")
    rows = table[(table["shock"] == shock) & (table["scheme"] == (scheme or variant))]
    return rows.set_index(["variable", "horizon"]).sort_index()
