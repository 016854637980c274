import json
from typing import get_args

import numpy as np
import pandas as pd
import pytest

from common import AUTOREGRESSION, REFERENCE, SMALLEST_SETTINGS, US_DATA
from macrobeliefs.cli import options
from macrobeliefs.inference.netcdf import load_draws
from macrobeliefs.inference.samplers import sampler_names
from macrobeliefs.inference.settings import Effort


@pytest.fixture
def estimate(command, tmp_path, monkeypatch, rng):
    """Run `estimate` briefly on an autoregression and a table without dates."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.mod").write_text(AUTOREGRESSION)
    pd.DataFrame({"y": rng.standard_normal(30)}).to_csv("d.csv", index=False)
    brief = ["--settings", json.dumps(SMALLEST_SETTINGS)]
    return lambda *more: command("estimate", "m.mod", "d.csv", "--out", "out", *brief, *more)


def test_the_three_equation_model_at_default_settings(command, tmp_path):
    files = REFERENCE / "nkpc.mod", US_DATA
    assert command("estimate", *files, "--out", tmp_path, "--forecasts", 0).status == 0

    modes = json.loads((tmp_path / "mode.json").read_text())["modes"]
    known = pd.read_csv(REFERENCE / "nkpc_modes.csv")["log_posterior"]
    np.testing.assert_allclose([m["log_posterior"] for m in modes[:2]], known[:2], atol=1e-3)
    error = (pd.read_csv(tmp_path / "mdd.csv", index_col="method")["log_mdd"] + 364.41).abs()
    assert error["bridge"] < 0.1
    assert error[["mhm", "chib_jeliazkov", "reciprocal_importance"]].max() < 0.3
    summary = pd.read_csv(tmp_path / "summary.csv", index_col="parameter")
    expected = pd.read_csv(REFERENCE / "nkpc_posterior.csv", index_col="parameter")
    assert ((summary["mean"] - expected["mean"]).abs() < 0.15 * expected["sd"]).all()
    assert summary["converged"].all()


@pytest.mark.parametrize("sampler", sampler_names())
def test_it_writes_all_the_files_of_a_variant(estimate, tmp_path, sampler):
    outcome, out = estimate("--sampler", sampler, "--effort", "draft"), tmp_path / "out"
    assert outcome.status == 0
    assert outcome.out.startswith("Draft: short runs. Chains not converged")
    mode = json.loads((out / "mode.json").read_text())
    assert mode["log_posterior"] == pytest.approx(mode["log_likelihood"] + mode["log_prior"])
    assert list(load_draws(out / "posterior.nc")) == list(mode["parameters"]) == ["rho", "mu", "e"]
    headers = {
        "paths.csv": "period,",
        "summary.csv": "parameter,mean,sd,q05,q95,r_hat,ess_bulk,",
        "mdd.csv": "method,log_mdd,standard_error,",
        "forecasts.csv": "period,variable,actual,mean,q05,q95,log_score,",
        "impulse_responses.csv": "regime,horizon,variable,shock,",
    }
    for file, header in headers.items():
        assert (out / file).read_text().startswith(header)
    forecasts, data = pd.read_csv(out / "forecasts.csv"), pd.read_csv("d.csv")
    assert forecasts["period"].tolist() == list(range(23, 31))
    np.testing.assert_allclose(forecasts["actual"], data["y"][-8:])


def test_a_seed_fixes_the_numbers(estimate):
    first, again, other = (estimate("--seed", seed, "--forecasts", 0).out for seed in (3, 3, 4))
    assert first == again != other


def test_a_second_run_leaves_nothing_of_the_first(estimate, tmp_path):
    estimate("--forecasts", 1)
    assert (tmp_path / "out" / "forecasts.csv").exists()
    estimate("--forecasts", 0)
    assert not (tmp_path / "out" / "forecasts.csv").exists()


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--settings", "{chains: {draw: 5}}"], "'chains.draw' is not a known key. Did you mean"),
        (["--settings", "{chains: "], "--settings: write keys with values"),
        (["--forecasts", 30], "--forecasts can be 29 at most"),
        (["--presample", 30], "leaves none to count"),
        (["--sampler", "gibbs"], "'gibbs' is not one of"),
        (["--initial-variance", "inf"], "inf is not"),
        (["--out", "m.mod"], "cannot be written"),
    ],
)
def test_bad_options_are_refused_before_any_work(estimate, tmp_path, more, message):
    outcome = estimate(*more)
    assert outcome.status != 0
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


def test_the_data_are_never_overwritten(command, tmp_path):
    data = tmp_path / "observables.csv"
    data.write_text("y,other\n1,2\n")
    outcome = command("estimate", REFERENCE / "nkpc.mod", data, "--out", tmp_path)
    assert "would be overwritten" in outcome.err


def test_the_choices_offered_are_those_of_the_library():
    assert tuple(options.Effort) == get_args(Effort)
