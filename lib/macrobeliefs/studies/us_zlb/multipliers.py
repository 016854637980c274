"""The stored responses at each date's beliefs, as tables and figures read them.

`mode` is the number of a mode, which is 1 for the highest.
"""

import pandas as pd

from macrobeliefs.report.results import Results


def responses_by_date(results: Results, variant: str, shock: str, mode: int = 1) -> pd.DataFrame:
    table = pd.read_csv(
        results.folder / "tasks" / f"responses_{variant}.csv", dtype={"period": str}
    )
    return table[(table["shock"] == shock) & (table["mode"] == mode)]


def mean_responses(results: Results, variant: str, shock: str, mode: int = 1) -> pd.DataFrame:
    """By regime and horizon, over the dates at which that regime held, or over all if none did."""
    table = responses_by_date(results, variant, shock, mode)
    kept = table[table["holds"] | ~table.groupby("regime")["holds"].transform("any")]
    return kept.groupby(["regime", "horizon"], sort=False).mean(numeric_only=True)


def multiplier_by_regime(results: Results, variant: str, quarters: int, mode: int = 1) -> pd.Series:
    """Output over spending, each summed over the first quarters after a spending shock."""
    responses = mean_responses(results, variant, "eta_g", mode).query(f"horizon < {quarters}")
    sums = responses.groupby("regime").sum()
    return (sums["y"] / sums["e_g"]).reindex(["normal", "bound"])
