"""The commands take the flags of 0.1.0, and print its numbers."""

import re

import pytest
from pytest import approx

from release_0_1 import cases
from release_0_1.checks import assert_holds, assert_same_posterior
from release_0_1.tools import SMALL_DATA, SMALL_MODEL, macrobeliefs, recorded

FLAGS = {
    "compare": "out cores effort variants seed forecasts settings",
    "estimate": "out seed effort sampler forecasts presample initial-variance settings",
    "init": "help",
    "loglik": "at presample initial-variance",
    "series": "column frequency",
    "diff": "help",
    "bench": "json case rounds scaling",
}
BENCH_CASES = [
    "smets_wouters_posterior",
    "smets_wouters_filter",
    "nkpc_filter",
    "nkpc_effective_draws",
    "smets_wouters_effective_draws",
    "switching_posterior",
    "learning_posterior",
    "smets_wouters_learning_posterior",
    "smets_wouters_general_filter",
    "nkpc_general_filter",
    "bvar_mdd",
]


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    text = re.sub(r"\x1b\[[\d;]*m", "", macrobeliefs(name, "--help").succeeded().out)
    assert set(FLAGS[name].split()) <= set(re.findall(r"--([\w-]+)", text))


@pytest.mark.parametrize("name", ["plain", "at", "start"])
def test_loglik(release, name):
    found = cases.labelled(macrobeliefs(*cases.loglik_calls(release)[name]).table())
    expected = recorded("commands")[f"loglik {name}"]
    assert len(found) == len(expected)
    assert_holds(found, expected, 1e-6)


@pytest.mark.parametrize("name", ["own", "A", "Q", "M"])
def test_series(release, name):
    values = macrobeliefs(*cases.series_calls(release)[name]).table().set_index("period")
    found = {"rows": len(values), "sum": values["value"].sum(), **cases.labelled(values)}
    assert_holds(found, recorded("commands")[f"series {name}"], 1e-9)
    assert values.index.is_monotonic_increasing


def test_estimate(tmp_path):
    printed = macrobeliefs(*cases.estimate_call(tmp_path / "out")).succeeded().out
    assert "kappa" in printed and "bridge" in printed
    assert_same_posterior(tmp_path / "out", recorded("posteriors")["command"])


@pytest.mark.parametrize("sampler", cases.SAMPLERS)
@pytest.mark.parametrize("effort", ["draft", "standard", "paper"])
def test_estimate_knows_the_choices_and_exits_with_1_on_bad_input(sampler, effort, tmp_path):
    flags = ["--out", tmp_path / "out", "--sampler", sampler, "--effort", effort]
    outcome = macrobeliefs("estimate", tmp_path / "absent.mod", SMALL_DATA, *flags)
    assert (outcome.status, outcome.out) == (1, "")


def test_a_bad_option_exits_with_2():
    assert macrobeliefs("loglik", SMALL_MODEL, SMALL_DATA, "--no-such-flag").status == 2


def test_bench_knows_its_cases():
    """Names are checked in order before any timing, so only the last one may be refused."""
    flags = [word for name in [*BENCH_CASES, "zzzz"] for word in ("--case", name)]
    outcome = macrobeliefs("bench", "--json", "--rounds", 1, *flags)
    assert outcome.status == 1 and "zzzz" in outcome.err


def test_diff_shows_the_moves_between_two_old_fits(old_folder):
    fits = old_folder("fits")
    printed = macrobeliefs("diff", fits / "rational", fits / "ar").succeeded().out
    (row,) = re.findall(r"^\s*kappa\s+(\S+)\s+(\S+)", printed, re.MULTILINE)
    modes = [recorded("posteriors")[name]["mode"]["kappa"] for name in ("rational", "ar")]
    assert list(map(float, row)) == approx(modes, abs=1e-3)
