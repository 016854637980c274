"""Folders that 0.1.0 wrote go on working, as they are or by a migration that keeps edits."""

import json
import shutil

import pandas as pd
import pytest
import yaml
from pytest import approx

import macrobeliefs as mb
from release_0_1 import cases
from release_0_1.checks import assert_same_posterior, assert_same_ranking
from release_0_1.tools import (
    SMALL_DATA,
    SMALL_MODEL,
    edit,
    files_in,
    jobs,
    macrobeliefs,
    recorded,
    snakemake,
    unpack,
)

RESOURCES = "workflow/profiles/slurm/resources.yaml"
COMPARISON = "results/draft/comparison"
ADDED_RULE = """

rule mine:
    input:
        f"{VARIANT}/mode.json",
    output:
        f"{VARIANT}/mine.json",
    run:
        import shutil

        shutil.copy(input[0], output[0])
"""
ONE_CLIMB = {"search": {"starts": 0, "hops": 0, "steps": 5, "curvature": "scores"}}


def edit_project(folder, study, old, new):
    edit(folder / f"config/studies/{study}.yaml", old, new)
    edit(folder / RESOURCES, "mode: [15, 1500]", "mode: [17, 1234]")
    with (folder / "Snakefile").open("a", encoding="utf-8") as file:
        file.write(ADDED_RULE)


def assert_edits_survive(folder, study, new):
    assert new in (folder / f"config/studies/{study}.yaml").read_text("utf-8")
    assert yaml.safe_load((folder / RESOURCES).read_text("utf-8"))["draft"]["mode"] == [17, 1234]
    assert ADDED_RULE.strip() in (folder / "Snakefile").read_text("utf-8")


def config(settings, *more):
    return ["--config", "effort=draft", f"settings={json.dumps(settings)}", *more]


def ranking_in(folder):
    return pd.read_csv(folder / "ranking.csv", index_col="variant")


def log_posterior(file):
    return json.loads(file.read_text("utf-8"))["log_posterior"]


def test_snakemake_in_an_init_folder(old_folder, release):
    folder, variant = old_folder("init"), "results/draft/us_zlb_nkpc/rational"
    snakemake(folder, f"{variant}/mode.json", *config(ONE_CLIMB)).succeeded()
    files = (folder / variant / "observables.csv", release / "examples/us_data.csv")
    found, expected = (pd.read_csv(file, index_col="period") for file in files)
    pd.testing.assert_frame_equal(found, expected, atol=1e-4)  # the example has fewer digits
    mode = json.loads((folder / variant / "mode.json").read_text("utf-8"))
    at_mode = cases.us_model(release, "rational").log_likelihood(found, mode["parameters"])
    assert mode["log_likelihood"] == approx(at_mode, abs=1e-5)


def test_snakemake_in_an_edited_init_folder(old_folder):
    folder, variant = old_folder("init"), "results/draft/us_zlb_nkpc/rational"
    edit_project(folder, "us_zlb_nkpc", "start: 1966Q1", "start: 1990Q1")
    run = snakemake(folder, f"{variant}/mine.json", *config(ONE_CLIMB))
    assert "mem_mb=1234" in jobs(run)["mode"] and "runtime=17" in jobs(run)["mode"]
    assert log_posterior(folder / variant / "mine.json") > -1e6
    assert pd.read_csv(folder / variant / "observables.csv")["period"][0] == "1990Q1"
    assert_edits_survive(folder, "us_zlb_nkpc", "start: 1990Q1")


def test_snakemake_in_a_compare_folder(old_folder):
    """From the data to the report, so that every kind of job runs."""
    folder = old_folder("compare")
    old = ranking_in(folder)
    shutil.rmtree(folder / "results")
    snakemake(folder, *config(cases.SHORT, "variants=rational,bvar")).succeeded()
    table = pd.read_csv(folder / COMPARISON / "rational/mdd.csv", index_col="method")
    assert table.loc["bridge", "log_mdd"] == approx(old.loc["rational", "log_mdd"], abs=0.2)
    made = ["report/index.html", "report/comparison.html", "comparison/tables/ranking.csv"]
    made += [f"comparison/{variant}/forecasts.csv" for variant in ("rational", "bvar")]
    assert {*made, "comparison/figures/evidence.png"} <= files_in(folder / "results/draft")


