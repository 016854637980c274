"""What every scheme that revises beliefs must do, against plain twins and on awkward models."""

from functools import partial

import numpy as np
import pytest

import plain_learners as plain
from common import GROWTH, GROWTH_FORMULAS, SMETS_WOUTERS, changed
from macrobeliefs.errors import InputError
from variants import NKPC, NKPC_DATA, framed, likelihood_of, value_at

ALL_RULES = (
    "rules: [target, naive, trend, learner, rational], intensity: 0.8, memory: 0.6, inertia: 0.3, "
    "persistence: 0.9, extrapolation: 0.4, gain: 0.03"
)
TWINS = {
    "learning: {initial: each_draw, lags: 2, gain: 0.02, ridge: 0, projection: false}":
        plain.LeastSquares,
    "kalman: {persistence: 0.9, projection: false}": plain.Kalman,
    "equilibrium: {}": partial(plain.Autocorrelations, 0),
    "equilibrium: {learning: true, gain: 0.03}": partial(plain.Autocorrelations, 0.03),
    "anchor: {switch: sharp, gain: 0.1, threshold: 0.05}": partial(plain.EndogenousGain, 0.05),
    "anchor: {switch: logistic, gain: 0.1, threshold: 0.05}":
        partial(plain.EndogenousGain, 0.05, 4),
    f"heuristics: {{{ALL_RULES}}}": plain.Heuristics,
}  # fmt: skip
EVERY = [*TWINS, "anchor: {gain: 0.1}", "kalman: {persistence: 0.9, rule: var, timing: lagged}"]
RATIONAL_AT = [
    "anchor: {gain: 0}",
    "anchor: {switch: logistic, gain: 0, threshold: 0.1}",
    "heuristics: {shares: {rational: 1}, switching: false}",
    "heuristics: {rules: [trend, rational], shares: {trend: 0}, switching: false, "
    "extrapolation: 1, rational_agents: consistent}",
]
DATA = NKPC_DATA.iloc[-50:].copy()
DATA.iloc[5, 1] = np.nan
POLLED = DATA.assign(poll=DATA["pi_obs"].rolling(3).mean())

# A long lead and lag, an exogenous lead, and a steady state that is not zero
AWKWARD = changed(NKPC, "phi_pi*pi)", "phi_pi*pi(+3)) + 0.05*(r(-2) - r(-1))")
AWKWARD = changed(AWKWARD, "/tau + u_y;", "/tau + u_y - 0.2*u_y(+2) + 0.1;")
MODELS = {
    "awkward": AWKWARD,
    "nonlinear": f"{GROWTH}{GROWTH_FORMULAS}varobs c;",
    "flexible prices": SMETS_WOUTERS.read_text(),
}


def under(keys, data=DATA, more="", model=NKPC):
    return likelihood_of(model, f"expectations: {keys.split(':')[0]}\n{keys}\n{more}", data)


def survey(variable="pi_obs", horizon="1", more=""):
    return f"surveys: {{poll: {{variable: {variable}, horizon: {horizon}, {more}}}}}\n"


def simulated(model, periods=30):
    blank = likelihood_of(model, "", periods)
    return framed(blank, blank.simulate(blank.start, np.random.default_rng(1)))


@pytest.mark.parametrize("keys", TWINS)
def test_the_likelihood_matches_its_plain_twin(keys):
    expected = plain.log_likelihood(TWINS[keys](), DATA.to_numpy())
    assert value_at(under(keys)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("variable", "last"), [(1, 40), (2, 3)])
@pytest.mark.parametrize("keys", TWINS)
def test_with_a_survey_too(keys, variable, last):
    data = POLLED.iloc[:15]
    likelihood = under(keys, data, survey(DATA.columns[variable], f"[1, {last}]"))
    expected = plain.log_likelihood(TWINS[keys](), data.to_numpy(), (variable, range(1, last + 1)))
    assert value_at(likelihood) == pytest.approx(expected, abs=1e-7)
    assert likelihood.program.size <= 13  # however many horizons there are


@pytest.mark.parametrize(
    "keys",
    [
        *EVERY,
        "learning: {rule: msv, gain: 0.02, projection: smooth}",
        "learning: {rule: var, regressors: [y, pi, r], gain: 0.1, projection: smooth}",
        "learning: {rule: ar, gain: 0.02, initial: training}",
        "learning: {rule: ar, gain: 0.02, initial: estimated, timing: lagged}",
        "kalman: {persistence: 0.9, rule: var, regressors: [y, pi, r]}",
    ],
)
def test_a_survey_without_values_leaves_the_likelihood_alone(keys):
    alone = under(keys, more="presample: 8")
    for variable in ("r_obs", "u_y"):
        more = survey(variable, "[1, 4]", "dating: lagged") + "presample: 8"
        surveyed = under(keys, DATA.assign(poll=np.nan), more)
        assert surveyed.priors.keys() - alone.priors.keys() == {"poll"}
        assert value_at(surveyed) == pytest.approx(value_at(alone), abs=1e-8)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("keys", RATIONAL_AT)
