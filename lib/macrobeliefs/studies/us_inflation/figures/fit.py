"""The figures of the fit."""

from typing import Literal

import pandas as pd

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.studies.us_inflation.stored import monthly, over_posterior, rmse


def _against(panel: Axes, actual: pd.Series, forecasts: dict[str, pd.Series]) -> None:
    panel.plot(style.years(actual.index), actual, color=style.INK, linewidth=1, label="Actual")
    for number, (label, values) in enumerate(forecasts.items()):
        panel.plot(style.years(values.index), values, lw=0.9, label=label, **style.line(number))


def _errors(panel: Axes, errors: pd.Series) -> None:
    panel.plot(style.years(errors.index), errors, linewidth=0.7)
    panel.set_title(f"Actual less forecast: RMSE {rmse(errors):.3f}")
    style.zero_line(panel)


def one_step(
    results: Results, series: Literal["inflation", "unemployment"], variant: str = "learning"
) -> Figure:
    paths = monthly(results, variant)
    figure, (top, bottom) = style.panels(["", ""], 1, "Year", "Percent")
    _against(top, paths[series], {"One-step forecast": paths[f"{series}_forecast"]})
    _errors(bottom, paths[series] - paths[f"{series}_forecast"])
    style.legend(figure)
    return figure


def random_walk(results: Results, variant: str = "learning") -> Figure:
    paths = monthly(results, variant)
    figure, (panel,) = style.panels([""], 1, "Year", "Percent")
    _errors(panel, paths["inflation"] - paths["random_walk"])
    return figure


def one_step_bands(results: Results, variant: str = "learning") -> Figure:
    """The bands hold both the month's shock and the posterior's doubt about the parameters."""
    bands = by_period(over_posterior(results, variant, "bands.csv"))
    actual = monthly(results, variant)["inflation"]
    inside = actual.between(bands["q05"], bands["q95"]).mean()
    title = f"{inside:.0%} of the months lie within the band"
    figure, (panel,) = style.panels([title], 1, "Year", "Percent", height=3.2)
    years = style.years(bands.index)
    panel.fill_between(years, bands["q05"], bands["q95"], alpha=0.35, lw=0, label="90% band")
    _against(panel, actual, {})
    style.legend(figure)
    return figure


def unrestricted_fit(results: Results, variant: str = "learning") -> Figure:
    """The policy of a government whose P and V best fit its own regression."""
    paths = monthly(results, variant)
    forecast = paths["unrestricted_forecast"]
    title = f"P and V fitted to unemployment alone: RMSE {rmse(paths['inflation'] - forecast):.2f}"
    figure, (panel,) = style.panels([title], 1, "Year", "Inflation, percent", height=3.2)
    _against(panel, paths["inflation"], {"One-step forecast": forecast})
    style.legend(figure)
    return figure


def two_years(results: Results, variant: str = "learning", benchmark: str = "bvar") -> Figure:
    own = monthly(results, variant)
    forecasts = {
        results.labels[name]: monthly(results, name)["two_year_forecast"].reindex(own.index)
        for name in (variant, benchmark)
    }
    figure, (panel,) = style.panels([""], 1, "Year forecast", "Percent", height=3.2)
    known = own["two_year_forecast"].notna()
    _against(panel, own["inflation"], {name: path[known] for name, path in forecasts.items()})
    low, high = own["inflation"].min() - 3, own["inflation"].max() + 3
    if beyond := sum((~path[known].between(low, high)).sum() for path in forecasts.values()):
        panel.set(ylim=(low, high), title=f"Forecasts off the scale: {beyond}")
    style.legend(figure)
    return figure
