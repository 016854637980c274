import numpy as np
import pytest

from common import changed
from macrobeliefs.bench.plain.learning import learning_likelihood
from macrobeliefs.errors import InputError
from macrobeliefs.schemes.learning.likelihood import Learning, LearningLikelihood
from macrobeliefs.schemes.learning.simulation import Trigger
from macrobeliefs.schemes.shared.learners.rules import RuleDesign
from variants import NKPC, NKPC_DATA, errors_of_mode, framed, likelihood_of, value_at

BOUND = """
regimes:
  normal: {to: {bound: 0.03}}
  bound:
    to: {normal: 0.15}
    parameters: {rho_r: 0, phi_pi: 0, phi_y: 0, eta_r: 0.01}
    intercepts: {r_obs: 0.03}
initial_variance: 1
"""
# The policy shock as a variable, so that agents can see it.
VISIBLE = NKPC.replace("+ eta_r;", "+ u_r; u_r = eta_r;").replace("u_y u_pi", "u_y u_pi u_r")


def learner(keys, more="", data=NKPC_DATA, model=NKPC):
    return likelihood_of(model, f"expectations: learning\nlearning: {{{keys}}}\n{more}", data)


@pytest.mark.parametrize("timing", ["current", "lagged", "direct"])
def test_rational_beliefs_that_never_change_give_the_rational_likelihood(timing):
    keys = f"rule: msv, gain: 0, timing: {timing}, shocks: [u_y, u_pi, u_r]"
    rational = value_at(likelihood_of(NKPC, "", NKPC_DATA))
    assert value_at(learner(keys, model=VISIBLE)) == pytest.approx(rational, abs=1e-8)


@pytest.mark.parametrize(
    "keys",
    [
        "rule: ar",
        "rule: ar, lags: 2, timing: lagged, intercept: false",
        "rule: var, regressors: [y, pi, r], lags: 2",
        "rule: var, timing: direct, projection: false",
        "rule: msv",
        "rule: msv, timing: lagged",
    ],
)
@pytest.mark.parametrize("regimes", ["", BOUND])
def test_the_filter_matches_its_plain_twin(keys, regimes):
    data = NKPC_DATA.iloc[-70:].copy()
    data.iloc[5, 1] = np.nan
    likelihood = learner(f"{keys}, gain: 0.02", regimes, data)
    assert value_at(likelihood) == pytest.approx(
        learning_likelihood(likelihood, likelihood.start), abs=1e-6
    )


def test_the_projection_facility_binds_where_eigenvalues_say_so():
    likelihood = learner("rule: var, regressors: [y, pi, r], gain: 0.15", BOUND)
    trace = likelihood.trace(likelihood.start)
    assert 3 < trace.refused.sum() < 150
    assert (np.diff(trace.coefficients, axis=0).any(axis=(1, 2)) == (trace.refused == 0)).all()
    assert value_at(likelihood) == pytest.approx(
        learning_likelihood(likelihood, likelihood.start), rel=1e-7
    )


def projecting(projection, timing="current"):
    """VAR learning in which the facility often binds. The gain is the last parameter."""
    keys = "rule: var, regressors: [y, pi, r], gain: gain"
    more = "initial_variance: 1\npriors: {gain: {shape: uniform, low: 0, high: 1, start: 0.12}}"
    base, design = (
        learner(keys, more),
        RuleDesign("var", regressors=["y", "pi", "r"], timing=timing),
    )
    learning = Learning(design, "gain", projection=projection, ridge=1e-3)
    return LearningLikelihood(base.model, base.sample, learning)


@pytest.mark.parametrize("timing", ["current", "lagged"])
def test_the_smooth_facility_matches_its_plain_twin(timing):
    likelihood = projecting("smooth", timing)
    refused = likelihood.trace(likelihood.start).refused
    assert ((refused > 0.01) & (refused < 0.99)).sum() >= 3
    assert value_at(likelihood) == pytest.approx(
        learning_likelihood(likelihood, likelihood.start), abs=1e-6
    )


def largest_jump(likelihood):
    """Divide the least smooth step along the gain again and again, until only a jump is left."""
    low, high = 0.07, 0.1
    for _ in range(6):
        points = np.tile(likelihood.start, (41, 1))
        points[:, -1] = np.linspace(low, high, 41)
        steps = np.diff(likelihood.evaluate(points)[0])
        worst = np.abs(steps - np.median(steps)).argmax()
        low, high = points[worst : worst + 2, -1]
    return abs(steps[worst])


