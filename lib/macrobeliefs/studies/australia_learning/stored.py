"""What the tables, the figures and the claims read."""

import math

import numpy as np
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
BELIEFS = {
    "rational": "Rational expectations",
    "first": "Learning, first beliefs",
    "last": "Learning, beliefs at the end of the sample",
}


def stored_responses(
    results: Results, variant: str, shock: str, scheme: str | None = None
) -> pd.DataFrame:
    """By variable and horizon: at a variant's draws, under its own scheme or another's."""
    results.summary(variant)  # the responses rest on its chains
    table = pd.read_csv(results.folder / "tasks" / f"responses_{variant}.csv")
    rows = table[(table["shock"] == shock) & (table["scheme"] == (scheme or variant))]
    return rows.set_index(["variable", "horizon"]).sort_index()


def responses_at(results: Results, reading: str, at: str, shock: str) -> dict[str, pd.DataFrame]:
    """For each of `BELIEFS` that has them: horizon by variable, `at` "published" or "mode"."""
    table = pd.read_csv(results.folder / "tasks" / "responses_at_points.csv")
    rows = table[(table["reading"] == reading) & (table["at"] == at) & (table["shock"] == shock)]
    return {
        str(beliefs): own.pivot_table("response", "horizon", "variable")
        for beliefs, own in rows.groupby("beliefs", sort=False)
    }


def half_life(response: pd.Series) -> float:
    """When it falls below half its largest value for good, interpolated. Infinite if never."""
    path = response.to_numpy()
    shares = path / path[np.abs(path).argmax()]
    if (last := int(np.flatnonzero(shares >= 0.5)[-1])) == len(path) - 1:
        return math.inf
    return float(last + (shares[last] - 0.5) / (shares[last] - shares[last + 1]))


def chance_of_lower_gain(
    results: Results, variant: str, other: str | None = None
) -> tuple[float, float]:
    """With its simulation error: that the later gain is the lower, or else lower than `other`'s."""
    draws, sizes = results.draws(variant), results.summary(variant)["ess_bulk"]
    if other:
        rival = np.sort(results.draws(other)["gain"], axis=None)
        share = 1 - np.searchsorted(rival, draws["gain"]).mean() / rival.size
        size = min(sizes["gain"], results.summary(other)["ess_bulk"]["gain"])
    else:
        share, size = (draws["gain_2"] < draws["gain"]).mean(), sizes[["gain", "gain_2"]].min()
    return float(share), math.sqrt(share * (1 - share) / max(size, 1))
