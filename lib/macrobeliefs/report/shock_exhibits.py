"""The numbers behind exhibits of smoothed shocks, decompositions, variance shares and forecasts.

In a study, one task computes what they ask for, and the kinds only show them. `variables` are by
default the observables, and `draws` the setting `band_draws`. With `leading`, only the first of
`variants` and the one with the highest marginal data density are shown.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.frames import ShockAnalysis, long_form
from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError
from macrobeliefs.report.results import Results

_LONG_RUN = "long run"


def computed(
    kind: str, analysis: ShockAnalysis, options: Mapping[str, Any], rng: np.random.Generator
) -> pd.DataFrame:
    """What an exhibit shows of one variant."""
    model = analysis.likelihood.model
    asked = [*(options["variables"] or ()), *(options.get("shocks") or ())]
    usual = model.shocks if kind == "smoothed" else model.observables or model.variables
    analysis = replace(analysis, variables=asked or [x for x in usual if x.isidentifier()])
    if kind == "fan_chart":
        return analysis.forecast(options["periods"], options["conditions"], rng)
    if kind == "variance_shares":
        shares = {str(h or _LONG_RUN): analysis.variance_shares(h) for h in options["horizons"]}
        order = [(horizon, name) for name in analysis.variables or () for horizon in shares]
        return pd.concat(shares, names=["horizon"]).loc[order]
    kept = within(analysis.periods, options["start"], options["end"])
    return (analysis.smooth() if kind == "smoothed" else analysis.decompose(options["groups"]))[
        kept
    ]


def within(periods: pd.PeriodIndex, start: str | None, end: str | None) -> np.ndarray:
    first = parse_period(start).start_time if start else periods[0].start_time
    last = parse_period(end).end_time if end else periods[-1].end_time
    if not (kept := (periods.start_time >= first) & (periods.start_time <= last)).any():
        raise InputError(f"'start' and 'end' leave nothing of {periods[0]} to {periods[-1]}.")
    return kept


def stored_form(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The task's table: a column for each statistic, and one for the variant."""
    long = {variant: long_form(table, "statistic") for variant, table in tables.items()}
    return pd.concat(long, names=["variant"]).reset_index("variant")


def task_table(results: Results) -> pd.DataFrame:
    texts = dict.fromkeys(["variant", "variable", "part", "shock", "horizon", "period"], str)
    file = results.folder / "tasks" / f"{results.exhibit}.csv"
    table = pd.read_csv(file, dtype=texts, keep_default_na=False, na_values=[""])
    for variant in set(table["variant"]) & set(results.sampled):
        results.summary(variant)  # so that the stamp tells of its chains
    return table
