"""The figures of simulated futures."""

import numpy as np
import pandas as pd

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.studies.us_inflation.stored import ECONOMIES, at_mode, monthly

_EQUILIBRIA = {"ramsey": "Ramsey", "nash": "Nash", "learning": "learning"}


def dynamic_forecasts(results: Results, variant: str = "learning") -> Figure:
    """From the beliefs of one month, with new shocks and continued learning."""
    fans = at_mode(results, variant, "dynamic_forecasts.csv").groupby("start", sort=False)
    actual, colour = monthly(results, variant)["inflation"], style.COLOURS[0]
    figure, axes = style.panels([f"From {start}" for start, _ in fans], 2, "Year", "Percent")
    for panel, (_, rows) in zip(axes, fans, strict=True):
        fan = by_period(rows)
        years, shown = style.years(fan.index), actual[fan.index[0] - 12 : fan.index[-1]]
        for low, high, label, alpha in (("q05", "q95", "90%", 0.16), ("q16", "q84", "68%", 0.3)):
            panel.fill_between(years, fan[low], fan[high], fc=colour, alpha=alpha, label=label)
        panel.plot(years, fan["median"], color=colour, label="Median")
        panel.plot(style.years(shown.index), shown, color=style.INK, label="Actual")
        style.date_axis(panel, fan.index)
    style.legend(figure)
    return figure


def _long_path(panel: Axes, path: pd.Series, ramsey: float) -> None:
    panel.plot(np.arange(len(path)) / 12, path, linewidth=0.4)
    panel.axhline(ramsey, label="Ramsey inflation", linewidth=0.9, **style.line(1))
    stuck = sum(n for n in ((path == end).sum() for end in (path.min(), path.max())) if n > 1)
    if stuck:
        panel.set_title(f"{panel.get_title()}: on a bound in {stuck / len(path):.1%} of months")


def _choices(results: Results, variant: str, titles: dict[str, str]) -> Figure:
    paths = at_mode(results, variant, "simulations.csv")
    ramsey = at_mode(results, variant, "equilibria.csv")["ramsey"][0]
    figure, axes = style.panels(list(titles.values()), 1, "Years", "Chosen inflation, percent")
    for panel, name in zip(axes, titles, strict=True):
        _long_path(panel, paths[name], ramsey)
    style.legend(figure)
    return figure


def escapes(results: Results, variant: str = "learning") -> Figure:
    slope = at_mode(results, variant, "equilibria.csv")["theta0"].iloc[-1]
    title = rf"$\theta_0 = {slope:g}$, from the last month"
    return _choices(results, variant, {"escapes": title})


def long_simulations(results: Results, variant: str = "learning") -> Figure:
    starts = at_mode(results, variant, "simulations.csv").columns.drop(["month", "escapes"])
    return _choices(results, variant, {start: f"From {start}" for start in starts})


def equilibrium_paths(results: Results, variant: str = "learning") -> Figure:
    """A row for each economy. The Nash government holds the self-confirming beliefs."""
    runs = at_mode(results, variant, "equilibrium_paths.csv").groupby("economy", sort=False)
    rates = at_mode(results, variant, "equilibria.csv").set_index("economy")
    cells = [(economy, rows, kind) for economy, rows in runs for kind in _EQUILIBRIA]
    titles = [f"{ECONOMIES[economy]}: {_EQUILIBRIA[kind]}" for economy, _, kind in cells]
    figure, axes = style.panels(titles, 3, "Years", "Inflation, percent", height=1.8)
    for panel, (economy, rows, kind) in zip(axes, cells, strict=True):
        if rows[kind].isna().all():
            panel.text(0.5, 0.5, "No equilibrium", ha="center", transform=panel.transAxes)
            panel.set_axis_off()
            continue
        _long_path(panel, rows[kind], rates["ramsey"][economy])
        if np.isfinite(nash := rates["nash"][economy]) and kind != "ramsey":
            panel.axhline(nash, label="Nash inflation", linewidth=0.9, **style.line(2))
    style.legend(figure)
    return figure