def test_the_smooth_facility_has_no_jumps_where_the_sharp_one_has():
    assert largest_jump(projecting(True)) > 1e-2
    assert largest_jump(projecting("smooth")) < 1e-6


def test_an_unknown_projection_is_refused():
    with pytest.raises(InputError, match="true, false or 'smooth', not 'soft'"):
        Learning(RuleDesign("ar"), "gain", projection="soft")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("phi_pi*pi)", "phi_pi*pi(+2))"),
        ("phi_pi*pi)", "phi_pi*pi(+3))"),
        ("*y(+1)", "*(y(+1) + y(+2))/2"),
    ],
)
@pytest.mark.parametrize("timing", ["current", "lagged", "direct"])
def test_with_a_longer_lead_a_var_regresses_on_the_models_own_variables(old, new, timing):
    model, keys = changed(NKPC, old, new), f"rule: var, gain: 0.02, timing: {timing}"
    likelihood = learner(keys, model=model)
    assert value_at(likelihood) == value_at(learner(f"{keys}, regressors: [y, pi]", model=model))
    assert value_at(likelihood) == pytest.approx(
        learning_likelihood(likelihood, likelihood.start), abs=1e-6
    )


def test_a_break_between_equal_gains_is_no_break():
    constant = learner("gain: 0.02")
    assert value_at(learner("gain: 0.02, gain_from: {1984Q1: 0.02}")) == value_at(constant)
    broken = learner("gain: 0.02, gain_from: {1984Q1: 0.05}")
    same = broken.by_period(broken.start) == constant.by_period(constant.start)
    assert same[:73].all() and not same[73:].any()  # 1984Q1 is row 72, and its update shows in 73


def test_training_is_least_squares_on_the_presample():
    likelihood = learner("gain: 0, initial: training, projection: false, ridge: 0", "presample: 40")
    gap = NKPC_DATA["gap_obs"].to_numpy()[:40]
    regressors = np.column_stack([np.ones(40), np.append(0, gap[:-1])])
    expected = np.linalg.solve(3 * np.eye(2) + regressors.T @ regressors, regressors.T @ gap)
    np.testing.assert_allclose(likelihood.trace(likelihood.start).coefficients[-1, 0, :2], expected)


def test_a_first_pass_and_estimated_shifts_set_the_initial_beliefs():
    one_pass = learner("gain: 0.03, initial: first_pass")
    twice = one_pass.trace(one_pass.start).coefficients
    one_pass.plan = one_pass.plan._replace(passes=1)
    np.testing.assert_array_equal(twice[0], one_pass.trace(one_pass.start).coefficients[-1])

    estimated, rational = learner("gain: 0.03, initial: estimated"), learner("gain: 0.03")
    point = estimated.start
    point[list(estimated.priors).index("belief_pi_pi_lag1")] = -0.2
    moved = estimated.trace(point).coefficients[0] - rational.trace(rational.start).coefficients[0]
    np.testing.assert_allclose(moved, [[0, 0, 0], [0, 0, -0.2]], atol=1e-14)


def test_estimation_recovers_the_gain_and_the_regime_path(rng):
    more = BOUND + "priors: {gain: {shape: uniform, low: 0, high: 0.2, start: 0.03}}"
    blank = learner("gain: gain", more, 800)
    truth = blank.start
    simulated = blank.simulate_beliefs(truth, rng)
    likelihood = learner("gain: gain", more, framed(blank, simulated.observables))
    mode, errors = errors_of_mode(likelihood, truth, rng)
    assert abs(errors[-1]) < 3 and abs(mode[-1] - 0.03) < 0.015
    found = likelihood.paths(mode)["smoothed.bound"] > 0.5
    assert (found == simulated.regimes).mean() > 0.98


def test_a_trigger_keeps_the_rate_above_its_bound(rng):
    blank = learner("gain: 0.01", BOUND, 3000)
    simulated = blank.simulate_beliefs(blank.start, rng, Trigger(2, 0.0, 1000.0))
    rate, bound = simulated.observables[:, 2], simulated.regimes == 1
    assert bound.sum() > 30 and rate.min() > -0.02
    np.testing.assert_allclose(rate[bound], 0.03, atol=0.05)
