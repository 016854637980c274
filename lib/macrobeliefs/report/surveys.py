"""Exhibits that set each scheme's forecasts beside a survey."""

import pandas as pd

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Figure
from macrobeliefs.report.ranking import ranked
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.report.tables.table import Table

FORECASTS_FILE, SLOPES_FILE = "tasks/implied_forecasts.csv", "tasks/revision_slopes.csv"
SLOPE_COLUMNS = ["variant", "survey", "is_exact", "slope", "standard_error", "periods"]
SLOPE_COLUMNS += ["median", "q05", "q95", "share_above"]


def _stored(results: Results, file: str, variants: list[str] | None) -> dict[str, pd.DataFrame]:
    """By variant, best first."""
    table = pd.read_csv(results.folder / file, dtype={"period": str, "variant": str})
    rows = {x: table[table["variant"] == x] for x in ranked(results, variants)["variant"]}
    return {name: own.drop(columns="variant") for name, own in rows.items() if len(own)}


def survey_forecasts(results: Results, variants: list[str] | None = None) -> Figure:
    """A panel for each scheme and survey, with the forecasts that the macro data alone imply."""
    tables = {x: by_period(rows) for x, rows in _stored(results, FORECASTS_FILE, variants).items()}
    cells = [(x, name) for x, table in tables.items() for name in table.dropna(axis=1, how="all")]
    if not cells:
        return style.panels(["No scheme has forecasts without the survey."], height=0.3)[0]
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


def survey_revisions(results: Results, variants: list[str] | None = None) -> Table:
    """Coibion and Gorodnichenko's slope in the data, and in samples simulated from each scheme."""
    tables = _stored(results, SLOPES_FILE, variants)
    if not tables:
        note = "The regression needs the outcomes, so the surveyed variable must be an observable."
        return Table(pd.DataFrame({"survey": ["none"]}), [note])
    rows = pd.concat(tables, names=["variant"]).reset_index()
    frame = pd.DataFrame(
        {
            ("", "scheme"): rows["variant"].map(results.labels),
            ("", "survey"): rows["survey"],
            **{("Slope in simulated samples", key): rows[key] for key in ("median", "q05", "q95")},
            ("", "share above the data"): [
                f"{x:.0%}".replace("nan%", "") for x in rows["share_above"]
            ],
        }
    )
    notes = [
        "Forecast errors are regressed on forecast revisions. A positive slope means that "
        "forecasts underreact. A share near 0% or 100% means that a scheme does not produce what "
        "the data show."
    ]
    for row in rows.drop_duplicates("survey").itertuples():
        revision = (
            "the change in the forecast of the same period"
            if row.is_exact
            else "the change at a fixed horizon, since no survey looks one period further"
        )
        notes.append(
            f"In the data, {row.survey} has a slope of {row.slope:.2f} over {row.periods} periods, "
            f"with a Newey–West standard error of {row.standard_error:.2f}. "
            f"The revision is {revision}."
        )
    return Table(frame, notes)
