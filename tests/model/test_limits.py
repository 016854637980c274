"""Whatever a file holds, it gives a model or an `InputError`."""

import random

import pytest

from common import AUTOREGRESSION, GROWTH, GROWTH_FORMULAS, changed
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.structure import compile_program, first_order


def chain_of(count):
    rows = range(count)
    equations = "".join(f"y{i} = 0.5*y{i}(-1) + 0.1*y{(i + 1) % count} + e;\n" for i in rows)
    return f"var {' '.join(f'y{i}' for i in rows)}; varexo e; model;\n{equations}end;"


def with_equation(right, locals_=""):
    return f"var y; varexo e; parameters a; a = 0; model; {locals_} y = {right}; end;"


BEYOND = {
    "equations": lambda: chain_of(4000),
    "characters after": lambda: "@#for i in 1:9999\n" + "x" * 999 + "\n@#endfor",
    "macros": lambda: "@#for i in 1:1e12\n@#endfor",
    "steps in expanding": lambda: (
        "@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor"
    ),
    "nested calls": lambda: "@#define f(x) = f(x)\n@{f(1)}",
    "levels of nesting": lambda: with_equation("(" * 5000 + "e" + ")" * 5000),
    "nesting": lambda: AUTOREGRESSION + "if 1\n" * 5000,
    "lead or lag": lambda: with_equation("y(-401)"),
    "further lead": lambda: chain_of(10).replace("(-1)", "(-400)"),
    "operations": lambda: with_equation(
        "x40", "#x0 = y;" + "".join(f"#x{i + 1} = x{i}(-1) + x{i}(+1);" for i in range(40))
    ),
    "calls": lambda: AUTOREGRESSION + "s = 'eval(s)'; eval(s)",
}


@pytest.mark.parametrize("what", BEYOND)
def test_beyond_a_limit(what):
    with pytest.raises(InputError, match=f"the limit of .*{what}"):
        parse_model(BEYOND[what]())


def test_files_beyond_a_limit(files):
    with pytest.raises(InputError, match="limit of 2,000,000 characters"):
        read_model(files({"m.mod": " " * 2_000_001}))
    with pytest.raises(InputError, match="files that include each other"):
        read_model(files({"m.mod": '@#include "m.mod"'}))


@pytest.mark.parametrize(
    "code", ["while 1, x = 1; end", "x = zeros(1e6);", "x = 'a'; for i = 1:99, x = [x x]; end"]
)
def test_matlab_without_end_leaves_only_its_own_results_unknown(code):
    assert parse_model(AUTOREGRESSION + code).values["mu"] == 1
    with pytest.raises(InputError, match="unknown"):
        parse_model(f"{AUTOREGRESSION}{code}\nshocks; var e = x; end;")


def test_within_the_limits():
    assert len(parse_model(chain_of(1000)).equations) == 1000
    parse_model(with_equation("(" * 140 + "e" + ")" * 140))
    compile_program(first_order(parse_model(with_equation("+".join(["a*y(-1)"] * 5000)))))


def test_control_characters_in_a_comment(files):
    assert read_model(files({"m.mod": "// \x01\x02\x1c\n" + AUTOREGRESSION})).variables == ("y",)


_MACROS = """@#define n = [1, 2]
@#define f(x) = x/4
@#for i in n when i > 0
@#if i == 1 && "a" < "b"
rho = @{f(n[i])};
@#endif
@#endfor
"""
_MATLAB = """s.a = [1 2; 3 4]'; c = {'mu', 2}; f = @(x) x^2 - s.a(end, 1);
for i = 1:2, if i > 1, set_param_value(c{1}, fzero(f, 1)); else, continue; end, end
M_.Sigma_e(1) = sum(s.a(:)); eval(['k = ' num2str(2) ';']); options_.nobs = k;
switch k, case 2, mu = 1; end
Sigma_e = [1]; initval; e = 1; end; observation_trends; y(mu); end;
estimation(datafile='d.m', first_obs=2, optim=('a', 1), lik_init=2);"""
SEEDS = [
    AUTOREGRESSION + _MATLAB,
    changed(AUTOREGRESSION, "rho = 0.5; ", _MACROS),
    GROWTH + GROWTH_FORMULAS + "stoch_simul(loglinear); varobs c; corr = 1;",
    changed(GROWTH, "+ e;", "+ e + EXPECTATION(-1)(z) - steady_state(z);") + "initval; k = 1; end;",
]
_PIECES = [
    *";,=()[]{}#*^/'\"$%@\n:.|~-\\\0é",
    "",
    "end;",
    "end",
    "var ",
    "y",
    "e",
    "0",
    "-1",
    "inf",
]
_PIECES += ["/*", "stderr ", "1e999", "nan", "@{", "@#", "...", "if ", "M_", "[]", "corr ", "(:)"]


def damaged(rng):
    text = rng.choice(SEEDS)
    for _ in range(rng.randint(1, 3)):
        place, other = rng.randrange(len(text)), rng.randrange(len(text))
        piece = (
            rng.choice(_PIECES) if rng.random() < 0.7 else text[other : other + rng.randint(1, 20)]
        )
        text = text[:place] + piece + text[place + rng.randint(0, 5) :]
    return text


def test_damaged_files_are_read_or_refused():
    rng, read = random.Random(0), 0
    for text in (*SEEDS, *(damaged(rng) for _ in range(1500))):
        try:
            compile_program(first_order(parse_model(text, "damaged.mod")))
            read += 1
        except InputError as refusal:
            assert text not in SEEDS and str(refusal).startswith("damaged.mod")
    assert 20 < read < 1000
