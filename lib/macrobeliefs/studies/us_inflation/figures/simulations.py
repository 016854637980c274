"""The figures of simulated futures."""

import numpy as np

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.studies.us_inflation.stored import (
    ECONOMIES,
    SOURCES,
    at_mode,
    monthly,
    over_posterior,
)

_EQUILIBRIA = {"ramsey": "Ramsey", "nash": "Nash", "learning": "Learning"}


def dynamic_forecasts(results: Results, variant: str = "learning") -> Figure:
    """From the beliefs of one month, with new shocks and continued learning."""
    fans = over_posterior(results, variant, "dynamic_forecasts.csv").groupby("start", sort=False)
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


def _until_exit(results: Results, variant: str, start: str, left: Axes, right: Axes) -> None:
    """The path of median length from one start, and the share of all paths that last so long."""
    paths = over_posterior(results, variant, "simulations.csv")
    exits = over_posterior(results, variant, "exits.csv")
    months, low, high = exits.iloc[0][["months", "lowest", "highest"]]
    for number, (source, own) in enumerate(exits.groupby("source", sort=False)):
        colour, path = style.COLOURS[number], paths[start][paths["source"] == source].dropna()
        left.plot(np.arange(len(path)) / 12, path, color=colour, linewidth=0.6)
        lengths = np.append(0, np.sort(own[start]))
        inside = [(own[start] > min(length, months - 1)).mean() for length in lengths]
        right.step(lengths / 12, inside, where="post", color=colour, label=SOURCES[source])
    ramsey = at_mode(results, variant, "equilibria.csv")["ramsey"][0]
    left.axhline(ramsey, color=style.INK, linewidth=0.8, linestyle=":", label="Ramsey inflation")
    left.set_ylabel("Chosen inflation, percent")
    title = f"Share of paths still between {low:g}% and {high:g}%".replace("-", "−")
    right.set(xscale="log", xlim=(0.5, months / 12), ylim=(0, 1.03), title=title)
    right.xaxis.set_major_formatter("{x:g}")


def long_simulations(results: Results, variant: str = "learning") -> Figure:
    """A path ends when the government's choice leaves the bounds, beyond which most explode."""
    columns = over_posterior(results, variant, "simulations.csv").columns
    starts = columns.drop(["source", "month", "escapes"])
    titles = [text for x in starts for text in (f"From {x}: the path of median length", "")]
    figure, axes = style.panels(titles, 2, "Years")
    for start, left, right in zip(starts, axes[::2], axes[1::2], strict=True):
        _until_exit(results, variant, start, left, right)
    style.legend(figure)
    return figure


def escapes(results: Results, variant: str = "learning") -> Figure:
    """The paper's experiment, and below it a slower learner, who does escape from Nash."""
    rates = at_mode(results, variant, "equilibria.csv").set_index("economy").loc["static"]
    runs = at_mode(results, variant, "equilibrium_paths.csv")
    slope = rf"$\theta_0 = {rates['theta0']:g}$"
    slower = rf"{slope}, $\theta_1 = \tau_1 = 0$, and learning with a gain of {rates['gain']:g}"
    titles = [f"{slope}, from the last month: the path of median length", "", slower]
    figure, (left, right, below) = style.panels(titles, 2, height=2.4)
    _until_exit(results, variant, "escapes", left, right)
    grid = left.get_gridspec()
    assert grid
    below.set_subplotspec(grid[1, :])
    path = runs["learning"][runs["economy"] == "static"]
    below.plot(np.arange(len(path)) / 12, path, color=style.COLOURS[2], linewidth=0.5)
    below.axhline(rates["ramsey"], color=style.INK, linewidth=0.8, linestyle=":")
    below.axhline(rates["nash"], color=style.INK, lw=0.8, linestyle="--", label="Nash inflation")
    below.set_ylabel("Inflation, percent")
    for panel in (left, right, below):
        panel.set_xlabel("Years")
    style.legend(figure)
    return figure


def equilibrium_paths(results: Results, variant: str = "learning") -> Figure:
    """A panel for each economy that has a self-confirming equilibrium, where Nash's beliefs are."""
    runs = at_mode(results, variant, "equilibrium_paths.csv").groupby("economy", sort=False)
    economies = {ECONOMIES[economy]: rows for economy, rows in runs}
    shown = {name: rows for name, rows in economies.items() if rows["nash"].count()} or economies
    figure, axes = style.panels(list(shown), 1, "Years", "Inflation, percent", height=1.9)
    for panel, (name, rows) in zip(axes, shown.items(), strict=True):
        for (kind, label), colour in zip(_EQUILIBRIA.items(), style.COLOURS, strict=False):
            panel.plot(rows["month"] / 12, rows[kind], color=colour, lw=0.5, label=label)
        if 0 < (lasted := rows["learning"].count()) < len(rows):
            panel.set_title(f"{name}: the learner leaves the bounds after {lasted / 12:.0f} years")
    if absent := [name for name, rows in economies.items() if not rows["nash"].count()]:
        figure.axes[-1].set_xlabel(f"Years. No self-confirming equilibrium: {', '.join(absent)}.")
    style.legend(figure)
    return figure
