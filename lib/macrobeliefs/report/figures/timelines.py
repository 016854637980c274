"""Figures of variants with a timeline that were estimated by maximum likelihood."""

import math
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.inference.bootstrap import critical_value, succeeded
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.replications import read_replications
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.solvers.dated import INITIAL


def timing(results: Results, variants: list[str], beliefs: bool = True) -> Figure:
    """The structure of each period, under a row for each course that agents come to expect."""
    titles = [figure_text(results.labels[variant]) for variant in variants]
    figure, axes = style.panels(titles, 1, "Period", height=1.9 if beliefs else 1.2)
    for panel, variant in zip(axes, variants, strict=True):
        timeline = results.mode(variant)["timeline"]
        labels, outlooks = timeline["labels"], timeline["beliefs"] if beliefs else []
        rows = [[(0, INITIAL), *timeline["reality"]], *outlooks]
        adopted = [outlook[0][0] for outlook in outlooks]
        dropped = [len(labels), *adopted[1:], len(labels)]
        for row, course in enumerate(rows):
            _draw_course(panel, row, course, dropped[row], timeline)
        names = ["Structure", *(f"Beliefs from {labels[date]}" for date in adopted)]
        dates = sorted({date for course in rows for date, _ in course} | {timeline["periods"] - 1})
        panel.set_yticks(range(len(rows)), names)
        panel.set_xticks(dates, [labels[date] for date in dates])
        panel.set(xlim=(0, len(labels)), ylim=(-0.6, len(rows) - 0.4))
        panel.spines["left"].set_visible(False)
        panel.tick_params(axis="y", length=0)
    return figure


def _draw_course(
    panel: Axes, row: int, course: list, dropped: int, timeline: dict[str, Any]
) -> None:
    """A bar for each structure. What agents stopped expecting before it came is hatched."""
    ends = [*(date for date, _ in course[1:]), len(timeline["labels"])]
    for (start, name), end in zip(course, ends, strict=True):
        colour = style.line(list(timeline["structures"]).index(name))["color"]
        cut = min(max(dropped, start), end)
        if cut > start:
            panel.barh(row, cut - start, 0.7, start, color=colour, edgecolor="white")
            panel.text((start + cut) / 2, row, name, ha="center", va="center", color="white")
        if end > cut:
            panel.barh(row, end - cut, 0.7, cut, fill=False, edgecolor=colour, hatch="//", lw=0)
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
            panel.text(
                (cut + end) / 2, row, f"{name}, given up", ha="center", va="center", bbox=box
            )


def artificial_sample(results: Results, variant: str, scale: float = 1, unit: str = "") -> Figure:
    """A simulated sample, its path without shocks, and the dates of its timeline."""
    folder, timeline = results.folder / variant, results.mode(variant)["timeline"]
    sample = scale * pd.read_csv(folder / "observables.csv", index_col="period")
    path = scale * pd.read_csv(folder / "without_shocks.csv", index_col="period")
    titles = [figure_text(results.title(name)) for name in sample]
    figure, axes = style.panels(titles, 1, "Period", unit, height=1.7)
    marks = [(date, "Change", "--") for date, _ in timeline["reality"]]
    marks += [(outlook[0][0], "New beliefs", ":") for outlook in timeline["beliefs"][1:]]
    for panel, name in zip(axes, sample, strict=True):
        panel.plot(sample[name], label="Simulated", linewidth=1)
        panel.plot(path[name], label="Without shocks")
        for date, label, dashes in marks:
            panel.axvline(sample.index[0] + date, c=style.GREY, ls=dashes, lw=1, label=label)
    style.legend(figure)
    return figure


def estimator_distributions(
    results: Results, variant: str, parameters: list[str], scale: float = 1, unit: str = ""
) -> Figure:
    """Bootstrap histograms. All panels span the same width, so that precision can be compared."""
    mode, symbols = results.mode(variant), results.symbols
    replications = read_replications(results, variant, "bootstrap", parameters)
    draws = scale * succeeded(replications)[parameters]
    if draws.empty:
        raise InputError(f"{results.exhibit} needs bootstrap replications of '{variant}'.")
    titles = [figure_text(name, symbols.get(name)) for name in parameters]
    counted = f"Replications, of {len(draws)}"
    counted += f" ({len(replications) - len(draws)} more failed)" * (len(draws) < len(replications))
    figure, axes = style.panels(titles, 2, unit or "Estimate", counted, height=2.8)
    marks = {"Estimate, from which the replications are drawn": (mode, "-")}
    marks |= {"True value": (mode["truth"], "--")} if "truth" in mode else {}
    lines = pd.DataFrame([fit["parameters"] for fit, _ in marks.values()])[parameters] * scale
    shown = pd.concat([draws, lines])
    width = 1.04 * (shown.max() - shown.min()).max() or 1.0
    for panel, name in zip(axes, parameters, strict=True):
        middle = (shown[name].max() + shown[name].min()) / 2
        panel.hist(draws[name], 60, range=(middle - width / 2, middle + width / 2), alpha=0.8)
        for (label, (_, dashes)), value in zip(marks.items(), lines[name], strict=True):
            panel.axvline(value, color=style.INK, linestyle=dashes, linewidth=0.8, label=label)
        panel.text(1, 0.95, f"s.e. {draws[name].std():.2g}", ha="right", transform=panel.transAxes)
        panel.locator_params(axis="y", integer=True)
    style.legend(figure)
    return figure


def break_dates(results: Results, variant: str) -> Figure:
    """The evidence for each candidate date, and the dates that the bootstrap estimates."""
    mode = results.mode(variant)
    if "dates" not in mode:
        raise InputError(f"{results.exhibit} needs an unknown date in the timeline of '{variant}'.")
    heights, null = pd.Series(mode["dates"]), mode.get("no_change")
    drawn = succeeded(read_replications(results, variant, "bootstrap"))["date"]
    titles = ["Likelihood ratio against no change" if null else "Log likelihood"]
    titles += [f"Dates estimated in {len(drawn)} bootstrap samples"] * bool(len(drawn))
    figure, axes = style.panels(titles, 1, "First period of the change")
    places = np.arange(len(heights))
    axes[0].plot(places, 2 * (heights - null["log_likelihood"]) if null else heights, marker=".")
    simulated = read_replications(results, variant, "test", ["statistic"])["statistic"].to_numpy()
    if not math.isnan(critical := critical_value(0.05, simulated)):
        axes[0].axhline(critical, label="5% critical value of the largest ratio", **style.line(1))
    for panel in axes[1:]:
        panel.bar(places, drawn.value_counts().reindex(heights.index, fill_value=0))
        panel.locator_params(axis="y", integer=True)
    best, every = heights.index.get_loc(mode["date"]), math.ceil(len(places) / 9)
    for panel in axes:
        panel.axvline(best, color=style.GREY, zorder=0, label=f"Estimate: {mode['date']}")
        panel.set_xticks(places[::every], heights.index[::every])
        panel.set_xlim(-1, len(places))
    style.legend(figure)
    return figure
