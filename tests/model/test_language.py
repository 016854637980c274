"""Dynare's language, as people write it."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from common import AUTOREGRESSION, changed
from macrobeliefs.estimation.digests import digest
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.structure import build_structure, compile_program, first_order, value_vector

EQUATION = "y = mu + rho*(y(-1) - mu) + e;"


def structure_of(text, **values):
    model = first_order(parse_model(text))
    return build_structure(compile_program(model), value_vector(model, values))[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("var y;", "VAR y $y_t$ (long_name='Output; 100% // of it', country=\"US\");"),
        ("parameters rho mu;", "parameters rho, mu;"),
        ("parameters rho mu;", "parameters rho;\nparameters mu ${\\mu}$;"),
        ("model(linear);", "Model;"),
        ("model(linear);", "model(linear, use_dll); // it's linear\n% end;\n/* end;\n*/"),
        ("rho = 0.5;", "half = 1/2;\nrho = half;"),
        ("rho = 0.5;", "%{\nrho = 9;\n%}\nrho = 5d-1;"),
        ("rho = 0.5;", "x = [1, 2]';\nif x(1) > 0\n  disp('end; rho = 2')\nend\nrho = .5;"),
        (EQUATION, "[name='Law of motion', id='1']\n" + EQUATION),
        (EQUATION, "y - mu - rho*(y(-1) - mu) - e;"),
        (EQUATION, "# gap = y - mu;\ngap = rho*gap(-1) + e;"),
        (EQUATION, "# c = mu*(1 - rho);\ny(0) = c\n + y( - 1 )*rho + e + e(+1);"),
        (EQUATION, f"[static] y = mu;\n[dynamic] {EQUATION}"),
        ("var e; stderr 1;", "var e = 1^2;"),
        ("shocks;", "shocks; var e; stderr 7; end;\nshocks(overwrite);"),
        ("varobs y;", "varobs y;\nestimation(datafile=d);\nrho = 0.9;"),
        ("varobs y;", "varobs y;\nstoch_simul;\nfor i = 1:3\n  rho = i/4;\n  stoch_simul;\nend"),
        ("varobs y;", "varobs y;\ndisp(M_.params(1))"),
    ],
)
def test_other_ways_to_write_the_same_model(old, new):
    expected, found = structure_of(AUTOREGRESSION), structure_of(changed(AUTOREGRESSION, old, new))
    for theirs, ours in zip(expected, found, strict=True):
        np.testing.assert_allclose(ours, theirs)


@pytest.mark.parametrize("name", ["endow", "variance", "corr1", "values", "pi", "gamma", "e1", "R"])
def test_a_name_may_resemble_a_keyword(name):
    text = changed(AUTOREGRESSION, "mu", name)
    assert parse_model(text).values[name] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    file = tmp_path / "model.mod"
    file.write_text("// Özden’s model\n" + AUTOREGRESSION, encoding=encoding, newline="\r\n")
    assert digest(read_model(file)) == digest(parse_model(AUTOREGRESSION))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2^3^2", 64),
        ("1 - 2 - 3", -4),
        ("8/4/2*3", 3),
        ("ln(exp(2)) + log10(1000) + LOG(1)", 5),
        ("sqrt(9) + cbrt(-8) + abs(-1)*sign(-3)", 0),
        ("max(1, min(2, 3))", 2),
        ("normcdf(1.96) - normcdf(5, 5, 2)", 0.4750021048517795),
        ("normpdf(1, 1, 2)", 1 / math.sqrt(8 * math.pi)),
        ("atan(1)*4/pi", 1),
    ],
)
def test_arithmetic(expression, expected):
    text = changed(AUTOREGRESSION, "mu = 1;", f"mu = {expression};")
    assert parse_model(text).values["mu"] == pytest.approx(expected)


def _joined(parts):
    (left, f), sign, (right, g) = parts
    operation = {"+": np.add, "-": np.subtract, "*": np.multiply}[sign]
    return f"({left} {sign} {right})", lambda v: operation(f(v), g(v))


_EXPRESSIONS = st.recursive(
    st.sampled_from(["rho", "mu"]).map(lambda name: (name, lambda v: v[name]))
    | st.sampled_from([0, 1, 0.25, 3]).map(lambda x: (str(x), lambda v: x)),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*"), inner).map(_joined)
        | inner.map(lambda e: (f"-{e[0]}", lambda v: -e[1](v)))
        | inner.map(lambda e: (f"sin({e[0]})", lambda v: np.sin(e[1](v))))
        | inner.map(lambda e: (f"(1/(2 + ({e[0]})^2))", lambda v: 1 / (2 + e[1](v) ** 2)))
    ),
    max_leaves=10,
)


@given(_EXPRESSIONS, st.floats(-2, 2), st.floats(-2, 2))
def test_the_tape_computes_what_a_coefficient_says(expression, rho, mu):
    text, function = expression
    model = changed(AUTOREGRESSION, EQUATION, f"y = {text}*y(-1) + e;")
    expected = function({"rho": rho, "mu": mu})
    assert structure_of(model, rho=rho, mu=mu).lag.item() == pytest.approx(expected, abs=1e-9)


def test_covariances_correlations_and_measurement_errors():
    structure = structure_of("""
        var x y; varexo a b c;
        model; x = a + c; y = b; end;
        varobs x y;
        shocks; var a = 4; var b; stderr 3; var c = 1; var a, b = 1.5; corr c, b = -0.5;
        var y; stderr 0.1; end;
    """)
    np.testing.assert_allclose(structure.impact @ structure.impact.T, [[5, 0], [0, 9]], atol=1e-12)
    np.testing.assert_allclose(structure.error, [[0, 0], [0, 0.1]])


@pytest.mark.parametrize(
    ("entry", "start", "bounds"),
    [
        ("rho, BETA_PDF, 0.6, 0.2", 0.6, (0, 1)),
        ("rho, 0.3, Beta_pdf, 0.6, 0.2", 0.3, (0, 1)),
        ("rho, 0.3, .01, .99, beta_pdf, 0.6, 0.2", 0.3, (0.01, 0.99)),
        ("rho, , -inf, 0.9, normal_pdf, 0.6, 0.2", 0.6, (-math.inf, 0.9)),
        ("rho, beta_pdf, 0, 0.3, -1, 1", 0, (-1, 1)),
        ("rho, gamma_pdf, 0.6, 0.1, 0.2, , 0.5", 0.6, (0.2, math.inf)),
        ("rho, uniform_pdf, , , -0.5, 1", 0.25, (-0.5, 1)),
        ("rho, inv_gamma2_pdf, mu/4, inf", 0.25, (0, math.inf)),
        ("rho, , 0, 1", 0.5, (0, 1)),
    ],
)
def test_forms_of_estimated_params(entry, start, bounds):
    model = parse_model(changed(AUTOREGRESSION, "rho, beta_pdf, 0.5, 0.2", entry))
    assert model.starts["rho"] == start
    assert (model.priors["rho"].lower, model.priors["rho"].upper) == bounds


def test_the_steady_state_of_a_model_without_constants_is_zero():
    text = changed(AUTOREGRESSION, EQUATION, "y - steady_state(y) = rho*y(-1) + e;")
    assert structure_of(text).current.item() == 1


def test_a_parameter_set_in_the_steady_state_block_follows_the_others():
    text = changed(AUTOREGRESSION, "mu, normal_pdf, 1, 1;", "")
    text += "steady_state_model; mu = 4*rho; y = mu; end;"
    assert structure_of(text, rho=0.25).constant.item() == pytest.approx(0.75)


def test_all_that_is_skipped_makes_one_notice():
    tail = "check;\nclose all\nclc\nestimation(presample=4) y;\nforecast;"
    skipped, options = parse_model(AUTOREGRESSION + tail, "m.mod").notices
    assert (
        skipped
        == "m.mod: skipped check (line 15), MATLAB (line 16 and 1 more), forecast (line 19)."
    )
    assert options.startswith("m.mod: Options not applied: presample.")


def test_later_bounds_replace_earlier_ones():
    text = changed(AUTOREGRESSION, "rho, beta", "rho, 0.5, 0.4, 0.6, beta")
    prior = parse_model(text + "estimated_params_bounds; rho, 0.1, 2; end;").priors["rho"]
    assert (prior.lower, prior.upper) == (0.1, 1)


def test_a_second_block_of_priors_is_merged_unless_it_overwrites():
    second = "; rho, normal_pdf, 0, 1; end;"
    merged = parse_model(f"{AUTOREGRESSION}estimated_params{second}")
    assert len(merged.priors) == 3 and merged.priors["rho"].shape == "normal"
    assert "merged" in merged.notices[0]
    assert list(parse_model(f"{AUTOREGRESSION}estimated_params(overwrite){second}").priors) == [
        "rho"
    ]


def test_a_start_that_is_given_wins_over_the_calibration():
    text = changed(AUTOREGRESSION, "rho = 0.5; mu = 1;", "rho = 0.7; mu = 2;")
    text = changed(text, "rho, beta", "rho, 0.3, beta")
    starts = parse_model(text + "estimated_params_init(use_calibration); end;").starts
    assert (starts["rho"], starts["mu"]) == (0.3, 2)


def test_an_estimated_correlation_wins_over_a_later_covariance():
    text = """var x y; varexo e u; model; x = e; y = u; end;
        estimated_params; corr e, u, normal_pdf, 0, 0.3; end;
        shocks; var e = 1; var u = 4; var u, e = 0.3; end;"""
    impact = structure_of(text, corr_e_u=-0.5).impact
    assert (impact @ impact.T)[0, 1] == pytest.approx(-1)


def test_nostrict_makes_shocks_of_undeclared_names_and_drops_unused_variables():
    model = parse_model("// --+ options: nostrict +--\nvar x y; model; y = e + u(-1); end;")
    assert (model.variables, model.shocks) == (("y",), ("e", "u"))


def test_names_declared_on_the_fly():
    model = parse_model("model; [endogenous='y'] y = rho|p*y(-1) + e|x; end;\nrho = 0.5;")
    assert (model.variables, model.shocks, model.values["rho"]) == (("y",), ("e",), 0.5)


def test_a_value_computed_once_from_an_estimated_one_gets_a_notice():
    text = changed(AUTOREGRESSION, "mu = 1;", "mu = 2*rho;").replace("mu, normal_pdf, 1, 1;", "")
    assert "'mu' is computed once from 'rho'" in parse_model(text).notices[0]
