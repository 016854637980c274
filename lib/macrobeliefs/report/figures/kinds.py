"""The figures that any study can ask for, by `kind`."""

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.analysis.responses import UNCERTAIN
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.chains import (
    gelman_rubin,
    priors_and_posteriors,
    recursive_means,
    traces,
)
from macrobeliefs.report.figures.checks import lead, predictive_checks, running_lead
from macrobeliefs.report.figures.regimes import beliefs, outlook, predictions, regimes
from macrobeliefs.report.figures.shocks import decomposition, fan_chart, smoothed
from macrobeliefs.report.figures.style import Figure, draw_band
from macrobeliefs.report.figures.surveys import survey_forecasts
from macrobeliefs.report.figures.timelines import (
    artificial_sample,
    break_dates,
    estimator_distributions,
    timing,
)
from macrobeliefs.report.leads import few_that_matter
from macrobeliefs.report.ranking import ranked
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.symbols import figure_text

__all__ = [
    "artificial_sample",
    "beliefs",
    "break_dates",
    "decomposition",
    "estimator_distributions",
    "fan_chart",
    "gelman_rubin",
    "lead",
    "outlook",
    "predictions",
    "predictive_checks",
    "priors_and_posteriors",
    "recursive_means",
    "regimes",
    "running_lead",
    "smoothed",
    "survey_forecasts",
    "timing",
    "traces",
]


def data(results: Results, variant: str, unit: str = "Percent") -> Figure:
    """A variant's observables."""
    frame = results.observables(variant)
    columns = 1 if frame.shape[1] <= 3 else 2
    figure, axes = style.panels(results.titles(list(frame)), columns, "Year", unit, height=1.7)
    for panel, (_, values) in zip(axes, frame.items(), strict=True):
        panel.plot(style.years(frame.index), values)
        style.zero_line(panel)
        style.date_axis(panel, frame.index)
    return figure


def impulse_responses(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    shocks: list[str] | None = None,
    horizon: int = 20,
    bands: bool = True,
    most: PositiveInt | None = None,
) -> Figure:
    """A row for each shock and a column for each variable: medians with 90% bands.

    Without `bands`, each variant has one line, along uncertain regimes if it has several. With
    `most`, only that many variants are drawn: the first, and the best of the others.
    """
    variants = few_that_matter(results, variants, most)
    model = results.models[variants[0]]
    variables, shocks = variables or list(model.observables), shocks or list(model.shocks)
    figure, axes = style.panels(
        results.titles(variables) + [""] * len(variables) * (len(shocks) - 1),
        len(variables),
        "Periods after the shock" if len(variables) < 6 else "Periods after",
        "Response to a shock of one standard deviation",
        height=1.6,
    )
    tables = {name: results.from_draws(name, "impulse_responses.csv") for name in variants}
    lines = [
        (
            results.labels[name]
            + (f", {regime}" if bands and table["regime"].nunique() > 1 else ""),
            rows,
        )
        for name, table in tables.items()
        for regime, rows in table[table["horizon"] <= horizon].groupby("regime", sort=False)
        if bands or regime == UNCERTAIN or table["regime"].nunique() == 1
    ]
    cells = [(shock, variable) for shock in shocks for variable in variables]
    for panel, (shock, variable) in zip(axes, cells, strict=True):
        for number, (label, table) in enumerate(lines):
            rows = table[(table["shock"] == shock) & (table["variable"] == variable)]
            text = f"{label}: median and 90% band" if bands else f"{label}: median"
            draw_band(panel, rows["horizon"], rows, number, text, bands)
        style.zero_line(panel)
        panel.locator_params(axis="x", integer=True, nbins=4)
        if variable == variables[0]:
            panel.set_ylabel(figure_text(results.title(shock)))
    style.legend(figure)
    drawn = pd.concat([rows.assign(series=label) for label, rows in lines]).set_index("series")
    is_shown = drawn["shock"].isin(shocks) & drawn["variable"].isin(variables)
    return style.with_numbers(figure, drawn[is_shown])


def forecasts(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    unit: str = "Percent",
    bands: bool = True,
    most: PositiveInt | None = None,
) -> Figure:
    """Recursive one-step forecasts with 90% bands, against the outcomes.

    With `most`, only that many variants are drawn: the first, a VAR, and the best of the others.
    """
    variants = few_that_matter(results, variants, most)
    variables = variables or list(results.observables(variants[0]))
    figure, axes = style.panels(results.titles(variables), 3, "Period forecast", unit)
    tables = [by_period(results.forecasts(variant)) for variant in variants]
    for panel, variable in zip(axes, variables, strict=True):
        for number, (variant, table) in enumerate(zip(variants, tables, strict=True)):
            if variable not in set(table["variable"]):  # as a VAR lacks a survey
                continue
            rows = table[table["variable"] == variable]
            label = f"{results.labels[variant]}: mean" + (" and 90% band" if bands else "")
            draw_band(panel, style.years(rows.index), rows, number, label, bands)
        panel.plot(
            style.years(rows.index), rows["actual"], "o", ms=3.5, c=style.INK, label="Outcome"
        )
        style.date_axis(panel, rows.index)
    style.legend(figure)
    drawn = pd.concat(tables, keys=variants, names=["variant"])
    columns = ["variable", "actual", "mean", "q05", "q95"]
    return style.with_numbers(figure, drawn[drawn["variable"].isin(variables)][columns])


def evidence(results: Results, variants: list[str] | None = None) -> Figure:
    """How far each variant's log marginal data density lies below the best."""
    table = ranked(results, variants).dropna(subset="log_mdd")
    label = "Log marginal data density less the best,\nwith two standard errors"
    figure, (panel,) = style.panels([""], 1, label, height=0.6 + 0.32 * len(table))
    gaps, places = table["log_mdd"] - table["log_mdd"].max(), np.arange(len(table))
    panel.hlines(places, gaps, 0, color=style.GREY, linewidth=0.8)
    panel.errorbar(gaps, places, xerr=2 * table["standard_error"], fmt="o")
    for gap, place in zip(gaps, places, strict=True):
        text = f"{gap:.1f}".replace("-", "−")
        panel.annotate(text, (gap, place), (0, 5), textcoords="offset points", ha="center")
    panel.set_yticks(places, [figure_text(results.labels[name]) for name in table["variant"]])
    panel.margins(x=0.1)
    panel.set_ylim(len(table) - 0.5, -0.7)
    numbers = table[["variant", "log_mdd", "standard_error"]].assign(less_the_best=gaps)
    return style.with_numbers(figure, numbers)
