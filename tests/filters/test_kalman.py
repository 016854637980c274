"""The filter, against the textbook, statsmodels and the joint normal density of a sample."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import solve_discrete_lyapunov

from macrobeliefs.bench.cases import statsmodels_filter
from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.system import initial_state
from state_spaces import JointNormal, copied, random_system, with_gaps


def constant(periods):
    return np.zeros(periods, np.int64)


@given(st.integers(0, 2**32), st.integers(1, 9), st.integers(0, 19), st.integers(0, 10))
def test_the_textbook_filter_agrees_at_any_size(seed, observables, states, shocks):
    rng = np.random.default_rng(seed)
    system, start = random_system(rng, observables, states, shocks, sets=3, errors=0.5)
    schedule = rng.integers(3, size=12)
    data = with_gaps(rng, simulate(system, schedule, start, rng))
    expected, last = textbook_filter(system, schedule, data, start)
    state = copied(start)
    np.testing.assert_allclose(kalman_filter(system, schedule, data, state), expected, atol=1e-9)
    np.testing.assert_allclose(state.mean, last.mean, atol=1e-9)
    np.testing.assert_allclose(state.covariance, last.covariance, atol=1e-9)


@pytest.mark.parametrize("errors", [0.0, 0.4])
@pytest.mark.parametrize("sets", [1, 4])
def test_the_densities_add_up_to_the_joint_density(rng, errors, sets):
    system, start = random_system(rng, 2, 3, 3, sets, errors)
    schedule = rng.integers(sets, size=15)
    data = with_gaps(rng, simulate(system, schedule, start, rng))
    expected = JointNormal(system, schedule, data, start).log_density()
    assert kalman_filter(system, schedule, data, copied(start)).sum() == pytest.approx(expected)


@pytest.mark.parametrize("errors", [0.0, 0.4])
def test_statsmodels_agrees(rng, errors):
    system, start = random_system(rng, 3, 5, 4, errors=errors)
    data = with_gaps(rng, simulate(system, constant(80), start, rng))
    ours = kalman_filter(system, constant(80), data, copied(start)).sum()
    assert ours == pytest.approx(statsmodels_filter(system, start, data)(), abs=1e-8)


def test_more_observables_than_shocks_have_no_density(rng):
    system, start = random_system(rng, 3, 2, 2)
    densities = kalman_filter(system, constant(6), rng.standard_normal((6, 3)), start)
    assert not np.isnan(densities).any()
    assert densities[-1] == -np.inf


@pytest.mark.parametrize("unit", [1e-8, 1e8])
def test_units_change_the_density_by_their_jacobian_alone(rng, unit):
    system, start = random_system(rng, 3, 4, 3)
    data = simulate(system, constant(30), start, rng)
    expected = kalman_filter(system, constant(30), data, copied(start)) - 3 * np.log(unit)
    for matrices in system:
        matrices[:, :3] *= unit
    np.testing.assert_allclose(kalman_filter(system, constant(30), data * unit, start), expected)


def test_the_stationary_start_solves_the_lyapunov_equation(rng):
    system, _ = random_system(rng, 2, 11, 3)
    intercept, transition, loading = (matrices[0, 2:] for matrices in system)
    start, exists = initial_state(system, 0, np.nan)
    assert exists
    np.testing.assert_allclose(start.mean, intercept + transition @ start.mean)
    expected = solve_discrete_lyapunov(transition, loading @ loading.T)
    np.testing.assert_allclose(start.covariance, expected)


def test_a_unit_root_needs_a_stated_start(rng):
    system, _ = random_system(rng, 1, 2, 1)
    system.transition[0, 1:] = np.diag([1.0, 0.5])
    assert not initial_state(system, 0, np.nan)[1]
    start, exists = initial_state(system, 0, 10.0)
    assert exists
    np.testing.assert_array_equal(start.covariance, 10 * np.eye(2))
