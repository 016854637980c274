"""Switching volatility and the drifting inflation target."""

import numpy as np
import pytest

import macrobeliefs as mb
from common import SMETS_WOUTERS, US_DATA
from forward_looking import NKPC, linear_model

SCALES = {"scale_eta_y": 2, "scale_eta_pi": 1.5, "scale_eta_r": 4}
CHANCES = {"p_to_turbulent": 0.05, "p_to_calm": 0.2}
TURBULENT = {"eta_y": 1.0, "eta_pi": 0.225, "eta_r": 1.2}


@pytest.fixture(scope="module")
def nkpc():
    return mb.load_model(NKPC)


@pytest.mark.parametrize("scheme", ["rational", "discounting", "horizons", "adaptive", "ar"])
def test_volatility_is_two_regimes_of_standard_deviations(nkpc, scheme):
    regimes = {"a": {"to": {"b": 0.05}}, "b": {"to": {"a": 0.2}, "parameters": TURBULENT}}
    expected = nkpc.under(scheme, regimes=regimes).log_likelihood(US_DATA)
    found = nkpc.under(scheme, volatility=True).log_likelihood(US_DATA, SCALES | CHANCES)
    assert found == pytest.approx(expected, abs=1e-8)


def test_with_other_regimes_the_chains_are_independent(nkpc):
    first, second = np.array([[0.9, 0.1], [0.3, 0.7]]), np.array([[0.95, 0.05], [0.2, 0.8]])
    chances = np.kron(second, first)
    regimes = {
        f"r{i}": {
            "to": {f"r{j}": chances[i, j] for j in range(4) if j != i},
            "expectations": ["rational", "adaptive"][i % 2],
            "parameters": TURBULENT if i > 1 else {},
        }
        for i in range(4)
    }
    expected = nkpc.under(regimes=regimes, adaptive={"gain": 0.5}).log_likelihood(US_DATA)
    values = SCALES | CHANCES | {"p_to_adaptive": 0.1, "p_to_rational": 0.3, "adaptive_gain": 0.5}
    found = nkpc.under("switching", volatility=True).log_likelihood(US_DATA, values)
    assert found == pytest.approx(expected, abs=1e-8)


def test_a_solver_of_its_own_agrees_with_the_switching_one(nkpc):
    rules = {"forecasts": {"y": "0.85*y(+1)", "pi": "0.85*pi(+1)"}}
    expected = nkpc.under(expectations="rules", rules=rules, volatility=True)
    found = nkpc.under("discounting", volatility=True, calibrate={"attention": 0.85})
    assert found.log_likelihood(US_DATA) == pytest.approx(
        expected.log_likelihood(US_DATA), abs=1e-7
    )


def test_a_drifting_target_is_the_rule_written_by_hand(nkpc, tmp_path):
    text = (
        NKPC.read_text()
        .replace("phi_pi*pi)", "phi_pi*(pi - aim))")
        .replace("u_y u_pi", "u_y u_pi aim")
    )
    text = text.replace("varexo", "varexo news").replace(
        "gap_obs =", "aim = 0.9*aim(-1) + news; gap_obs ="
    )
    (file := tmp_path / "m.mod").write_text(
        text.replace("shocks;", "shocks; var news; stderr 0.07;")
    )
    found = nkpc.under("target").log_likelihood(
        US_DATA, {"target_persistence": 0.9, "target_shock": 0.07}
    )
    assert found == pytest.approx(mb.load_model(file).log_likelihood(US_DATA), abs=1e-8)
    without = nkpc.under("target").log_likelihood(US_DATA, {"target_shock": 0})
    assert without == pytest.approx(nkpc.log_likelihood(US_DATA), abs=1e-8)


def test_the_policy_rule_is_found_or_asked_for(tmp_path):
    assert "target_shock" in mb.load_model(SMETS_WOUTERS).under("target").parameters
    model = linear_model(tmp_path, "a b c", "a = b + e; b = 0.5*a; c = a + b;")
    with pytest.raises(mb.InputError, match="policy rule is unknown"):
        model.under(expectations="target", target={"inflation": "a", "rule": "b"})
