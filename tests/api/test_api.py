"""The Python interface, against closed forms and the reference values."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import macrobeliefs as mb
from common import REFERENCE, SMALLEST_SETTINGS, US_DATA
from variants import NKPC_DATA

FORWARD = """\
var x u; varexo e; parameters a rho c;
a = 0.5; rho = 0.8; c = 1;
model(linear); x = c + a*x(+1) + u; u = rho*u(-1) + e; end;
shocks; var e; stderr 2; end;
estimated_params; rho, 0.8, beta_pdf, 0.5, 0.2; end;
varobs x;
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "forward.mod").write_text(FORWARD)
    return mb.load_model(tmp_path / "forward.mod")


def test_the_public_names():
    assert mb.__all__ == [
        "Fit",
        "InputError",
        "Model",
        "compare",
        "estimate",
        "load_fit",
        "load_model",
    ]
    assert all(callable(getattr(mb, name)) for name in mb.__all__)
    assert not hasattr(mb, "nothing")


@pytest.mark.parametrize("scheme", ["rational", "msv"])
def test_the_solution_and_its_responses_have_their_closed_form(model, scheme):
    """Agents with the right rule start from the right beliefs."""
    model, given = model.under(scheme), {"a": 0.25, "rho": 0.5}
    slope = 1 / (1 - 0.25 * 0.5)
    row = model.solve(given).loc["x", ["constant", "u(-1)", "e"]]
    np.testing.assert_allclose(row, [1 / 0.75, 0.5 * slope, 2 * slope], atol=1e-7)
    responses = model.impulse_responses(given, horizon=5)["e", "x"]
    np.testing.assert_allclose(responses, 2 * slope * 0.5 ** np.arange(6), atol=1e-7)


def test_regimes_head_the_rows(model):
    assert model.under("switching").solve().index.unique("regime").tolist() == [
        "rational",
        "adaptive",
    ]


def test_a_simulation_has_the_moments_of_the_model(model):
    data = model.simulate(3000, seed=3, start="1950-01")
    assert str(data.index[1]) == "1950-02"
    assert data["x"].mean() == pytest.approx(2, abs=0.9)
    assert data["x"].std() == pytest.approx(2 / 0.6 / 0.6, rel=0.1)
    pd.testing.assert_frame_equal(data, model.simulate(3000, seed=3, start="1950-01"))


@pytest.mark.parametrize(
    "data",
    [
        US_DATA,
        NKPC_DATA,
        NKPC_DATA[::-1],
        NKPC_DATA.reset_index(),
        NKPC_DATA.reset_index(drop=True),
        NKPC_DATA.set_axis(pd.date_range("1966", periods=204, freq="QS")),
    ],
)
def test_the_likelihood_is_dynare_s_however_the_data_are_indexed(data):
    point = pd.read_csv(REFERENCE / "nkpc_points.csv").iloc[1]
    value = mb.load_model(REFERENCE / "nkpc.mod").log_likelihood(
        data, point.drop(["log_likelihood", "log_prior"])
    )
    assert value == pytest.approx(point["log_likelihood"], abs=1e-6)


def test_a_rule_of_one_s_own_can_rebuild_the_built_in_schemes(model):
    data, start = model.simulate(50), {"initial_variance": 1.0}
    rules = {"forecasts": {"x": "z"}, "variables": {"z": "z(-1) + g*(x - z(-1))"}}
    own = model.under(expectations="rules", rules=rules, calibrate={"g": 0.3}, **start)
    built_in = model.under(expectations="adaptive", adaptive={"gain": 0.3}, **start)
    assert own.log_likelihood(data) == pytest.approx(built_in.log_likelihood(data), abs=1e-8)
    damped = model.under(expectations="rules", rules={"forecasts": {"x": "x(+1)/2"}})
    assert damped.log_likelihood(data) == pytest.approx(model.log_likelihood(data, {"a": 0.25}))


def test_a_fit_has_tables_draws_and_figures(model, tmp_path):
    learning = model.under("ar")
    fit = learning.estimate(learning.simulate(60), effort="draft", settings=SMALLEST_SETTINGS)
    assert list(fit.summary.index) == list(fit.mode.index) == ["rho", "learning_gain"]
    assert fit.draws.posterior["rho"].mean() == pytest.approx(fit.summary.loc["rho", "mean"])
    assert "belief.x.x(-1)" in fit.paths and str(fit.paths.index[0]) == "2000Q1"
    assert not fit.converged and "not converged" in fit.warnings[0] and "Draft" in repr(fit)
    for kind in ("priors_and_posteriors", "beliefs", "impulse_responses"):
        assert fit.plot(kind).artists[0].get_text().startswith("Draft")
    fit.save(tmp_path / "fit")
    assert (tmp_path / "fit" / "mdd.csv").exists()
    with pytest.raises(mb.InputError, match="is in use"):
        fit.save(tmp_path / "fit")


def test_a_likelihood_of_one_s_own_gets_its_exact_density():
    data = np.array([0.3, 1.9, 1.2, 0.4])
    fit = mb.estimate(
        lambda mean: -0.5 * np.sum((data - mean) ** 2 + np.log(2 * np.pi)),
        {"mean": {"shape": "normal", "mean": 0, "sd": 2}},
        effort="draft",
    )
    exact = stats.multivariate_normal(cov=np.eye(4) + 4).logpdf(data)
    assert fit.log_mdd == pytest.approx(exact, abs=0.02)
    assert fit.mode["mean"] == pytest.approx(data.sum() / 4.25, abs=1e-4)
    with pytest.raises(mb.InputError, match="has no 'paths'"):
        _ = fit.paths


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: m.under("adaptiv"), "Did you mean 'adaptive'?"),
        (lambda m: m.under(prior={}), "Did you mean 'priors'?"),
        (lambda m: m.solve({"rh": 1}), "Did you mean 'rho'?"),
        (lambda m: m.solve({"a": 2}), "indeterminacy"),
        (lambda m: m.log_likelihood(NKPC_DATA), "data: "),
        (lambda m: m.estimate(m.simulate(20), effort="high"), "is not draft"),
        (lambda m: m.under(expectations="rules", rules={"forecasts": {"u": "0"}}), "has no lead"),
        (lambda m: m.under(expectations="rules", rules={"forecasts": {"x": "w*x"}}), "'w' is not"),
        (lambda m: mb.estimate(abs, {"x": {"shape": "beta", "mean": 2, "sd": 1}}), "priors: 'x'"),
    ],
)
def test_bad_input_is_named(model, call, cause):
    with pytest.raises(mb.InputError) as refusal:
        call(model)
    assert cause in str(refusal.value)
