"""Every shipped study, from simulated data to its report.

Snakemake plans each study. Its hundreds of jobs then run in this process, since starting one for
each would take longer than their work. test_runs.py starts real ones.
"""

import json

import pandas as pd
import pytest
import yaml
from PIL import Image

from common import ROOT
from macrobeliefs.estimation.estimation import generator
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.workflow.jobs import data, figures, page, tables
from macrobeliefs.workflow.jobs.simulated import simulated_records
from macrobeliefs.workflow.planning.plan import make_plan
from macrobeliefs.workflow.rules import Workflow
from projects import Project

CONFIG = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
STAMP = "Draft: short runs. Simulated data"
SHORTEST = {
    "search": {"starts": 0, "hops": 0, "steps": 3, "curvature": "scores"},
    "proposal": {"particles": 100, "stages": 2, "rounds": 1},
    "chains": {"count": 2, "draws": 100, "burn_in": 0, "target_ess": 0},
    "mdd_draws": 100,
    "forecast_draws": 100,
    "band_draws": 10,
}
_US = {"start: 1966Q1": "start: 2005Q1", "start: 2015Q1": "start: 2016Q3"}
SHORTER = {
    "us_zlb_nkpc": _US,
    "us_zlb_smets_wouters": _US,
    "uk_switching": {"{start: 2017Q1, end: 2019Q1}": "{start: 2017Q1, end: 2017Q2}"},
    "australia_learning": {"start: 2005Q2": "start: 2006Q4"},
}


def run_jobs(flow, study):
    needed = set(flow.results(study))
    data.store_series(study, simulated_records(study))
    for name, variant in study.variants.items():
        if variant.observables:
            data.store_observables(study, name, {})
        if variant.observables and variant.forecasts:
            data.store_forecast_samples(study, name, {})
    for estimation in study.estimations.values():
        run_stages(estimation)
    waiting = list(flow.plan.tasks[study.name])
    while waiting:
        task = next(task for task in waiting if all(file.exists() for file in task.inputs))
        waiting.remove(task)
        rng = generator(study.config.seed, f"{study.name}/{task.name}")
        task.function(list(task.inputs), list(task.outputs), rng, **task.arguments)
    tables.run(study)
    figures.run(study)
    page.study_page(study, flow.page(study.name))
    assert [file for file in needed if not file.exists()] == []


def test_snakemake_plans_every_study_by_its_name(tmp_path):
    options = ["effort=draft", "data=simulated", f"settings={json.dumps(SHORTEST)}"]
    project, names = Project.of_shipped_studies(tmp_path), CONFIG["studies"]
    jobs = project.snakemake(*names, "--dry-run", "--config", *options).jobs
    assert {f"{name}/page" for name in names} <= jobs


@pytest.mark.parametrize("name", CONFIG["studies"])
def test_every_exhibit_is_made_and_stamped(name, tmp_path, monkeypatch):
    monkeypatch.setattr("macrobeliefs.studies.uk_switching.screening._RUNS", 1)
    project = Project.of_shipped_studies(tmp_path)
    for old, new in SHORTER.get(name, {}).items():
        project.edit(f"config/studies/{name}.yaml", old, new)
    given = {"effort": "draft", "data": "simulated", "settings": SHORTEST}
    flow = Workflow(make_plan(CONFIG | given, [name], tmp_path))
    study = flow.plan.studies[name]
    run_jobs(flow, study)

    assert [folder.name for folder in (tmp_path / "results").iterdir()] == ["draft-simulated"]
    folder, text = study.folder, project.read(flow.page(name))
    assert STAMP in text
    for exhibit in study.spec.tables:
        table = pd.read_csv(folder / "tables" / f"{exhibit}.csv")
        assert len(table) and table["status"].str.startswith(STAMP).all(), exhibit
        assert STAMP in project.read(folder / "tables" / f"{exhibit}.tex")
        assert f"tables/{exhibit}.csv" in text
    for exhibit in study.spec.figures:
        with Image.open(folder / "figures" / f"{exhibit}.png") as image:
            assert image.info["Keywords"].startswith(STAMP), exhibit
        assert STAMP.encode() in (folder / "figures" / f"{exhibit}.pdf").read_bytes()
        assert f"figures/{exhibit}.png" in text
    verdicts = pd.read_csv(folder / "scorecard.csv", keep_default_na=False)
    assert len(verdicts) >= 4 and not verdicts["evidence"].str.contains("does not compute").any()
    assert verdicts["status"][verdicts["evidence"] != ""].str.startswith(STAMP).all()
    notes = pd.read_csv(folder / "comparison.csv")["note"]
    assert notes.str.contains(STAMP).all()