def test_compare_in_a_compare_folder(old_folder):
    folder = old_folder("compare")
    old = ranking_in(folder)
    printed = macrobeliefs(*cases.compare_call(folder, "rational,bvar")).succeeded().out
    new = ranking_in(folder)
    assert "rational" in printed
    assert_same_ranking(new, old, ["rational", "bvar"])
    assert new["forecast_score"].tolist() == approx(old["forecast_score"][new.index], abs=0.3)


def test_snakemake_and_compare_in_an_edited_compare_folder(old_folder):
    folder, fixed = old_folder("compare"), "label: Rational\n    calibrate: {kappa: 0.3}"
    old = ranking_in(folder)
    edit_project(folder, "comparison", "label: Rational", fixed)
    run = snakemake(folder, f"{COMPARISON}/rational/mine.json", *config(cases.SHORT))
    assert "mem_mb=1234" in jobs(run)["mode"]
    mode = json.loads((folder / COMPARISON / "rational/mine.json").read_text("utf-8"))
    assert set(mode["parameters"]) == {"rho", "e_pi"}
    assert_edits_survive(folder, "comparison", fixed)

    macrobeliefs(*cases.compare_call(folder, "bvar")).succeeded()
    assert_same_ranking(ranking_in(folder), old, ["bvar"])
    assert_edits_survive(folder, "comparison", fixed)


def test_compare_in_a_new_folder(old_folder, tmp_path):
    old, out = old_folder("compare"), tmp_path / "new"
    options = {"cores": 1, "effort": "draft", "seed": 2, "forecasts": 0, "settings": cases.SHORT}
    ranking = mb.compare(SMALL_MODEL, SMALL_DATA, out, variants=["bvar"], **options)
    assert_same_ranking(ranking, ranking_in(old), ["bvar"])
    assert_same_ranking(ranking_in(out), ranking_in(old), ["bvar"])
    written = {"Snakefile", ".comparison.json", "snakemake.log", f"{COMPARISON}/bvar/summary.csv"}
    assert {*written, "results/draft/report/comparison.html"} <= files_in(out)
    study = yaml.safe_load((out / "config/studies/comparison.yaml").read_text("utf-8"))
    assert {*cases.SCHEMES, "bvar"} <= set(study["variants"])


@pytest.mark.parametrize("part", ["", "comparison", "comparison/ar"])
def test_diff_reads_the_results_of_a_workflow(old_folder, tmp_path, part):
    old = old_folder("compare") / "results/draft"
    new = unpack("compare", tmp_path / "new") / "results/draft"
    file = new / "comparison/ar/mode.json"
    mode = json.loads(file.read_text("utf-8"))
    mode["parameters"]["kappa"] = 0.9876
    file.write_text(json.dumps(mode), "utf-8")
    assert "0.9876" in macrobeliefs("diff", old / part, new / part).succeeded().out


def test_estimate_in_a_folder_of_estimate(old_folder, tmp_path):
    folder = old_folder("estimate")
    (folder / "notes.txt").write_text("mine")
    (folder / "mdd.csv").write_text("method,log_mdd,standard_error\nbridge,0,0\n")
    macrobeliefs(*cases.estimate_call(folder)).succeeded()
    assert_same_posterior(folder, recorded("posteriors")["command"])
    assert (folder / "notes.txt").read_text() == "mine"
    macrobeliefs("diff", unpack("estimate", tmp_path / "before"), folder).succeeded()


def test_estimate_in_a_folder_of_a_saved_fit(old_folder):
    folder = old_folder("fits") / "ar"
    macrobeliefs(*cases.estimate_call(folder)).succeeded()
    assert_same_posterior(folder, recorded("posteriors")["command"])


def test_a_killed_estimate_finishes(old_folder):
    """It may resume or start again."""
    folder = old_folder("killed")
    assert (folder / "checkpoints/estimate/state").exists()
    macrobeliefs(*cases.estimate_call(folder)).succeeded()
    assert_same_posterior(folder, recorded("posteriors")["command"])
    assert not (folder / "checkpoints/estimate/state").exists()
