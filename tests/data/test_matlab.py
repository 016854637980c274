"""MATLAB's data files. Scripts are checked against Octave, where it is installed."""

import contextlib
import io
import shutil
import subprocess

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from macrobeliefs.data.readers.matlab import read_mat
from macrobeliefs.data.readers.matlab.mat_files import parse_mat
from macrobeliefs.data.readers.matlab.scripts import script_variables
from macrobeliefs.data.readers.reader import read_series, read_table
from macrobeliefs.errors import InputError

NAN = np.nan
PRELUDE = "a = 2; v = [1; 4; 9]; m = [1 2; 3 4; 5 6];\n"
SCRIPTS = {
    "y = [1 -2, +3e1 .5 NaN]": [[1, -2, 30, 0.5, NAN]],
    "y = [a -1, a - 1, a-1, a -a' - a]": [[2, -1, 1, 1, 2, -4]],
    "y = [a (1) v(2)' 1d1]": [[2, 1, 4, 10]],
    "y = [ % it's a note\n1 ... and so is this\n 2\n\n3, 4;\n]'": [[1, 3], [2, 4]],
    "y = 1;\n%{\ny = 2;\n%}\n": [[1]],
    "y = [-2^2, 2^-1, 2^2^3, 1./a, 8/2/2, -a^a']": [[-4, 0.5, 64, 0.5, 2, -4]],
    "y = 100*(log(v(2:end)) - log(v(1:end-1)))": 100 * np.log([[4], [9 / 4]]),
    "y = m(end:-2:1, :)": [[5, 6], [1, 2]],
    "y = m(:)'": [[1, 3, 5, 2, 4, 6]],
    "y = v([3 1])": [[9], [1]],
    "y = m(v >= 4 & v < 9, 2)": [[4]],
    "y = m(m > 2)": [[3], [5], [4], [6]],
    "y = m - mean(m)": [[-2, -2], [0, 0], [2, 2]],
    "y = [mean(m, 2)' std(m) sum(v')]": [[1.5, 3.5, 5.5, 2, 2, 14]],
    "y = [diff(v) cumsum(v(1:2))]": [[3, 1], [5, 5]],
    "y = detrend(v)": [[1 / 3], [-2 / 3], [1 / 3]],
    "y = reshape(1:6, 2, [])": [[1, 3, 5], [2, 4, 6]],
    "y = m * [1; -1] + v.^0.5": [[0], [1], [2]],
    "y = v; y(2) = NaN; y(5) = v(2)": [[1], [NAN], [9], [0], [4]],
    "y(:, 2) = v'": [[0, 1], [0, 4], [0, 9]],
    "y = m; y(1, :) = []; y(:, 1) = []": [[4], [6]],
    "y = 0:0.1:0.3": [[0, 0.1, 0.2, 0.3]],
    "[t, n] = size(m); y = [NaN(n, 1); repmat(t, 1, 1)]": [[NAN], [NAN], [3]],
    "s.inner.x = v; y = s.inner.x(end)": [[9]],
    "names = {'p' 'q'}; y = m(:, strcmp('q', names))": [[2], [4], [6]],
    "if a > 2, y = 1; elseif a == 2, y = 2; else y = 3; end": [[2]],
    "if a < 0\n if 1\n error('no')\n else\n y = 0\n end\nelse\n y = 5;\nend": [[5]],
    "y = 7; clear a v, format long; clc": [[7]],
}


def octave(commands, folder):
    if not shutil.which("octave-cli"):
        pytest.skip("Octave is not installed")
    subprocess.run(["octave-cli", "-qf", "--eval", commands], cwd=folder, capture_output=True)


@pytest.mark.parametrize("script", SCRIPTS)
def test_assignments_have_their_meaning_in_matlab(script):
    value = script_variables(PRELUDE + script, "d.m")["y"]
    assert_allclose(value, np.array(SCRIPTS[script], float), atol=1e-12, strict=True)


