"""The figures of what the government believed."""

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.schemes.keys import Period, Span
from macrobeliefs.studies.us_inflation.stored import monthly

_LABELS = {
    "on_inflation": "Sum on inflation",
    "on_unemployment": "Sum on unemployment",
    "constant": "Constant",
}


def sacrifice_ratios(results: Results, variant: str = "learning") -> Figure:
    """The vertical scale is linear near zero and logarithmic beyond: some beliefs are explosive."""
    paths = monthly(results, variant)
    title = "Unemployment in two years for one point less of inflation"
    figure, (panel,) = style.panels([title], 1, "Year", "Point-years", height=3.0)
    panel.plot(style.years(paths.index), paths["sacrifice_ratio"], linewidth=0.9)
    if paths["sacrifice_ratio"].abs().max() > 20:
        panel.set_yscale("symlog", linthresh=1)
    style.zero_line(panel)
    return figure


def belief_ellipses(results: Results, months: list[Period], variant: str = "learning") -> Figure:
    """The government's own uncertainty, from P, about the sums of its coefficients."""
    paths = monthly(results, variant)
    figure, axes = style.panels(
        [*months, *[""] * len(months)], len(months), _LABELS["on_inflation"]
    )
    for column, month in enumerate(months):
        if month not in paths.index.astype(str):
            raise InputError(f"'{results.exhibit}' asks for {month}, which is not in the sample.")
        for panel, other in zip(axes[column :: len(months)], list(_LABELS)[1:], strict=True):
            _ellipses(panel, paths.loc[month], "on_inflation", other)
            panel.set_ylabel("" if column else _LABELS[other])
    style.legend(figure)
    return figure


def _ellipses(panel: Axes, beliefs: pd.Series, x: str, y: str) -> None:
    xx, xy, yy = (beliefs[f"covariance.{a}.{b}"] for a, b in ((x, x), (x, y), (y, y)))
    variances, axes = np.linalg.eigh([[xx, xy], [xy, yy]])
    angles = np.linspace(0, 2 * np.pi, 200)
    outline = axes * np.sqrt(variances.clip(0)) @ [np.cos(angles), np.sin(angles)]
    for number, share in enumerate((0.68, 0.9)):
        across, up = np.sqrt(-2 * np.log(1 - share)) * outline
        panel.plot(beliefs[x] + across, beliefs[y] + up, label=f"{share:.0%}", **style.line(number))
    panel.plot(beliefs[x], beliefs[y], "o", ms=3.5, color=style.INK, label="Belief")
    panel.axvline(0, color=style.GREY, linewidth=0.6, zorder=0)
    panel.locator_params(nbins=4)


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
