import numpy as np
import pytest

from macrobeliefs.studies.us_inflation.model.beliefs import Beliefs, ConstantGain, KalmanUpdating
from macrobeliefs.studies.us_inflation.model.mean_dynamics import mean_path, self_confirming

XX, PUSH = np.array([[1.0, 0.5], [0.5, 2.25]]), np.array([1.0, -2.0])
RULES = [ConstantGain(0.001), KalmanUpdating(np.array([[2.0, 0.3], [0.3, 0.5]]))]


def cobweb(feedback):
    """y = (PUSH + feedback α)'x + w, which confirms α = PUSH / (1 − feedback)."""
    return lambda alpha: (XX, XX @ (PUSH + feedback * alpha))


@pytest.mark.parametrize("rule", RULES)
def test_mean_dynamics_end_at_the_stable_equilibrium(rule):
    found = self_confirming(cobweb(0.5), rule, np.zeros(2))
    assert found.stable
    assert found.beliefs.coefficients == pytest.approx(2 * PUSH)
    end = mean_path(cobweb(0.5), rule, Beliefs(np.zeros(2), np.eye(2)), np.array([60.0]))[0]
    assert np.append(*end) == pytest.approx(np.append(*found.beliefs), abs=1e-5)
    assert not self_confirming(cobweb(1.5), rule, np.zeros(2)).stable
    assert self_confirming(cobweb(1.0), rule, np.zeros(2)) is None


@pytest.mark.parametrize("kalman", [False, True])
def test_slow_learners_follow_the_mean_dynamics(kalman, rng):
    rule, small = RULES[kalman], 0.001
    slow = KalmanUpdating(small**2 * rule.drift) if kalman else rule
    beliefs = Beliefs(np.zeros(2), np.eye(2) * (small if kalman else 1))
    for z, w in rng.standard_normal((2000, 2)):
        x = np.array([1, 0.5 + np.sqrt(2) * z])
        beliefs = slow.update(beliefs, x, (PUSH + 0.5 * beliefs.coefficients) @ x + 0.3 * w)
    mean = mean_path(cobweb(0.5), rule, Beliefs(np.zeros(2), np.eye(2)), np.array([2.0]))[0]
    assert beliefs.coefficients == pytest.approx(mean.coefficients, abs=0.15)
