"""The six names of `macrobeliefs` do what they did in 0.1.0."""

import inspect
from functools import cache, reduce

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

import macrobeliefs as mb
from release_0_1 import cases
from release_0_1.checks import assert_holds, assert_same_posterior
from release_0_1.tools import SMALL_DATA, SMALL_MODEL, recorded

POSITIONAL = inspect.Parameter.POSITIONAL_OR_KEYWORD


@cache
def fit_of(name):
    return cases.small_model(name).estimate(SMALL_DATA, effort="draft", settings=cases.SHORT)


def test_the_names():
    assert {"load_model", "Model", "Fit", "estimate", "compare", "InputError"} <= set(mb.__all__)
    assert isinstance(mb.load_model(str(SMALL_MODEL)), mb.Model)
    assert isinstance(mb.__version__, str)


@pytest.mark.parametrize("name", recorded("signatures"))
def test_old_calls_mean_the_same(name):
    signature = inspect.signature(reduce(getattr, name.split("."), mb))
    now, old = signature.parameters, recorded("signatures")[name]
    for position, (argument, kind, *default) in enumerate(old):
        if kind == "VAR_KEYWORD":
            continue  # the calls in other tests cover these keys
        if kind == POSITIONAL.name:
            assert (list(now)[position], now[argument].kind) == (argument, POSITIONAL)
        assert argument in now
        if default:
            assert [now[argument].default] == default
    signature.bind(**{a: None for a, kind, *default in old if not default and "VAR" not in kind})


@pytest.mark.parametrize("name", cases.MODELS)
def test_parameters_solution_responses_and_likelihood(release, name):
    assert_holds(cases.exact_numbers(release, name), recorded("models")[name], 1e-6)


def test_the_shapes_of_solutions_and_responses():
    model = cases.small_model("rational")
    responses = model.impulse_responses()
    assert responses.index.tolist() == list(range(21))
    assert responses.columns.names == ["shock", "variable"]
    assert responses["e_x"].loc[0, "x"] == model.solve().loc["x", "e_x"] == approx(0.6)
    assert cases.small_model("switching").solve().index.names[0] == "regime"


@pytest.mark.parametrize("name", cases.SMALL_MODELS)
def test_simulated_moments(name):
    found = cases.simulated_moments(cases.small_model(name), seed=100)
    over_seeds = recorded("simulations")[name]
    for moment, mean in over_seeds["mean"].items():
        assert found[moment] == approx(mean, abs=5.5 * over_seeds["std"][moment]), moment


def test_a_simulation_follows_its_seed_and_start():
    model = cases.small_model("rational")
    data = model.simulate(3, seed=5, start="1990-02")
    assert data.index.astype(str).tolist() == ["1990-02", "1990-03", "1990-04"]
    assert list(data) == ["pi_obs", "x_obs"]
    assert data.equals(model.simulate(3, seed=5, start="1990-02"))
    assert not data.equals(model.simulate(3, seed=6, start="1990-02"))
    assert model.log_likelihood(data) == approx(model.log_likelihood(data.reset_index(drop=True)))


@pytest.mark.parametrize("name", cases.SMALL_MODELS)
def test_a_saved_estimate(name, tmp_path):
    fit_of(name).save(tmp_path / "saved")
    assert_same_posterior(tmp_path / "saved", recorded("posteriors")[name])


def test_the_members_of_a_fit():
    fit, old = fit_of("rational"), recorded("posteriors")["rational"]
    columns = old["columns"]
    assert isinstance(fit, mb.Fit)
    assert fit.mode.to_dict() == approx(old["mode"], abs=0.005)
    assert set(columns["summary.csv"]) <= {fit.summary.index.name, *fit.summary}
    assert fit.summary.index.tolist() == fit.mode.index.tolist()
    draws = np.asarray(fit.draws.posterior["kappa"])
    assert len(draws) == 2 and draws.mean() == approx(fit.summary.loc["kappa", "mean"])
    assert fit.draws.sample_stats["lp"].shape == draws.shape
    assert fit.log_mdd == fit.mdd.loc["bridge", "log_mdd"]
    assert set(old["mdd"]) <= set(fit.mdd.index)
    assert fit.converged in (True, False)
    assert isinstance(fit.warnings, list) and all(isinstance(x, str) for x in fit.warnings)
    assert set(columns["paths.csv"]) - {"period"} <= set(fit.paths)
    assert set(columns["impulse_responses.csv"]) <= set(fit.impulse_responses)
    at_mode = cases.small_model("rational").log_likelihood(SMALL_DATA, fit.mode)
    assert fit.paths["log_density"].sum() == approx(at_mode, abs=1e-5)


