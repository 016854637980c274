"""A study's replicates are jobs of their own, and its nested variants check each other."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from common import SMALLEST_SETTINGS
from macrobeliefs import pipeline
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.estimation.stages import STAGES
from macrobeliefs.report.claims import fits_better
from macrobeliefs.report.ranking import cautions, model_probabilities, ranked
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.jobs.data import store_observables
from macrobeliefs.workflow.planning.plan import make_plan
from projects import Project

NESTED = """\
title: Nested variants
model: tiny
observables: {y: X}
sample: {start: 2000Q1, end: 2009Q4}
variants:
  free: {}
  fixed: {calibrate: {mu: 0.2}}
  restarted: {calibrate: {mu: 0.2}, initial_variance: 9}
"""


@pytest.fixture
def project(tmp_path):
    project = Project.tiny(tmp_path)
    project.write("config/studies/tiny.yaml", NESTED)
    return project


def test_each_replicate_has_its_own_jobs(project):
    target = "results/standard/tiny/free/mdd.csv"
    run = project.snakemake(target, "--dry-run", "--config", "effort=standard")
    own = ["search", "search_2", "proposal", "proposal_2", "chains_1", "chains_2"]
    assert run.jobs == {f"free/{job}" for job in ["transform", *own, "mode", "pool", "mdd"]}


def test_the_rules_of_release_0_1_run_every_stage_of_every_replicate(project):
    given = {"studies": ["tiny"], "data_dir": project.root / "mine", "settings": SMALLEST_SETTINGS}
    plan = make_plan(given, ["tiny"], project.root)
    study = plan.studies["tiny"]
    store_observables(study, "free", plan.data["tiny"].records)
    estimation = study.estimations["free"]
    for rule, *number in (["mode"], ["proposal"], ["chains", 1], ["chains", 2], ["summary"]):
        import_module(f"macrobeliefs.pipeline.jobs.{rule}").run(estimation, *number)
    old = (estimation.folder / "mdd.csv").read_text()
    run_stages(estimation)
    assert (estimation.folder / "mdd.csv").read_text() == old and estimation.is_replicated
    assert {name for names in pipeline._STAGES_OF_RULE.values() for name in names} == set(STAGES)


def test_a_failed_check_counts_as_a_disagreement(project):
    given = {"effort": "draft", "studies": ["tiny"], "data_dir": project.root / "mine"}
    plan = make_plan(given, ["tiny"], project.root)
    study, (task,) = plan.studies["tiny"], plan.tasks["tiny"]
    for name, estimation in study.estimations.items():
        store_observables(study, name, plan.data["tiny"].records)
        run_stages(estimation)

    def checked():
        task.function(task.inputs, task.outputs, np.random.default_rng(0), **task.arguments)
        return StudyResults.of(study)

    results = checked()
    (check,) = results.nesting_checks().itertuples()
    assert (check.small, check.large, check.at) == ("fixed", "free", "mu = 0.2")
    assert check.log_ratio == approx(check.from_marginal_densities, abs=0.15)
    assert ranked(results)["probability"].notna().all()

    table = pd.read_csv(file := study.folder / "free" / "mdd.csv")
    table.assign(log_mdd=table["log_mdd"] - 3).to_csv(file, index=False)
    results = checked()
    assert ranked(results).dropna(subset="probability")["variant"].tolist() == ["restarted"]
    assert fits_better(results, "free", "restarted").holds is None
    assert any(name == "free" and "in dispute" in text for name, text in cautions(results))
    assert "in dispute" in model_probabilities(results).frame["probability"].tolist()
    assert "marginal density disagree: fixed, free" in results.stamp()
