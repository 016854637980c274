"""The real workflow, run once on a tiny study. Each test changes a copy and sees what reruns."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from browser import report_faults
from processes import EVERY_RULE
from projects import Project

pytestmark = pytest.mark.xdist_group("runs")

ESTIMATION = ("mode", "proposal", "chains_1", "mdd", "summary")
EARLY, LATE = ({f"{variant}/{job}" for job in ESTIMATION} for variant in ("early", "late"))
PAGES = {"tiny/page", "report/index"}
EXHIBITS = {"tiny/tables", "tiny/figures"} | PAGES
RESULTS = "results/draft"


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    project = Project.tiny(tmp_path_factory.mktemp("first"))
    return project, project.snakemake(spawned=EVERY_RULE)


@pytest.fixture
def project(first, tmp_path):
    return Project(shutil.copytree(first[0].root, tmp_path / "copy"))


def test_the_first_run_does_everything_and_the_second_nothing(first, project):
    samples = {"early/transform", "late/transform", "early/forecast_samples"}
    assert first[1].jobs == {"tiny/data", "early/forecasts"} | samples | EARLY | LATE | EXHIBITS
    assert project.snakemake().jobs == set()


def test_each_job_is_announced_with_the_time_left(first):
    count = len(first[1].jobs) - 3  # writing the samples takes no time
    lines = re.findall(rf"^\[(\d+) of {count}\] (.*)", first[1].text, re.MULTILINE)
    assert [int(number) for number, _ in lines] == list(range(1, count + 1))
    assert any(re.fullmatch(r"tiny/late: chains, about \d+ \w+ left", text) for _, text in lines)


def test_the_report_shows_where_the_data_came_from(project):
    provenance = pd.read_csv(project.root / RESULTS / "tiny/data/provenance.csv").iloc[0]
    page = project.read(f"{RESULTS}/report/tiny.html")
    for part in ("x.csv", "1999Q1", "2010Q4", provenance["vintage"], provenance["checksum"][:12]):
        assert part in page


def test_missing_data_stop_one_study_and_are_named_at_the_end(first, project):
    closing = first[1].text.splitlines()[-4:]
    assert first[1].status == 0
    assert closing[0] == "The study lacking was not run:"
    assert "UNRATE is missing" in closing[1] and "Get it from https://" in closing[1]
    assert "OWN is missing" in closing[2] and "put it anywhere in mine" in closing[2]
    assert closing[3].endswith("--config data=simulated")
    index = project.read(f"{RESULTS}/report/index.html")
    assert "Not run" in index and "OWN is missing" in index and 'href="tiny.html"' in index
    assert [folder.name for folder in (project.root / "results").iterdir()] == ["draft"]


def test_a_study_without_data_fails_when_asked_for_by_name(project):
    run = project.snakemake("lacking")
    assert run.status != 0
    assert "OWN is missing" in run.text
    assert "Traceback" not in run.text


def test_a_study_runs_once_its_data_arrive(project):
    for name in ("UNRATE", "OWN"):
        project.write(f"mine/{name}.csv", project.read("mine/x.csv").replace("X", name))
    folders = {job.split("/")[0] for job in project.snakemake("--dry-run").jobs}
    assert folders == {"lacking", "only", "report"}


def test_a_revised_value_reruns_the_estimate_that_holds_it_and_diff_explains(
    first, project, command
):
    project.set_value("2007Q2", 9.0)
    assert project.snakemake().jobs == {"tiny/data", "late/transform"} | LATE | EXHIBITS
    text = command("diff", first[0].root / "results", project.root / "results").out
    assert "in 2007Q2" in text
    assert "early: estimates are unchanged" in text
    assert "late: estimates\n" in text


def test_a_value_that_was_only_forecast_reruns_the_forecast_and_not_its_estimate(project):
    project.set_value("2005Q1", 9.0)
    forecasts = {"early/forecast_samples", "early/forecasts"}
    expected = {"tiny/data", "late/transform"} | LATE | forecasts | EXHIBITS
    assert project.snakemake("--dry-run").jobs == expected


def test_values_outside_the_samples_rerun_no_estimation(project):
    project.set_value("2011Q1", 1.0)
    project.set_value("1999Q4", 9.0)
    assert project.snakemake("--dry-run").jobs == {"tiny/data"} | EXHIBITS


def test_new_observations_do_not_hide_a_changed_prior(project):
    project.set_value("2011Q1", 1.0)
    project.edit("config/models/tiny.mod", "beta_pdf, 0.5, 0.2", "beta_pdf, 0.5, 0.1")
    expected = {"tiny/data", "early/forecasts"} | EARLY | EXHIBITS  # `late` has a prior of its own
    assert project.snakemake("--dry-run").jobs == expected


def test_touching_reformatting_and_changing_unused_code_rerun_nothing(project):
    project.edit_library("inference/samplers/emcee.py", "schemes/learning/agents.py")
    project.write("mine/x.csv", project.read("mine/x.csv").replace(",", ";"))
    project.edit("config/models/tiny.mod", "model(linear);", "// A comment\nmodel( linear );")
    for file in (project.root / "config").rglob("*.yaml"):
        os.utime(file)
    assert project.snakemake("--dry-run").jobs == set()


def test_installing_again_reruns_only_what_a_changed_script_makes(project):
    project.edit_library()  # which takes its rules and scripts from the project
    for file in (project.root / "workflow").rglob("*"):
        os.utime(file)
    project.edit("workflow/scripts/figures.py", "with job(", "X = 1\nwith job(")
    assert project.snakemake("--dry-run").jobs == {"tiny/figures"} | PAGES


def test_a_users_own_script_still_counts_by_its_date(project):
    rule = 'rule own:\n  output: "own.txt"\n  log: "x/own/logs/own.log"\n  script: "own.py"\n'
    project.write("Snakefile", project.read("Snakefile") + rule)
    project.write("own.txt", "")
    project.write("own.py", "")
    os.utime(project.root / "own.txt", (1e9, 1e9))
    assert project.snakemake("--dry-run", "own").jobs == {"own/own"}


def test_the_settings_of_the_marginal_density_rerun_no_chain(project):
    project.edit("config/config.yaml", "mdd_draws: 200", "mdd_draws: 300")
    assert project.snakemake("--dry-run").jobs == {"early/mdd", "late/mdd"} | EXHIBITS


def test_a_changed_prior_reruns_that_variant_alone(project):
    project.edit("config/studies/tiny.yaml", "mean: 0.4", "mean: 0.6")
    assert project.snakemake("--dry-run").jobs == LATE | EXHIBITS


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("filters/kalman.py", EARLY | LATE | {"early/forecasts"} | EXHIBITS),
        ("inference/evidence/estimators.py", {"early/mdd", "late/mdd"} | EXHIBITS),
        ("report/figures/style.py", {"tiny/figures"} | PAGES),
    ],
)
def test_changed_code_reruns_what_uses_it(project, file, expected):
    project.edit_library(file)
    assert project.snakemake("--dry-run").jobs == expected


def test_bad_config_is_refused_before_any_job(project):
    project.edit("config/studies/tiny.yaml", "priors:", "prior:")
    run = project.snakemake()
    assert run.status != 0
    file = Path("config/studies/tiny.yaml")
    assert f"{file}, line 10: 'variants.late.prior' is not a known key" in run.text
    assert "Traceback" not in run.text and "Building DAG" not in run.text


def test_a_browser_finds_nothing_broken_in_the_report(first):
    assert report_faults(first[0].root / RESULTS / "report") == []
