"""The macro language. Each expected text is what Dynare's manual prescribes."""

import pytest

from common import AUTOREGRESSION, changed
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.macros.expansion import expand
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.dynare.source.files import Files


def expanded(text, **defines):
    return " ".join(expand(text, "m.mod", Files(None), defines).text.split())


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 + 2*3 - -2^2", "11"),
        ("1/3", "0.333333333333333"),
        ('"a" + "b" == "ab" && !(1 > 2)', "true"),
        ("1:2:6", "[1, 3, 5]"),
        ("[1, 2, 3] - [2]", "[1, 3]"),
        ("([1, 2] | [2, 3]) & (2:9)", "[2, 3]"),
        ('[1, 2]*["a"]', "[(1, a), (2, a)]"),
        ("length([1, 2]^3)", "8"),
        ('"abcd"[2:3]', "bc"),
        ("[4, 5, 6][2]", "5"),
        ("2 in [1, 2]", "true"),
        ("[i^2 for i in 1:4 when mod(i, 2) == 0]", "[4, 16]"),
        ("[(i, j) in (1:2)^2 when i < j]", "[(1, 2)]"),
        ('(string) 3 + "x"', "3x"),
        ('(real) "2.5" + sum(1:3) + round(-0.5)', "7.5"),
        ("defined(nothing) || isarray([]) && isempty([])", "true"),
    ],
)
def test_an_expression(expression, expected):
    assert expanded(f"@{{{expression}}}") == expected


def test_definitions_conditions_loops_and_functions():
    text = """
        @#define pairs = [("a", 1), \\\\
                          ("b", 2), ("c", 3)]  // a comment
        @#define twice(x) = 2*x
        @#for (name, n) in pairs when n != 2
          @#if n == 1
            first_@{name}
          @#elseif n == 2
            never
          @#else
            @{name}@{twice(n)}
          @#endif
        @#endfor
        // @{undefined} in a comment
    """
    assert expanded(text) == "first_a c6"


@pytest.mark.parametrize(
    ("value", "expected"),
    [(2, "2"), ("1+1", "2"), ("US", "US"), ('"1"', "1"), ([1, "a"], "[1, a]"), (True, "true")],
)
def test_a_value_that_is_given_replaces_a_default(value, expected):
    assert expanded("@#ifndef x\n@#define x = 0\n@#endif\n@{x}", x=value) == expected


def test_a_value_that_is_given_in_vain_gets_a_notice():
    model = parse_model("@#define n = 1\n@#if n\n@#endif\n" + AUTOREGRESSION, "m", {"n": 2, "k": 1})
    assert "no macro reads 'k'" in model.notices[0] and "replaces the value" in model.notices[1]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\n@#if 1\nx", 2, "has no '@#endif'"),
        ("@#for i in 1:2\n@#endif", 2, "belongs to nothing"),
        ("@#define size = 1\n\n@{sise}", 3, "Did you mean 'size'?"),
        ("@#if country\n@#endif", 1, "-D country=VALUE"),
        ('@{1 + "a"}', 1, "types real and string"),
        ("@{[1][2]}", 1, "the index 2 is not in 1:1"),
        ('\n@#error "stop " + "now"', 2, "stop now"),
        ("@#defin x = 1", 1, "Did you mean 'define'?"),
        ("x@{1", 1, "never closed"),
    ],
)
def test_a_mistake(text, line, cause):
    with pytest.raises(InputError) as refusal:
        expanded(text)
    assert str(refusal.value).startswith(f"m.mod, line {line}: ") and cause in str(refusal.value)


def test_an_error_after_expansion_points_to_the_line_that_was_written(files):
    loop = "\n@#for i in 1:3\nmu = @{i};\n@#endfor\nrho = 0.5 0.5;"
    path = files(
        {
            "m.mod": changed(AUTOREGRESSION, "rho = 0.5; mu = 1;", '@#include "sub/v.inc"'),
            "sub/v.inc": loop,
        }
    )
    with pytest.raises(InputError, match=r"v\.inc, line 5: unexpected '0\.5'"):
        read_model(path)


@pytest.mark.parametrize(
    "line",
    [
        '@#include "../v.m"',
        '@#includepath ".."\n@#include "v.m"',
        '@#include "link.m"',
        "addpath ..\nv",
    ],
)
def test_code_outside_the_folder_is_read_only_if_the_user_names_it(files, tmp_path, line):
    path = files({"own/m.mod": AUTOREGRESSION + line, "v.m": "set_param_value('mu', 7);"})
    try:
        (tmp_path / "own" / "link.m").symlink_to(tmp_path / "v.m")
    except OSError:
        if "link.m" in line:
            pytest.skip("this user may not make symbolic links")
    with pytest.raises(InputError, match="outside the model's folder"):
        read_model(path)
    assert read_model(path, include=[tmp_path]).values["mu"] == 7
