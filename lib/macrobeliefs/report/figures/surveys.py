"""Each scheme's forecasts beside a survey."""

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.surveys import FORECASTS_FILE, stored_rows
from macrobeliefs.report.symbols import figure_text


def survey_forecasts(results: Results, variants: list[str] | None = None) -> Figure:
    """A panel for each scheme and survey, with the forecasts that the macro data alone imply."""
    tables = {
        x: by_period(rows) for x, rows in stored_rows(results, FORECASTS_FILE, variants).items()
    }
    cells = [(x, name) for x, table in tables.items() for name in table.dropna(axis=1, how="all")]
    if not cells:
        return style.only_a_note("No scheme has forecasts without the survey.")
    is_several = len({name for _, name in cells}) > 1
    titles = [results.labels[x] + f": {name}" * is_several for x, name in cells]
    figure, axes = style.panels(
        [*map(figure_text, titles)], 3, "Year", "In the survey's units", 1.7
    )
    for panel, (variant, name) in zip(axes, cells, strict=True):
        survey, own = results.observables(variant)[name], tables[variant][name]
        panel.plot(style.years(survey.index), survey, color=style.INK, lw=0.9, label="Survey")
        label = "The agents' forecast at the mode, inferred from the macro data alone"
        panel.plot(style.years(own.index), own, label=label, **style.line(0))
        style.date_axis(panel, own.index)
    style.legend(figure)
    return figure