def test_the_same_seed_gives_the_same_estimate():
    model, data = cases.small_model("rational"), pd.read_csv(SMALL_DATA)
    again = model.estimate(data, effort="draft", seed=1, settings=cases.SHORT)
    pd.testing.assert_frame_equal(again.summary, fit_of("rational").summary)


@pytest.mark.parametrize("optimiser", ["cma", "annealing"])
def test_the_other_optimisers(optimiser):
    search = {"optimiser": optimiser, "starts": 0, "hops": 0, "generations": 10}
    settings = cases.SHORT | {"search": search}
    fit = cases.small_model("rational").estimate(SMALL_DATA, effort="draft", settings=settings)
    assert fit.mode.to_dict() == approx(recorded("posteriors")["rational"]["mode"], abs=0.005)


@pytest.mark.parametrize(
    ("name", "kind", "options"),
    [
        ("rational", "priors_and_posteriors", {"parameters": ["kappa"]}),
        ("rational", "traces", {"parameters": ["kappa"]}),
        ("rational", "recursive_means", {"parameters": ["kappa"]}),
        ("rational", "gelman_rubin", {"parameters": ["kappa"]}),
        ("rational", "data", {"unit": "Value"}),
        (
            "rational",
            "impulse_responses",
            {"variables": ["pi"], "shocks": ["e_x"], "horizon": 4, "bands": False},
        ),
        ("rational", "predictions", {"variables": ["pi_obs"], "since": "2010Q1"}),
        ("switching", "regimes", {"regime": "adaptive", "variables": ["pi_obs"], "unit": "Value"}),
        ("ar", "beliefs", {"variable": "pi_obs"}),
    ],
)
def test_plots(name, kind, options):
    figure = fit_of(name).plot(kind, **options)
    assert isinstance(figure, Figure) and any(panel.has_data() for panel in figure.axes)


@pytest.mark.parametrize("sampler", cases.SAMPLERS)
def test_a_likelihood_of_ones_own(sampler, tmp_path):
    fit = cases.own_fit(cases.SHORT, sampler)
    fit.save(str(tmp_path))
    assert_same_posterior(tmp_path, recorded("posteriors")["own"])
    with pytest.raises(mb.InputError):
        _ = fit.paths


@pytest.mark.parametrize(
    "call",
    [
        lambda model: mb.load_model(SMALL_MODEL.with_name("absent.mod")),
        lambda model: model.under("no_such_scheme"),
        lambda model: model.under(no_such_key=1),
        lambda model: model.solve({"no_such_parameter": 1}),
        lambda model: model.simulate(0),
        lambda model: model.log_likelihood(pd.read_csv(SMALL_DATA).drop(columns="x_obs")),
        lambda model: model.estimate(SMALL_DATA, effort="no_such_effort"),
        lambda model: model.estimate(SMALL_DATA, settings={"chains": {"no_such_key": 1}}),
        lambda model: mb.estimate(lambda: 0, {}),
        lambda model: fit_of("rational").plot("no_such_kind"),
    ],
)
def test_bad_input(call):
    with pytest.raises(mb.InputError):
        call(mb.load_model(SMALL_MODEL))


def test_save_leaves_a_folder_in_use_alone(tmp_path):
    (tmp_path / "mine.txt").touch()
    with pytest.raises(mb.InputError):
        fit_of("rational").save(tmp_path)