def test_it_is_rational_where_it_should_be(keys, model):
    data = simulated(MODELS[model])
    expected = value_at(likelihood_of(MODELS[model], "", data))
    assert value_at(under(keys, data, model=MODELS[model])) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    "keys",
    [
        *RATIONAL_AT,
        "learning: {rule: msv, gain: 0, initial: each_draw, shocks: [u_y, u_pi, u_r]}",
        "learning: {rule: msv, gain: 0, timing: lagged, shocks: [u_y, u_pi, u_r]}",
        "kalman: {rule: msv, shocks: [u_y, u_pi, u_r], first_variance: 0, drift_variance: 0}",
    ],
)
def test_and_so_are_its_surveys_of_growth_and_its_volatility(keys):
    model = changed(NKPC, "+ eta_r;", "+ u_r; u_r = eta_r; growth = y - y(-1) + 0.3;")
    model = changed(model, "    u_y u_pi\n", "    u_y u_pi u_r growth\n")
    more = survey("growth", "[1, 3]", "scale: 4, bias: 0.1") + "volatility: true"
    expected = value_at(likelihood_of(model, more, POLLED))
    assert value_at(under(keys, POLLED, more, model)) == pytest.approx(expected, abs=1e-8)


def test_a_survey_of_a_drifting_level_has_its_growth():
    model = changed(NKPC, "+ eta_r;", "+ eta_r; p = p(-1) + pi + 0.5; rise = p - p(-1);")
    model, more = changed(model, "    u_y u_pi\n", "    u_y u_pi p rise\n"), survey("rise", "2")
    expected = value_at(likelihood_of(model, more, POLLED))
    found = value_at(under("anchor: {gain: 0}", POLLED, more, model))
    assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("keys", EVERY)
def test_beliefs_follow_the_steady_state(keys):
    moved = changed(NKPC, "pi_obs = pi_bar + pi;", "pi_obs = pi_bar + pi - 3;")
    moved = changed(moved, "+ u_pi;", "+ u_pi + 3*(1 - iota_pi)*(1 - beta);")
    moved = changed(changed(moved, "phi_pi*pi)", "phi_pi*(pi - 3))"), "pi(+1))/", "pi(+1) + 3)/")
    found = value_at(under(keys, POLLED, survey(horizon="3"), moved))
    assert found == pytest.approx(value_at(under(keys, POLLED, survey(horizon="3"))), abs=1e-7)


@pytest.mark.parametrize("keys", EVERY[1:])
def test_a_flexible_price_block_stays_rational(keys):
    model, more = MODELS["flexible prices"], "calibrate: {xi_p: 0.8, xi_w: 0.8, iota_p: 0.2}\n"
    own, rational = (
        under(keys, simulated(model), f"{more}initial_variance: 1", model),
        likelihood_of(model, more, 0),
    )
    (law,), (expected,) = own.laws(own.start).values(), rational.laws(rational.start).values()
    flexible, sticky = (own.model.variables.index(name) for name in ("y_f", "y"))
    np.testing.assert_allclose(law.impact[flexible], expected.impact[flexible], atol=1e-9)
    assert "anchor" in keys or abs(law.impact[sticky] - expected.impact[sticky]).max() > 1e-3


@pytest.mark.parametrize("keys", EVERY[1:])
def test_the_state_obeys_the_laws_in_force(keys):
    """With no measurement error, some shocks lead from one filtered state to the next."""
    data = NKPC_DATA.iloc[-30:]
    likelihood = under(keys, data, "initial_variance: 0", AWKWARD)
    point, observed = likelihood.start, likelihood.program.observed
    laws, means = likelihood.laws_in_force(point), likelihood.history(point).trace.means[:, 0]
    states, b = likelihood.states(next(iter(likelihood.laws(point).values()))), means.shape[1]
    for t, y in enumerate(data.to_numpy()):
        law = laws[t % len(laws), 0]
        expected = law[:, 0] + law[:, 1 : 1 + b] @ means[t, :, 0]
        shocks = np.linalg.solve(law[observed, 1 + b :], y - expected[observed])
        found = expected + law[:, 1 + b :] @ shocks
        is_kept = means[1:, :, 0].any(axis=0)
        np.testing.assert_allclose(found[states][is_kept], means[t + 1, is_kept, 0], atol=1e-8)


