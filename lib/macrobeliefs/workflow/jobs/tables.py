"""Write a study's tables, set every published number beside ours, and judge the paper's claims."""

import logging
import math

from macrobeliefs.report.claims import scorecard
from macrobeliefs.report.tables.table import spreadsheet_safe, write_table
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.exhibits import StudyResults, caption, claims_of, exhibit_maker
from macrobeliefs.workflow.planning.study import StudyPlan

log = logging.getLogger(__name__)


def run(study: StudyPlan) -> None:
    results = StudyResults.of(study)
    ours = {
        (variant, quantity): value
        for variant in study.sampled
        for quantity, value in results.quantities(variant).items()
    }
    for name, exhibit in study.spec.tables.items():
        results.begin(name)
        table = exhibit_maker(study, "tables", name)(results)
        if footnote := study.own("tables", "footnote"):
            table.notes = [*table.notes, footnote(results)]
        title = caption(name, exhibit.title)
        write_table(table, study.folder / "tables" / name, title, results.stamp(), results.symbols)
        ours |= table.quantities
        log.info("wrote %s", name)

    stamps = {}
    for variant in study.published["variant"].unique():
        results.begin("comparison")
        if variant in study.sampled:
            results.mdd(variant)
        stamps[variant] = results.stamp()
    comparison = study.published.copy()
    keys = list(zip(comparison["variant"], comparison["quantity"], strict=True))
    comparison.insert(4, "ours", [ours.get(key, math.nan) for key in keys])
    comparison["note"] = [
        ". ".join(filter(None, [note, "" if key in ours else "Not computed", stamps[key[0]]]))
        for key, note in zip(keys, comparison["note"], strict=True)
    ]
    write_text(study.folder / "comparison.csv", spreadsheet_safe(comparison).to_csv(index=False))

    verdicts = scorecard(results, claims_of(study))
    write_text(study.folder / "scorecard.csv", spreadsheet_safe(verdicts).to_csv(index=False))
