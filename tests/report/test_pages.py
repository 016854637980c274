"""The pages of a user's own study, from made-up results."""

import pandas as pd
import pytest
import yaml

from macrobeliefs.storage.files import write_json, write_text
from macrobeliefs.workflow.jobs import data, page, tables
from macrobeliefs.workflow.planning.plan import make_plan
from projects import Project

SUMMARY = {"parameter": ["e", "rho", "mu"], "converged": False}
SUMMARY |= dict.fromkeys(["mean", "median", "sd", "q05", "q95", "ess_bulk", "ess_tail"], 0.5)


@pytest.fixture
def plan(tmp_path):
    project = Project.tiny(tmp_path)
    for title in ("A tiny study", "Estimates", "Data"):
        project.edit("config/studies/tiny.yaml", f"title: {title}", "title: <i>R&D|</i>")
    header = "variant,quantity,published,note"
    project.write("config/published/tiny/table_1.csv", f"{header}\nearly,rho.mean,0.987,=<i>\n")
    given = yaml.safe_load(project.read("config/config.yaml"))
    plan = make_plan(given | {"data_dir": tmp_path / "mine", "seed": 77}, root=tmp_path)
    study = plan.studies["tiny"]
    data.store_series(study, plan.data["tiny"].records)
    for name in study.variants:
        mode = {"parameters": dict.fromkeys(SUMMARY["parameter"], 0.5)}
        folder = study.folder / name
        write_json(folder / "mode.json", mode | {"log_posterior": 0, "log_likelihood": 0})
        write_text(folder / "summary.csv", pd.DataFrame(SUMMARY | {"r_hat": 1.234}).to_csv())
        write_text(folder / "mdd.csv", "method,log_mdd,standard_error,warning\nbridge,-43.21,1,")
    tables.run(study)
    return plan


def test_a_study_page_has_published_values_diagnostics_and_versions(plan, tmp_path):
    page.study_page(plan.studies["tiny"], tmp_path / "tiny.html")
    text = (tmp_path / "tiny.html").read_text("utf-8")
    assert "<i>" not in text and "Table 1. &lt;i&gt;R&amp;D" in text and "claims<" not in text
    for part in (
        '<td>0.987</td><td>0.500</td><td class="text">=&lt;i&gt;. Draft',
        "Chains not converged: early, late",
        "demean(X)",
        "seed 77",
        f"pandas&nbsp;{pd.__version__}",
    ):
        assert part in text


def test_a_study_without_claims_shows_its_densities_on_the_first_page(plan, tmp_path):
    page.index_page(plan, tmp_path / "index.html")
    text = (tmp_path / "index.html").read_text("utf-8")
    assert "−43.21" in text and "Reproduced" not in text and "<i>" not in text


def test_the_scorecard_counts_verdicts_and_shows_their_marks(plan, tmp_path):
    rows = [
        "claim,verdict,rule,evidence,status",
        "First,reproduced,A rule,Holds. 2 against 1.,Chains not converged: early",
        "Second,not testable here,No data,,",
    ]
    write_text(plan.studies["tiny"].folder / "scorecard.csv", "\n".join(rows))
    page.index_page(plan, tmp_path / "index.html")
    text, markdown = ((tmp_path / f).read_text("utf-8") for f in ("index.html", "scorecard.md"))
    assert "<td>1</td><td>0</td><td>1</td><td>1</td>" in text
    assert r"| \<i\>R\&D\|\</i\> | 1 | 0 | 1 | 1 |" in markdown
    for part in ("Draft: short runs", "A rule", "2 against 1", "not converged: early", "Not run"):
        assert part in text and part in markdown
