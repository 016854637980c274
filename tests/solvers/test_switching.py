import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from macrobeliefs.bench.plain import switching as plain
from macrobeliefs.errors import InputError
from macrobeliefs.failures import OK, UNDEFINED, UNSTABLE
from macrobeliefs.filters.moments import stationary_states
from macrobeliefs.filters.system import System
from macrobeliefs.model.structure import Structure
from macrobeliefs.solvers.switching import solve_switching
from variants import NKPC, NKPC_DATA, likelihood_of, value_at

FISHER = """
var pi r; varexo v; parameters alpha rho; alpha = 1.5; rho = 0.9;
model(linear); alpha*pi = pi(+1) + r; r = rho*r(-1) + v; end;
shocks; var v; stderr 1; end; varobs pi;
"""
SAME = "regimes: {a: {to: {b: 0.1, c: 0.2}}, b: {to: {a: 0.3}}, c: {to: {a: 0.1, b: 0.5}}}\n"


def random_chain(rng, regimes):
    return rng.dirichlet(np.ones(regimes), regimes) * 0.5 + 0.5 * np.eye(regimes)


@pytest.mark.parametrize("method", ["kim", "premixed"])
def test_identical_regimes_are_the_rational_model(method):
    rational = likelihood_of(NKPC, "", NKPC_DATA)
    switching = likelihood_of(NKPC, f"{SAME}filter: {method}", NKPC_DATA)
    (expected,) = rational.laws(rational.start).values()
    for law in switching.laws(switching.start).values():
        np.testing.assert_allclose(np.hstack(law), np.hstack(expected), atol=1e-8, rtol=0)
    assert value_at(switching) == pytest.approx(value_at(rational), abs=1e-8)
    ours, theirs = switching.paths(switching.start), rational.paths(rational.start)
    np.testing.assert_allclose(ours["state.u_y"], theirs["state.u_y"], atol=1e-8)


def test_the_switching_fisher_equation_has_its_closed_form():
    """Davig and Leeper: (diag(α) - ρP) a = 1, here with one regime that is passive on its own."""
    regimes = "regimes: {a: {to: {b: 0.05}}, b: {to: {a: 0.3}, parameters: {alpha: 0.9}}}"
    likelihood = likelihood_of(FISHER, regimes, 5)
    chain = np.array([[0.95, 0.05], [0.3, 0.7]])
    expected = np.linalg.solve(np.diag([1.5, 0.9]) - 0.9 * chain, np.ones(2))
    laws = likelihood.laws(likelihood.start).values()
    np.testing.assert_allclose([law.impact[0, 0] for law in laws], expected, rtol=1e-10)


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(2, 5))
def test_the_fast_solver_reaches_the_functional_iterations_solution(seed, regimes, size):
    rng = np.random.default_rng(seed)
    lagged, leading = np.arange(size - 1), np.arange(1, size)
    shapes = [(size, size), (size, size - 1), (size, size - 1), (size, 2), (size, 1), (1, 1)]
    stack = Structure(*(rng.normal(0, 0.45 / size**0.5, (regimes, *shape)) for shape in shapes))
    stack.current[:] = 0.3 * stack.current + np.eye(size)
    chain = random_chain(rng, regimes)
    structures = [Structure(*parts) for parts in zip(*stack, strict=True)]
    try:
        expected = plain.functional_iteration(structures, chain, lagged, leading)
    except ArithmeticError:
        assume(False)
    laws, code = solve_switching(stack, chain, lagged, leading, np.zeros((size - 1, size - 1)))
    assert code == OK
    for regime, law in enumerate(expected):
        np.testing.assert_allclose(np.hstack([x[regime] for x in laws]), np.hstack(law), atol=1e-8)


