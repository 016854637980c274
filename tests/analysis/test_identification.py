"""The rank test, against Dynare's verdict and against defects that are built in."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import macrobeliefs as mb
from common import AUTOREGRESSION, REFERENCE, ROOT, changed
from macrobeliefs.analysis.checks.identification import defects, dependent_sets

DEFECTIVE = REFERENCE / "unidentified.mod"
# What Dynare 5.3 reports for the moments: see the README beside the model.
BY_DYNARE = {
    "rho_m has no effect on the observables",
    "e_y and loading cannot be told apart",
    "theta and varphi cannot be told apart",
}


def test_the_defects_that_dynare_finds():
    table = mb.load_model(DEFECTIVE).identification(draws=3)
    assert set(defects(table)) == BY_DYNARE and set(table["method"]) == {"moments"}
    assert table["failed_draws"].tolist() == (3 * ~table["identified"]).tolist()


def test_scores_find_the_same_under_regimes():
    table = mb.load_model(DEFECTIVE).under("switching").identification(draws=3)
    assert set(defects(table)) == BY_DYNARE and set(table["method"]) == {"scores"}


@pytest.mark.parametrize("scheme", ["rational", "ar"])
def test_a_sound_model_passes(scheme):
    model = mb.load_model(ROOT / "config" / "models" / "nkpc.mod").under(scheme)
    assert model.identification(draws=3)["identified"].all()


def test_a_schemes_own_parameter_is_named(tmp_path):
    text = changed(
        AUTOREGRESSION, "y = mu + rho*(y(-1) - mu) + e;", "y = rho*y(+1) + u; u = 0.5*u(-1) + e;"
    )
    text = changed(changed(text, "var y;", "var y u;"), "varobs y", "varobs u")
    (file := tmp_path / "m.mod").write_text(text)
    assert "attention has no effect" in " ".join(
        defects(mb.load_model(file).under("discounting").identification(draws=2))
    )
    file.write_text(changed(text, "varobs u", "varobs y"))
    table = mb.load_model(file).under("discounting", calibrate={"e": 1, "mu": 0}).identification()
    assert defects(table) == ["rho and attention cannot be told apart"]


@given(st.integers(0, 10**6), st.permutations(range(8)))
def test_planted_sets_are_found_whatever_the_units(seed, order):
    rng = np.random.default_rng(seed)
    columns, (a, b, c, d, e, f, *_) = rng.standard_normal((30, 8)), order
    columns[:, a], columns[:, b] = 0, -columns[:, c]
    columns[:, d] = columns[:, e] + 0.05 * columns[:, f]
    scales = 10 ** rng.uniform(-3, 3, 8)
    noisy, error = (scales * 1e-11 * rng.standard_normal((30, 8)) for _ in range(2))
    found = dependent_sets(columns * scales + noisy, error)
    assert {frozenset(x) for x in found} == {frozenset(x) for x in ([a], [b, c], [d, e, f])}


def test_a_jump_gives_no_verdict(rng):
    columns = rng.standard_normal((30, 3))
    assert dependent_sets(columns, columns * [0, 0.2, 0]) is None


def test_the_command(command):
    done = command("identify", DEFECTIVE, "--draws", 2)
    assert done.status == 0 and all(defect in done.out for defect in BY_DYNARE)
    done = command("identify", DEFECTIVE, "--scheme", "swiching")
    assert done.status == 1 and "Did you mean 'switching'" in done.err
