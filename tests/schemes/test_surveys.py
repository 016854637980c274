"""Each scheme's own forecast, as a survey records it."""

import numpy as np
import pandas as pd
import pytest

import macrobeliefs as mb
from common import US_DATA
from forward_looking import NKPC, SCALAR, linear_model, under

SCHEMES = {
    "rational": {},
    "discounting": {"attention": 0.85},
    "diagnostic": {"diagnosticity": 0.5},
    "sticky": {"update_share": 0.45},
    "horizons": {"planning": 0.5, "value_gain": 0.13},
    "adaptive": {"gain": 0.3},
}


@pytest.fixture(scope="module")
def nkpc():
    return mb.load_model(NKPC)


def surveyed(model, scheme, keys=None, **survey):
    return under(model, scheme, **(keys or SCHEMES[scheme])).under(surveys={"poll": survey})


@pytest.mark.parametrize(
    ("scheme", "forecast"),
    [
        ("rational", 0.261274),
        ("discounting", 0.157389),
        ("diagnostic", 0.630888),
        ("sticky", 0.06309),
    ],
)
def test_the_forecast_on_impact(nkpc, scheme, forecast):
    model = surveyed(nkpc, scheme, variable="pi_obs", scale=4)
    assert model.impulse_responses()["eta_pi", "poll"][0] / 4 == pytest.approx(forecast, abs=1e-6)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_survey_is_the_forecast_that_moves_prices(nkpc, scheme):
    found = surveyed(nkpc, scheme, variable="pi_obs").impulse_responses()["eta_y"]
    implied = (found["pi"] - 0.5 * found["pi"].shift(fill_value=0) - 0.01 * found["y"]) / 0.495
    np.testing.assert_allclose(found["poll"], implied, atol=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_survey_without_values_leaves_the_likelihood_alone(nkpc, scheme):
    data = pd.read_csv(US_DATA, index_col=0)[:40].assign(poll=np.nan)
    for variable in ("pi_obs", "r_obs"):
        likelihood, point = surveyed(nkpc, scheme, variable=variable, horizon=(1, 4))._at({}, data)
        expected = under(nkpc, scheme, **SCHEMES[scheme]).log_likelihood(data.drop(columns="poll"))
        assert likelihood.evaluate(point[None])[0][0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [0.8, 0.64]),
        ({"dating": "lagged"}, [0, 0.64]),
        ({"dating": "shifted"}, [0, 0.8]),
        ({"horizon": (1, 2), "scale": 4}, [2.88, 2.304]),
    ],
)
def test_datings_and_averages(tmp_path, keys, expected):
    model = linear_model(tmp_path, "x", "x = 1 + 0.8*x(-1) + e;", observables="x")
    model = surveyed(model, "rational", variable="x", bias=0.5, **keys)
    np.testing.assert_allclose(model.impulse_responses()["e", "poll"][:2], expected, atol=1e-12)
    at_rest = model.simulate(3, {"e": 0, "poll": 0})
    np.testing.assert_allclose(at_rest["poll"], 5 * keys.get("scale", 1) + 0.5)


def test_a_measurement_error_adds_a_normal_density(tmp_path):
    model = linear_model(tmp_path, "x", "x = 0.8*x(-1) + e;", observables="x")
    both = surveyed(model, "rational", variable="x")
    data = both.simulate(20, {"poll": 0.3})
    errors = (data["poll"] - 0.8 * data["x"]) / 0.3
    expected = model.log_likelihood(data) - (errors**2 / 2 + np.log(0.3 * np.sqrt(2 * np.pi))).sum()
    assert both.log_likelihood(data, {"poll": 0.3}) == pytest.approx(expected, abs=1e-9)


def test_a_shock_to_expectations_moves_the_economy(tmp_path):
    model = linear_model(tmp_path, "pi u seen", SCALAR + "seen = 4*pi + 2;", observables="seen")
    model = surveyed(model, "rational", variable="seen", error="shock")
    found = model.impulse_responses({"poll_shock": 1})["poll_shock"]
    np.testing.assert_allclose(found[["poll", "pi"]][:2], [[1, 0.9 / 4], [0, 0]], atol=1e-12)


def test_those_who_forecast_levels_imply_a_forecast_of_growth(tmp_path):
    model = linear_model(
        tmp_path, "pi u change", SCALAR + "change = pi - pi(-1);", observables="change"
    )
    found = surveyed(model, "adaptive", variable="change").impulse_responses()["e"]
    np.testing.assert_allclose(found["poll"], found["pi(e)"] - found["pi"], atol=1e-12)


def population_slope(model, scheme, keys, variable, horizon):
    """Of forecast errors on revisions, from the responses of two surveys."""
    polls = {f"poll{n}": {"variable": variable, "horizon": horizon + n} for n in (0, 1)}
    found = under(model, scheme, **keys).under(surveys=polls).impulse_responses(horizon=400)
    now, later, outcome = (found.xs(x, axis=1, level=1) for x in (*polls, variable))
    revisions, errors = now - later.shift(fill_value=0), outcome.shift(-horizon, fill_value=0) - now
    return (revisions * errors).sum().sum() / (revisions**2).sum().sum()


@pytest.mark.parametrize(
    ("scheme", "more", "slope"),
    [
        ("rational", {}, 0),
        ("sticky", {}, 1.222222),
        ("discounting", {}, 0.731465),
        ("diagnostic", {}, -0.312303),
        ("sticky", {"diagnosticity": 0.5}, 0.516347),
    ],
)
def test_the_regression_of_coibion_and_gorodnichenko(nkpc, scheme, more, slope):
    found = population_slope(nkpc, scheme, SCHEMES[scheme] | more, "pi", 3)
    assert found == pytest.approx(slope, abs=2e-6)


def test_that_regression_for_a_diagnostic_autoregression(tmp_path):
    model = linear_model(tmp_path, "x q", "x = 0.8*x(-1) + e; q = x(+1);")
    found = population_slope(model, "diagnostic", SCHEMES["diagnostic"], "x", 1)
    assert found == pytest.approx(-0.311203, abs=1e-6)


@pytest.mark.parametrize(
    ("surveys", "cause"),
    [
        ({"poll": {"variable": "pie"}}, "Did you mean 'pi'"),
        ({"kappa": {"variable": "pi"}}, "already a name"),
        ({"poll": {"variable": "r_obs", "error": "shock"}}, "needs one forecast to move"),
        ({"poll": {"variable": "pi", "horizon": (4, 1)}}, "horizons must rise"),
    ],
)
def test_refusals(nkpc, surveys, cause):
    with pytest.raises(mb.InputError, match=cause):
        nkpc.under(surveys=surveys)
