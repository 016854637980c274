"""Write the report: a page for each study, and the scorecard as its first page."""

from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.report.claims import GENERAL_RULES, REPRODUCED, VERDICTS
from macrobeliefs.report.pages.render import versions, write_page
from macrobeliefs.report.results import stamp_of
from macrobeliefs.report.tables.kinds import convergence
from macrobeliefs.report.tables.table import Table, read_stored, table_html
from macrobeliefs.workflow.exhibits import StudyResults, caption
from macrobeliefs.workflow.planning.plan import Plan
from macrobeliefs.workflow.planning.study import StudyPlan

_TELLING = {"lead": 0, "evidence": 1, "regimes": 2, "beliefs": 2, "data": 4}  # any other kind: 3


def study_page(study: StudyPlan, path: Path) -> None:
    tables, figures = (
        [{"name": name, "title": caption(name, exhibit.title)} for name, exhibit in part.items()]
        for part in (study.spec.tables, study.spec.figures)
    )
    for table in tables:
        table["html"] = (study.folder / "tables" / f"{table['name']}.html").read_text("utf-8")
    story = _story(study)
    write_page(
        path,
        "study",
        name=study.name,
        title=study.spec.title,
        paper=study.spec.paper,
        stamp=stamp_of(study.marks),
        effort=study.config.effort,
        seed=study.config.seed,
        versions=versions(),
        claims=_claims(study),
        rules=GENERAL_RULES,
        tables=[table for table in tables if table["name"] != story["table"]],
        figures=[figure for figure in figures if figure["name"] != story["opening"]],
        story=story,
        published=_published(study),
        overview=_overview(study),
        data=_data(study) if study.config.data == "real" else "<p>All series are simulated.</p>",
    )


def index_page(plan: Plan, path: Path) -> None:
    """Also writes scorecard.md beside it."""
    studies = []
    for name, study in plan.studies.items():
        claims = [] if name in plan.missing else _claims(study)
        counts = [sum(row["verdict"] == verdict for row in claims) for verdict in VERDICTS]
        studies.append(
            {
                "name": name,
                "title": study.spec.title,
                "paper": study.spec.paper,
                "missing": plan.missing.get(name),
                "claims": claims,
                "story": None if name in plan.missing else _story(study),
                "counts": [*counts, sum(bool(row["status"]) for row in claims)],
                "overview": "" if claims or name in plan.missing else _overview(study),
            }
        )
    content = {
        "title": "Which expectations do the data prefer?",
        "stamp": stamp_of(plan.config.marks),
        "effort": plan.config.effort,
        "seed": plan.config.seed,
        "studies": studies,
        "verdicts": VERDICTS,
        "rules": GENERAL_RULES,
    }
    write_page(path, "index", **content)
    write_page(path.with_name("scorecard.md"), "scorecard", **content)


def _story(study: StudyPlan) -> dict[str, Any]:
    """The first screen: one picture, and the table `findings` or else the tally of the claims."""
    figures, tables = study.spec.figures, study.spec.tables
    ranks = {name: (not x.opening, _TELLING.get(x.kind, 3)) for name, x in figures.items()}
    name = min(ranks, key=ranks.__getitem__, default=None)
    table = next((name for name, exhibit in tables.items() if exhibit.kind == "findings"), None)
    rows = read_stored(study.folder / "tables" / f"{table}.csv").to_dict("records") if table else []
    claims = _claims(study)
    return {
        "picture": name and {"name": name, "title": caption(name, figures[name].title)},
        "opening": name if name and figures[name].kind == "lead" else None,  # shown nowhere else
        "table": table,
        "findings": rows,
        "claims": claims,
        "reproduced": sum(row["verdict"] == REPRODUCED for row in claims),
        "provisional": sum(bool(row["status"]) for row in claims),
    }


def _claims(study: StudyPlan) -> list[dict[str, str]]:
    return read_stored(study.folder / "scorecard.csv").to_dict("records")


def _published(study: StudyPlan) -> list[dict[str, Any]]:
    """comparison.csv, with a table for each exhibit."""
    comparison = read_stored(study.folder / "comparison.csv", numbers=["published", "ours"])
    titles = {name: x.title for name, x in (study.spec.figures | study.spec.tables).items()}
    return [
        {
            "title": caption(name, titles.get(name, name)),
            "count": len(rows),
            "html": table_html(Table(rows.drop(columns="exhibit"))),
        }
        for name, rows in comparison.groupby("exhibit", sort=False)
    ]


def _overview(study: StudyPlan) -> str:
    """Each sampled variant's sample, marginal data density and convergence."""
    results = StudyResults.of(study)
    if not results.sampled:
        return ""
    table, samples = convergence(results), [study.variants[name].sample for name in results.sampled]
    best = pd.DataFrame([results.best_mdd(name) for name in results.sampled])
    table.frame.insert(1, "sample", [f"{s.start} to {s.end}" if s else "" for s in samples])
    table.frame.insert(2, "log marginal density", best["log_mdd"].to_numpy())
    table.frame.insert(3, "s.e.", best["standard_error"].to_numpy())
    warned = zip(results.sampled, best["warning"], strict=True)
    table.notes = [*table.notes, *(f"{name}: {text}." for name, text in warned if text)]
    return table_html(table, results.stamp())


def _data(study: StudyPlan) -> str:
    """Each observable's formula, and where each series came from."""
    pairs = dict.fromkeys(x for v in study.variants.values() for x in v.observables.items())
    formulas = pd.DataFrame(list(pairs), columns=["observable", "formula"])
    series = read_stored(study.folder / "data" / "provenance.csv")
    series = series.assign(
        file=series["file"].map(lambda file: Path(file).name),
        checksum=series["checksum"].map(lambda checksum: checksum[:12]),
    )
    return "".join(table_html(Table(frame)) for frame in (formulas, series) if len(frame))
