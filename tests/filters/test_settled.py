"""The filter that stops updating a settled covariance, against the textbook's."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from macrobeliefs.filters.settled import settling_filter

from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.filters.simulation import simulate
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
    np.testing.assert_allclose(settling_filter(system, schedule, data, state), expected, atol=1e-8)
    np.testing.assert_allclose(state.mean, last.mean, atol=1e-9 * unit)
    np.testing.assert_allclose(state.covariance, last.covariance, atol=1e-9 * unit**2)
