from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.bench.plain.switching import ergodic, regime_step
from macrobeliefs.filters.history import History
from macrobeliefs.filters.kim import new_bank, regime_filter
from macrobeliefs.filters.moments import stationary_states
from macrobeliefs.filters.revealed import revealed_first
from macrobeliefs.filters.simulation import draw_regimes, simulate
from macrobeliefs.filters.smoother import kalman_smoother
from macrobeliefs.filters.system import StateMoments, System

CHAIN = np.array([[0.9, 0.1], [0.3, 0.7]])
BOTH = pytest.mark.parametrize("premixed", [False, True])


def example(rng, chain, periods):
    """Two observables and two hidden states, with a gap in the data."""
    shapes = ((1, 0.7), (2, 0.3), (4, 0.6))
    system = System(*(rng.normal(0, sd, (len(chain), 4, width)) for width, sd in shapes))
    start = StateMoments(np.zeros((len(chain), 2, 1)), np.tile(np.eye(2), (len(chain), 1, 1)))
    path = draw_regimes(chain, ergodic(chain), periods, rng)
    data = simulate(system, path, StateMoments(start.mean[0], start.covariance[0]), rng)
    data[2, 0] = np.nan
    return system, start, data


def history_of(system, chain, start, data, premixed):
    trace = regime_filter(new_bank(system, chain, start, premixed, 0), data, True)
    return History(data, trace, chain, [system] * (len(data) + 1))


def enumerated(system, start, data):
    """The exact log likelihood, smoothed probabilities and smoothed states, over all paths."""
    paths, first = (
        np.array(list(product([0, 1], repeat=len(data)))),
        StateMoments(*(x[0] for x in start)),
    )
    chances = np.log(ergodic(CHAIN)[paths[:, 0]] * CHAIN[paths[:, :-1], paths[:, 1:]].prod(axis=1))
    logs = chances + [textbook_filter(system, path, data, first)[0].sum() for path in paths]
    weights = np.exp(logs - logsumexp(logs))
    states = [kalman_smoother(system, path, data, first).states[1:, :, 0] for path in paths]
    return logsumexp(logs), weights @ paths, np.tensordot(weights, states, 1)


@given(st.integers(0, 10**6), st.integers(1, 3), st.booleans())
def test_both_filters_match_their_plain_twin(seed, regimes, premixed):
    rng = np.random.default_rng(seed)
    chain = rng.dirichlet(np.ones(regimes), regimes)
    system, start, data = example(rng, chain, 12)
    system.loading[-1] *= rng.choice([1, 1e-3])  # a narrow regime, which the kernel passes over
    system.transition[-1, :2] *= rng.choice([1, 0])
    trace = history_of(system, chain, start, data, premixed).trace
    shares, states = ergodic(chain), [StateMoments(*parts) for parts in zip(*start, strict=True)]
    for t, row in enumerate(data):
        density, shares, states = regime_step(system, chain, shares, states, row, premixed)
        assert trace.densities[t] == pytest.approx(density, rel=1e-7, abs=1e-8)
        np.testing.assert_allclose(trace.probabilities[t + 1], shares, atol=1e-7)


@pytest.mark.parametrize(
    ("premixed", "allowed"), [(False, [0.02, 0.04, 0.06]), (True, [0.6, 0.08, 0.2])]
)
def test_both_filters_are_close_to_exact_enumeration(premixed, allowed, rng):
    """In log likelihood, probabilities and states. The regimes differ in every matrix."""
    gaps = []
    for _ in range(8):
        system, start, data = example(rng, CHAIN, 7)
        exact, probabilities, states = enumerated(system, start, data)
        history = history_of(system, CHAIN, start, data, premixed)
        ours, smoothed = history.smooth()
        total = history.trace.densities.sum()
        gaps.append(
            [
                abs(total - exact),
                *(np.abs(x).mean() for x in (ours[:, 1] - probabilities, smoothed - states)),
            ]
        )
    assert (np.mean(gaps, axis=0) < allowed).all(), np.mean(gaps, axis=0)


