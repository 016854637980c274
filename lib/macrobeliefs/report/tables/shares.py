"""The table of variance shares. See `report/shock_exhibits.py`."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.report.results import Results
from macrobeliefs.report.shock_exhibits import task_table
from macrobeliefs.report.tables.table import Table


def variance_shares(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    horizons: tuple[PositiveInt | None, ...] = (1, 8, None),
    bands: bool = False,
    draws: PositiveInt | None = None,
    leading: bool = False,
) -> Table:
    """Each shock's share in the variance of forecast errors. The horizon None is the long run."""
    table, rows = task_table(results), []
    for (variant, variable, horizon), own in table.groupby(
        ["variant", "variable", "horizon"], sort=False
    ):
        row: dict[tuple[str, str], Any] = {("", "scheme"): results.labels[variant]}
        row |= {("", "variable"): results.title(variable), ("", "horizon"): str(horizon)}
        for share in own.to_dict("records"):
            title = results.title(share["shock"])
            for key in ("mean", "q05", "q95") if bands else ("mean",):
                percent = None if np.isnan(share[key]) else round(100 * share[key])
                row[(title, key) if bands else ("Percent of the variance", title)] = percent
        rows.append(row)
    frame = pd.DataFrame(rows, dtype=object)
    note = (
        "Posterior means. At horizon 1, the forecast error is the impact of that period's shocks."
    )
    if frame.iloc[:, 3:].isna().all(axis=1).any():
        note += " An empty row has no finite, positive variance."
    return Table(frame, [note])


TABLES = {variance_shares.__name__: variance_shares}
