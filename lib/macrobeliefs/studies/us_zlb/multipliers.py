"""The stored responses at each date's beliefs, as tables and figures read them."""

import pandas as pd

from macrobeliefs.report.results import Results


def responses_by_date(results: Results, variant: str, shock: str) -> pd.DataFrame:
    table = pd.read_csv(
        results.folder / "tasks" / f"responses_{variant}.csv", dtype={"period": str}
    )
    return table[table["shock"] == shock]


def mean_responses(results: Results, variant: str, shock: str) -> pd.DataFrame:
    """By regime and horizon, over the dates at which that regime held, or over all if none did."""
    table = responses_by_date(results, variant, shock)
    kept = table[table["holds"] | ~table.groupby("regime")["holds"].transform("any")]
    return kept.groupby(["regime", "horizon"], sort=False).mean(numeric_only=True)


def multiplier_by_regime(results: Results, variant: str, quarters: int) -> pd.Series:
    """Output over spending, each summed over the first quarters after a spending shock."""
    responses = mean_responses(results, variant, "eta_g").query(f"horizon < {quarters}")
    sums = responses.groupby("regime").sum()
    return (sums["y"] / sums["e_g"]).reindex(["normal", "bound"])
