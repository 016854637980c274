"""A bad model file is refused with its name, the line and the cause."""

import pytest

from common import AUTOREGRESSION, changed
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.reader import parse_model

PRIOR = "rho, beta_pdf, 0.5, 0.2;"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("rho*(", "rhoo*(", 6, "'rhoo' is not declared. Did you mean 'rho'?"),
        ("varobs y;", "varobs yy;", 14, "'yy' is not declared. Did you mean 'y'?"),
        ("varobs y;", "varobs e;", 14, "'e' is a shock, but a variable is needed"),
        ("varobs y;", "varobs y y;", 14, "observed twice"),
        ("parameters", "paramters", 3, "Did you mean 'parameters'?"),
        ("rho mu;", "rho mu y;", 3, "'y' is already a variable, from line 1"),
        ("var y;", "var y", 2, "a ';' is missing before 'varexo'"),
        ("var y;", "var y x;", 5, "1 equations for 2 variables. 'x' is in no equation"),
        ("+ e;", "+ e; y = 1;", 5, "2 equations for 1 variables"),
        ("+ e;", "+ e*y;", 6, "nonlinear: it has a product of 'e' and 'y'"),
        ("+ e;", "+\nexp(e);", 6, "nonlinear: it has exp() of 'e'"),
        ("+ e;", "+ 1/y;", 6, "nonlinear: it has a division by 'y'"),
        ("+ e;", "+ y^2;", 6, "nonlinear: it has a power of 'y'"),
        ("y(-1)", "y(-0.5)", 6, "whole number of periods"),
        ("rho*(", "rho(", 6, "Is a '*' missing?"),
        ("- mu)", "- mu", 6, "Is a ')' missing"),
        ("varexo e;", "varexo e; /* open", 2, "never closed"),
        ("varobs y;", "ramsey_policy(order=1);", 14, "'ramsey_policy' is not supported"),
        ("varobs y;", "stoch_simul(partial_information);", 14, "'partial_information'"),
        ("stderr 1;", "stderr -1;", 8, "a deviation cannot be -1"),
        (PRIOR, "rho, beta_pdf, 0.5, 0.6;", 10, "needs a standard deviation below 0.5"),
        (PRIOR, "rho, beta_pdf, 1.5, 0.1;", 10, "cannot have the mean 1.5"),
        (PRIOR, "rho, gamma_pdf, -1, 0.1;", 10, "cannot have the mean -1"),
        (PRIOR, "rho, normal_pdf, 0, 0;", 10, "cannot have the standard deviation 0"),
        (PRIOR, "rho, uniform_pdf, , , 1, 0;", 10, "cannot run from 1 to 0"),
        (PRIOR, "rho, normal_pdf, 0;", 10, "needs a mean and a standard deviation"),
        (PRIOR, "rho, bta_pdf, 0.5, 0.2;", 10, "Did you mean 'beta_pdf'?"),
        (PRIOR, "rho, 0.5, 2, 3, beta_pdf, 0.5, 0.2;", 10, "the bounds leave nothing"),
        (PRIOR, "rho, 2, beta_pdf, 0.5, 0.2;", 10, "'rho' starts at 2, outside [0, 1]"),
        (PRIOR, PRIOR * 2, 10, "already a prior in line 10"),
        (PRIOR, "rho, 0.5, 0, 1;", 10, "'rho' has no prior"),
    ],
)
def test_a_mistake(old, new, line, cause):
    with pytest.raises(InputError) as refusal:
        parse_model(changed(AUTOREGRESSION, old, new), "bad.mod").check_estimable()
    assert str(refusal.value).startswith(f"bad.mod, line {line}: ")
    assert cause in str(refusal.value)


def test_a_parameter_without_a_value():
    with pytest.raises(InputError, match="line 1: the parameter 'a' has no value"):
        parse_model("parameters a;\nvar y; varexo e; model; y = a*e; end;")


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("alpha = 1/0;", "line 2: 'alpha' works out as inf"),
        ("alpha = b;", "line 2: 'b' has no value at this point"),
        ("alfa = 1;\nalpha = alffa;", "line 3: 'alffa' is not declared. Did you mean 'alfa'"),
        ("alpa = 1;", "line 1: the parameter 'alpha' has no value. Is 'alpa'"),
    ],
)
def test_a_parameter_whose_value_goes_wrong(assignment, cause):
    with pytest.raises(InputError, match=cause):
        parse_model(f"parameters alpha b;\n{assignment}\nvar y; varexo e; model; y = alpha*e; end;")


def test_more_observables_than_shocks():
    text = "var x y; varexo e; model; x = e; y = x(-1); end; shocks; var e = 1; end;\nvarobs x y;"
    with pytest.raises(InputError, match=r"line 2: there are more observables \(2\) than shocks"):
        parse_model(text).check_observable(2)
    parse_model(text + "shocks; var y = 1; end;").check_observable(2)
