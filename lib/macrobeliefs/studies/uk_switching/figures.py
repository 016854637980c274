"""The figures that are this paper's own."""

import pandas as pd

from macrobeliefs.analysis.responses import UNCERTAIN
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.regimes import shade_regime
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.report.tables.table import format_number
from macrobeliefs.studies.uk_switching import stored
from macrobeliefs.studies.uk_switching.swings import SERIES

_PAIRS = {
    "Output growth": ("y_obs", "y_star_obs"),
    "CPI inflation": ("pi_obs", "pi_star_obs"),
    "Interest rate, at a quarterly rate": ("r_obs", "r_star_obs"),
    "Exchange rate and terms of trade growth": ("q_obs", "tot_obs"),
}
_MAPPED_TO_GROWTH = ("y", "c", "q", "tot", "y_star")  # c follows the others by equation (8)


def illustration(results: Results, variants: list[str], variables: list[str]) -> Figure:
    """Calibrated economies under one sequence of shocks."""
    table = results.task_table().set_index("variant")
    figure, axes = style.panels(results.titles(variables), 1, "Simulated quarter", "Percent", 2.6)
    for panel, variable in zip(axes, variables, strict=True):
        for number, variant in enumerate(variants):
            rows = table.loc[variant]
            label = f"{results.labels[variant]} (standard deviation {rows[variable].std():.2f})"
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
    titles = [figure_text(_title(results, variant, name)) for name in variables]
    figure, axes = style.panels(titles, 4, "Quarters after the shock", "Percentage points")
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


def _title(results: Results, variant: str, variable: str) -> str:
    """Where the data's growth rates stand for the model's levels, these are growth rates too."""
    is_growth = variable in _MAPPED_TO_GROWTH and not results.models[variant].values["differenced"]
    return results.title(variable) + " growth" * is_growth


def adaptive_probability(results: Results, variants: list[str]) -> Figure:
    """The regime's smoothed probability over the whole posterior, and at its highest mode."""
    titles = [figure_text(results.labels[variant]) for variant in variants]
    figure, axes = style.panels(titles, 2, "Year", "Smoothed probability", 2.2)
    for panel, variant in zip(axes, variants, strict=True):
        mean = stored.adaptive_probabilities(results, variant).mean()
        years, at_mode = style.years(mean.index), results.paths(variant)["smoothed.adaptive"]
        panel.fill_between(years, mean, step="mid", alpha=0.5, linewidth=0, label="Posterior mean")
        panel.step(years, at_mode, where="mid", label="At the highest mode", **style.line(1))
        panel.set_ylim(0, 1.02)
        style.date_axis(panel, mean.index)
    style.legend(figure)
    return figure


def regimes_with_swings(results: Results) -> Figure:
    """The terms of trade with each set of swings, over the adaptive regime's probability."""
    paths, densities = stored.swing_paths(results), stored.swing_densities(results)
    leads, real = densities["switching"] - densities["rational"], next(iter(paths.values()))
    titles = [
        (f"Synthetic swings of {size:g} from {start}" if size else "Today's data")
        + (f": lead {format_number(lead, 1)}" if pd.notna(lead) else "")
        for (size, start), lead in leads.items()
    ]
    figure, axes = style.panels(titles, 2, "Year", "Terms of trade growth, percent", 1.7)
    limit = 1.05 * max(path[SERIES].abs().max() for path in paths.values())
    for panel, ((size, _), path) in zip(axes, paths.items(), strict=True):
        years = style.years(path.index)
        if size:
            panel.plot(years, path[SERIES], color=style.COLOURS[1], label="With synthetic swings")
        panel.plot(years, real[SERIES], color=style.COLOURS[0], label="Today's data")
        shade_regime(panel, path["probability"], "Probability of the adaptive regime (right scale)")
        panel.set_ylim(-limit, limit)
        style.date_axis(panel, path.index)
    style.legend(figure)
    return figure
