"""The forms of conditions and groups, in Python and in a model file, and their refusals."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from common import changed
from macrobeliefs.analysis.shocks.conditions import read_conditions
from macrobeliefs.api.model import Model
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.reader import parse_model
from variants import NKPC, NKPC_DATA

EQUATIONS, DATA = parse_model(NKPC), NKPC_DATA.iloc[-12:]
AHEAD = pd.period_range("2017Q1", periods=4, freq="Q")
PATH = [1.0, None, 2.0]


@pytest.mark.parametrize(
    "given",
    [
        {"paths": {"r": PATH}, "shocks": ["eta_r"]},
        {"r": np.array([1, np.nan, 2]), "controlled_varexo": "eta_r"},
        {"r": {"path": PATH, "shock": "eta_r"}},
        {"r": ({1: 1, "2017Q3": 2}, "eta_r")},
        {("r", "eta_r"): pd.Series([1, 2], [1, 3])},
        (pd.DataFrame({"r": PATH}), ["eta_r"]),
        (pd.DataFrame({"r": [2, 1]}, AHEAD[[2, 0]]), "eta_r"),
        (pd.DataFrame({"period": ["2017Q1", "2017Q3"], "r": [1, 2]}), "eta_r"),
        (pd.Series([1, 2], pd.to_datetime(["2017-03-31", "2017-07-01"]), name="r"), "eta_r"),
    ],
)
def test_forms_that_mean_the_same(given):
    read = read_conditions(given, EQUATIONS, AHEAD)
    assert (read.names, read.instruments) == (("r",), (("eta_r",),))
    np.testing.assert_array_equal(read.values[:, 0], [1, np.nan, 2])


def test_a_number_holds_throughout_and_years_are_dates():
    assert read_conditions({"r": 1}, EQUATIONS, AHEAD).values.tolist() == [[1]] * 4
    years = pd.period_range("2017", periods=3, freq="Y")
    assert read_conditions({"r": {2018: 5, 1: 4}}, EQUATIONS, years).values.tolist() == [[4], [5]]


def test_the_path_of_a_shock_adds_its_impulse_response():
    model = Model(EQUATIONS)
    usual, hit = (
        model.forecast(DATA, 4, conditions=x)["y"]["mean"] for x in ({}, {"eta_r": [0.3]})
    )
    assert (hit - usual).tolist() == approx(
        model.impulse_responses(horizon=3)["eta_r", "y"].tolist()
    )


@pytest.mark.parametrize(
    ("conditions", "cause"),
    [
        ({"r_ob": [1]}, "'r_ob' is not a variable or a shock of model. Did you mean 'r_obs'"),
        (({"r": [1]}, "eta"), "'eta' is not a shock"),
        ({"r": [1] * 5}, "'r' is fixed in period 5, but .* 2017Q1 to 2017Q4"),
        ({"r": {"2016Q4": 1}}, "fixed in period 2016Q4"),
        ({"r": {0: 1}}, "has the periods 1 to 4"),
        ({"r": {"2017-02": 1}}, "the periods are like 2017Q1"),
        ({"r": {1: 1, "2017Q1": 2}}, "fixed twice in 2017Q1"),
        ({"r": [np.inf]}, "not a finite number"),
        ({"r": "high"}, "not a finite number"),
        ([1, 2, 3], "must be a mapping"),
        ({"shocks": ["eta_r"]}, "no path is given"),
        ({"r": ([1], "eta_r"), "y": [1]}, "no shock is chosen for 'y'"),
        (({"u_y": [None, 1]}, "eta_r"), "in 2017Q2: 'eta_r' cannot move 'u_y' within the period"),
        (({"r": [1], "y": [1]}, "eta_r"), "'r' and 'y' are fixed, and only 'eta_r' may move"),
        ({"r": [1, 1], "r_obs": [2, 5]}, "in 2017Q2: .* 'r' and 'r_obs' only in fixed proportions"),
    ],
)
def test_conditions_are_refused_with_the_cause(conditions, cause):
    with pytest.raises(InputError, match=f"^conditions: .*{cause}"):
        Model(EQUATIONS).forecast(DATA, 4, conditions=conditions)


def test_other_refusals():
    model = Model(EQUATIONS)
    with pytest.raises(InputError, match="'eta_r' has a standard deviation of zero"):
        model.forecast(DATA, 2, {"eta_r": 0, "r_obs": 0.1}, ({"r": [1]}, "eta_r"))
    for call, cause in (
        (lambda: model.forecast(DATA, 0), "periods: must be a whole number"),
        (lambda: model.variance_shares(horizon=2.5), "horizon: must be a whole number"),
        (lambda: model.smooth(DATA, {"phi_pi": 0.1}), "at these parameter values"),
        (lambda: model.decompose(DATA, groups={"a": ["eta_x"]}), "'eta_x' is not a shock"),
        (lambda: model.decompose(DATA, groups={"a": "eta_r", "b": "eta_r"}), "would count twice"),
    ):
        with pytest.raises(InputError, match=cause):
            call()


def test_a_predetermined_variable_is_met_by_earlier_shocks_alone():
    text = changed(changed(NKPC, "u_y u_pi", "u_y u_pi old"), "r_obs = ", "old = r(-1); r_obs = ")
    model = Model(parse_model(text))
    assert model.forecast(DATA, 2, conditions={"old": {2: 3}})["r"].iloc[0].tolist() == approx(
        [3] * 6
    )
    with pytest.raises(InputError, match="in 2017Q1: the shocks cannot move 'old' by then"):
        model.forecast(DATA, 2, conditions={"old": [3]})


def test_the_block_of_groups_that_a_decomposition_names_is_read():
    tail = "shock_groups; a = eta_y; end; shock_groups(name=two); 'Not y' = eta_pi eta_r; end;"
    assert parse_model(NKPC + tail).shock_groups == {"a": ("eta_y",)}
    model = parse_model(NKPC + tail + "shock_decomposition(use_shock_groups=two) y;")
    assert model.shock_groups == {"Not y": ("eta_pi", "eta_r")}


@given(st.lists(st.floats(-1e3, 1e3), min_size=1, max_size=6), st.sampled_from([" ", ", "]))
def test_paths_in_a_file(values, gap):
    spans = gap.join(f"{2 * i + 1}:{2 * i + 2}" for i in range(len(values)))
    tail = (
        f"conditional_forecast_paths; var r; periods {spans}; values {gap.join(map(repr, values))};"
    )
    model = parse_model(f"{NKPC}{tail} end; conditional_forecast(controlled_varexo=(eta_r));")
    assert model.forecast_paths == {"r": dict(enumerate(np.repeat(values, 2), 1))}
    assert model.controlled_shocks == ("eta_r",) and not model.notices


@pytest.mark.parametrize(
    ("tail", "cause"),
    [
        ("shock_groups; a = eta; end;", "'eta' is not declared"),
        ("conditional_forecast_paths; var r; periods 1 2; values 1; end;", "as many values"),
        ("conditional_forecast_paths; var r; periods 1; values (kappa); end;", "is estimated"),
    ],
)
def test_a_block_that_cannot_be_read_does_not_stop_an_estimation(tail, cause):
    model = parse_model(NKPC + tail)
    (notice,) = model.notices
    assert (
        cause in notice
        and "is not applied" in notice
        and f"line {NKPC.count(chr(10)) + 1}" in notice
    )
    assert not model.shock_groups and not model.forecast_paths
