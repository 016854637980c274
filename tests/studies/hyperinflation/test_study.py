"""The study as a user meets it: a new country, bad prices, bad options, and the real data."""

import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

from common import ROOT, shared
from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search
from macrobeliefs.studies.hyperinflation.estimation.likelihood import Hyperinflation
from macrobeliefs.studies.hyperinflation.model.economy import Economy
from macrobeliefs.studies.hyperinflation.options import Fixed, Simulation
from macrobeliefs.studies.hyperinflation.prices import gross_inflation, without_seasons
from macrobeliefs.workflow.jobs import figures, tables
from macrobeliefs.workflow.planning.plan import make_plan

STUDY = "hyperinflation"
MONTHS = pd.period_range("1980-01", "1994-12", freq="M", name="date")


@pytest.fixture
def prices(rng):
    economy = Economy.of(Simulation().model_dump(by_alias=True), 0.99, 0.01)
    return pd.Series(np.cumprod(economy.simulate(len(MONTHS), rng)), MONTHS, name="cpi")


def plan_for(root, prices, effort="draft", **keys):
    """The shipped study, with a user's own country in place of the five."""
    shutil.copytree(ROOT / "config", root / "config")
    shutil.rmtree(root / "config" / "published" / STUDY)
    write_text(root / "mine" / "prices.csv", prices.to_csv())
    file = root / "config" / "studies" / f"{STUDY}.yaml"
    study = yaml.safe_load(file.read_text("utf-8").replace("variant: peru", "variant: ruritania"))
    country = {"observables": {"prices": "cpi"}, "sample": {"start": "1980-01", "end": "1994-12"}}
    study |= {"series": {"cpi": {"source": "user"}}, "variants": {"ruritania": country | keys}}
    write_text(file, yaml.safe_dump(study))
    return make_plan({"studies": [STUDY], "effort": effort, "data_dir": root / "mine"}, root=root)


def test_a_new_country_gets_every_exhibit(tmp_path, prices, rng, monkeypatch):
    monkeypatch.setattr("macrobeliefs.studies.hyperinflation.tasks._PART", 12)  # so two parts
    starts = {"starts": {"draft": {"grid": 13, "perturbations": 2}}}
    plan = plan_for(tmp_path, prices, options=starts)
    study, folder = plan.studies[STUDY], plan.studies[STUDY].folder / "ruritania"
    write_text(folder / "observables.csv", plan.data[STUDY].samples["ruritania"].to_csv())
    for task in plan.tasks[STUDY]:
        task.function(list(task.inputs), list(task.outputs), rng, **task.arguments)
    tables.run(study)
    figures.run(study)

    mode, paths = read_json(folder / "mode.json"), pd.read_csv(folder / "paths.csv")
    assert (mode["first"], mode["last"], mode["starts"]) == ("1980-03", "1994-12", 15)
    assert paths["log_score"].sum() == pytest.approx(mode["log_likelihood"])
    worst = paths["actual"].idxmax()
    nearby = paths["escape"][abs(paths.index - worst) <= 12]
    assert mode["modes"][0]["largest_escape"] == pytest.approx(nearby.max())
    assert mode["modes"][0]["late_calm"] == pytest.approx(paths["low_low"].tail(60).mean())
    table = pd.read_csv(study.folder / "tables" / "table_1.csv").iloc[0]
    rival = read_json(folder / "fits.json")["fits"]["unadjusted.ar_2x2"]["log_likelihood"]
    assert table["Ours Hyperinflation model"] == pytest.approx(mode["log_likelihood"])
    assert table["Ours 2×2-state AR(2)"] == pytest.approx(rival - np.log(178) / 2)
    assert table["Ours Hyperinflation model"] > table["Ours 2×2-state AR(2)"]
    assert len(list((study.folder / "figures").glob("*.png"))) == len(study.spec.figures)


def test_the_effort_paper_has_300_starts_in_parallel_jobs_and_200_more(tmp_path, prices):
    *parts, fit = plan_for(tmp_path, prices, "paper").tasks[STUDY]
    assert [part.arguments["starts"] for part in parts] == [100, 100, 100]
    assert fit.arguments["starts"].perturbations == 200


def at(month, value):
    return lambda prices: prices.mask(prices.index == month, value)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (at("1985-06", 0), "cpi is 0 in 1985-06"),
        (at("1985-06", -3), "cpi is -3 in 1985-06"),
        (at("1985-06", np.nan), "lacks 1985-06"),
        (lambda p: p.drop(pd.Period("1985-06")), "lacks 1985-06"),
        (lambda p: p.round(2), "too coarsely rounded .* 1980-0. it moves in steps of 0.01"),
        (lambda p: p.round(2) * np.pi, "too coarsely rounded .* 1980-0."),
        (lambda p: p.mask(p.index < "1982-01", 1), "stays at 1 for a year from 1980-01"),
        (lambda p: p.mask(p.index >= "1990-01", 1000 * p), "fold in 1990-01"),
    ],
)
def test_bad_prices_are_named_with_their_month(tmp_path, prices, spoil, message):
    with pytest.raises(InputError, match=rf"hyperinflation.yaml, line \d+: .*{message}"):
        plan_for(tmp_path, spoil(prices))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"options": {"fixed": {"thetta": 1}}}, "Did you mean 'theta'"),
        ({"options": {"fixed": {"delta": 0}}}, "delta' cannot be 0"),
        ({"options": {"simulation": {"deficit_high": 0.2}}}, "has no steady state"),
        ({"observables": {"inflation": "cpi"}}, "needs one observable, 'prices'"),
        ({"sample": {"start": "1980-01", "end": "1981-12"}}, "60 months or more"),
        ({"sample": {"start": "1960Q1", "end": "1994Q4"}}, "60 months or more"),
    ],
)
def test_bad_config_is_named_with_its_line(tmp_path, prices, keys, message):
    with pytest.raises(InputError, match=rf"hyperinflation.yaml, line \d+: .*{message}"):
        plan_for(tmp_path, prices, **keys)


def test_seasons_are_removed_and_a_hyperinflation_is_not_taken_for_one(rng):
    plain = pd.Series(np.exp(rng.normal(0.02, 0.001, len(MONTHS))), MONTHS)
    plain["1990-08"] = 5
    seasonal = plain * np.exp(0.02 * np.sin(2 * np.pi * MONTHS.month.to_numpy() / 12))
    np.testing.assert_allclose(without_seasons(seasonal), plain, rtol=0.002)


def test_brazil_reaches_the_likelihood_of_an_independent_implementation(tmp_path, rng):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    plan = make_plan({"studies": [STUDY], "data_dir": shared("data/latin_america")}, root=tmp_path)
    inflation = gross_inflation(plan.data[STUDY].samples["brazil"]["prices"])
    modes = Search(Hyperinflation(inflation.to_numpy(), Fixed())).from_grid(20, rng)
    assert modes[0].log_likelihood == pytest.approx(777.0, abs=0.2)
