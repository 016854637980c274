"""Products, elimination and roots, against NumPy at every awkward size."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from macrobeliefs.numerics.linalg import norm, solve
from macrobeliefs.numerics.products import add_symmetric, multiply, multiply_add, recurse
from macrobeliefs.numerics.spectrum import is_stable, spectral_radius

SEEDS = st.integers(0, 10**6)


def framed(values):
    """The values inside a frame of NaN, which shows any reading or writing beyond them."""
    frame = np.pad(values, 4, constant_values=np.nan)
    return frame[4:-4, 4:-4], frame


@pytest.mark.parametrize("inner", [0, 1, 7])
def test_products_of_every_shape_stay_within_their_matrices(rng, inner):
    for rows, columns in np.ndindex(11, 31):
        a, b, base = (
            rng.normal(size=x) for x in ((inner, rows), (inner, columns), (rows, columns))
        )
        left, right, (out, frame) = framed(a)[0].T, framed(b)[0], framed(base)
        multiply_add(out, -0.5, left, right, out)
        np.testing.assert_allclose(frame, framed(base - 0.5 * a.T @ b)[1], atol=1e-13)
        multiply(left, right, out)
        np.testing.assert_allclose(frame, framed(a.T @ b)[1], atol=1e-13)


def test_a_second_factor_may_be_transposed_too(rng):
    a, b, out = rng.normal(size=(6, 5)), rng.normal(size=(9, 5)), np.empty((6, 9))
    multiply(a, b.T, out)
    np.testing.assert_allclose(out, a @ b.T, atol=1e-13)


def test_a_symmetric_sum_is_exactly_symmetric(rng):
    for size in range(31):
        a, base = rng.normal(size=(3, size)), np.cov(rng.normal(size=(32, 40)))[:size, :size]
        out, frame = framed(np.where(np.tri(size), base, np.nan))
        add_symmetric(out, 2.0, framed(a)[0].T, framed(a)[0])
        np.testing.assert_allclose(frame, framed(base + 2 * a.T @ a)[1], atol=1e-13)
        np.testing.assert_array_equal(out, out.T)


@given(SEEDS, st.integers(0, 15), st.integers(0, 5), st.booleans())
def test_a_recursion_over_rows(seed, states, extra, backward):
    rng = np.random.default_rng(seed)
    rows, matrix = rng.normal(size=(6, extra + states)), rng.normal(size=(states, extra + states))
    expected = rows.copy()
    ordered = expected[::-1] if backward else expected
    for t in range(1, 6):
        ordered[t] += ordered[t - 1, extra:] @ matrix
    recurse(rows, matrix, backward)
    np.testing.assert_allclose(rows, expected, atol=1e-9)


@given(SEEDS, st.integers(1, 20), st.integers(0, 11))
def test_elimination_with_pivots_and_zeros(seed, size, columns):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(size, size)) * (rng.random((size, size)) < 0.4)
    a, b = rng.permutation(a + 3 * np.eye(size)), rng.normal(size=(size, columns))
    assume(np.linalg.cond(a) < 1e4)
    x = b.copy()
    assert solve(a.copy(), x) == pytest.approx(np.linalg.slogdet(a)[1])
    np.testing.assert_allclose(a @ x, b, atol=1e-10)
    assert norm(b) == pytest.approx(np.linalg.norm(b))
    a[:, -1] = 0
    assert solve(a, x) == -np.inf


@given(SEEDS, st.integers(1, 12), st.floats(-8, 0), st.sampled_from([-1, 1]))
def test_powers_give_the_eigenvalues_verdict_and_radius(seed, size, distance, side):
    matrix = np.random.default_rng(seed).standard_normal((size, size))
    radius, wanted = np.abs(np.linalg.eigvals(matrix)).max(), 1 + side * 10**distance
    assume(radius > 1e-3)
    matrix *= wanted / radius
    assert is_stable(matrix.copy(), np.empty_like(matrix)) == (side < 0)
    assert spectral_radius(matrix, np.empty_like(matrix), 0.0) == pytest.approx(wanted, abs=1e-10)
