"""Small files on which release 0.1.0 failed, each with the log likelihood from Dynare 5.3."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macrobeliefs.storage.files import read_json

HERE = Path(__file__).parent
with (HERE / "expected.csv").open() as stream:
    CASES = {row["case"]: row for row in csv.DictReader(stream)}


@pytest.mark.parametrize("name", CASES)
def test_a_case(name, command, monkeypatch):
    monkeypatch.chdir(HERE / name)
    case = CASES[name]
    outcome = command(*case["command"].split())
    if case["log_likelihood"]:
        assert outcome.status == 0, outcome.err
        found = pd.read_csv(io.StringIO(outcome.out))["log_likelihood"].item()
        digits = len(case["log_likelihood"].partition(".")[2])
        assert found == pytest.approx(float(case["log_likelihood"]), abs=max(10**-digits, 1e-5))
    else:
        assert outcome.status == 1 and f"'{case['or_refusal_naming']}'" in outcome.err


@pytest.mark.parametrize(
    ("name", "option"),
    [
        ("endogenous_prior_unnamed", "endogenous_prior"),
        ("restriction_on_responses", "irf_calibration"),
        ("options_set_in_matlab", "first_obs, presample"),
    ],
)
def test_with_data_given_the_options_left_out_are_named(name, option, command, caplog):
    outcome = command("loglik", HERE / name / "m.mod", HERE / name / "d.csv")
    assert outcome.status == 0 and f"Options not applied: {option}." in outcome.err + caplog.text


def test_an_unbounded_prior(command, caplog, monkeypatch, tmp_path):
    """By quadrature the log marginal data density is -45.706, and Laplace's in logits -46.09."""
    monkeypatch.chdir(HERE / "beta_prior_asymptote")
    flags = "--out", tmp_path, "--forecasts", 0, "--effort", "draft"
    outcome = command("estimate", "m.mod", "d.csv", *flags)
    assert "line 12: the prior of 'rho' is unbounded" in outcome.err + caplog.text
    found = pd.read_csv(tmp_path / "mdd.csv", index_col="method")["log_mdd"]
    y, rho = pd.read_csv("d.csv")["y"].to_numpy(), np.linspace(1e-5, 0.5, 50_000)
    squares = (1 - rho**2) * y[0] ** 2 + ((y[1:] - rho[:, None] * y[:-1]) ** 2).sum(axis=1)
    in_logits = np.log(1 - rho**2) / 2 - 2 * squares + 0.156 * np.log(rho) + 0.884 * np.log1p(-rho)
    mode = read_json(tmp_path / "mode.json")["parameters"]["rho"]
    assert mode == pytest.approx(rho[in_logits.argmax()], rel=0.02)
    assert found[["bridge", "laplace"]].tolist() == pytest.approx([-45.706, -46.09], abs=0.05)
