"""Nonlinear models: steady states and derivatives, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from common import GROWTH, GROWTH_FORMULAS, changed
from macrobeliefs import InputError, load_model
from macrobeliefs.failures import NO_STEADY_STATE, OK
from macrobeliefs.model.algebra.functions import FUNCTIONS
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.structure import build_structure, compile_program, first_order, value_vector

GUESSES = "initval; c = 1; k = 1; end;\n"
OLD_FILE = """\
function [ys, check] = m_steadystate(ys, exo)
global M_
for i = 1:M_.param_nbr
  eval([deblank(M_.param_names(i, :)) ' = M_.params(' int2str(i) ');']);
end
check = 0;
if alpha >= 1, check = 1; return; end
[k, ~, flag] = fzero(@(k) alpha*beta*k^(alpha - 1) - 1, 0.1, optimset());
if flag < 1, error('no root'); end
ys = [k^alpha - k; k; 0];
"""
NEW_FILE = """\
function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
params = M_.params; check = 0;
x = fsolve(@errors, [1 1]', [], params(1), params(2));
ys(1:2) = x;
end
function f = errors(x, alpha, beta)
f(1) = alpha*beta*x(2)^(alpha - 1) - 1;
f(2) = x(1) + x(2) - x(2)^alpha;
end
"""
WAYS = {
    "formulas": {"m.mod": GROWTH + GROWTH_FORMULAS},
    "guesses": {"m.mod": GROWTH + GUESSES},
    "no guesses": {"m.mod": GROWTH},
    "old file": {"m.mod": GROWTH, "m_steadystate.m": OLD_FILE},
    "new file": {"m.mod": GROWTH, "m_steadystate.m": NEW_FILE},
}


def built(model, **values):
    model = first_order(model)
    return build_structure(compile_program(model), value_vector(model, values))


def log_responses(alpha, rho, periods):
    """Of k and of c, which is proportional to it."""
    return (
        0.01
        * (rho ** np.arange(1, periods + 1) - alpha ** np.arange(1, periods + 1))
        / (rho - alpha)
    )


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("alpha", "beta"), [(0.3, 0.95), (0.6, 0.5)])
def test_the_growth_model_at_any_parameters(files, way, alpha, beta):
    model, values = load_model(files(WAYS[way])), {"alpha": alpha, "beta": beta}
    k = (alpha * beta) ** (1 / (1 - alpha))
    levels = model.steady_state(values)
    np.testing.assert_allclose(levels, [k**alpha - k, k, 0], rtol=1e-12, atol=1e-14)
    responses = model.impulse_responses(values, 5)["e"]
    for name in "ck":
        np.testing.assert_allclose(responses[name] / levels[name], log_responses(alpha, 0.8, 6))


@pytest.mark.parametrize("way", WAYS)
def test_no_steady_state_is_a_failure_that_leaves_no_trace(files, way):
    model = read_model(files(WAYS[way]))
    before = built(model, alpha=0.5)
    assert built(model, beta=-1)[1] == NO_STEADY_STATE
    after = built(model, alpha=0.5)
    assert after[1] == OK and all(map(np.array_equal, before[0], after[0]))


def test_loglinear_gives_logs_and_a_steady_state_in_levels(files):
    model = load_model(
        files(
            {
                "m.mod": GROWTH.replace("exp(z", "(z").replace(
                    "z = rho*z(-1) + e", "log(z) = rho*log(z(-1)) + e"
                )
                + "stoch_simul(loglinear);"
            }
        )
    )
    np.testing.assert_allclose(
        model.impulse_responses(horizon=5)["e", "k"], log_responses(0.3, 0.8, 6)
    )
    assert model.steady_state()["z"] == pytest.approx(1)


def test_formulas_that_do_not_solve_the_model_are_refused_with_the_equation(files):
    path = files({"m.mod": GROWTH + changed(GROWTH_FORMULAS, "- k;", "- k/2;")})
    with pytest.raises(InputError, match="does not solve the equation in line 7"):
        load_model(path).steady_state()


_AT = {"asin": 0.3, "acos": 0.3, "atanh": 0.3, "norminv": 0.3, "logninv": 0.8}


@pytest.mark.parametrize(("name", "count"), FUNCTIONS)
def test_each_function_has_its_exact_derivative(name, count):
    call = f"{name}({', '.join(['x', '0.4', '1.5'][:count])})"
    model = parse_model(
        f"var x y; varexo e; parameters a; a = 1; model; x = a + e; y = {call} + 0*x^2; end;"
        f"steady_state_model; x = a; y = {call}; end;"
    )
    at = _AT.get(name, 1.3)
    rests = [
        np.linalg.solve((s := built(model, a=a)[0]).current, s.constant)[1, 0]
        for a in (at - 1e-5, at + 1e-5)
    ]
    assert -built(model, a=at)[0].current[1, 0] == pytest.approx(np.diff(rests)[0] / 2e-5, abs=1e-7)


@given(st.floats(1e-200, 1 - 1e-12))
def test_the_normal_quantile_on_the_tape(p):
    model = parse_model("var y; parameters p; p = 0.5; model; y = norminv(p, 1, 2); end;")
    assert built(model, p=p)[0].constant.item() == pytest.approx(stats.norm.ppf(p, 1, 2), abs=1e-11)


@given(st.lists(st.floats(0.2, 3), min_size=3, max_size=3))
def test_a_coupled_system_is_solved_from_one_anchor(targets):
    model = parse_model("""
        var x y z; parameters a b c; a = 1; b = 1; c = 1;
        model; x^3 + y = a^3 + b; exp(y) - z = exp(b) - c; z^3 + z + x = c^3 + c + a; end;
        initval; x = 1.5; y = 1.5; z = 1.5; end;""")
    structure, code = built(model, **dict(zip("abc", targets, strict=True)))
    x, y, z = np.linalg.solve(structure.current, structure.constant)[:, 0]
    a, b, c = targets
    assert code == OK
    np.testing.assert_allclose(
        [x**3 + y, np.exp(y) - z, z**3 + z + x], [a**3 + b, np.exp(b) - c, c**3 + c + a], atol=1e-10
    )


def solved(files, equations, tail="", head="var x y;"):
    text = f"{head} varexo e; parameters a; a = 2; model; {equations} end; shocks; var e = 1; end;"
    return load_model(files({"m.mod": text + tail}))


def test_the_steady_state_operator_is_a_constant_that_follows_the_parameters(files):
    model = solved(files, "x = a + e; y = x^2/STEADY_STATE(x);", "initval; x = 1; end;")
    assert model.steady_state({"a": 5})["y"] == pytest.approx(5)
    assert model.impulse_responses({"a": 5})["e", "y"][0] == pytest.approx(2)


def test_an_earlier_expectation(files):
    model = solved(files, "x = 1 + 0.5*x(-1) + e; y = EXPECTATION(-1)(x^2);")
    assert model.steady_state().to_dict() == pytest.approx({"x": 2, "y": 4})
    np.testing.assert_allclose(model.impulse_responses(horizon=2)["e", "y"], [0, 2, 1], atol=1e-12)


@pytest.mark.parametrize("left", ["1/x", "exp(-x)"])
def test_an_equation_that_only_tends_to_zero_has_no_root(files, left):
    model = solved(files, f"{left} = (a - 1)*{left} + e; y = x;", "initval; x = 1; end;")
    with pytest.raises(InputError, match="no steady state"):
        model.steady_state({"a": 3})


def test_a_unit_root_keeps_the_guess_that_solves_the_model(files):
    model = solved(files, "log(x) = log(x(-1)) + e; y = a*x^2;", "initval; x = 3; y = 18; end;")
    assert model.steady_state().to_dict() == pytest.approx({"x": 3, "y": 18})
    np.testing.assert_allclose(model.impulse_responses(horizon=2)["e", "y"], 36)
    assert model.simulate(3, {"e": 0.0}).to_numpy() == pytest.approx(np.tile([3, 18], (3, 1)))


def test_a_trend_is_divided_out(files):
    head = "var g; trend_var(growth_factor=g) A; var(deflator=A) y;"
    model = solved(files, "g = a + e; y = A + 0.5*y(-1);", "initval; g = 1; end;", head)
    assert model.steady_state()["y"] == pytest.approx(1 / (1 - 0.5 / 2))


def test_a_difference_of_logs_exists_below_zero(files):
    model = solved(files, "x = -a + e; y = log(x) - log(x(-1));", "initval; x = -1; end;")
    np.testing.assert_allclose(model.impulse_responses(horizon=1)["e", "y"], [-0.5, 0.5])


def test_a_homotopy_ends_at_its_final_values(files):
    model = solved(files, "x = a + e; y = exp(x);", "homotopy_setup; a, 0, 3; e, 1; end; steady;")
    assert model.steady_state()["y"] == pytest.approx(np.exp(4))


def test_an_external_function_is_read_and_differentiated(files):
    files({"cube.m": "function y = cube(x)\ny = x^3;"})
    model = solved(files, "x = a + e; y = cube(x);", head="external_function(name=cube); var x y;")
    assert model.impulse_responses()["e", "y"][0] == pytest.approx(12)


@pytest.mark.parametrize("scheme", ["rational", "adaptive", "switching", "ar", "var", "msv"])
def test_under_each_scheme_a_model_is_its_linearisation_by_hand(files, scheme):
    text = """var x y z; varexo e u; parameters m; m = 1;
        model; z = 0.7*z(-1) + e; y = x + u; %s end;
        shocks; var e; stderr 0.1; var u; stderr 0.1; end; varobs x y;"""
    curved = "x = m^0.3*x(+1)^0.4*x(-1)^0.3*exp(z);", "initval; x = 1; end;"
    straight = "x - m = 0.4*(x(+1) - m) + 0.3*(x(-1) - m) + m*z;", ""
    index = pd.period_range("2000Q1", periods=30, freq="Q")
    data = pd.DataFrame(np.random.default_rng(0).normal(2, 0.2, (30, 2)), index, ["x", "y"])
    found = [
        load_model(files({"m.mod": text % row + tail})).under(scheme).log_likelihood(data, {"m": 2})
        for row, tail in (curved, straight)
    ]
    assert np.isfinite(found[1]) and found[0] == pytest.approx(found[1], rel=1e-8)
