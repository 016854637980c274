"""Config keys, study files and targets of 0.1.0, in a project that this release's `init` wrote."""

import json
import shutil

import pytest

from release_0_1 import cases
from release_0_1.tools import jobs, macrobeliefs, outputs, recorded, snakemake

RULES = {"all", "data", "transform", "mode", "proposal", "chains", "summary", "index"}
RULES |= {"forecast_samples", "forecasts", "outlook"}
RULES |= {f"{study}_{part}" for study in cases.STUDIES for part in ("tables", "figures", "page")}


@pytest.fixture
def project(tmp_path, release):
    """A new project, with 0.1.0's config laid over its own."""
    macrobeliefs("init", tmp_path).succeeded()
    shutil.copytree(release / "config", tmp_path / "config", dirs_exist_ok=True)
    cases.add_every_key(tmp_path)
    return tmp_path


def test_init_writes_the_studies_models_and_data(tmp_path, release):
    macrobeliefs("init", tmp_path).succeeded()
    kept = ["Snakefile", "config/*.yaml", "config/*/*.*", "examples/*.csv", "data/*/*.csv"]
    kept += ["profiles/default/*", "workflow/profiles/slurm/*"]
    for file in (file for pattern in kept for file in release.glob(pattern)):
        assert (tmp_path / file.relative_to(release)).is_file()
    (tmp_path / "Snakefile").write_text("# mine\n")
    assert macrobeliefs("init", tmp_path).status == 1
    assert (tmp_path / "Snakefile").read_text() == "# mine\n"


def test_every_study_plans_the_same_rules_and_files(project):
    plan = snakemake(project, "--set-resources", "chains:mem_mb=4321", *cases.EVERY_STUDY)
    assert set(jobs(plan)) >= RULES
    assert "mem_mb=4321" in jobs(plan)["chains"]
    expected = {f"{place}/{x}" for place, names in recorded("targets").items() for x in names}
    assert expected - outputs(plan) == set()


def test_every_config_key_with_targets_by_name_and_by_file(project):
    config = {
        "effort": "paper",
        "seed": 2,
        "studies": "every_key",
        "variants": "rational,learning,regimes,adaptive,bvar",
        "failed": json.dumps({"rules": "a cause"}),
        "failed_forecasts": json.dumps({"regimes": "a cause"}),
        "data": "real",
        "data_dir": "mine",
        "vintage": "latest",
        "results": "elsewhere",
        "settings": json.dumps({"chains": {"count": 3}}),
    }
    place = "elsewhere/paper/every_key"
    arguments = ["every_key", f"{place}/rational/mode.json", "--dry-run"]
    arguments += ["--forcerun", "mode", "--until", "proposal"]
    plan = snakemake(project, *arguments, "--config", *(f"{k}={v}" for k, v in config.items()))
    assert {"transform", "mode", "proposal"} <= set(jobs(plan))
    assert not {"chains", "summary"} & set(jobs(plan))
    assert f"{place}/learning/mode.json" in outputs(plan)
    assert f"{place}/kim/mode.json" not in outputs(plan)
