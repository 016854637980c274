"""The `check` command."""

import re

import pytest

from common import GROWTH, GROWTH_FORMULAS

FORWARD = "var y; varexo e; model; y = @{b}*y(+1) + e; end;"


def test_the_steady_state_the_roots_and_what_was_skipped(command, tmp_path):
    (tmp_path / "m.mod").write_text(GROWTH + GROWTH_FORMULAS + "close all\nstoch_simul;")
    outcome = command("check", tmp_path / "m.mod")
    assert outcome.status == 0 and "is determinate" in outcome.out
    assert "skipped MATLAB (line 12), stoch_simul (line 13)" in outcome.out
    assert float(re.search(r"\n  k +(\S+)", outcome.out)[1]) == pytest.approx(0.285 ** (1 / 0.7))
    moduli = re.findall(r"(?m)^ +([\d.]+|inf) +\S+ +\S+$", outcome.out)
    assert list(map(float, moduli)) == pytest.approx([0.3, 0.8, 1 / 0.285, float("inf")], rel=1e-5)


@pytest.mark.parametrize(("value", "verdict"), [(0.5, "is determinate"), (2, "indeterminacy")])
def test_a_macro_variable_from_the_command_line(command, tmp_path, value, verdict):
    (tmp_path / "m.mod").write_text(FORWARD)
    assert verdict in command("check", tmp_path / "m.mod", f"-Db={value}").out


def test_no_steady_state(command, tmp_path):
    (tmp_path / "m.mod").write_text("var y; varexo e; model; exp(y) = e - 1; end;")
    outcome = command("check", tmp_path / "m.mod")
    assert outcome.status == 1 and "no steady state" in outcome.err
