"""What the speed table reports. How fast anything is, is no matter for a test."""

import json
import sys
from contextlib import nullcontext

import numpy as np
import pytest

from macrobeliefs.bench.large_model import large_model
from macrobeliefs.bench.plain.kalman import textbook_filter
from macrobeliefs.bench.timing import Case, Contest, measure, speed_table
from macrobeliefs.errors import InputError


def pretending(answer, seconds):
    return lambda repeats: (answer, repeats * seconds)


def test_without_dynare_its_row_says_so(command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    cases = ["smets_wouters_posterior", "smets_wouters_filter", "nkpc_filter"]
    outcome = command("bench", "--json", "--rounds", 1, *(f"--case={case}" for case in cases))
    rows = json.loads(outcome.out)
    assert [row["case"] for row in rows] == cases
    assert [row["peer"] for row in rows] == ["dynare", "statsmodels", "statsmodels"]
    assert [row["peer_seconds"] is None for row in rows] == [True, False, False]
    assert all(row["ours_seconds"] > 0 for row in rows)
    assert "Dynare is not installed" in rows[0]["note"]


def test_without_statsmodels_our_side_is_still_timed(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels.tsa.statespace.kalman_filter", None)
    (row,) = json.loads(command("bench", "--json", "--rounds=1", "--case=nkpc_filter").out)
    assert row["ours_seconds"] > 0 and row["peer_seconds"] is None
    assert "statsmodels is missing" in row["note"]


def test_the_large_model_has_its_stated_size_and_the_textbooks_likelihood():
    with large_model() as problem:
        likelihood, data = problem.likelihood(), problem.data.to_numpy()
    assert (likelihood.program.size, len(likelihood.program.lagged)) == (200, 100)
    system, start = likelihood.state_space(problem.point)
    expected = textbook_filter(system, np.zeros(len(data), np.int64), data, start)[0].sum()
    assert likelihood.evaluate(problem.point[None])[0][0] == pytest.approx(expected, abs=1e-7)


def test_a_row_gives_the_time_of_one_call():
    contest = Contest(pretending(1.0, 2e-5), pretending(1.0, 3e-3))
    row = measure(Case("sum", "abacus", lambda: nullcontext(contest)), rounds=3)
    assert speed_table([row]).split()[5:] == ["sum", "abacus", "20.0", "µs", "3.00", "ms", "150.0"]


@pytest.mark.parametrize("answer", [1.1, float("nan")])
def test_different_answers_are_not_timed(answer):
    contest = Contest(pretending(1.0, 1), pretending(answer, 1))
    with pytest.raises(InputError, match="our answer and abacus's differ"):
        measure(Case("sum", "abacus", lambda: nullcontext(contest)), rounds=1)


def test_a_misspelt_case(command):
    assert "Did you mean 'nkpc_filter'?" in command("bench", "--case", "nkpc_filtre").err
