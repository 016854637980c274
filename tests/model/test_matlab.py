"""MATLAB code is applied, is known to be harmless, or is refused with its line."""

import numpy as np
import pytest
from scipy.io import savemat

from common import AUTOREGRESSION, changed
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.reader import parse_model, read_model

FIXED = changed(AUTOREGRESSION, "mu, normal_pdf, 1, 1;", "")  # 14 lines, with mu = 1
UNKNOWN = "x = rand(1);\n"


@pytest.mark.parametrize(
    "code",
    [
        "set_param_value('mu', 3)",
        "M_.params(strmatch('mu', M_.param_names, 'exact')) = 3;",
        "M_.params(end) = 6*get_param_by_name('rho');",
        "verbatim;\nset_param_value('mu', 3);\nend;",
        "a = [1 -2; 3 - 1, 4]';\nmu = a(1, 2) + a(end) + a(2) - 1;",
        "a = [2 1; 1 3] \\ [5; 10];\nmu = a(2);",
        "s.x.y = 1; s.x.y = s.x.y + 2;\nmu = s.x.y;",
        "k = 0;\nfor i = 1:5\n if i == 3, break; end\n k = k + i;\nend\nmu = k;",
        "k = 0; while k < 3, k = k + 1; end\nmu = k;",
        "if rho > 0.7\nmu = 2;\nelseif rho > 0.2\nmu = 3;\nelse\nmu = 4;\nend",
        "switch 'b'\ncase 'a'\nmu = 2;\ncase {'b', 'c'}\nmu = 3;\nend",
        "f = @(x) x^2 - 9; % it's a handle\nk = fzero(f, ...\n [0 10]);\nmu = k;",
        "names = {'rho', 'mu'}; eval(['set_param_value(''' names{2} ''', 3)'])",
        "try\nk = 3;\ncatch\nk = 4;\nend\nmu = k;",
        "k = 3; save stored k\nk = 5; load stored\nmu = k;",
        "mu = mode_and_variance_to_mean(2, 3, 1);",  # the gamma with shape 3
        "mu = 5*mode_and_variance_to_mean(2/3, 0.04, 4);",  # the beta with 3 and 2
        f"mu = 3;\n{UNKNOWN}if x > 0\n disp('a; b'); plot(x), y = 2;\nend\nclose all",
        f"{UNKNOWN}mu = x;\nmu = 3;",
        "mu = 3;\nreturn\nmu = 4;",
    ],
)
def test_code_that_is_followed(code):
    assert parse_model(FIXED + code).values["mu"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("code", "line", "cause"),
    [
        (f"{UNKNOWN}mu = 2*x;", 15, "'rand' is not known. This leaves 'mu' unknown"),
        (f"{UNKNOWN}if x > 0\nmu = 2;\nend", 15, "condition in line 16"),
        (f"k = 1; {UNKNOWN}if x, k = 2; end\nmu = k;", 15, "'mu' unknown"),
        (
            f"k = 1; {UNKNOWN}for i = 1:3\nif x, break; end\nk = i;\nend\nmu = k;",
            15,
            "'mu' unknown",
        ),
        (f"{UNKNOWN}if x\nshocks; var e = 2; end;\nend", 15, "'shocks' in line 17"),
        (f"{UNKNOWN}M_.params(x) = 2;", 15, "unknown"),
        (f"{UNKNOWN}M_.Sigma_e(1, 1) = x;", 15, "'M_.Sigma_e' unknown"),
        (f"{UNKNOWN}eval(x)", 16, "--vouch m.mod:16"),
        (f"{UNKNOWN}set_param_value(x, 1)", 16, "--vouch m.mod:16"),
        ("cellfun(@(x) set_param_value('mu', x), {2})", 15, "cellfun"),
        ("x = cellfun(@(x) set_param_value('mu', x), {2});", 15, "'mu' unknown"),
        ("k = 1; load absent\nmu = k;", 15, "no file 'absent'"),
        ("k = 1; try\nk = 2; x = fails(1); k = 3;\nend\nmu = k;", 15, "whether this 'try' fails"),
        ("\nmy_script", 16, "'my_script' is not a known command"),
        ("k += 1;", 15, "cannot be read"),
        ("M_ = other(M_);", 15, "'M_'"),
        ("oo_.exo_steady_state(1) = 1;", 15, "oo_.exo_steady_state"),
        ("estim_params_.param_vals(1, 2) = 1;", 15, "estim_params_"),
        ("error('wrong case')", 15, "wrong case"),
    ],
)
def test_code_that_is_refused(code, line, cause):
    with pytest.raises(InputError) as refusal:
        parse_model(FIXED + code, "m.mod")
    assert str(refusal.value).startswith(f"m.mod, line {line}: ") and cause in str(refusal.value)