@pytest.mark.parametrize(
    "keys",
    [
        *(keys for keys in TWINS if keys != "equilibrium: {}"),
        "learning: {gain: 0.03, decreasing: true}",
        "learning: {gain: 0.03, rule: var, timing: direct}",
    ],
)
def test_going_on_from_a_short_sample_retraces_the_long_one(keys):
    long, short = (under(keys, POLLED.iloc[:n], survey() + "volatility: true") for n in (20, 15))
    laws, onward = long.laws_in_force(long.start), short.onward(short.start, 2)
    trace = long.history(long.start).trace
    states = np.einsum("th,thb->tb", trace.probabilities, trace.means[..., 0])
    assert laws.shape[:2] == (20, 2) and abs(laws[19] - laws[15]).max() > 1e-4
    for t in range(15, 20):
        np.testing.assert_allclose(onward.laws()[1], laws[t], atol=1e-10)
        onward.advance(np.array([0 * states[t], states[t]]), states[[t, t + 1]])
    assert all(len(series) == 20 for series in long.paths(long.start).values())


@pytest.mark.parametrize("keys", [keys for keys in TWINS if keys != "equilibrium: {}"])
def test_the_filter_recovers_simulated_beliefs(keys, rng):
    blank = under(keys, 40, "initial_variance: 0")
    path = blank.simulate_beliefs(blank.start, rng)
    likelihood = under(keys, framed(blank, path.observables), "initial_variance: 0")
    np.testing.assert_allclose(
        likelihood.trace(blank.start).coefficients[1:], path.coefficients, atol=1e-8
    )


def test_first_beliefs_follow_each_draw():
    keys = "learning: {rule: var, timing: direct, gain: 0.02, initial: %s}"
    each, fixed = under(keys % "each_draw"), under(keys % "rational")
    assert value_at(each) == pytest.approx(value_at(fixed), abs=1e-8)
    point = each.start
    point[list(each.priors).index("rho_y")] = 0.8
    there = under(keys % "rational", model=changed(NKPC, "rho_y = 0.35", "rho_y = 0.8"))
    assert value_at(each, point) == pytest.approx(value_at(there, point), abs=1e-8)
    assert abs(value_at(each, point) - value_at(fixed, point)) > 0.1


def test_an_unobserved_price_level_does_not_stop_learning():
    model = changed(NKPC, "+ eta_r;", "+ eta_r; p = p(-1) + pi;")
    model = changed(model, "    u_y u_pi\n", "    u_y u_pi p\n")
    for keys in ("learning: {gain: 0.02, initial: each_draw}", "kalman: {persistence: 0.9}"):
        assert value_at(under(keys, model=model)) == pytest.approx(value_at(under(keys)), abs=1e-8)


@pytest.mark.parametrize(
    ("keys", "more", "cause"),
    [
        ("learning: {gain: 0.02, timing: direct}", survey(horizon="2"), "forecasts only one"),
        (
            "kalman: {}",
            survey("scaled")
            + "regimes: {a: {to: {b: 0.1}}, b: {to: {a: 0.1}, parameters: {tau: 2}}}",
            "switches with regimes",
        ),
        ("kalman: {persistence: 1.5}", "", "between 0 and 1"),
        ("kalman: {drift_variance: -1}", "", "not be negative"),
        ("kalman: {regressors: [r]}", "", "takes no 'regressors'"),
        ("equilibrium: {gain: 0.1}", "", "no effect without 'learning: true'"),
        ("equilibrium: {}", "explosive: true\ninitial_variance: 1", "no autocorrelations"),
        ("anchor: {threshold: 0.1}", "", "no effect without a 'switch'"),
        ("heuristics: {shares: {trend: 0.1}}", "", "not among the 'rules'"),
        ("heuristics: {shares: {naive: 0.7, target: 0.7}}", "", "more than one"),
        ("heuristics: {rules: [naive], shares: {naive: 0.7}}", "", "leave one rule out"),
        ("heuristics: {extrapolation: 0.5}", "", "without 'trend'"),
        ("heuristics: {rational_agents: consistent}", "", "'switching: false'"),
    ],
)
def test_what_cannot_be_done_is_refused(keys, more, cause):
    model = changed(NKPC, "+ eta_r;", "+ eta_r; scaled = tau*pi;")
    with pytest.raises(InputError, match=cause):
        under(keys, POLLED, more, changed(model, "    u_y u_pi\n", "    u_y u_pi scaled\n"))
