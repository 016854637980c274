"""Figures of smoothed shocks, decompositions and forecasts. See `report/shock_exhibits.py`."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ConfigDict, NonNegativeInt, PositiveInt, create_model

from macrobeliefs.analysis.shocks.bands import STATISTICS
from macrobeliefs.analysis.shocks.frames import ShockAnalysis
from macrobeliefs.report.figures.bars_and_fans import Shown, fans, stacked_bars
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.shock_exhibits import computed, task_table
from macrobeliefs.schemes.keys import Period
from macrobeliefs.storage.documents import validated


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


FIGURES = {kind.__name__: kind for kind in (decomposition, smoothed, fan_chart)}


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


def _shown(results: Results) -> dict[str, Shown]:
    shown = {}
    for variant, rows in task_table(results).groupby("variant", sort=False):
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
