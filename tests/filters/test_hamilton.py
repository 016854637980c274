"""Hamilton's filter, against the textbook and a sum over every path of regimes."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

from macrobeliefs.bench.plain.hamilton import textbook_hamilton
from macrobeliefs.filters.hamilton import hamilton_filter, hamilton_smoother
from macrobeliefs.studies.hyperinflation.model.binary_chains import draw_regimes, joint_chain


def enumerated(log_densities, transition, initial):
    """The log likelihood, the smoothed probabilities and the expected moves."""
    periods, h = log_densities.shape
    paths = np.array(list(product(range(h), repeat=periods)))
    with np.errstate(divide="ignore"):
        logs = np.log(initial[paths[:, 0]]) + np.log(transition[paths[:, :-1], paths[:, 1:]]).sum(1)
    logs += log_densities[np.arange(periods), paths].sum(axis=1)
    weights, visits = np.exp(logs - logsumexp(logs)), np.eye(h)[paths]
    moves = np.einsum("p,pti,ptj->ij", weights, visits[:, :-1], visits[:, 1:])
    return logsumexp(logs), np.einsum("p,pti->ti", weights, visits), moves


@given(
    st.integers(0, 2**32),
    st.integers(1, 4),
    st.integers(1, 6),
    st.sampled_from([1, 30, 3000]),
    st.booleans(),
)
def test_it_equals_the_sum_over_all_paths(seed, regimes, periods, spread, one_way):
    rng = np.random.default_rng(seed)
    log_densities = spread * rng.standard_normal((periods, regimes))
    transition, initial = rng.random((regimes, regimes)), rng.dirichlet(np.ones(regimes))
    transition = np.triu(transition) if one_way else transition
    transition /= transition.sum(axis=1, keepdims=True)

    total, probabilities, moves = enumerated(log_densities, transition, initial)
    run = hamilton_filter(log_densities, transition, initial)
    smoothed = hamilton_smoother(run, transition)
    assert run.by_period.sum() == pytest.approx(total, abs=1e-9)
    np.testing.assert_allclose(smoothed.probabilities, probabilities, atol=1e-9)
    np.testing.assert_allclose(smoothed.moves, moves, atol=1e-9)


def test_the_textbook_agrees_on_a_long_sample(rng):
    log_densities = 3 * rng.standard_normal((500, 5))
    transition, initial = rng.dirichlet(np.ones(5), 5), rng.dirichlet(np.ones(5))
    run = hamilton_filter(log_densities, transition, initial)
    ours = run.by_period, run.filtered, hamilton_smoother(run, transition).probabilities
    plain = textbook_hamilton(np.exp(log_densities), transition, initial)
    for found, expected in zip(ours, plain, strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-10)


def test_an_impossible_period_spoils_no_other():
    log_densities = np.array([[0.0, -1], [-np.inf, -np.inf], [-2, 0]])
    run = hamilton_filter(log_densities, *joint_chain(np.array([0.9, 0.6])))
    assert np.isfinite(run.by_period).tolist() == [True, False, True]
    np.testing.assert_allclose(run.filtered[1], np.exp(run.log_predicted[1]))


def test_independent_chains_multiply_and_are_drawn_so(rng):
    stays = np.array([0.9, 0.6, 0.7, 0.8])
    transition, ergodic = joint_chain(stays)
    expected = np.kron([[0.9, 0.1], [0.4, 0.6]], [[0.7, 0.3], [0.2, 0.8]])
    np.testing.assert_allclose(transition, expected)
    np.testing.assert_allclose(ergodic, np.linalg.matrix_power(expected, 200)[0])

    path, counts = draw_regimes(stays, 40_000, rng), np.zeros((4, 4))
    np.add.at(counts, (path[:-1], path[1:]), 1)
    np.testing.assert_allclose(counts / counts.sum(axis=1, keepdims=True), expected, atol=0.03)
