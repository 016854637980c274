from dataclasses import replace

import numpy as np
import pytest

from macrobeliefs.schemes.learning.equilibria import find_equilibrium
from macrobeliefs.studies.us_zlb.simulations import calibrated
from variants import NKPC_DATA, errors_of_mode, shipped


@pytest.fixture(scope="module")
def economies():
    return shipped("us_zlb_nkpc").estimations


def test_decreasing_gain_converges_to_the_fisher_models_closed_form(economies, rng):
    """Without indexation, a = m / (1 - ρ m), where m is the ergodic mean of 1/α."""
    fisher = economies["fisher_a"]
    model = fisher.model.calibrated({"iota": 0, "p21": 0.1}).without_dead_lags()
    likelihood = calibrated(replace(fisher, model=model), 400_000)
    mean = 0.8 / 1.5 + 0.2 / 2
    expected = mean / (1 - 0.9 * mean)
    equilibrium = find_equilibrium(likelihood, likelihood.start)
    assert equilibrium.coefficients[0, -1] == pytest.approx(expected, abs=1e-8)
    assert equilibrium.largest_real_part() == pytest.approx(0.9 * mean, abs=1e-6)
    learnt = likelihood.simulate_beliefs(likelihood.start, rng).coefficients[-1, 0, -1]
    assert learnt == pytest.approx(expected, abs=0.02)
    assert abs(likelihood.plan.start.coefficients[0, -1] - expected) > 0.15


def test_the_e_stability_verdicts_of_section_3_1(economies):
    likelihood = calibrated(economies["no_lags"], 1)
    intercepts = np.array([j == 0 for _, j in likelihood.perceived.learned])
    normal, bound, long_run = (
        find_equilibrium(likelihood, likelihood.start, i) for i in (0, 1, None)
    )
    assert normal.e_stable and long_run.e_stable
    assert bound.largest_real_part(~intercepts) < 1 < bound.largest_real_part(intercepts)
    # At the bound, [y; π] = C E[y; π](+1), and the intercepts' T-map is C itself.
    roots = np.linalg.eigvals([[1, 1], [0.02, 0.99 + 0.02]])
    assert bound.largest_real_part(intercepts) == pytest.approx(roots.max(), abs=1e-6)


def test_a_long_run_can_be_learnt_though_one_regime_cannot(economies):
    likelihood = calibrated(economies["fisher_unstable_a"], 1)
    verdicts = [find_equilibrium(likelihood, likelihood.start, i).e_stable for i in (0, 1, None)]
    assert verdicts == [True, False, True]


def test_the_lower_bound_is_found_in_the_us_data(economies, rng):
    likelihood = replace(economies["ar"], parent=None).likelihood(NKPC_DATA)
    mode, _ = errors_of_mode(likelihood, likelihood.start, rng)
    at_bound = NKPC_DATA.index[likelihood.paths(mode)["smoothed.bound"] > 0.5]
    assert set(NKPC_DATA["2009Q1":"2015Q4"].index) <= set(at_bound) and at_bound[0] >= "2008Q4"