@given(st.integers(0, 10**6), st.integers(1, 3), st.floats(0.5, 1.3))
def test_stability_and_moments_match_kronecker_products(seed, regimes, radius):
    assume(abs(radius - 1) > 1e-3)
    rng = np.random.default_rng(seed)
    system = System(*(rng.standard_normal((regimes, 4, width)) for width in (1, 3, 4)))
    chain = random_chain(rng, regimes)
    system.transition[:] *= np.sqrt(
        radius / plain.mean_square_radius(system.transition[:, 1:], chain)
    )
    found, stable = stationary_states(system, chain)
    assert stable == (radius < 1)
    for regime, belief in enumerate(plain.stationary(system, chain) if stable else ()):
        np.testing.assert_allclose(found.mean[regime], belief.mean, rtol=1e-7, atol=1e-9)
        np.testing.assert_allclose(
            found.covariance[regime], belief.covariance, rtol=1e-7, atol=1e-8
        )


@pytest.mark.parametrize(("leaving", "code"), [(0.5, OK), (0.05, UNSTABLE), (1.5, UNDEFINED)])
def test_an_explosive_regime_is_allowed_if_it_is_short(leaving, code):
    variant = """
    regimes: {a: {to: {b: 0.05}}, b: {to: {a: p}, parameters: {rho: 1.1}}}
    priors: {p: {shape: normal, mean: 0.5, sd: 1}}
    """
    assert likelihood_of(FISHER, variant, 5).evaluate(np.array([[leaving]]))[1] == [code]


def test_adaptive_forecasts_equal_the_same_model_written_out():
    variant = "{expectations: adaptive, adaptive: {gain: 0.3, rational: [y]}}"
    written = NKPC.replace("pi(+1)", "guess").replace("u_y u_pi", "u_y u_pi guess")
    written = written.replace("gap_obs = ", "guess = 0.7*guess(-1) + 0.3*pi; gap_obs = ")
    adaptive = value_at(likelihood_of(NKPC, variant, NKPC_DATA))
    assert adaptive == pytest.approx(value_at(likelihood_of(written, "", NKPC_DATA)), abs=1e-8)
    assert adaptive != pytest.approx(value_at(likelihood_of(NKPC, "", NKPC_DATA)), abs=1)

    both = f"{variant[:-1]}, regimes: {{a: {{to: {{b: 0.1}}}}, b: {{to: {{a: 0.2}}}}}}}}"
    assert value_at(likelihood_of(NKPC, both, NKPC_DATA)) == pytest.approx(adaptive, abs=1e-8)


@pytest.mark.parametrize(
    ("variant", "message"),
    [
        ("expectations: adaptive", "need the key 'adaptive'"),
        ("adaptive: {gain: 0.5}", "no effect without"),
        ("{expectations: adaptive, adaptive: {gains: {r: 0.5}}}", "'r' has no lead"),
        ("{expectations: adaptive, adaptive: {gain: 1.5}}", "between 0 and 1"),
        ("{expectations: adaptive, adaptive: {gain: mu}}", "'mu' needs an entry"),
        ("regimes: {a: {to: {bb: 0.1}}, b: {to: {a: 0.1}}}", "Did you mean 'b'"),
        ("regimes: {a: {to: {b: 1.1}}, b: {to: {a: 0.1}}}", "sum to 1 at most"),
        ("regimes: {a: {}, b: {to: {a: 0.1}}}", "no regime leads to 'b'"),
        ("regimes: {a: {parameters: {kapa: 0.1}}}", "Did you mean 'kappa'"),
        ("regimes: {a: {intercepts: {r: 0.1}}}", "not an observable"),
        ("explosive: true", "Give 'initial_variance'"),
        ("{expectations: learning, learning: {gain: 0.1, initial: training}}", "give 'presample'"),
        ("{expectations: learning, learning: {gain: 0.1, shocks: [y]}}", "not an exogenous"),
        ("{expectations: learning, learning: {gain: 0.1, regressors: [y]}}", "own lags"),
    ],
)
def test_an_impossible_scheme_is_refused(variant, message):
    with pytest.raises(InputError, match=message):
        likelihood_of(NKPC, variant, 5)
