"""The doubling solver, against closed forms and the QZ decomposition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from common import REFERENCE, SMETS_WOUTERS
from macrobeliefs.bench.plain.rational import solve_by_qz
from macrobeliefs.failures import INDETERMINATE, OK, UNSOLVED, UNSTABLE
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.structure import (
    Structure,
    build_structure,
    compile_program,
    first_order,
    value_vector,
)
from macrobeliefs.solvers.rational import solve_rational


def problem(equations, variables):
    model = parse_model(
        f"var {variables}; varexo e; model; {equations} end; shocks; var e = 1; end;"
    )
    model = first_order(model)
    program = compile_program(model)
    return build_structure(program, value_vector(model))[0], program.lagged, program.leading


def agreed(structure, lagged, leading):
    """The law and the verdict, on which both solvers must agree."""
    law, code = solve_rational(structure, lagged, leading)
    expected, verdict = solve_by_qz(structure, lagged, leading)
    assert code == verdict
    for ours, theirs in zip(law, expected, strict=True) if code == OK else ():
        np.testing.assert_allclose(ours, theirs, atol=1e-7 * (1 + np.abs(theirs).max(initial=0)))
    return law, code


def test_a_second_order_equation_takes_its_stable_root():
    law, code = agreed(*problem("x = 1 + 0.3*x(-1) + 0.6*x(+1) + e;", "x"))
    root = (1 - np.sqrt(1 - 4 * 0.3 * 0.6)) / (2 * 0.6)
    assert code == OK
    assert law.transition.item() == pytest.approx(root)
    assert law.impact.item() == pytest.approx(1 / (1 - 0.6 * root))
    assert law.intercept.item() / (1 - root) == pytest.approx(1 / (1 - 0.3 - 0.6))


def fisher(response, debt_root):
    """Leeper's economy: a Fisher equation under a rule, and debt that inflation erodes."""
    return f"p(+1) = {response}*p + e; b = {debt_root}*b(-1) - p;", "p b"


@pytest.mark.parametrize(
    ("equations", "variables", "verdict"),
    [
        pytest.param("x = 0.5*x(+1) + e;", "x", OK, id="no lags"),
        pytest.param("x = 0.5*x(-1) + e;", "x", OK, id="no leads"),
        pytest.param("x = 2 + e; y = 3*x;", "x y", OK, id="neither"),
        pytest.param("x = 2*x(+1) + e;", "x", INDETERMINATE, id="no lags, indeterminate"),
        pytest.param("x = 1.01*x(-1) + e;", "x", UNSTABLE, id="no leads, explosive"),
        pytest.param("x(+1) = 0.5*x + e;", "x", INDETERMINATE, id="a process dated forward"),
        pytest.param("x = x(-1) + e;", "x", OK, id="random walk"),
        pytest.param("x = 0.1 + x(-1) + e; y = 0.9*y(+1) + x;", "x y", OK, id="drift"),
        pytest.param("x = x(-1) + g; g = g(-1) + e;", "x g", OK, id="two unit roots"),
        pytest.param("x = x(+1) + e;", "x", INDETERMINATE, id="forward unit root"),
        pytest.param("x = 0.999*x(+1) + u; u = 0.999*u(-1) + e;", "x u", OK, id="close roots"),
        pytest.param("x = 0.2*x(-3) + 0.5*x(+2) + e(-1);", "x", OK, id="long shifts"),
        pytest.param("x(+1) = 0.5*x(-1) + e;", "x", INDETERMINATE, id="A0 = 0, stable roots"),
        pytest.param("x(+1) = 4*x(-1) + e;", "x", UNSTABLE, id="A0 = 0, explosive roots"),
        pytest.param("k = 0.9*k(-1) + c + e; k(+1) = 0.5*k;", "k c", INDETERMINATE, id="free c"),
        pytest.param("k = 1.1*k(-1) - c + e; c(+1) = c;", "k c", OK, id="permanent income"),
        pytest.param(
            "k = 0.9*k(-1) + c + e; c(+1) = 0.1*k(-1) + 0.5*k(+1);", "k c", OK, id="singular A0"
        ),
        pytest.param(
            "k = 1.04*k(-1) - c + e; c(+1) = c - 1e-16*k;", "k c", OK, id="rounding for a zero"
        ),
        pytest.param(*fisher(1.5, 0.9), OK, id="active money, passive fiscal"),
        pytest.param(*fisher(0.5, 1.1), OK, id="fiscal theory"),
        pytest.param(*fisher(0.5, 0.9), INDETERMINATE, id="both passive"),
        pytest.param(*fisher(1.5, 1.1), UNSTABLE, id="both active"),
        pytest.param("x = 2*x(-1) + e; y = 2*y(+1);", "x y", UNSTABLE, id="rank condition"),
        pytest.param("x + y = e; 2*x + 2*y = 2*e;", "x y", UNSOLVED, id="repeated equation"),
    ],
)
def test_verdicts(equations, variables, verdict):
    assert agreed(*problem(equations, variables))[1] == verdict


def test_debt_pins_down_inflation_under_the_fiscal_theory():
    law, _ = solve_rational(*problem(*fisher(0.5, 1.1)))
    np.testing.assert_allclose(law.transition[:, 0], [1.1 - 0.5, 0.5])


def test_the_scale_of_an_equation_does_not_matter():
    plain = solve_rational(*problem("x = 0.3*x(-1) + 0.6*x(+1) + y; y = e;", "x y"))[0]
    scaled = "1e-6*(x - 0.3*x(-1) - 0.6*x(+1) - y) = 0; 1e6*y = 1e6*e;"
    np.testing.assert_allclose(solve_rational(*problem(scaled, "x y"))[0].impact, plain.impact)


@pytest.mark.parametrize("file", [REFERENCE / "nkpc.mod", SMETS_WOUTERS], ids=lambda f: f.stem)
def test_draws_from_the_prior(file, rng):
    model = first_order(read_model(file))
    program, verdicts = compile_program(model), set()
    for number in range(40):
        values = {name: prior.quantile(rng.random()) for name, prior in model.priors.items()}
        if number % 4 == 0:
            values["phi_pi" if "phi_pi" in values else "r_pi"] = 0.2
        structure, _ = build_structure(program, value_vector(model, values))
        verdicts.add(agreed(structure, program.lagged, program.leading)[1])
    assert {OK, INDETERMINATE} <= verdicts


def random_problem(rng, size):
    lagged, leading = (np.flatnonzero(rng.random(size) < 0.6) for _ in range(2))
    current = np.eye(size) + 0.3 * rng.standard_normal((size, size))
    widths = (len(lagged), len(leading), 2, 1)
    others = (rng.standard_normal((size, width)) * 0.6 / np.sqrt(size) for width in widths)
    return Structure(current, *others, np.zeros((0, 0))), lagged, leading


@given(st.integers(0, 2**32), st.integers(1, 12))
def test_random_structures(seed, size):
    agreed(*random_problem(np.random.default_rng(seed), size))
