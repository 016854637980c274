"""What the study's own tasks have stored, as its exhibits and claims read it."""

import pandas as pd

from macrobeliefs.report.results import Results

SWINGS, SWING_PATHS = "tasks/swings.csv", "tasks/swings_paths.csv"
PROBABILITIES = "tasks/adaptive_probability.csv"
CASE = ["size", "start"]  # of the swings. A size of zero is the real data.


def swing_estimates(results: Results) -> pd.DataFrame:
    """Laplace's value and the best mode, for each case and variant."""
    return pd.read_csv(results.folder / SWINGS)


def swing_densities(results: Results) -> pd.DataFrame:
    """Laplace's value, with a row for each case and a column for each variant."""
    table = swing_estimates(results).set_index(CASE)
    return pd.DataFrame({name: rows["laplace"] for name, rows in table.groupby("variant")})


def swing_paths(results: Results) -> dict[tuple[float, str], pd.DataFrame]:
    """For each case, the terms of trade's growth and the adaptive regime's probability."""
    table = pd.read_csv(results.folder / SWING_PATHS)
    table.index = pd.PeriodIndex(table["period"], freq="Q")
    return dict(iter(table.groupby(CASE, sort=False)))


def adaptive_probabilities(results: Results, variant: str) -> pd.DataFrame:
    """The regime's smoothed probability, with a row for each draw and a column for each quarter."""
    results.summary(variant)  # they rest on its chains
    table = pd.read_csv(results.folder / PROBABILITIES).query("variant == @variant")
    wide = table.pivot(index="draw", columns="period", values="probability")
    return wide.set_axis(pd.PeriodIndex(wide.columns, freq="Q"), axis="columns")


def published(results: Results, variant: str, quantity: str) -> float:
    """What the paper prints in any of its tables, or NaN."""
    rows = results.published.reindex(columns=["variant", "quantity", "published"]).to_numpy()
    return next((x for *keys, x in rows if keys == [variant, quantity]), float("nan"))