def test_nothing_is_run(files, tmp_path):
    code = f"system('touch {tmp_path}/a'); k = 1; save {tmp_path}/b k\ndelete('{tmp_path}/m.mod')"
    read_model(files({"m.mod": FIXED + code}))
    assert [file.name for file in tmp_path.iterdir()] == ["m.mod"]


@pytest.mark.parametrize("spot", [15, "14-16", "m.mod:15"])
def test_a_user_vouches_for_a_line(files, spot):
    model = read_model(files({"m.mod": FIXED + "my_script\nmu = 3;"}), vouch=[spot])
    assert model.values["mu"] == 3 and "vouched for (line 15)" in model.notices[0]


def test_a_user_vouches_for_a_steady_state_file(files):
    path = files({"m.mod": FIXED, "m_steadystate.m": "function [ys, c] = f(ys, x)\nmagic_trick"})
    with pytest.raises(InputError, match=r"m_steadystate\.m, line 2"):
        read_model(path)
    assert read_model(path, vouch=["m_steadystate.m"]).values["mu"] == 1


def test_scripts_functions_and_saved_values(files, tmp_path):
    savemat(tmp_path / "v.mat", {"a": 2.0, "s": {"b": np.array([[1.0, 5.0]])}})
    path = files(
        {
            "m.mod": FIXED + "load v\nsetup;\nload t.txt\nmu = half(k) + t(2, 1);",
            "setup.m": "k = a*s.b(2);",
            "half.m": "function y = half(x)\nk = 0; y = x/2;\nend",
            "t.txt": "1 2\n3 4\n",
        }
    )
    model = read_model(path)
    assert model.values["mu"] == 8
    assert {file.name for file in model.sources} == {"v.mat", "setup.m", "half.m", "t.txt"}


def test_as_in_dynare_a_matlab_variable_is_not_the_parameter():
    model = parse_model(FIXED + "if true, mu = 3; end")
    assert model.values["mu"] == 1 and "MATLAB code assigns to 'mu'" in model.notices[-1]


def test_covariances_set_in_matlab():
    model = parse_model("""var x y; varexo a b; model; x = a; y = b; end;
        shocks; var a = 1; var b = 1; end;
        M_.Sigma_e = 4*M_.Sigma_e + [0 1; 1 0];""")
    assert (model.values["a"], model.covariances["a", "b"].value) == (2, 1)


EXPERIMENTS = FIXED + "stoch_simul;\nfor i = 2:3\nmu = i;\nstoch_simul;\nend\nmu = 9;"


@pytest.mark.parametrize(("at_command", "expected"), [(1, 1), (2, 2), (3, 3), (None, 9)])
def test_the_values_in_force_at_a_command(at_command, expected):
    assert parse_model(EXPERIMENTS, at_command=at_command).values["mu"] == expected


def test_a_command_that_the_file_does_not_reach():
    with pytest.raises(InputError, match="only 3"):
        parse_model(EXPERIMENTS, at_command=4)


def test_later_statements_see_a_parameter_that_the_steady_state_has_set():
    text = (
        FIXED
        + "steady_state_model; mu = 4*rho; y = mu; end; steady; shocks; var e; stderr mu; end;"
    )
    assert parse_model(text).values["e"] == 2


def test_a_file_that_writes_its_own_data_gets_a_notice(files):
    path = files({"m.mod": FIXED + "stoch_simul;\ndatatomfile('d', []);\nestimation(datafile=d);"})
    assert "it writes 'd' itself" in read_model(path).notices[-1]
