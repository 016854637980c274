"""Kalman learning, equilibria, anchors and heuristics, against an independent program's values."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import macrobeliefs as mb
import plain_learners as plain
from common import US_DATA, changed
from forward_looking import NKPC, linear_model, under
from macrobeliefs.errors import InputError
from macrobeliefs.failures import NO_EQUILIBRIUM
from macrobeliefs.schemes import all_presets
from variants import NKPC as NKPC_TEXT
from variants import NKPC_DATA, likelihood_of, value_at

MIXTURE = {
    "variables": ["pi"],
    "rules": ["naive", "rational"],
    "shares": {"rational": 0.7},
    "persistence": 0.9,
    "switching": False,
    "rational_agents": "consistent",
}
# Responses of y to eta_r and of pi to eta_pi at horizons 0, 1 and 4, and the log likelihood
REFERENCE = [
    ("anchor", {"variables": ["pi"], "gain": 0.1},
     [-0.368512, -0.625719, -0.729532, 0.280406, 0.285500, 0.183548], -363.0059),
    ("heuristics", MIXTURE,
     [-0.309329, -0.524240, -0.689438, 0.232595, 0.235751, 0.173799], -356.3251),
    ("equilibrium", {},
     [-0.097967, -0.174907, -0.302206, 0.149890, 0.160186, 0.147889], -480.9921),
]  # fmt: skip
SERIES = np.array([0.5, 0.9, 1.4, 1.1, 0.3, -0.2, 0.1, 0.6])
# With a forecast that moves nothing, and these dynamics
PASSIVE = "x = {} + 0.5*e; q = x(+1);"


@pytest.fixture(scope="module")
def nkpc():
    return mb.load_model(NKPC)


def built(model, periods=0):
    return model._at({}, model._blank(periods))


def taught(model, states):
    """The beliefs after agents have seen the state go through these rows."""
    likelihood, point = built(model)
    onward = likelihood.onward(point, 1)
    for before, state in pairwise(states):
        onward.advance(before[None], state[None])
    return onward.minds


def paths_of(model, **columns):
    likelihood, point = model._at({}, pd.DataFrame(columns))
    return likelihood.paths(point)


@pytest.mark.parametrize(("scheme", "keys", "responses", "likelihood"), REFERENCE)
def test_the_reference_example(nkpc, scheme, keys, responses, likelihood):
    model = under(nkpc, scheme, **keys)
    found = model.impulse_responses().loc[[0, 1, 4]]
    np.testing.assert_allclose([*found["eta_r", "y"], *found["eta_pi", "pi"]], responses, atol=1e-6)
    assert model.log_likelihood(US_DATA) == pytest.approx(likelihood, abs=1e-4)


def test_the_presets(nkpc):
    presets = all_presets(nkpc._equations, NKPC_DATA)
    further = {
        "anchor": {"anchor_gain"},
        "equilibrium": set(),
        "kalman": {"belief_persistence"},
        "heuristics": {"switching_intensity", "switching_memory"},
        "autocorrelation": {"autocorrelation_gain"},
        "endogenous_gain": {"anchor_gain", "anchor_threshold"},
    }
    for name, parameters in further.items():
        model = nkpc.under(name)
        assert set(model.parameters.index) - set(nkpc.parameters.index) == parameters
        assert presets[name].on_request == (name != "anchor")
        assert set(model._variant.scheme.replaced_leads(model._varied)) == {"y", "pi"}
        assert np.isfinite(model.log_likelihood(model.simulate(20)))


def test_kalman_updates_on_a_short_series(tmp_path):
    model = linear_model(tmp_path, "x q", PASSIVE.format("0.6*x(-1) + 0.2*x(-2)"))
    states = np.column_stack([SERIES[1:], SERIES[:-1]])
    reverted = taught(under(model, "kalman", persistence=0.97), states).coefficients[0, 0]
    np.testing.assert_allclose(reverted, [0.012691, 0.676048, 0.090280], atol=1e-6)
    usual = np.array([0, 0.6, 0.2])
    unreverted = usual + (reverted - usual) / 0.97
    np.testing.assert_allclose(unreverted, [0.013083, 0.678400, 0.086887], atol=1e-6)


def test_kalman_learning_of_constant_coefficients_is_a_bayesian_regression(tmp_path):
    model = linear_model(tmp_path, "x q", PASSIVE.format("0.6*x(-1)"))
    keys = {"lags": 1, "persistence": 1, "first_variance": 0.4, "drift_variance": 0}
    found = taught(under(model, "kalman", **keys), SERIES[:, None]).coefficients[0, 0]
    z, prior = np.column_stack([np.ones(7), SERIES[:-1]]), np.diag([1, 0.25 / 0.64]) / 0.4
    expected = np.linalg.solve(prior + z.T @ z, prior @ [0, 0.6] + z.T @ SERIES[1:])
    np.testing.assert_allclose(found, expected, atol=1e-10)


def test_the_kalman_gain_of_a_constant_settles(tmp_path):
    model = linear_model(tmp_path, "x q", "x = 0.5*e; q = x(+1);")
    model = under(model, "kalman", rule="var", regressors=[], persistence=1)
    surprised = taught(model, np.append(np.zeros(200), 1)[:, None])
    assert surprised.coefficients[0, 0, 0] == pytest.approx(0.053293, abs=1e-6)


def test_a_kalman_update_that_would_explode_is_skipped():
    keys = "kalman: {persistence: 1, drift_variance: 1, rule: var, timing: lagged}"
    likelihood = likelihood_of(NKPC_TEXT, f"expectations: kalman\n{keys}", NKPC_DATA)
    trace, laws = likelihood.trace(likelihood.start), likelihood.laws_in_force(likelihood.start)
    assert (np.diff(trace.coefficients, axis=0).any(axis=(1, 2)) == (trace.refused == 0)).all()
    roots = np.linalg.eigvals(laws[:, 0, likelihood.program.lagged, 1:-3])
    assert trace.refused.any() and abs(roots).max() < 1


def slopes(model, *names):
    likelihood, point = built(model, 1)
    return [likelihood.paths(point)[f"belief.{x}.{x}(-1)"][0] for x in names]


def test_behavioural_equilibria(nkpc, tmp_path):
    found = slopes(nkpc.under("equilibrium"), "y", "pi")
    np.testing.assert_allclose(found, [0.961753, 0.971956], atol=1e-6)
    equations = (
        "y = y(+1) - (r - pi(+1)) + u; pi = 0.99*pi(+1) + 0.04*y + v; r = 1.5*pi + 0.5*y;"
        "u = 0.5*u(-1) + e; v = 0.5*v(-1) + 0.5*f;"
    )
    model = linear_model(tmp_path, "y pi r u v", equations, "e f", "y")
    found = slopes(model.under("equilibrium"), "y", "pi")
    np.testing.assert_allclose(found, [0.899893, 0.959167], atol=1e-6)


@pytest.mark.parametrize("variables", [["y", "pi"], ["pi"]])
def test_in_equilibrium_beliefs_are_the_autocorrelations_over_both_regimes(variables):
    """A long lead is the rule iterated, and a lead that is left alone is consistent."""
    text = changed(NKPC_TEXT, "pi(+1))/tau", "pi(+2))/tau")
    keys = f"expectations: equilibrium\nequilibrium: {{variables: {variables}}}\n"
    more = "volatility: {scales: {eta_pi: 4}, to_turbulent: 0.1, to_calm: 0.3}"
    likelihood = likelihood_of(text, keys + more, NKPC_DATA[:2])
    calm, turbulent = likelihood.laws(likelihood.start).values()
    M = calm.transition @ np.eye(len(calm.impact))[likelihood.program.lagged]
    noise = 0.75 * calm.impact @ calm.impact.T + 0.25 * turbulent.impact @ turbulent.impact.T
    V = plain.solve_discrete_lyapunov(M, noise)
    beta = np.diag(M @ V)[:2] / np.diag(V)[:2]
    found = likelihood.paths(likelihood.start)["belief.pi.pi(-1)"][0]
    assert found == pytest.approx(beta[1], abs=1e-10)
    unit = np.eye(len(M))
    output = beta[0] ** 2 * unit[0] if "y" in variables else (M @ M)[0]
    demand = 0.6 * unit[0] + 0.4 * output - (M[2] - beta[1] ** 3 * unit[1]) / 3 + M[3]
    np.testing.assert_allclose(M[0], demand, atol=1e-10)


def test_beliefs_that_make_the_economy_explode_are_no_equilibrium(tmp_path):
    model = linear_model(tmp_path, "x", "x = 0.7*x(-1) + 0.6*x(+1) + e;", observables="x")
    likelihood, point = built(model.under("equilibrium"), 3)
    assert likelihood.evaluate(point[None])[1][0] == NO_EQUILIBRIUM
    with pytest.raises(InputError, match="no equilibrium"):
        model.under("equilibrium").solve()


@pytest.mark.parametrize("more", ["", "volatility: true"])
def test_learning_without_a_gain_stays_in_equilibrium(more):
    fixed, learning = (
        likelihood_of(NKPC_TEXT, f"expectations: equilibrium\nequilibrium: {x}\n{more}", NKPC_DATA)
        for x in ("{variables: [pi]}", "{variables: [pi], learning: true, gain: 0}")
    )
    assert value_at(learning) == pytest.approx(value_at(fixed), abs=1e-8)


def test_learning_of_autocorrelations_on_a_short_series(tmp_path):
    model = linear_model(tmp_path, "x q", "x = 0.5*x(-1) + sqrt(0.75)*e; q = x(+1);")
    minds = taught(under(model, "equilibrium", learning=True, gain=0.1), SERIES[:, None])
    found = [*minds.coefficients[0, 0, :2], minds.moments[0, 0, 0]]
    np.testing.assert_allclose(found, [0.277339, 0.556739, 0.709358], atol=1e-6)


def test_the_anchor_feeds_on_itself(nkpc):
    law = under(nkpc, "anchor", variables=["pi"], gain=0.1).solve()["pi(anchor)(-1)"]
    np.testing.assert_allclose(law[["pi", "pi(anchor)"]], [0.863991, 0.986399], atol=1e-6)


def test_a_threshold_of_zero_is_a_constant_gain():
    """From a known state, since a constant gain otherwise starts with an uncertain anchor."""
    text = changed(NKPC_TEXT, "pi(+1))/tau", "pi(+3))/tau")
    more = "initial_variance: 0\nsurveys: {poll: {variable: pi_obs, horizon: [1, 40]}}"
    data = NKPC_DATA[:40].assign(poll=0.7)
    constant, switching = (
        likelihood_of(text, f"expectations: anchor\nanchor: {{gain: 0.1, {keys}}}\n{more}", data)
        for keys in ("", "switch: sharp, threshold: 0")
    )
    assert value_at(switching) == pytest.approx(value_at(constant), abs=1e-8)
    anchors = (x.paths(x.start)["belief.pi.1"] for x in (constant, switching))
    np.testing.assert_allclose(*anchors, atol=1e-10)


def test_an_endogenous_gain_on_a_short_series(tmp_path):
    model = linear_model(tmp_path, "pi", "pi = 0.9*pi(+1) + e;", observables="pi")
    keys = {"switch": "sharp", "gain": 0.145, "threshold": 0.01, "first_gain": 1 / 20}
    anchors = np.array([0, 0.047619, 0.092857, 0.135932, 0.278961, 0.274916])
    paths = paths_of(under(model, "anchor", **keys), pi=0.9 * anchors[:-1] + [1, 1, 1, 1, 0])
    np.testing.assert_allclose(paths["gain.pi"], [1 / 21, 1 / 22, 1 / 23, 0.145, 0.145])
    np.testing.assert_allclose(paths["belief.pi.1"], anchors[1:], atol=1e-6)


def test_heuristic_switching_on_a_short_series(tmp_path):
    model = linear_model(tmp_path, "pi", "pi = 0.9*pi(+1) + e;", observables="pi")
    model = under(model, "heuristics", rules=["target", "naive"], memory=0.6, intensity=2)
    series = np.array([1, 1.45, 1.6525, 1.284123, 1.059901, 0.846067])
    paths = paths_of(model.under(initial_variance=0), pi=series)
    expected = [0.5, 0.5, 0.863421, 0.917099, 0.886945]
    np.testing.assert_allclose(paths["share.pi.naive"][:-1], expected, atol=1e-6)
    np.testing.assert_allclose(series - paths["predicted.pi"], [1, 1, 1, 0, 0, 0], atol=2e-6)


@pytest.mark.parametrize("keys", [{"intensity": 0}, {"inertia": 1}])
def test_switching_that_cannot_move_is_a_fixed_mixture(nkpc, keys):
    fixed = under(nkpc, "heuristics", switching=False).log_likelihood(US_DATA)
    assert under(nkpc, "heuristics", **keys).log_likelihood(US_DATA) == pytest.approx(
        fixed, abs=1e-8
    )


def test_a_consistent_mixture_is_the_same_as_written_rules(nkpc):
    keys = {"rules": ["target", "trend", "rational"], "extrapolation": 0.3, "persistence": 1}
    mixture = under(nkpc, "heuristics", **MIXTURE | keys)
    rule = "0.7*pi(+1) + 0.15*(1.3*pi(-1) - 0.3*pi(-2))"
    written = under(nkpc, "rules", forecasts={"pi": rule}).log_likelihood(US_DATA)
    assert mixture.log_likelihood(US_DATA) == pytest.approx(written, abs=1e-8)
