"""How each scheme's forecasts take in news, beside those of a survey."""

import pandas as pd

from macrobeliefs.report.results import Results
from macrobeliefs.report.surveys import SLOPES_FILE, stored_rows
from macrobeliefs.report.tables.table import Table, only_a_note


def survey_revisions(results: Results, variants: list[str] | None = None) -> Table:
    """Coibion and Gorodnichenko's slope in the data, and in samples simulated from each scheme."""
    tables = stored_rows(results, SLOPES_FILE, variants)
    if not tables:
        note = "The regression needs the outcomes, so the surveyed variable must be an observable."
        return only_a_note(note)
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
