"""Over a posterior: a `Fit`, its stored model, the commands, and a study's exhibits."""

import io
import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import macrobeliefs as mb
from common import GROWTH, REFERENCE, SMALLEST_SETTINGS
from macrobeliefs.estimation.run import run_on_data
from macrobeliefs.estimation.stored_model import load_model, store_model
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.model.stored import model_from_json, model_to_json
from macrobeliefs.model.structure import build_structure, compile_program, first_order, value_vector
from macrobeliefs.workflow.exhibits import StudyResults, check_exhibits, exhibit_maker
from macrobeliefs.workflow.planning.config import Config
from macrobeliefs.workflow.planning.study import read_study
from macrobeliefs.workflow.tasks.shocks import shock_tasks
from release_0_1.tools import unpack
from variants import shipped

ECONOMY = REFERENCE / "shocks" / "economy.mod"
STUDY = """
title: Shocks
model: economy
observables: {dy: A, pie_obs: B, r_obs: C}
sample: {start: 2000Q1, end: 2003Q4}
variants:
  worse: {calibrate: {kappa: 3}}
  worst: {calibrate: {kappa: 3, e_r: 0.01}}
  best:
  var: {method: bvar}
tables:
  shares: {kind: variance_shares, title: Shares, variants: [best], horizons: [4, null]}
figures:
  bars: {kind: decomposition, title: B, variants: [worse, worst, best], leading: true, start: 2001}
  fan: {kind: fan_chart, title: Fan, variants: [best], conditions: {r_obs: [2, 2], shocks: e_r}}
  shocks: {kind: smoothed, title: Shocks, variants: [best], shocks: [e_r]}
"""


@pytest.fixture(scope="module")
def model():
    return mb.load_model(ECONOMY, {"version": '"prefilter"'})