def test_octave_agrees_with_those_meanings(write, tmp_path):
    for number, script in enumerate(SCRIPTS):
        write(f"{PRELUDE}{script}\n", f"s{number}.m")
    octave("".join(f"clear; s{n}; save s{n}.mat y;" for n in range(len(SCRIPTS))), tmp_path)
    for number, expected in enumerate(SCRIPTS.values()):
        value = read_mat(tmp_path / f"s{number}.mat")["y"]
        assert_allclose(value, np.array(expected, float), atol=1e-12, strict=True)


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("y = v + randn(3, 1);", "line 2: 'randn' is neither"),
        ("for i = 1:3\n y(i) = i;\nend", "line 2: 'for' is not read"),
        ("y = v;\neval('y = 2*y');", "line 3: 'eval' is neither"),
        ("y = v;\nadjust_data", "line 3: 'adjust_data' is neither"),
        ("y = log(v - 2);", "line 2: the logarithm"),
        ("y = (v - 2).^0.5;", "line 2: the logarithm or a root"),
        ("y = v / v;", r"line 2: .*Is \./ meant"),
        ("y = v + v(1:2);", "line 2: .*3 by 1 and 2 by 1"),
        ("y = v(0);", "line 2: .*whole number"),
        ("y = v(2:4);", "line 2: the index 4"),
        ("y = [1 2\n3 4\n5\n6 7];", "line 4: this row has 1 numbers"),
        ("y = [1\n2.5.1\n3];", "line 3: '.1' cannot be read"),
        ("y = [1\n2", "line 2: the file ends"),
        ("y = v; y += 1;", "line 2: '= 1;' cannot be read"),
        ("y = zeros(1e6, 1e6);", "line 2: .*limit"),
        ("y = (1:1e5)' + (1:1e5);", "line 2: .*limit"),
        ("y = " + "(" * 5000, "line 2: .*nested too deeply"),
        ("load ../other.mat", "line 2: .*outside the folder"),
        ("load other", "line 2: there is no file other"),
        ("if a == 2, error('Wrong size'), end", "line 2: .*error of its own"),
        ("y = v; clear y", "has no variable 'y'"),
        ("Y = v;", "has no variable 'y'. Did you mean 'Y'"),
        ("y = m;", "'y' is not a vector"),
        ("y = v(2:end);", "'y' has 2 values and 'v' has 3"),
        ("y = 1 ./ (v - 4);", "value 2 of 'y' is infinite"),
    ],
    ids=lambda text: text[:30],
)
def test_what_is_not_understood_is_refused(statement, cause, write):
    with pytest.raises(InputError, match=cause):
        read_table(write(PRELUDE + statement, "d.m"), ["y", "v"])


WORDS = "a v m s y end 1 0 2.5 NaN 'x' ' ( ) [ ] { } , ; : = + - * / ^ . ~ < if else \n ... %"
WORDS += " log size diff mean reshape detrend strcmp find load clear zeros [] v( m( y= s.x"


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*WORDS.split(" "), " "]), max_size=12))
def test_any_script_gives_variables_or_a_refusal(words):
    with contextlib.suppress(InputError):
        script_variables(f"{PRELUDE}s.x = {{1 'b'}}; y = {''.join(words)}", "d.m")


@given(st.lists(st.floats(allow_infinity=False), min_size=1), st.sampled_from([" ", ";", " ...\n"]))
def test_written_numbers_are_read_back_exactly(values, separator):
    script = f"y = [{separator.join(map(repr, values))}];"
    assert_array_equal(script_variables(script, "d.m")["y"].ravel(), values)


def test_a_script_reads_the_files_beside_it(write, tmp_path):
    savemat(tmp_path / "saved.mat", {"p": [[1.0], [2.0]], "q": 5.0})
    write("% two columns\n 1.5 2.5\n 3.5 4.5\n", "raw.dat")
    write("t,u\n1,7\n2,8\n", "plain.csv")
    book = openpyxl.Workbook()
    for row in [["Title"], ["quarter", "gdp", "cpi"], ["2001Q1", 10, 20], ["2001Q2", 11, None]]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    script = """q = 1; load saved p
        load raw.dat; all = load('saved.mat'); [n, words] = xlsread('book', 1, 'B2:C9');
        w = p * q + all.q; x = demean(raw(:, 2)); y = csvread('plain.csv', 1, 1);
        z = n(:, strcmp(words(1, :), 'cpi'));"""
    table = read_table(write(script, "d.m"), ["w", "x", "y", "z"])
    assert_array_equal(table, [[6, -1, 7, 20], [7, 1, 8, NAN]])


@pytest.mark.parametrize(("start", "last"), [("1950Q3", "1951Q1"), ("1950M3", "1950-05")])
def test_a_dseries_file_is_dated(start, last, write):
    series = read_series(write(f"INIT__ = '{start}';\ny = [1 2 3];", "d.m"), "y")
    assert (str(series.index[-1]), series.iloc[-1]) == (last, 3)


