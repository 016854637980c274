"""Figures of where a lead comes from, and of how well the models reproduce the data."""

import textwrap

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.analysis.checks.densities import TOTAL
from macrobeliefs.analysis.checks.replications import STATISTICS
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.leads import TOO_FEW, Leads, gains, leads
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.report.tables.checks import part_title, stored_checks

_BARS, _LINES = 6, 3  # of models besides the baseline, in the first picture


def lead(results: Results, variants: list[str] | None = None, against: str | None = None) -> Figure:
    """The best models' leads over the baseline, and when in the sample they earned them."""
    found = leads(results, variants, against)
    if not found.others:
        return style.only_a_note(TOO_FEW)
    hidden, followed = found.others[_BARS:], found.others[:_LINES]
    table, baseline = found.table.drop(hidden), results.labels[found.baseline]
    titles = [f"Lead over {baseline}", "When it was earned"]
    figure, (bars, running) = style.panels(list(map(figure_text, titles)), 1)
    figure.set_size_inches(5.4, 3.7 + 0.25 * len(table))
    bars.get_gridspec().set_height_ratios([0.25 * len(table), 1.9])  # type: ignore[union-attr]
    colours = [
        style.COLOURS[followed.index(x)] if x in followed else "#BBBBBB" for x in table.index
    ]
    drawn = bars.barh(range(len(table)), table["lead"], 0.7, color=colours)
    bars.bar_label(drawn, [f"{x:.1f}".replace("-", "−") for x in table["lead"]], padding=3)
    bars.set_yticks(range(len(table)), [_short(results.labels[name]) for name in table.index])
    bars.axvline(0, color=style.INK, linewidth=0.8)
    bars.use_sticky_edges = False
    bars.margins(x=0.16)
    more = f" ({len(hidden)} lower ones not shown)" if hidden else ""
    bars.set(xlabel=f"Log marginal data density{more}", ylim=(len(table) - 0.4, -0.6))
    sums = _running(results, found, followed)
    _draw_running(results, running, sums, TOTAL)
    running.set(xlabel="Year", ylabel="Running gain in log\npredictive density")
    style.legend(figure, 3)
    in_all = sums[TOTAL].rename("value").reset_index().assign(quantity="running gain")
    first = table["lead"].rename("value").reset_index().assign(quantity="lead")
    numbers = pd.concat([first, in_all])[["quantity", "variant", "period", "value"]]
    return style.with_numbers(figure, numbers)


def running_lead(
    results: Results,
    variants: list[str] | None = None,
    against: str | None = None,
    most: PositiveInt = 4,
) -> Figure:
    """The running difference from the baseline in log predictive density, by observable."""
    found = leads(results, variants, against)
    if not found.others:
        return style.only_a_note(TOO_FEW)
    sums = _running(results, found, found.others[:most])
    parts = list(sums) if len(sums.columns) > 3 else [TOTAL]
    titles = [figure_text(part_title(results, str(part))) for part in parts]
    label = f"Running gain over {results.labels[found.baseline]}, in log points"
    figure, axes = style.panels(titles, 3 if parts[4:] else 2, "Year", label)
    for panel, part in zip(axes, parts, strict=True):
        _draw_running(results, panel, sums, str(part))
        if panel is not axes[0]:
            panel.sharey(axes[0])
    axes[0].autoscale(axis="y")
    style.legend(figure)
    return style.with_numbers(figure, sums[parts])


def _running(results: Results, found: Leads, names: list[str]) -> pd.DataFrame:
    sums = {name: gains(results, name, found.baseline).cumsum() for name in names}
    return pd.concat(sums, names=["variant"])


def _draw_running(results: Results, panel: Axes, sums: pd.DataFrame, part: str) -> None:
    for number, (name, values) in enumerate(sums[part].groupby("variant", sort=False)):
        periods = pd.PeriodIndex(values.index.get_level_values("period"))
        label = results.labels[str(name)]
        panel.plot(style.years(periods), values.to_numpy(), label=label, **style.line(number))
    style.zero_line(panel)
    style.date_axis(panel, periods)


def _short(label: str) -> str:
    return figure_text(textwrap.fill(label, 26, max_lines=2, placeholder="…"))


def predictive_checks(
    results: Results, variants: list[str] | None = None, most: PositiveInt = 8
) -> Figure:
    """The data's statistics, and the 90% range of those of samples from each of the best models."""
    if (table := stored_checks(results, variants)).empty:
        return style.only_a_note("No model was estimated.")
    names = list(dict.fromkeys(table["variant"]))
    first = next(name for name in results.sampled if name in names)
    names = names[:most] if first in names[:most] else [*names[: most - 1], first]
    table = table[table["variant"].isin(names)]
    cells = [(x, statistic) for x in dict.fromkeys(table["variable"]) for statistic in STATISTICS]
    titles = [figure_text(f"{results.title(x)}\n{statistic}") for x, statistic in cells]
    figure, axes = style.panels(titles, len(STATISTICS), height=0.7 + 0.19 * len(names))
    for panel, (variable, statistic) in zip(axes, cells, strict=True):
        rows = table[(table["variable"] == variable) & (table["statistic"] == statistic)]
        places, data = rows["variant"].map(names.index), rows["data"].to_numpy()
        edge = 5 * data.max() if statistic == STATISTICS[0] else np.inf
        low, median, high = (rows[key].clip(upper=edge) for key in ("q05", "median", "q95"))
        panel.hlines(places, low, high, label="90% of simulated samples")
        panel.plot(median.where(median < edge), places, "o", markersize=4, label="Their median")
        panel.vlines(data, places - 0.5, places + 0.5, color=style.COLOURS[1], label="Data")
        if (cut := high == edge).any():
            panel.plot(high[cut], places[cut], ">", color=style.COLOURS[0], label="Goes further")
        labels = [_short(results.labels[x]) if statistic == STATISTICS[0] else "" for x in names]
        panel.set_yticks(range(len(names)), labels)
        panel.set_ylim(len(names) - 0.5, -0.5)
    style.legend(figure)
    return style.with_numbers(figure, table)
