"""`compare`, from a wheel that is installed outside the checkout. It runs once, briefly."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from browser import report_faults
from common import ROOT, SMALLEST_SETTINGS
from processes import LIKE_WINDOWS, environment

pytestmark = pytest.mark.xdist_group("compare")

MODEL = """\
var x u; varexo e; parameters slope rho;
slope = 0.5; rho = 0.5;
model(linear);
x = slope*x(+1) + 0.2*x(-1) + u;
u = rho*u(-1) + e;
end;
shocks; var e; stderr 1; end;
estimated_params;
rho, beta_pdf, 0.5, 0.2;
stderr e, inv_gamma_pdf, 1, 1;
end;
varobs x;
"""
TAG = "" if sys.platform == "win32" else "<b>"  # which no file name can have there
NAME = f"={TAG}$x_{{1}}$ & 'y' é; touch hacked.mod"
OUT = "résultats $(touch hacked) {x} 'y'"
SCHEMES = ["rational", "adaptive", "switching", "ar", "var", "msv", "bvar"]
SCHEMES += ["discounting", "horizons", "diagnostic", "anchor"]
CONTROLS = ["volatility", "switching_volatility"]
STUDY_FILE = "config/studies/comparison.yaml"
OPTIONS = ["--effort", "draft", "--forecasts", "1", "--settings", json.dumps(SMALLEST_SETTINGS)]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs a program of a new environment, which has the wheel and borrows all else from this one.

    Its path has a space and an accent, and it imitates Windows. Each scheme's mode search gets a
    process of its own, which shows that the scheme's jobs can be sent to one.
    """
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    venv.create(base := folder / "José María", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": base})
    scripts, site = Path(paths["scripts"]), Path(paths["purelib"])
    python = shutil.which("python", path=scripts)
    install = [
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
    ]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True)
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"), "locale")

    def run(cwd, program, *arguments):
        start = [scripts / program] if program == "macrobeliefs" else [python, "-m", program]
        variables = environment(spawned=["mode"]) | LIKE_WINDOWS
        options = {"cwd": cwd, "env": variables, "capture_output": True, "encoding": "cp1252"}
        return subprocess.run([*start, *arguments], **options)

    for file in ("shipped/Snakefile", "py.typed"):
        assert (site / "macrobeliefs" / file).exists()
    return run


def compare(installed, folder, *options):
    return installed(
        folder, "macrobeliefs", "compare", NAME, "data.csv", "--out", OUT, *OPTIONS, *options
    )


@pytest.fixture(scope="module")
def first(installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    (folder / NAME).write_text(MODEL)
    values = np.random.default_rng(0).standard_normal(40).cumsum() / 3
    periods = pd.period_range("2000Q1", periods=40, name="date")
    pd.Series(values, periods, name="x").to_csv(folder / "data.csv")
    done = compare(installed, folder, "--cores", "2")
    assert done.returncode == 0, done.stderr
    return folder, done


def test_every_scheme_is_ranked_in_the_terminal_and_in_a_file(first):
    folder, done = first
    ranking = pd.read_csv(folder / OUT / "ranking.csv")
    assert list(ranking)[:3] == ["variant", "log_mdd", "standard_error"]
    schemes = ranking[~ranking["variant"].isin(CONTROLS)]
    assert sorted(schemes["variant"]) == sorted(SCHEMES)
    leader = schemes["variant"][schemes["variant"] != "bvar"].iloc[0]
    assert len(ranking) - len(schemes) == len(CONTROLS) * (leader == "switching")
    assert ranking["log_mdd"].is_monotonic_decreasing and schemes["forecast_score"].notna().all()
    odds = np.exp(ranking["log_mdd"] - ranking["log_mdd"].max())
    np.testing.assert_allclose(ranking["probability"], odds / odds.sum())
    assert re.findall(r"^ *(\w+) +-\d", done.stdout, re.MULTILINE) == list(ranking["variant"])
    assert done.stdout.startswith("Draft") and ranking["status"].str.startswith("Draft").all()
    assert "have not converged" in done.stdout and "cannot be compared" not in done.stdout


def test_progress_comes_as_plain_lines_and_files_have_plain_newlines(first):
    folder, done = first
    line = r"^\[\d+ of \d+\] rational: chains, about \d+ \w+ left$"
    assert re.search(line, done.stderr, re.MULTILINE) and "\x1b" not in done.stderr
    tables = list((folder / OUT).rglob("*.csv"))
    assert tables and [file for file in tables if b"\r" in file.read_bytes()] == []


def test_the_report_is_whole_and_a_file_name_stays_text(first):
    report = first[0] / OUT / "results" / "draft" / "report"
    page = (report / "comparison.html").read_text("utf-8")
    for part in (
        "ranking.csv",
        "warnings.csv",
        "beliefs_msv.png",
        "regimes.png",
        escape(TAG) + "$x_",
    ):
        assert part in page
    assert not list(first[0].rglob("hacked*"))
    assert report_faults(report) == []


def test_an_edited_study_is_kept_and_schemes_that_fail_leave_the_rest(installed, first, tmp_path):
    folder = shutil.copytree(first[0], tmp_path / "copy")
    study = folder / OUT / STUDY_FILE
    added = """
  unstable: {priors: {rho: {shape: uniform, low: 2, high: 3, start: 2.5}}, forecasts: null}
  child: {start_from: unstable, forecasts: null}
  refused: {expectations: rules, rules: {forecasts: {x: x(-1) * u}}}
  overflowing:
    observables: {x: "join(x, 1e200 * x, '1909Q3')"}
    sample: {start: 1900Q3, end: 1909Q2}
  bvar:
"""
    edited = (
        study.read_text("utf-8")
        .replace("\n  bvar:\n", added)
        .replace("  forecast_accuracy:", "  #")
    )
    study.write_text(edited, "utf-8")
    estimate = folder / OUT / "results/draft/comparison/rational/mdd.csv"
    before = estimate.stat().st_mtime_ns
    chosen = ["--variants", "rational,unstable", "--variants", "child,refused,overflowing"]
    done = compare(installed, folder, *chosen)
    assert done.returncode == 0, done.stderr
    assert study.read_text("utf-8") == edited and "your edits are kept" in done.stderr
    assert estimate.stat().st_mtime_ns == before
    ranking = pd.read_csv(folder / OUT / "ranking.csv", index_col="variant")
    assert sorted(ranking["log_mdd"].dropna().index) == ["overflowing", "rational"]
    assert ranking["forecast_score"].dropna().index.tolist() == ["rational"]
    page = (folder / OUT / "results/draft/report/comparison.html").read_text("utf-8")
    causes = {"unstable": "no likelihood", "child": "it starts from", "refused": "is nonlinear"}
    causes["overflowing"] = "Its forecasts failed"
    assert "densities cannot be compared" in page
    for name, cause in causes.items():
        assert cause in ranking.loc[name, "warnings"] and cause in page


def test_init_gives_a_project_that_runs(installed, tmp_path):
    assert installed(tmp_path, "macrobeliefs", "init", "mine").returncode == 0
    target = "results/draft/us_zlb_nkpc/rational/mode.json"
    config = ["--config", "effort=draft", f"settings={json.dumps(SMALLEST_SETTINGS)}"]
    done = installed(tmp_path / "mine", "snakemake", target, "--cores", "2", *config)
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "mine" / target).read_text())["log_posterior"] > -1000