@pytest.fixture(scope="module")
def folder(model, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fit")
    model.estimate(effort="draft", settings=SMALLEST_SETTINGS).save(folder)
    return folder


def test_a_stored_fit_averages_what_the_model_gives_at_each_draw(model, folder):
    fit = mb.load_fit(folder)
    draws = [{"rho": rho} for (rho,) in spaced_draws(folder / "posterior.nc", 3)]
    for ours, each in (
        (fit.smooth(draws=3), [model.smooth(None, x) for x in draws]),
        (fit.decompose(draws=3), [model.decompose(None, x) for x in draws]),
        (fit.variance_shares(4, draws=3), [model.variance_shares(x, 4) for x in draws]),
    ):
        assert ours.xs("mean", axis=1, level="statistic").columns.equals(each[0].columns)
        for statistic, expected in (("mean", np.mean), ("median", np.median)):
            found = ours.xs(statistic, axis=1, level="statistic").to_numpy()
            assert found == approx(expected(each, axis=0), abs=1e-10)
    ours, each = fit.forecast(2, draws=3)["dy"], [model.forecast(None, 2, x)["dy"] for x in draws]
    assert ours["mean"].to_numpy() == approx(np.mean(each, axis=0)[:, 0], abs=1e-10)
    assert ours.to_numpy() == approx(np.mean(each, axis=0), abs=0.1)


def test_a_fit_of_learning_keeps_the_first_beliefs_of_its_estimation(tmp_path):
    data = mb.load_model(ECONOMY).smooth(None)[["dy", "pie_obs", "r_obs"]]
    learning = mb.load_model(ECONOMY).under("ar")
    learning.estimate(data, effort="draft", settings=SMALLEST_SETTINGS).save(tmp_path)
    (tmp_path / "posterior.nc").unlink()  # which leaves the mode
    fit = mb.load_fit(tmp_path)
    assert fit.smooth()["g"]["mean"].to_numpy() == approx(fit.paths["state.g"], abs=1e-6)
    assert "beliefs" in fit.decompose(data.iloc[:9], variables=["y"])["y"]["mean"]


def test_figures_of_a_fit_draw_its_numbers(folder):
    fit = mb.load_fit(folder)
    (panel,) = fit.plot("decomposition", variables=["r_obs"], draws=3).axes
    heights = [
        [np.diff(x.vertices[:2, 1])[0] for x in own.get_paths()] for own in panel.collections
    ]
    line = next(line for line in panel.lines if line.get_label() == "Data").get_ydata()
    assert np.sum(heights, axis=0)[np.isfinite(line)] == approx(line[np.isfinite(line)])
    fan = fit.plot("fan_chart", periods=2, conditions={"r_obs": 7}, draws=3).numbers
    assert fan.query("variable == 'r_obs'")["q05"].tolist() == approx([7, 7])
    with pytest.raises(mb.InputError, match="Did you mean 'periods'"):
        fit.plot("fan_chart", period=2)


def test_a_folder_without_its_model_is_refused(folder, tmp_path):
    with pytest.raises(mb.InputError, match=r"earlier releases.*Estimate"):
        mb.load_fit(unpack("fits", tmp_path / "old") / "ar").decompose()
    stored = json.loads((shutil.copytree(folder, tmp_path / "new") / "model.json").read_text())
    for change, cause in (({"format": 2}, "newer macrobeliefs"), ({"model": {}}, "is damaged")):
        (tmp_path / "new" / "model.json").write_text(json.dumps(stored | change))
        with pytest.raises(mb.InputError, match=cause):
            mb.load_fit(tmp_path / "new").smooth()


@pytest.mark.parametrize("text", [GROWTH + "initval; k = 0.2; c = 0.4; end;", ECONOMY.read_text()])
def test_a_model_survives_json(text):
    def structure(model):
        model = first_order(model)
        return build_structure(compile_program(model), value_vector(model, {"rho": 0.31}))[0]

    stored = json.dumps(model_to_json(model := parse_model(text)), allow_nan=False)
    opened = model_from_json(json.loads(stored))
    assert all(map(np.array_equal, structure(opened), structure(model)))
    assert (opened.forecast_paths, opened.options.start) == (model.forecast_paths, "stationary")


def test_a_timeline_is_stored_with_its_variant(tmp_path):
    estimations = shipped("structural_change").estimations.values()
    estimation = next(e for e in estimations if e.variant.timeline and e.variant.timeline.beliefs)
    store_model(replace(estimation, folder=tmp_path, parent=None))
    assert load_model(tmp_path / "model.json").variant.timeline == estimation.variant.timeline


def test_the_commands(command, folder, tmp_path):
    def table(*arguments):
        outcome = command(*arguments)
        assert outcome.status == 0, outcome.err
        return pd.read_csv(io.StringIO(outcome.out))

    model, point = mb.load_model(ECONOMY), tmp_path / "point.csv"
    point.write_text("kappa\n0.3\n")
    smoothed = table("smooth", ECONOMY, "--at", point).set_index("period")
    assert smoothed.to_numpy() == approx(model.smooth(None, {"kappa": 0.3}).to_numpy())
    options = ["--group", "Two=e_g,e_pie", "--variable", "y", "--plot", tmp_path / "bars.png"]
    parts = table("decompose", ECONOMY, "--scheme", "ar", *options)
    assert list(parts)[2:] == ["Two", "e_r", "e_slow", "initial", "constant", "beliefs"]
    assert (tmp_path / "bars.png").exists()
    shares = table("variance-shares", folder, "--horizon", 2, "--draws", 3).query("variable == 'y'")
    expected = mb.load_fit(folder).variance_shares(2, draws=3).loc["y"].to_numpy()
    assert shares.iloc[:, 2:].to_numpy().ravel() == approx(expected)
    for text in (
        "r_obs\n1\nNaN\n2\n",
        "horizon,r_obs\n1,1\n3,2\n",
        "date,r_obs\n1904Q1,1\n1904Q3,2\n",
    ):
        point.write_text(text)
        fixed = table("forecast", ECONOMY, "--conditions", point, "--shock", "e_r")
        assert fixed.equals(table("forecast", ECONOMY, "--fix", "r_obs=1,,2", "--shock", "e_r"))
    assert fixed.query("variable == 'r_obs'")["q95"].iloc[[0, 2]].tolist() == approx([1, 2])
    for arguments, cause in (
        (["forecast", ECONOMY, "--fix", "g=1", "--shock", "e_r"], "'e_r' cannot move 'g'"),
        (["smooth", folder, "--scheme", "ar"], "has its own scheme"),
        (["decompose", ECONOMY, "--variable", "pi"], "Did you mean 'pie'"),
    ):
        refused = command(*arguments)
        assert refused.status == 1 and cause in refused.err


def study_in(folder, text):
    for part in ("studies", "models"):
        (folder / part).mkdir(exist_ok=True)
    shutil.copy(ECONOMY, folder / "models")
    (folder / "studies" / "s.yaml").write_text(text)
    config = Config(studies=["s"], effort="draft", settings=SMALLEST_SETTINGS)
    check_exhibits(study := read_study("s", config, folder, folder / "results"))
    return study


def test_one_task_computes_what_the_exhibits_of_a_study_ask_for(tmp_path, rng):
    study = study_in(tmp_path, STUDY)
    data = mb.load_model(ECONOMY).smooth(None)[["dy", "pie_obs", "r_obs"]]
    for estimation in study.estimations.values():
        run_on_data(estimation, data.set_axis(study.variants["best"].sample.periods))
    (task,) = shock_tasks(study)
    assert all(file.exists() for file in task.inputs)
    task.function(list(task.inputs), list(task.outputs), rng, **task.arguments)
    results, made = StudyResults.of(study), {}
    for part in ("tables", "figures"):
        for name in getattr(study.spec, part):
            results.begin(name)
            made[name] = exhibit_maker(study, part, name)(results)
            assert "not converged" in results.stamp()
    bars, fit = made["bars"].numbers, mb.load_fit(study.folder / "best")
    assert list(bars["variant"].unique()) == ["worse", "best"] and bars["period"][0] == "2001Q1"
    drawn = bars.query("variant == 'best' and variable == 'dy'")["e_pie"]
    assert drawn.tolist() == approx(
        fit.decompose(draws=10)["dy"]["mean"]["e_pie"].iloc[4:].tolist()
    )
    assert made["fan"].numbers.query("variable == 'r_obs'")["q95"].tolist()[:2] == approx([2, 2])
    assert len(made["shocks"].axes) == 1
    shares = 100 * fit.variance_shares(draws=10)["mean"].loc["dy"]
    assert made["shares"].frame.iloc[1].tolist() == ["best", "dy", "long run", *shares.round()]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("shocks: e_r}", "shocks: e}", "line 15: conditions: 'e' is not a shock"),
        ("start: 2001}", "start: 2010}", "line 14: 'start' and 'end' leave nothing"),
        (
            "[best], horizons",
            "[var], horizons",
            "line 12: 'variance_shares' needs an estimated model",
        ),
    ],
)
def test_a_wrong_exhibit_is_refused_before_any_estimation(tmp_path, old, new, cause):
    with pytest.raises(mb.InputError, match=cause):
        shock_tasks(study_in(tmp_path, STUDY.replace(old, new)))
