"""Exhibits of smoothed shocks, decompositions, variance shares and forecasts.

In a study, one task computes what they ask for, and the kinds here only draw it. `variables` are by
default the observables, and `draws` the setting `band_draws`. With `leading`, only the first of
`variants` and the one with the highest marginal data density are shown.
"""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ConfigDict, NonNegativeInt, PositiveInt, create_model

from macrobeliefs.analysis.shocks.bands import STATISTICS
from macrobeliefs.analysis.shocks.frames import ShockAnalysis, long_form
from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError
from macrobeliefs.report.figures.bars_and_fans import Shown, fans, stacked_bars
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.tables.table import Table
from macrobeliefs.schemes.keys import Period
from macrobeliefs.storage.documents import validated

_LONG_RUN = "long run"


def decomposition(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    groups: dict[str, list[str] | str] | None = None,
    start: Period | None = None,
    end: Period | None = None,
    unit: str = "",
    draws: PositiveInt | None = None,
    leading: bool = False,
) -> Figure:
    """What each shock has contributed, as stacked bars with the data on top."""
    return stacked_bars(_shown(results), results.title, unit)


def smoothed(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    shocks: list[str] | None = None,
    start: Period | None = None,
    end: Period | None = None,
    unit: str = "",
    draws: PositiveInt | None = None,
    leading: bool = False,
) -> Figure:
    """Smoothed variables and shocks with bands. By default, it shows all the shocks."""
    return fans(_shown(results), results.title, unit)


def fan_chart(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    shocks: list[str] | None = None,
    periods: PositiveInt = 12,
    conditions: Any = None,
    past: NonNegativeInt = 24,
    unit: str = "",
    draws: PositiveInt | None = None,
    leading: bool = False,
) -> Figure:
    """Forecasts from the end of the sample, after its `past` last periods."""
    return fans(_shown(results), results.title, unit, past)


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
    table, rows = _task_table(results), []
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


FIGURES = {kind.__name__: kind for kind in (decomposition, smoothed, fan_chart)}
TABLES = {variance_shares.__name__: variance_shares}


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


def shock_figure(kind: str, analysis: ShockAnalysis, given: Mapping[str, Any]) -> Figure:
    """One of `FIGURES` outside a study."""
    fields: dict[str, Any] = {
        key: (argument.annotation, argument.default)
        for key, argument in inspect.signature(FIGURES[kind]).parameters.items()  # type: ignore[arg-type]
        if key not in ("results", "variants", "draws", "leading")
    }
    schema = create_model(kind, __config__=ConfigDict(extra="forbid"), **fields)
    options = dict(validated(schema, given, "plot()"))
    analysis = replace(analysis, points=np.atleast_2d(analysis.points))
    table = computed(kind, analysis, options, np.random.default_rng(1))
    return drawn(table, analysis, options["unit"], options.get("past", 0))


def drawn(table: pd.DataFrame, analysis: ShockAnalysis, unit: str = "", past: int = 0) -> Figure:
    """The figure of a table with bands."""
    shown, names = {"": Shown(table, analysis.data)}, analysis.likelihood.model.long_names
    if "part" in table.columns.names:
        return stacked_bars(shown, lambda name: names.get(name, name), unit)
    return fans(shown, lambda name: names.get(name, name), unit, past)


def _task_table(results: Results) -> pd.DataFrame:
    texts = dict.fromkeys(["variant", "variable", "part", "shock", "horizon", "period"], str)
    file = results.folder / "tasks" / f"{results.exhibit}.csv"
    table = pd.read_csv(file, dtype=texts, keep_default_na=False, na_values=[""])
    for variant in set(table["variant"]) & set(results.sampled):
        results.summary(variant)  # so that the stamp tells of its chains
    return table


def _shown(results: Results) -> dict[str, Shown]:
    shown = {}
    for variant, rows in _task_table(results).groupby("variant", sort=False):
        keys = [key for key in ("variable", "part") if key in rows]
        parts = {
            (name, statistic, *part): by_period(own)[statistic]
            for (name, *part), own in rows.groupby(keys, sort=False)
            for statistic in (STATISTICS[:1] if "part" in rows else STATISTICS)
        }
        table = pd.concat(parts, axis=1, names=["variable", "statistic", *keys[1:]])
        label = results.labels[variant]
        shown[variant if label in shown else label] = Shown(table, results.observables(variant))
    return shown
