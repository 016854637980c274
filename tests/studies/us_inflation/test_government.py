import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.linalg import ordqz

from macrobeliefs.studies.us_inflation.estimation.factors import Factors
from macrobeliefs.studies.us_inflation.estimation.likelihood import regressors
from macrobeliefs.studies.us_inflation.experiments.history import SUMS, sacrifice_ratio
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.studies.us_inflation.model.beliefs import (
    Beliefs,
    ConstantGain,
    KalmanUpdating,
    pack,
)
from macrobeliefs.studies.us_inflation.model.economy import Economy
from macrobeliefs.studies.us_inflation.model.phelps import Preferences, best_inflation

GOALS = Preferences()
ALPHA = np.array([-0.0991, 0.0964, 1.0970, -0.0070, -0.1371, 0.2084])


def gensys_inflation(alpha, lags, goals):
    """x[t−1] from the canonical form (34): the QZ decomposition's unstable block must rest."""
    (a0, a1, a2, a3, a4, a5), (delta, lam, pi_star, u_target) = alpha, goals
    now, before = np.zeros((2, 8, 8))
    now[[0, 4, 5, 6, 7], [1, 2, 4, 5, 6]] = 1
    now[1, 1:5] = -a0, -a1, 1, -a2
    now[2, 3:] = 2 * lam, 0, -1, delta * a2, delta**2 * a4
    now[3, [1, 5, 6, 7]] = 2, a0, delta * a1, delta**2 * a3
    before[[0, 4, 5, 6, 7], [0, 1, 3, 6, 7]] = 1
    before[1, [2, 4]] = a3, a4
    constant = np.array([0, a5, 2 * lam * u_target, 2 * pi_star, 0, 0, 0, 0])
    s, t, *_, q, z = ordqz(now, before, lambda a, b: np.sqrt(delta) * abs(b) < abs(a), "complex")
    rest = np.linalg.solve((s - t)[5:, 5:], (q.conj().T @ constant)[5:])
    unstable, known = z.conj().T[5:], [lags[0], lags[2], lags[1], lags[3]]
    return np.linalg.solve(unstable[:, [0, 6, 7]], rest - unstable[:, 1:5] @ known)[0].real


@given(st.integers(0, 10_000), st.floats(0.01, 1.0), st.floats(0.9, 0.999), st.floats(0.2, 5))
def test_the_closed_form_is_the_gensys_solution(seed, spread, discount, weight):
    rng = np.random.default_rng(seed)
    alpha, lags = ALPHA + spread * rng.standard_normal(6), rng.uniform(0, 10, 4)
    goals = Preferences(discount, weight, 2.0, 1.0)
    expected = gensys_inflation(alpha, lags, goals)
    assume(abs(expected) < 100)
    assert best_inflation(alpha, lags, goals) == pytest.approx(expected, abs=1e-8, rel=0)


@given(st.integers(0, 10_000), st.integers(1, 17), st.integers(1, 6), st.integers(1, 6))
def test_lanes_follow_the_plain_filter_and_gensys(seed, count, rank_of_p, rank_of_v):
    rng, factors = np.random.default_rng(seed), Factors(rank_of_p, rank_of_v)
    data = 5 + rng.standard_normal((8, 2))
    roots = 0.05 * rng.standard_normal((count, rank_of_p + rank_of_v, 6))
    learners = factors.governments(ALPHA, roots)
    first, drift = (root.T @ root for root in np.split(roots[-1], [rank_of_p]))
    for phi in (factors.of_roots(roots[-1]), factors.of_matrices(np.array([first, drift]))):
        again = factors.governments(ALPHA, factors.roots(phi[None]))
        assert again[0] == pytest.approx(learners[-1], abs=1e-12)
    chosen, remembered = (x[-1] for x in government.recollect(learners, data, GOALS))
    errors, variances = government.regression_fit(learners, data)
    beliefs = Beliefs(ALPHA, first)
    for t, x in enumerate(regressors(data)):
        expected = gensys_inflation(beliefs.coefficients, x[1:5], GOALS)
        # A huge choice comes from dividing by a slope near zero, and both sides lose digits.
        allowed = 1e-8 * max(1, abs(expected), expected**2 / 100)
        assert chosen[t] == pytest.approx(expected, abs=allowed, rel=0)
        assert remembered[t] == pytest.approx(
            np.append(beliefs.coefficients, pack(beliefs.weights))
        )
        assert errors[-1, t] == pytest.approx(data[t + 2, 1] - x @ beliefs.coefficients)
        assert variances[-1, t] == pytest.approx(1 + x @ beliefs.weights @ x)
        beliefs = KalmanUpdating(drift).update(beliefs, x, data[t + 2, 1])


