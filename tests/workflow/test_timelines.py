"""Timelines in a study file: their dates, their refusals, and their jobs."""

import numpy as np
import pandas as pd
import pytest
import yaml

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import generator
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.report.tables import maximum_likelihood as likelihood_tables
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.planning.plan import make_plan
from projects import Project
from timelines import THREE_EQUATIONS

STUDY = "config/studies/tiny.yaml"
TEXT = """\
title: Timelines
variants:
  peg:
    method: own
    model: three
    timeline:
      structures:
        pegged: {phi: 0, smoothing: 0}
        strict:
          phi: {estimate: 2.5}
      reality:
        20: pegged
        24: strict
      beliefs:
        16: {20: pegged, 24: strict}
    options:
      maximum_likelihood: {periods: 40}
  dated:
    model: tiny
    sample: {start: 2000Q1, end: 2009Q4}
    presample: 4
    observables: {y: X}
    timeline:
      structures: {after: {mu: estimate}}
      reality: {2005Q1: after}
  searched:
    like: dated
    method: own
    timeline:
      reality: {unknown: after}
      unknown: {start: 2004Q4, end: 22}
    options:
      maximum_likelihood:
        bootstrap: {draft: 53, standard: 53}
        test: 3
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project.tiny(tmp_path)
    project.write("config/models/three.mod", THREE_EQUATIONS)
    project.write(STUDY, TEXT)
    series = pd.read_csv("mine/x.csv", index_col="period")
    series.loc["2005Q1":] += 4
    project.write("mine/x.csv", series.to_csv())
    return project


def plan(project):
    made = make_plan(yaml.safe_load(project.read("config/config.yaml")), ["tiny"])
    for name, sample in made.data["tiny"].samples.items():
        write_text(made.studies["tiny"].estimations[name].observables_file, sample.to_csv())
    return made


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("24: strict\n", "19: strict\n", "out of order: 19 is not after 20"),
        ("16: {20:", "21: {20:", "the announcement in 21 comes after its change in 20"),
        ("strict:\n          phi: {estimate: 2.5}", "strict:\n          phi: 0.5", "no unique sol"),
        ("20: pegged\n", "20: peged\n", "Did you mean 'pegged'?"),
        ("20: pegged\n", "2005Q1: pegged\n", "must be a period number"),
        ("smoothing: 0}", "smothing: 0}", "Did you mean 'smoothing'?"),
        ("smoothing: 0}", "smoothing: estimate}", "'smoothing' has no prior to pass on"),
        ("smoothing: 0}", "smoothing: rhoo}", "Did you mean 'rho'?"),
        ("pegged: {phi", "initial: {phi", "can only tie one parameter to another"),
        ("{estimate: 2.5}", "{estimate: 7}", "'phi_strict' starts at 7, outside [0, 4]"),
        ("{estimate: 2.5}", "{estimat: 2.5}", "Did you mean 'estimate'?"),
        ("{periods: 40}", "{periods: 40, test: 9}", "needs 'phi' to be estimated both before"),
        ("{periods: 40}", "{}", "give either 'sample' and 'observables', or the 'periods'"),
        ("maximum_likelihood: {p", "maximum_likelhood: {p", "Did you mean 'maximum_likelihood'?"),
        ("{2005Q1: after}", "{2005-01: after}", "the sample is quarterly"),
        ("{2005Q1: after}", "{1998Q4: after}", "before the data, which begin in 1999Q1"),
        ("{2005Q1: after}", "{unknown: after}", "say where to look for this date"),
        ("{2005Q1: after}", "[2005Q1]", "write dates with what holds from each"),
        ("{mu: estimate}}", "{mu: estimate}, idle: {mu: 0}}", "'idle' has no date"),
        ("end: 22}", "end: 2012Q1}", "must lie inside the sample"),
        ("end: 22}", "end: 2}", "2004Q4 to 2 is not a range"),
        ("test: 3", "tset: 3", "Did you mean 'test'?"),
    ],
)
def test_a_mistake_is_refused_with_its_line(project, old, new, cause):
    line = TEXT.split(old)[0].count("\n") + 1
    project.edit(STUDY, old, new)
    with pytest.raises(InputError) as refusal:
        plan(project)
    assert str(refusal.value).startswith(f"{STUDY}, line {line}: ")
    assert cause in str(refusal.value)


def test_a_peg_whose_end_is_not_announced_is_refused(project):
    project.edit(STUDY, "16: {20: pegged, 24: strict}", "16: {20: pegged}")
    with pytest.raises(InputError, match=r"line 8: .*'pegged'.*indeterminacy.*date of its end"):
        plan(project)


@pytest.mark.parametrize("date", ["2005Q1", "2005:1", "21"])
def test_dates_and_numbers_count_from_the_sample_whatever_precedes_it(project, date):
    project.edit(STUDY, "{2005Q1: after}", f"{{{date}: after}}")
    estimation = plan(project).studies["tiny"].estimations["dated"]
    assert estimation.likelihood().timeline.reality == {24: "after"}
    longer = pd.DataFrame({"y": 0.0}, pd.period_range("1990Q1", "2009Q4", freq="Q"))
    assert estimation.likelihood(longer).timeline.reality == {60: "after"}


def test_an_announcement_moves_with_an_unknown_date(project):
    announced = "{unknown: after}\n      beliefs: {unknown - 4: {unknown: after}}"
    project.edit(STUDY, "{unknown: after}", announced)
    timeline = plan(project).studies["tiny"].estimations["searched"].likelihood().timeline
    assert (timeline.reality, timeline.beliefs) == ({24: "after"}, {20: {24: "after"}})


def test_the_bayesian_stages_estimate_both_sides_of_a_change(project):
    estimation = plan(project).studies["tiny"].estimations["dated"]
    assert estimation.model.priors["mu_after"] == estimation.model.priors["mu"]
    run_stages(estimation)
    found = pd.read_csv(estimation.folder / "summary.csv", index_col="parameter")["mean"]
    assert found["mu_after"] - found["mu"] == pytest.approx(4, abs=0.8)
    regimes = pd.read_csv(estimation.folder / "impulse_responses.csv")["regime"]
    assert set(regimes) == {"initial", "after"}


def test_the_jobs_find_the_date_and_report_every_replication(project):
    made = plan(project)
    for task in made.tasks["tiny"]:
        rng = generator(0, task.name)
        task.function(list(task.inputs), list(task.outputs), rng, **task.arguments)
    study = made.studies["tiny"]
    folder = study.folder / "searched"
    assert read_json(folder / "mode.json")["date"] == "2005Q1"
    assert pd.read_csv(study.folder / "peg" / "observables.csv").shape == (40, 4)
    draws = pd.read_csv(folder / "bootstrap.csv", dtype={"failure": str})
    assert len(list((folder / "bootstrap").iterdir())) == 2
    assert draws["mu_after"].nunique() == 53

    draws.loc[0, :] = np.nan
    draws.loc[0, "failure"] = "the optimiser did not converge"
    draws.to_csv(folder / "bootstrap.csv", index=False)
    table = likelihood_tables.likelihood_estimates(StudyResults.of(study), "searched")
    assert (
        "53 replications, of which 1 failed (1: the optimiser did not converge)" in table.notes[0]
    )
    assert table.quantities["searched", "mu_after.se"] == pytest.approx(draws["mu_after"].std())
    tests = likelihood_tables.tests_of_no_change(StudyResults.of(study), ["searched"]).frame
    assert tests.set_index("quantity").loc["Bootstrap: p-value", "searched"] == 1 / 4
