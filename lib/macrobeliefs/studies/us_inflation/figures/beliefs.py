"""The figures of what the government believed."""

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.schemes.keys import Period, Span
from macrobeliefs.studies.us_inflation.stored import SOURCES, monthly

_LABELS = {
    "on_inflation": "Sum on inflation",
    "on_unemployment": "Sum on unemployment",
    "constant": "Constant",
}


def sacrifice_ratios(results: Results, variant: str = "learning") -> Figure:
    """The slope of the government's Phillips curve in the long run, over the posterior."""
    paths = monthly(results, variant)
    title = "The believed cost in unemployment of one point less inflation, for good"
    figure, (panel,) = style.panels([title], 1, "Year", "Percentage points", height=3.0)
    years = style.years(paths.index)
    ratios = {end: paths[f"sacrifice_ratio.{end}"] for end in ("q05", "q95")}
    band = pd.DataFrame({"median": paths["sacrifice_ratio"], **ratios})
    style.draw_band(panel, years, band, 0, "Our posterior: median and 90% band")
    if "published.sacrifice_ratio" in paths:
        printed = paths["published.sacrifice_ratio"]
        panel.plot(years, printed, color=style.COLOURS[1], lw=0.9, label=SOURCES["published"])
    style.zero_line(panel)
    style.legend(figure)
    return figure


def belief_ellipses(results: Results, months: list[Period], variant: str = "learning") -> Figure:
    """What the posterior says that the government believed about the sums of its coefficients.

    The government's own ellipses, from P, grow with the scale of V, which the data leave open.
    """
    paths, x = monthly(results, variant), "on_inflation"
    figure, axes = style.panels(["", ""], 2, _LABELS[x], height=3.4)
    for panel, y in zip(axes, list(_LABELS)[1:], strict=True):
        for number, month in enumerate(months):
            if month not in paths.index.astype(str):
                raise InputError(
                    f"'{results.exhibit}' asks for {month}, which is not in the sample."
                )
            beliefs, colour = paths.loc[month], style.line(number)["color"]
            _ellipses(panel, beliefs, x, y, colour)
            panel.plot(beliefs[x], beliefs[y], "o", ms=3.5, color=colour, label=month)
            if f"published.{x}" in paths:
                panel.plot(beliefs[f"published.{x}"], beliefs[f"published.{y}"], "x", color=colour)
        panel.axvline(0, color=style.GREY, linewidth=0.6, zorder=0)
        panel.set_ylabel(_LABELS[y])
    if f"published.{x}" in paths:
        panel.plot([], [], "x", color=style.INK, label="At the published estimates")
    style.legend(figure, 5)
    return figure


def _ellipses(panel: Axes, beliefs: pd.Series, x: str, y: str, colour: str) -> None:
    """Those of a normal distribution with the posterior's mean and covariance."""
    xx, xy, yy = (beliefs[f"covariance.{a}.{b}"] for a, b in ((x, x), (x, y), (y, y)))
    variances, axes = np.linalg.eigh([[xx, xy], [xy, yy]])
    angles = np.linspace(0, 2 * np.pi, 200)
    outline = axes * np.sqrt(variances.clip(0)) @ [np.cos(angles), np.sin(angles)]
    for share in (0.68, 0.9):
        across, up = np.sqrt(-2 * np.log(1 - share)) * outline
        panel.fill(beliefs[x] + across, beliefs[y] + up, color=colour, alpha=0.2, linewidth=0)


def step_on_the_gas(results: Results, eras: dict[str, Span], variant: str = "learning") -> Figure:
    """Inflation seems to pay when its sum is negative, and the more so as the other nears one."""
    paths, x, y = monthly(results, variant), "on_inflation", "on_unemployment"
    titles = [figure_text(f"{name}, {span.start} to {span.end}") for name, span in eras.items()]
    figure, axes = style.panels(titles, 2, _LABELS[x], _LABELS[y], height=2.4)
    for panel, span in zip(axes, eras.values(), strict=True):
        era = paths[paths.index.isin(span.periods)]
        panel.plot(paths[x], paths[y], ".", ms=2, color=style.GREY, label="All months")
        panel.plot(era[x], era[y], "o", ms=3, color=style.COLOURS[1], label="Months of the era")
        panel.axvline(0, color=style.GREY, linewidth=0.6, zorder=0)
        panel.axhline(1, color=style.GREY, linewidth=0.6, zorder=0)
    style.legend(figure)
    return figure
