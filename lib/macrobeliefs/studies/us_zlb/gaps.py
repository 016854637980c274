"""Laplace values on the way from ours to the paper's, and what they say of a failed ranking."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from macrobeliefs.report.claims import Cause, fits_better
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number
from macrobeliefs.storage.files import read_json

_CLEAR_LEAD = 1.0  # log points; Laplace's approximation is no more accurate than this


def nearest(results: Results, variant: str) -> dict[str, Any]:
    """The mode that an optimiser run reaches from the published estimates."""
    return read_json(results.folder / "tasks" / f"nearest_{variant}.json")


def published_laplace(results: Results) -> pd.Series:
    rows = results.published.query("quantity == 'mdd.laplace'").drop_duplicates("variant")
    return rows.set_index("variant")["published"]


def laplace_values(results: Results, variants: Sequence[str], task: str) -> pd.DataFrame:
    """By variant, at the nearest mode, and NaN where not computed.

    The columns are `study`; `ours` and `theirs`, for each set of data under the authors'
    conventions; and `published`.
    """
    stored = pd.read_csv(results.folder / "tasks" / f"{task}.csv")
    table = stored.pivot(index="variant", columns="data", values="laplace")
    table = table.reindex(index=variants, columns=["ours", "theirs"]).astype(float)
    table.insert(0, "study", [nearest(results, variant)["laplace"] for variant in variants])
    return table.assign(published=published_laplace(results))


def cause_of_ranking(results: Results, pairs: Sequence[tuple[str, str]], enough: int) -> Cause:
    """Whether the paper's modes restore the ranking, or else the authors' data do."""
    variants = list(dict.fromkeys(variant for pair in pairs for variant in pair))
    values = laplace_values(results, variants, "vintage")
    leads = pd.DataFrame({pair: values.loc[pair[0]] - values.loc[pair[1]] for pair in pairs}).T
    restored = (leads > _CLEAR_LEAD).sum() >= enough
    cases = {
        "study": "at the modes nearest to the paper's",
        "ours": "with the authors' conventions as well",
        "theirs": "on the authors' own data",
        "published": "in the paper",
    }
    sentences = []
    for first, second in (pair for pair in pairs if not fits_better(results, *pair).holds):
        known = leads.loc[(first, second)].dropna()
        figures = ", ".join(f"{format_number(lead)} {cases[str(k)]}" for k, lead in known.items())
        sentences.append(
            f"By Laplace's value, the lead of {results.labels[first]} over "
            f"{results.labels[second]} is {figures}."
        )
    if leads["theirs"].isna().any():
        sentences.append("The authors' data were not used.")
    experiment = " ".join(sentences)
    if restored["study"]:
        return Cause("a mode", experiment)
    is_vintage = restored["theirs"] and not restored["ours"]
    return Cause("data vintage" if is_vintage else "unknown", experiment)
