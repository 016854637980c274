"""The figures that are this paper's own."""

from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.studies.us_zlb.diagram import filter_diagram
from macrobeliefs.studies.us_zlb.multipliers import mean_responses, responses_by_date

__all__ = ["filter_diagram"]

_REGIMES = {"normal": style.INK, "bound": style.COLOURS[1]}


def _name(entry: str, results: Results) -> str:
    target, regressor = entry.split(".")
    name, lagged = regressor.removesuffix("(-1)"), regressor.endswith("(-1)")
    tex = next((m.symbols[name] for m in results.models.values() if name in m.symbols), None)
    shown = "a constant" if name == "1" else figure_text(name, tex) + "(−1)" * lagged
    return f"{figure_text(results.title(target))} on {shown}"


def simulated_beliefs(
    results: Results, variants: list[str], entries: list[str], periods: int, burn_in: int = 0
) -> Figure:
    """A column for each economy and a row for each entry `target.regressor` of its beliefs."""
    table = results.task_table()
    titles = [figure_text(results.labels[v]) for v in variants] + [""] * len(variants) * (
        len(entries) - 1
    )
    height = 2.2 if len(entries) <= 3 else 1.5
    figure, axes = style.panels(titles, len(variants), "Simulated period", height=height)
    cells = [(entry, variant) for entry in entries for variant in variants]
    for panel, (entry, variant) in zip(axes, cells, strict=True):
        own = table[table["variant"] == variant]
        path = own.dropna(subset="period")
        panel.plot(path["period"], path[entry], linewidth=0.9, label="Belief")
        low, high = path[entry].quantile([0.01, 0.99])
        for number, (_, row) in enumerate(own.dropna(subset="equilibrium").iterrows(), start=1):
            if abs(row[entry] - (low + high) / 2) < 1 + 3 * (
                high - low
            ):  # else it is off the scale
                panel.axhline(
                    row[entry], label=f"Equilibrium: {row['equilibrium']}", **style.line(number)
                )
        if path["period"].diff().max() == 1:
            shade: dict[str, Any] = {
                "color": style.GREY,
                "alpha": 0.4,
                "lw": 0,
                "transform": panel.get_xaxis_transform(),
            }
            panel.fill_between(
                path["period"], 0, path["regime"], step="mid", label="Second regime", **shade
            )
        panel.locator_params(axis="x", nbins=4)
        if variant == variants[0]:
            panel.set_ylabel(_name(entry, results).replace(" on ", "\non "))
    style.legend(figure)
    return figure


def belief_distributions(results: Results, variant: str, periods: int, runs: int) -> Figure:
    """Histograms of the beliefs with which simulations end: a column for each target."""
    table = results.task_table()
    targets, regressors = (
        list(dict.fromkeys(x)) for x in zip(*table.columns.str.split("."), strict=True)
    )
    entries = [f"{target}.{regressor}" for regressor in regressors for target in targets]
    x, y = f"Coefficient after {periods} simulated periods", f"Runs, of {len(table) - 1}"
    figure, axes = style.panels(
        [_name(entry, results) for entry in entries], len(targets), x, y, 1.35
    )
    for panel, entry in zip(axes, entries, strict=True):
        panel.hist(table[entry].iloc[:-1], bins=25, alpha=0.8)
        panel.axvline(
            table[entry].iloc[-1], label="Restricted-perceptions equilibrium", **style.line(1)
        )
        panel.locator_params(axis="x", nbins=5)
    style.legend(figure)
    return figure


def responses_over_time(
    results: Results,
    variants: list[str],
    benchmark: str,
    variables: list[str],
    shocks: list[str],
    per_unit: bool = False,
) -> Figure:
    """A line for each date, at its beliefs and in its regime, against a benchmark's two regimes."""
    from matplotlib.collections import LineCollection

    cells = [(v, x, shock) for v in variants for x in variables for shock in shocks]
    titles = [
        f"{results.labels[v]}: {results.title(x)}, {results.title(e).lower()} shock"
        for v, x, e in cells
    ]
    size = "one unit" if per_unit else "one standard deviation"
    x_label, y_label = "Quarters after the shock", f"Response to {size}, percent"
    figure, axes = style.panels(list(map(figure_text, titles)), len(shocks), x_label, y_label, 2.4)
    for panel, (variant, variable, shock) in zip(axes, cells, strict=True):
        unit = {
            v: results.mode(v)["parameters"][shock] if per_unit else 1 for v in (variant, benchmark)
        }
        held = responses_by_date(results, variant, shock).query("holds")
        wide = held.pivot_table(variable, "period", "horizon") / unit[variant]
        lines = LineCollection([np.column_stack([wide.columns, row]) for row in wide.to_numpy()])
        lines.set(
            array=style.years(pd.PeriodIndex(list(map(pd.Period, wide.index)))),
            cmap="viridis",
            lw=0.7,
        )
        panel.add_collection(lines)
        _draw_regimes(
            panel,
            mean_responses(results, benchmark, shock)[variable] / unit[benchmark],
            results.labels[benchmark],
            "--",
        )
    figure.colorbar(lines, ax=axes, label="Date of the beliefs", shrink=0.6)
    style.legend(figure)
    return figure


def _draw_regimes(panel: Axes, responses: pd.Series, label: str, dashes: str) -> None:
    for regime, colour in _REGIMES.items():
        panel.plot(responses[regime], dashes, color=colour, label=f"{label}, {regime}")
    style.zero_line(panel)
    panel.locator_params(axis="x", integer=True, nbins=4)


def fiscal_multipliers(
    results: Results, variants: list[str], benchmark: str, horizon: int = 12
) -> Figure:
    """Multipliers by regime, and how the bound scales the responses of output and inflation."""
    titles = [figure_text(results.labels[v]) for v in variants] + [""] * 2 * len(variants)
    figure, axes = style.panels(titles, len(variants), "Quarters after the shock")
    rows = [axes[start : start + len(variants)] for start in range(0, len(axes), len(variants))]
    for column, variant in enumerate(variants):
        for name, label, dashes in (
            (variant, "Learning", "-"),
            (benchmark, results.labels[benchmark], "--"),
        ):
            mean = mean_responses(results, name, "eta_g").query(f"horizon <= {horizon}")
            _draw_regimes(rows[0][column], mean["y"] / mean["e_g"], label, dashes)
            for row, variable in zip(rows[1:], ("y", "pi"), strict=True):
                ratio = mean[variable]["bound"] / mean[variable]["normal"]
                row[column].plot(ratio, dashes, color=style.COLOURS[0], label=f"{label}, ratio")
                row[column].locator_params(axis="x", integer=True, nbins=4)
    labels = ("Output over spending", "Output, bound over normal", "Inflation, bound over normal")
    for row, label in zip(rows, labels, strict=True):
        row[0].set_ylabel(label)
    style.legend(figure)
    return figure
