"""The filter where it follows the covariance's changes or has settled, against the textbook's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.bench.problems import smets_wouters
from macrobeliefs.filters.chandrasekhar import carry_forward, factorise, new_change
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.step import new_step, stacked_laws, update_covariance
from macrobeliefs.filters.system import initial_state
from state_spaces import copied, random_system, with_gaps


@given(
    st.integers(0, 2**32), st.integers(1, 4), st.integers(0, 10), st.sampled_from([1e-8, 1, 1e4])
)
def test_the_textbook_filter_agrees_over_long_stretches_with_gaps(seed, observables, states, unit):
    rng = np.random.default_rng(seed)
    system, start = random_system(rng, observables, states, 3, sets=2, errors=0.5)
    for array in (system.intercept, system.loading, start.mean, start.covariance, start.covariance):
        array *= unit
    schedule = np.repeat([0, 1, 0], [60, 45, 45])
    data = with_gaps(rng, simulate(system, schedule, start, rng), share=0.004)
    expected, last = textbook_filter(system, schedule, data, start)
    state = copied(start)
    np.testing.assert_allclose(kalman_filter(system, schedule, data, state), expected, atol=1e-8)
    np.testing.assert_allclose(state.mean, last.mean, atol=1e-9 * unit)
    np.testing.assert_allclose(state.covariance, last.covariance, atol=1e-9 * unit**2)


@pytest.mark.parametrize("missing", [[], [1]])
def test_from_the_stationary_start_the_change_has_the_rank_of_the_data(rng, missing):
    system, _ = random_system(rng, 3, 13, 5, errors=0.3)
    start, data = initial_state(system, 0, np.nan)[0], np.zeros((6, 3))
    data[:, missing] = np.nan
    laws, P = stacked_laws(system), start.covariance.copy()
    step = new_step(laws, 3, 0)
    change = new_change(13, step)
    assert update_covariance(laws[0], P, data[0], step, P)
    change.fall[:] = start.covariance - P
    rank = factorise(change, laws[0], step)
    assert rank == 3 - len(missing)
    assert all(carry_forward(change, rank, laws[0], step, P) for _ in data[1:])
    expected = textbook_filter(system, np.zeros(6, np.int64), data, start)[1].covariance
    np.testing.assert_allclose(P, expected, atol=1e-12)


@pytest.mark.parametrize("variance", [None, 0.0, 1e4])
def test_smets_wouters_with_a_late_series_a_gap_and_a_ragged_end(variance):
    problem = smets_wouters()
    (system, start), data = problem.likelihood().state_space(problem.point), problem.data.to_numpy()
    if variance is not None:
        start.covariance[:] = variance * np.eye(len(start.mean))
    data, schedule = data.copy(), np.zeros(len(data), np.int64)
    data[:50, 2] = data[100, 4] = data[-1, :3] = np.nan
    expected = textbook_filter(system, schedule, data, start)[0]
    np.testing.assert_allclose(kalman_filter(system, schedule, data, start), expected, atol=1e-8)
