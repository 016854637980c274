"""The shortcut for as many shocks as observables is exact, or else it declines."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.filters.inversion import inverted_likelihood
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.system import StateMoments, System
from state_spaces import JointNormal, random_system


def sample(rng, system, start, periods):
    schedule = np.zeros(periods, np.int64)
    return schedule, simulate(system, schedule, start, rng)


def moving_average(theta):
    """y = e + theta e(-1), from its stationary start."""
    system = System(np.zeros((1, 2, 1)), np.array([[[theta], [0]]]), np.array([[[1.0, 0], [1, 0]]]))
    return system, StateMoments(np.zeros((1, 1)), np.ones((1, 1)))


@pytest.mark.parametrize("periods", [1, 2, 7, 8, 33])
@pytest.mark.parametrize("states", [0, 1, 9, 17])
def test_it_equals_the_joint_density(rng, periods, states):
    system, start = random_system(rng, 3, states, 3)
    system.loading[0, :3, :3] = np.eye(3) + 0.1 * rng.standard_normal((3, 3))
    system.loading[0, 3:] *= 0.1
    schedule, data = sample(rng, system, start, periods)
    expected = JointNormal(system, schedule, data, start).log_density()
    assert inverted_likelihood(system, data, start) == pytest.approx(expected, abs=1e-8)


@given(st.integers(0, 2**32), st.integers(1, 4), st.integers(0, 10), st.integers(1, 120))
def test_it_is_never_wrong(seed, observables, states, periods):
    rng = np.random.default_rng(seed)
    system, start = random_system(rng, observables, states, observables)
    schedule, data = sample(rng, system, start, periods)
    value = inverted_likelihood(system, data, start)
    expected = textbook_filter(system, schedule, data, start)[0].sum()
    assert np.isnan(value) or value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("theta", [0.5, 1.0, -1.0, 1.01])
def test_a_moving_average_at_the_edge_of_invertibility(rng, theta):
    system, start = moving_average(theta)
    schedule, data = sample(rng, system, start, 100)
    expected = JointNormal(system, schedule, data, start).log_density()
    assert inverted_likelihood(system, data, start) == pytest.approx(expected, abs=1e-8)


def test_it_declines_what_needs_the_filter(rng):
    system, start = moving_average(2.0)
    data = sample(rng, system, start, 100)[1]
    assert np.isnan(inverted_likelihood(system, data, start))

    system, start = moving_average(0.5)
    with_gap = np.where(np.arange(100)[:, None] == 50, np.nan, data)
    assert np.isnan(inverted_likelihood(system, with_gap, start))

    system.loading[0, 0, 1] = 0.3  # a measurement error
    assert np.isnan(inverted_likelihood(system, data, start))
