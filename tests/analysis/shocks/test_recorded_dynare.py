"""Dynare's smoother, decompositions and forecasts, as tests/reference/shocks/record.py got them."""

import json

import numpy as np
import pandas as pd
import pytest

import macrobeliefs as mb
from common import REFERENCE

FOLDER = REFERENCE / "shocks"
RECORDED = json.loads((FOLDER / "dynare.json").read_text())
SHOCKS = ["e_g", "e_pie", "e_r", "e_slow"]


def model_of(version):
    return mb.load_model(FOLDER / "economy.mod", {"version": f'"{version}"'})


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours, np.array(theirs, dtype=float), rtol=0, atol=1e-7)


@pytest.mark.parametrize("version", RECORDED)
def test_smoothed_variables_and_shocks(version):
    expected = pd.DataFrame(RECORDED[version]["smooth"] | RECORDED[version]["shocks"])
    ours = model_of(version).smooth(None)
    assert set(ours) == set(expected)
    assert_same(ours, expected[ours.columns])


@pytest.mark.parametrize("version", RECORDED)
def test_decompositions(version):
    model, expected = model_of(version), np.array(RECORDED[version]["decomposition"])
    ours, grouped, smoothed = (
        model.decompose(None, groups={}),
        model.decompose(None),
        model.smooth(None),
    )
    for name, theirs in zip(ours.columns.unique("variable"), expected, strict=True):
        assert list(ours[name]) == [*SHOCKS, "initial", "constant"]
        assert_same(ours[name].iloc[:, :5], theirs[:5].T)
        assert_same(ours[name].sum(axis=1), smoothed[name])
        assert list(grouped[name])[:3] == ["Demand and policy", "e_pie", "e_slow"]
        assert_same(grouped[name]["Demand and policy"], theirs[0] + theirs[2])


@pytest.mark.parametrize("version", ["plain", "diffuse", "loglinear"])
def test_variance_shares(version):
    model, by_horizon = model_of(version), np.array(RECORDED[version]["shares_by_horizon"], float)
    assert list(model.variance_shares()) == SHOCKS
    assert_same(model.variance_shares(horizon=1), by_horizon[:, 0])
    assert_same(model.variance_shares(horizon=4), by_horizon[:, 1])
    assert_same(model.variance_shares(), RECORDED[version]["shares"])


@pytest.mark.parametrize("version", [x for x in RECORDED if "conditional" in RECORDED[x]])
def test_forecasts_with_and_without_the_conditions_of_the_file(version):
    model, recorded = model_of(version), RECORDED[version]
    for kind, conditions in (("unconditional", {}), ("conditional", None)):
        ours = model.forecast(None, 6, conditions=conditions).xs("mean", axis=1, level="statistic")
        for name, path in recorded[kind].items():
            assert_same(ours[name], path[1:])
    for name, path in recorded["controlled"].items():
        assert_same(ours[name].iloc[:4], path)
