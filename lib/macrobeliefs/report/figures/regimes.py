"""Figures of regimes, beliefs and predictions over time."""

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import UNCERTAIN
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure, draw_band
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text


def shade_regime(panel: Axes, probabilities: pd.Series, label: str) -> None:
    """Shade a probability behind a panel's lines, on a right-hand scale."""
    behind = panel.twinx()
    behind.fill_between(
        style.years(probabilities.index),
        probabilities,
        step="mid",
        color=style.GREY,
        alpha=0.45,
        linewidth=0,
        label=label,
    )
    behind.set(ylim=(0, 1), yticks=[0, 0.5, 1], zorder=0)
    behind.spines["right"].set_visible(True)
    panel.set(zorder=1, facecolor="none")


def regimes(
    results: Results,
    variant: str,
    regime: str,
    variables: list[str] | None = None,
    unit: str = "Percent",
) -> Figure:
    """The data, over the smoothed probability of a regime at the mode."""
    frame, paths = results.observables(variant), results.paths(variant)
    variables = variables or list(frame)
    figure, axes = style.panels(results.titles(variables), 2, "Year", unit, height=1.7)
    for panel, variable in zip(axes, variables, strict=True):
        panel.plot(style.years(frame.index), frame[variable], label="Data (left scale)")
        shade_regime(panel, paths[f"smoothed.{regime}"], f"Probability of '{regime}' (right scale)")
        style.date_axis(panel, frame.index)
    style.legend(figure)
    return figure


def predictions(
    results: Results,
    variants: list[str],
    variables: list[str] | None = None,
    since: str | None = None,
) -> Figure:
    """The filter's one-step predictions within the sample, at each variant's mode."""
    frame = results.observables(variants[0]).loc[since:].iloc[1:]  # type: ignore[misc]
    variables, years = variables or list(frame), style.years(frame.index)
    figure, axes = style.panels(results.titles(variables), 2, "Year", "Percent", height=1.8)
    for panel, variable in zip(axes, variables, strict=True):
        panel.plot(years, frame[variable], color=style.INK, linewidth=0.8, label="Data")
        for number, variant in enumerate(variants):
            predicted = results.paths(variant)[f"predicted.{variable}"].reindex(frame.index)
            panel.plot(years, predicted, label=results.labels[variant], **style.line(number))
        style.date_axis(panel, frame.index)
    style.legend(figure)
    return figure


def outlook(
    results: Results, variant: str, variables: list[str] | None = None, horizon: int = 8
) -> Figure:
    """Dynamic forecasts from the end of the sample, if each regime were to hold throughout."""
    frame, table = (
        results.observables(variant).iloc[-8:],
        results.from_draws(variant, "outlook.csv"),
    )
    table = table[(table["horizon"] <= horizon) & (table["regime"] != UNCERTAIN)]
    ahead = pd.period_range(frame.index[-1] + 1, periods=table["horizon"].max())
    variables = variables or list(frame)
    figure, axes = style.panels(results.titles(variables), 3, "Period", "Percent")
    for panel, variable in zip(axes, variables, strict=True):
        panel.plot(style.years(frame.index), frame[variable], color=style.INK, label="Data")
        by_regime = table[table["variable"] == variable].groupby("regime", sort=False)
        for number, (regime, rows) in enumerate(by_regime):
            draw_band(
                panel, style.years(ahead), rows, number, f"Staying {regime}: median and 90% band"
            )
        style.date_axis(panel, frame.index.append(ahead))
    style.legend(figure)
    return figure


def draw_beliefs(panel: Axes, paths: pd.DataFrame, target: str, regressor: str) -> None:
    """One coefficient over time, with a tick wherever over half of an update was refused."""
    years, values = style.years(paths.index), paths[f"belief.{target}.{regressor}"].to_numpy()
    panel.plot(years, values, label="Belief")
    if len(bound := np.flatnonzero(paths["projection"] > 0.5)):
        panel.plot(years[bound], values[bound], "|", c=style.COLOURS[1], label="Update refused")
    style.date_axis(panel, paths.index)


def beliefs(
    results: Results, variant: str, regime: str | None = None, variable: str | None = None
) -> Figure:
    """Each forecast variable's perceived intercept and own first lag, at the mode.

    With `regime` and `variable`, a first row has that observable over the regime's probability.
    """
    paths, frame = results.paths(variant), results.observables(variant)
    targets = list(
        dict.fromkeys(name.split(".")[1] for name in paths if name.startswith("belief."))
    )
    cells = [
        (target, regressor, f"{results.title(target)}: {what}")
        for target in targets
        for regressor, what in (("1", "intercept"), (f"{target}(-1)", "persistence"))
        if f"belief.{target}.{regressor}" in paths
    ]
    kinds = ["filtered", "smoothed"] if regime and variable else []
    titles = [f"{results.title(variable or '')}, {kind} regime" for kind in kinds]
    titles += [title for *_, title in cells]
    columns = 2 if len(titles) <= 8 else 4
    figure, axes = style.panels(
        list(map(figure_text, titles)),
        columns,
        "Year",
        "Percent, or coefficient" if kinds else "Coefficient",
        1.7,
    )
    for panel, kind in zip(axes, kinds, strict=False):
        panel.plot(style.years(frame.index), frame[variable], color=style.INK, linewidth=0.9)
        shade_regime(panel, paths[f"{kind}.{regime}"], f"Probability of '{regime}' (right scale)")
        style.date_axis(panel, frame.index)
    for panel, (target, regressor, _) in zip(axes[len(kinds) :], cells, strict=True):
        draw_beliefs(panel, paths, target, regressor)
    style.legend(figure)
    return figure
