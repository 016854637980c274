"""The figures that are this paper's own."""

import pandas as pd

from macrobeliefs.analysis.responses import UNCERTAIN
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text

_PAIRS = {
    "Output growth": ("y_obs", "y_star_obs"),
    "CPI inflation": ("pi_obs", "pi_star_obs"),
    "Interest rate, a quarter": ("r_obs", "r_star_obs"),
    "Real exchange rate and terms of trade": ("q_obs", "tot_obs"),
}


def illustration(results: Results, variants: list[str], variables: list[str]) -> Figure:
    """Calibrated economies under one sequence of shocks."""
    table = results.task_table().set_index("variant")
    figure, axes = style.panels(results.titles(variables), 1, "Simulated quarter", "Percent", 2.6)
    for panel, variable in zip(axes, variables, strict=True):
        for number, variant in enumerate(variants):
            rows = table.loc[variant]
            label = f"{results.labels[variant]} (deviation {rows[variable].std():.2f})"
            panel.plot(rows["period"], rows[variable], label=label, **style.line(number))
        style.zero_line(panel)
    style.legend(figure)
    return figure


def two_countries(results: Results, variant: str, forecasts_from: str) -> Figure:
    """The observables in pairs, with a line where the forecasts begin."""
    frame = results.observables(variant)
    figure, axes = style.panels(list(_PAIRS), 2, "Year", "Percent, less the sample mean", 2.4)
    begins = style.years(pd.period_range(forecasts_from, periods=1, freq=frame.index.freq))[0]
    for panel, pair in zip(axes, _PAIRS.values(), strict=True):
        for number, name in enumerate(pair):
            panel.plot(
                style.years(frame.index),
                frame[name],
                label=figure_text(results.title(name)),
                **style.line(number),
            )
        panel.axvline(begins, color=style.GREY, linewidth=0.8)
        panel.legend(fontsize=8)
        style.date_axis(panel, frame.index)
    return figure


def scenario(
    results: Results,
    variant: str,
    shocks: dict[str, float],
    variables: list[str],
    horizon: int = 16,
) -> Figure:
    """Responses to `shocks`, in standard deviations, if each regime were to hold throughout."""
    results.summary(variant)  # the responses rest on its chains
    table = results.task_table()
    table = table[(table["horizon"] <= horizon) & (table["regime"] != UNCERTAIN)]
    figure, axes = style.panels(results.titles(variables), 4, "Quarters after the shock", "Percent")
    for panel, variable in zip(axes, variables, strict=True):
        by_regime = table[table["variable"] == variable].groupby("regime", sort=False)
        for number, (regime, rows) in enumerate(by_regime):
            style.draw_band(
                panel, rows["horizon"], rows, number, f"Staying {regime}: median and 90% band"
            )
        style.zero_line(panel)
        panel.locator_params(axis="x", integer=True, nbins=4)
    style.legend(figure)
    return figure
