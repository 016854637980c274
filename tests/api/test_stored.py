"""Stored results open again, and two runs never share a folder."""

import subprocess
import sys
from contextlib import contextmanager

import pandas as pd
import pytest

import macrobeliefs as mb
from common import SMALLEST_SETTINGS
from release_0_1.tools import SMALL_DATA, SMALL_MODEL, unpack

OF_DRAWS = ["priors_and_posteriors", "traces"]


@pytest.fixture(scope="module")
def fit():
    model = mb.load_model(SMALL_MODEL).under(label="Mine")
    return model.estimate(SMALL_DATA, effort="draft", settings=SMALLEST_SETTINGS)


def lines_of(figure):
    return {line.get_label() for panel in figure.axes for line in panel.lines}


def test_a_notebook_can_show_a_figure_without_pyplot(fit):
    assert fit.plot("data")._repr_png_().startswith(b"\x89PNG")


def test_a_saved_fit_opens_as_it_was(fit, tmp_path):
    fit.save(tmp_path / "fit")
    opened = mb.load_fit(tmp_path / "fit")
    (tmp_path / "fit" / "summary.csv").write_text("a later run")
    for member in ("summary", "mdd", "paths", "impulse_responses"):
        pd.testing.assert_frame_equal(getattr(opened, member), getattr(fit, member))
    assert (repr(opened), opened.warnings) == (repr(fit), fit.warnings)
    assert "Prior" in lines_of(opened.plot()) and "Mine" in lines_of(opened.plot("predictions"))


@pytest.mark.parametrize(
    ("archive", "part", "kinds"),
    [
        ("fits", "ar", [*OF_DRAWS, "beliefs", "impulse_responses", "data"]),
        ("fits", "own", OF_DRAWS),
        ("estimate", ".", ["predictions"]),
        ("compare", "results/draft/comparison/rational", ["impulse_responses"]),
        ("compare", "results/draft/comparison/bvar", ["data"]),
    ],
)
def test_the_results_of_release_0_1_open(archive, part, kinds, tmp_path):
    folder = unpack(archive, tmp_path / "old") / part
    opened, table = mb.load_fit(folder), pd.read_csv(folder / "mdd.csv", index_col="method")
    assert opened.log_mdd == table["log_mdd"].get("bridge", table["log_mdd"].get("chib"))
    assert list(opened.mode.index) == list(opened.summary.index) == list(opened.draws.posterior)
    assert all(isinstance(warning, str) for warning in opened.warnings)
    assert all(lines_of(opened.plot(kind)) for kind in kinds)


def test_an_unfinished_estimate_has_its_mode_alone(tmp_path):
    opened = mb.load_fit(unpack("killed", tmp_path / "old"))
    assert len(opened.mode) and repr(opened) == "<Fit: a mode, without chains>"
    with pytest.raises(mb.InputError, match="old has no 'summary'"):
        _ = opened.summary


def test_the_results_of_undated_data_open(command, tmp_path):
    pd.read_csv(SMALL_DATA).iloc[:, 1:].to_csv(tmp_path / "d.csv", index=False)
    options = ["--effort", "draft", "--forecasts", "0", "--settings", SMALLEST_SETTINGS]
    assert command("estimate", SMALL_MODEL, tmp_path / "d.csv", "--out", tmp_path / "o", *options)
    assert len(mb.load_fit(tmp_path / "o").paths) == len(pd.read_csv(SMALL_DATA))


@pytest.mark.parametrize(
    ("file", "text"), [("mode.json", "[]"), ("mode.json", "{}"), ("mdd.csv", ""), ("mdd.csv", "a")]
)
def test_a_damaged_file_is_named(fit, tmp_path, file, text):
    fit.save(tmp_path / "fit")
    (tmp_path / "fit" / file).write_text(text)
    with pytest.raises(mb.InputError, match=f"fit.{file}: is damaged"):
        mb.load_fit(tmp_path / "fit")


def test_a_folder_of_variants_is_refused_with_a_hint(fit, tmp_path):
    fit.save(tmp_path / "rational")
    with pytest.raises(mb.InputError, match=r"such as .*rational"):
        mb.load_fit(tmp_path)


@contextmanager
def another_run_in(folder):
    code = f"""
from pathlib import Path
from macrobeliefs.storage.files import alone_in
with alone_in(Path({str(folder)!r})): print(flush=True); input()"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.readline()
        yield
        process.communicate(b"\n")


def test_a_second_run_into_a_folder_is_refused_and_changes_nothing(command, fit, tmp_path):
    with another_run_in(tmp_path):
        for name in ("estimate", "compare"):
            second = command(name, SMALL_MODEL, SMALL_DATA, "--out", tmp_path)
            assert (second.status, second.out) == (1, "") and "another run" in second.err
        with pytest.raises(mb.InputError, match="another run"):
            fit.save(tmp_path)
        assert [file.name for file in tmp_path.iterdir()] == [".lock"]
    fit.save(tmp_path)
