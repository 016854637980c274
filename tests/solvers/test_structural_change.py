"""The backward recursion, against its plain twin and against stacked perfect foresight."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macrobeliefs.bench.plain.structural_change import solve_backward
from macrobeliefs.failures import INDETERMINATE
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.solvers.dated import (
    INITIAL,
    Timeline,
    determinacy_margin,
    solve_steps,
)
from timelines import THREE_EQUATIONS, likelihood_of

STRUCTURES = """
timeline:
  structures:
    peg: {phi: 0, smoothing: 0, shift: -0.25}
    strict: {phi: 2.5, target: 1, e_r: 0.1}
"""


def along(dates, periods=30):
    return likelihood_of(THREE_EQUATIONS, STRUCTURES + dates, periods)


def structures_of(likelihood):
    values = likelihood.values_at(likelihood.start)
    structures = solve_steps(likelihood.program, likelihood.recursion, values)[1]
    return dict(zip(likelihood.timeline.structures, structures, strict=True))


def perfect_foresight(likelihood, names, before):
    """All periods' equations as one linear system, which ends in the last steady state."""
    program, structures = likelihood.program, structures_of(likelihood)
    n, periods = program.size, len(names)
    matrix, right = np.zeros((periods, n, periods, n)), np.zeros((periods, n))
    for t, name in enumerate(names):
        structure = structures[name]
        lag = structure.lag @ np.eye(n)[program.lagged]
        matrix[t, :, t] += structure.current
        matrix[t, :, min(t + 1, periods - 1)] -= structure.lead @ np.eye(n)[program.leading]
        right[t] = structure.constant[:, 0] + (0 if t else lag @ before)
        if t:
            matrix[t, :, t - 1] -= lag
    return np.linalg.solve(matrix.reshape(periods * n, -1), right.ravel()).reshape(periods, n)


def test_an_announced_peg_is_the_stacked_perfect_foresight_path():
    likelihood = along("  reality: {8: peg, 12: strict}\n  beliefs: {5: {8: peg, 12: strict}}")
    path, steady = likelihood.path_without_shocks(likelihood.start), [0, 2, 2, 0]
    foreseen = perfect_foresight(likelihood, [INITIAL] * 3 + ["peg"] * 4 + ["strict"] * 150, steady)
    np.testing.assert_allclose(path[:4], [steady] * 4, atol=1e-12)
    np.testing.assert_allclose(path[4:], foreseen[:26], atol=1e-9)
    np.testing.assert_allclose(path[7:11, 2], 1.75)


@pytest.mark.parametrize("revised", [9, 12])
def test_a_postponed_change_is_foresight_started_anew(revised):
    beliefs = f"  beliefs: {{5: {{12: strict}}, {revised}: {{20: strict}}}}"
    likelihood = along("  reality: {20: strict}\n" + beliefs)
    path, turn = likelihood.path_without_shocks(likelihood.start), revised - 1
    first = perfect_foresight(likelihood, [INITIAL] * 7 + ["strict"] * 150, path[3])
    names = [INITIAL] * (20 - revised) + ["strict"] * 150
    second = perfect_foresight(likelihood, names, path[turn - 1])
    np.testing.assert_allclose(path[4:turn], first[: turn - 4], atol=1e-9)
    np.testing.assert_allclose(path[turn:], second[: 30 - turn], atol=1e-9)


def test_a_surprise_switches_between_the_constant_solutions():
    likelihood = along("  reality: {10: strict}")
    laws, lasting = likelihood.dated_laws(likelihood.start), likelihood.laws(likelihood.start)
    for period, law in enumerate(laws, start=1):
        expected = lasting["strict" if period >= 10 else INITIAL]
        np.testing.assert_array_equal(np.hstack(law), np.hstack(expected))
    assert len(likelihood.recursion.steps) == 2


def test_a_peg_that_is_expected_to_last_is_indeterminate():
    likelihood = along("  reality: {8: peg, 12: strict}")
    assert likelihood.evaluate(likelihood.start[None]) == (-np.inf, INDETERMINATE)


@st.composite
def courses(draw, first):
    dates = sorted(draw(st.sets(st.integers(first, first + 8), min_size=1, max_size=3)))
    names = [draw(st.sampled_from([INITIAL, "peg", "strict"])) for _ in dates[1:]]
    return dict(zip(dates, [*names, draw(st.sampled_from([INITIAL, "strict"]))], strict=True))


@given(st.data(), st.floats(1.1, 4), st.floats(0, 0.95), st.floats(-5, 5))
def test_the_plain_recursion_agrees_on_any_timeline(data, phi, rho, target):
    base = along("", periods=12)
    beliefs = {t: data.draw(courses(t)) for t in data.draw(st.sets(st.integers(0, 11), max_size=3))}
    timeline = Timeline(base.timeline.structures, data.draw(courses(0)), beliefs)
    model = base.model.calibrated({"phi": phi, "rho": rho, "target": target})
    likelihood, program = TimelineLikelihood(model, base.sample, timeline), base.program
    plain = solve_backward(structures_of(likelihood), timeline, program.lagged, program.leading, 12)
    for ours, expected in zip(likelihood.dated_laws(likelihood.start), plain, strict=True):
        np.testing.assert_allclose(np.hstack(ours), np.hstack(expected), rtol=1e-7, atol=1e-7)


def test_the_margin_of_determinacy_vanishes_in_step_with_the_taylor_principle():
    likelihood, margins = along(""), []
    program = likelihood.program
    for excess in (1e-2, 1e-3, 1e-4):
        values = likelihood.values_at(np.array([1 + excess, 0.6, 2]))
        laws, structures, _ = solve_steps(program, likelihood.recursion, values)
        margins.append(determinacy_margin(structures[0], laws[0], program.lagged, program.leading))
    np.testing.assert_allclose(np.divide(margins[:-1], margins[1:]), 10, rtol=0.05)
