"""The files behind the exhibits on surveys."""

import pandas as pd

from macrobeliefs.report.ranking import ranked
from macrobeliefs.report.results import Results

FORECASTS_FILE, SLOPES_FILE = "tasks/implied_forecasts.csv", "tasks/revision_slopes.csv"
SLOPE_COLUMNS = ["variant", "survey", "is_exact", "slope", "standard_error", "periods"]
SLOPE_COLUMNS += ["median", "q05", "q95", "share_above"]


def stored_rows(results: Results, file: str, variants: list[str] | None) -> dict[str, pd.DataFrame]:
    """By variant, best first."""
    table = pd.read_csv(results.folder / file, dtype={"period": str, "variant": str})
    rows = {x: table[table["variant"] == x] for x in ranked(results, variants)["variant"]}
    return {name: own.drop(columns="variant") for name, own in rows.items() if len(own)}