def test_kims_filter_is_exact_for_two_periods(rng):
    system, start, data = example(rng, CHAIN, 3)
    total = history_of(system, CHAIN, start, data[:2], False).trace.densities.sum()
    assert total == pytest.approx(enumerated(system, start, data[:2])[0], abs=1e-10)


@BOTH
def test_both_filters_match_statsmodels_on_a_switching_regression(premixed, rng):
    """y = c + φ y(-1) + σ e, with all three switching. The state is y itself."""
    c, phi, sigma = np.array([0.2, -1.0]), np.array([0.7, 0.3]), np.array([0.5, 1.5])
    system = System(*(np.tile(x[:, None, None], (1, 2, 1)) for x in (c, phi, sigma)))
    start = StateMoments(np.ones((2, 1, 1)), np.zeros((2, 1, 1)))
    path = draw_regimes(CHAIN, ergodic(CHAIN), 80, rng)
    data = simulate(system, path, StateMoments(start.mean[0], start.covariance[0]), rng)
    peer = MarkovRegression(data[:, 0], 2, exog=np.append(1, data[:-1]), switching_variance=True)
    expected = peer.smooth(np.concatenate([CHAIN[:, 0], c, phi, sigma**2]), cov_type="none")
    history = history_of(system, CHAIN, start, data, premixed)
    np.testing.assert_allclose(history.trace.densities, expected.llf_obs, atol=1e-9)
    np.testing.assert_allclose(
        history.smooth()[0], expected.smoothed_marginal_probabilities, atol=1e-9
    )


def test_the_forecast_is_the_density_that_the_filter_then_finds(rng):
    system, _, data = example(rng, CHAIN, 9)
    start = stationary_states(system, CHAIN)[0]
    weights, means, covariances = history_of(system, CHAIN, start, data[:-1], False).next_period()
    errors = (data[-1] - means)[..., None]
    squares = (errors * np.linalg.solve(covariances, errors)).sum(axis=(1, 2))
    density = logsumexp(-(squares + np.linalg.slogdet(2 * np.pi * covariances)[1]) / 2, b=weights)
    assert density == pytest.approx(
        history_of(system, CHAIN, start, data, False).trace.densities[-1]
    )


def plain_densities(system, chain, start, data, premixed):
    shares, states = ergodic(chain), [StateMoments(*parts) for parts in zip(*start, strict=True)]
    for row in data:
        density, shares, states = regime_step(system, chain, shares, states, row, premixed)
        yield density


@BOTH
@pytest.mark.parametrize(("observable", "count"), [(1, 1), (0, 0)])
def test_a_state_is_revealed_by_an_observable_without_gaps(premixed, observable, count, rng):
    """Their intercepts differ by regime, so Kim's collapse gives the state a variance again."""
    system, start, data = example(rng, CHAIN, 20)
    for matrices in (system.transition, system.loading):
        matrices[:, 3] = matrices[:, observable]
    ordered, first, revealed = revealed_first(system, start, data)
    assert revealed == count
    trace = regime_filter(new_bank(ordered, CHAIN, first, premixed, revealed), data, False)
    expected = list(plain_densities(system, CHAIN, start, data, premixed))
    np.testing.assert_allclose(trace.densities, expected, atol=1e-9)


def test_a_regime_of_tiny_probability_is_followed_until_it_matters(rng):
    """A peg fifteen deviations away loses out to each other pair, and then comes to hold."""
    system, start, data = example(rng, CHAIN, 12)
    system.transition[1, 0], system.loading[1, 0], system.intercept[1, 0] = 0, [0, 0, 0.1, 0], 0
    data[:, 0] = np.repeat([1.5, 0.0, 1.5], 4)
    trace = history_of(system, CHAIN, start, data, False).trace
    assert 1e-90 < trace.probabilities[2, 1] < 1e-30 and trace.probabilities[8, 1] > 0.5
    expected = list(plain_densities(system, CHAIN, start, data, False))
    np.testing.assert_allclose(trace.densities, expected, atol=1e-10)