def test_a_simulated_government_makes_the_choices_that_its_data_imply(rng):
    economy = Economy(0.3, -0.3, -0.1, 0.95, 0.2, 0.3)
    learner = np.concatenate([ALPHA, pack(1e-3 * np.eye(6)), pack(1e-6 * np.eye(6))])[None]
    inputs = learner, np.array([economy]), np.array([[2.0, 6.0, 2.5, 5.5, 0.0]]), 2000, GOALS, rng
    x, pi, u = government.simulate(*inputs)[0]
    data = np.vstack([[2.5, 5.5], [2.0, 6.0], np.column_stack([pi, u])])
    assert government.recollect(learner, data, GOALS)[0][0] == pytest.approx(x, abs=1e-6)
    terms = np.column_stack([np.ones(1999), (pi - x)[1:], (pi - x)[:-1], u[:-1]])
    assert np.linalg.lstsq(terms, u[1:], rcond=None)[0] == pytest.approx(economy[:4], abs=0.08)
    cut = government.simulate(*inputs, (3.0, 3.5))[0, 0]
    assert (cut.min(), cut.max()) == (3.0, 3.5)


def mean_at_rest(economy):
    found = economy.self_confirming(ConstantGain(0.01), GOALS)
    return economy.mean_inflation(found.beliefs.coefficients, GOALS)


@pytest.mark.parametrize(
    ("theta0", "theta1", "tau1", "tolerance"),
    [(-1.0, 0.0, 0.0, 1e-7), (-0.2, 0.0, 0.7, 1e-7), (-0.0008, -0.0122, 0.9892, 0.06)],
)
def test_ramsey_is_the_target_and_nash_is_self_confirming(theta0, theta1, tau1, tolerance):
    economy = Economy(6.11 * (1 - tau1), theta0, theta1, tau1, 0.17, 0.23)
    assert economy.ramsey(GOALS) == pytest.approx(GOALS.inflation)
    assert mean_at_rest(economy) == pytest.approx(economy.nash(GOALS), abs=tolerance)


def test_the_printed_nash_rate_is_the_first_two_terms_of_the_direct_sum():
    economy = Economy(0.6, -0.1, -0.05, 0.9, 0.2, 0.2)
    effects = [economy.theta0, economy.tau1 * economy.theta0 + economy.theta1]
    while len(effects) < 1000:
        effects.append(economy.tau1 * effects[-1])
    gains = -(economy.u_star - 1) * np.array(effects) * GOALS.discount ** np.arange(1000)
    assert economy.open_loop_nash(GOALS) == pytest.approx(2 + gains.sum())
    assert economy.printed_nash(GOALS) == pytest.approx(2 + gains[:2].sum())


def test_strong_and_lasting_surprises_leave_no_equilibrium():
    economy = Economy(0.066, -0.06, -0.01, 0.989, 0.18, 0.2)
    assert np.isnan(economy.nash(GOALS))
    assert economy.self_confirming(ConstantGain(0.01), GOALS) is None


def test_the_sacrifice_ratio_is_where_the_believed_curve_settles():
    alpha, ends = np.array([-0.5, -0.25, 0.6, 0.1, 0.2, 3]), []
    for pi in (3.0, 2.0):
        u = [5.0, 5.0]
        for _ in range(300):
            u.append(alpha @ [pi, pi, u[-1], pi, u[-2], 1])
        ends.append(u[-1])
    assert sacrifice_ratio(np.array(list(SUMS.values())) @ alpha) == pytest.approx(np.diff(ends)[0])