def test_vectors_are_never_taken_for_dates_and_missing_rows_stay(write):
    path = write("year = [2003 2001 NaN 2002]; t = [5 3 NaN 1]; y = [1 2 NaN 4];", "d.m")
    assert_array_equal(read_table(path, ["year", "y"]).T, [[2003, 2001, NAN, 2002], [1, 2, NAN, 4]])
    assert_array_equal(read_table(path, ["y"])["y"], [1, 2, NAN, 4])


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_each_version_of_a_mat_file_is_a_table(options, tmp_path):
    saved = {"y": [[0.1], [NAN], [3]], "x": np.int16([4, 5, 6]), "other": np.eye(2), "note": "hi"}
    savemat(tmp_path / "d.mat", saved, **options)
    assert_array_equal(read_table(tmp_path / "d.mat", ["x", "y"]), [[4, 0.1], [5, NAN], [6, 3]])


def check_variables(saved):
    assert_array_equal(saved["m"], np.array([[1, 2, 3], [4, NAN, 6]]), strict=True)
    assert saved["s"]["inner"]["word"] == "hi"
    assert saved["s"]["x"].shape == (1, 1)
    assert saved["names"].tolist() == [["rho"], ["sigma"]]
    assert saved["padded"].tolist() == [["a"], ["bc"]]
    assert [each["x"].item() for each in saved["many"].flat] == [1, 2]
    assert saved["none"].size == 0
    assert_array_equal(saved["thin"], [[0, 7], [0, 0]])


@pytest.mark.parametrize("format", ["-text", "-v7"])
def test_what_octave_saves_is_read(format, tmp_path):
    script = """m = [1 2 3; 4 NaN 6]; s.inner.word = 'hi'; s.x = 2; names = {'rho'; 'sigma'};
        padded = ['a '; 'bc']; many(1).x = 1; many(2).x = 2; none = []; r = 1:2:6; d = eye(2);
        thin = sparse([0 7; 0 0]); whole = int8([1 2; 3 4]); z = [1+2i 3];"""
    octave(f"{script} save {format} d.mat", tmp_path)
    saved = read_mat(tmp_path / "d.mat")
    check_variables(saved)
    others = {"r": [[1, 3, 5]], "d": np.eye(2), "whole": [[1, 2], [3, 4]], "z": [[1 + 2j, 3]]}
    for name, value in others.items():
        assert_array_equal(saved[name], value)


def test_version_7_3_is_read(write):
    def put(group, name, value, kind="double", **attributes):
        if kind == "char":
            value = np.uint16([[*map(ord, row)] for row in value])
        node = group.create_group(name) if value is None else None
        node = group.create_dataset(name, data=np.transpose(value)) if node is None else node
        node.attrs.update(attributes | ({"MATLAB_class": np.bytes_(kind)} if kind else {}))
        return node

    def references(nodes):
        return np.array([[node.ref] for node in nodes], dtype=h5py.ref_dtype)

    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        hidden = file.create_group("#refs#")
        put(file, "m", [[1, 2, 3], [4, NAN, 6]])
        put(put(file, "s", None, "struct"), "x", [[2.0]])
        put(put(file["s"], "inner", None, "struct"), "word", ["hi"], "char")
        words = [put(hidden, word, [word], "char") for word in ["rho", "sigma"]]
        put(file, "names", references(words), "cell")
        put(file, "padded", ["a ", "bc"], "char")
        fields = references(put(hidden, str(x), [[x]]) for x in [1.0, 2.0])
        put(put(file, "many", None, "struct"), "x", fields, "")
        put(file, "none", np.uint64([0, 0]), MATLAB_empty=1)
        thin = put(file, "thin", None, MATLAB_sparse=2)
        thin.update({"data": [7.0], "ir": np.uint64([0]), "jc": np.uint64([0, 0, 1])})
        put(file, "object", np.uint32([[3707764736, 2]]), "table")
    header = b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM"
    saved = read_mat(write(header + stream.getvalue()[128:], "d.mat"))
    check_variables(saved)
    assert saved["object"] is None


def test_a_cut_off_mat_file_is_refused(write):
    stream = io.BytesIO()
    savemat(stream, {"y": np.arange(50.0)}, do_compression=True)
    for length in range(1, len(stream.getvalue()) - 8, 13):
        with pytest.raises(InputError):
            read_table(write(stream.getvalue()[:length], "d.mat"), ["y"])


def test_no_damaged_byte_crashes_the_reader():
    stream = io.BytesIO()
    savemat(stream, {"y": np.arange(2.0), "t": "hi", "s": {"a": 1.0}})
    content = stream.getvalue()
    for at in range(128, len(content)):
        for byte in (b"\x08", b"\x0e"):
            with contextlib.suppress(InputError):
                parse_mat(content[:at] + byte + content[at + 1 :], "d.mat")
