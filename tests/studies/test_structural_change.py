"""The two examples, as the shipped study file describes them."""

import numpy as np
import pandas as pd
import pytest

from common import REFERENCE, ROOT
from macrobeliefs.estimation.timelines.hypotheses import blank_sample
from macrobeliefs.studies.structural_change.implied_gain import divergence
from macrobeliefs.studies.structural_change.misspecification import rivals
from macrobeliefs.workflow.planning.config import Config
from macrobeliefs.workflow.planning.study import read_study
from macrobeliefs.workflow.tasks.timelines import read_options

EXAMPLES = pytest.mark.parametrize("name", ["disinflation", "slowdown"])


@pytest.fixture(scope="module")
def study():
    return read_study("structural_change", Config(studies=[]), ROOT / "config", ROOT / "unused")


def example(study, name):
    estimation, periods = study.estimations[name], read_options(study, name).periods
    return estimation.likelihood(blank_sample(estimation.model, periods))


@EXAMPLES
def test_the_path_without_shocks_is_the_reference(study, name):
    likelihood = example(study, name)
    reference = pd.read_csv(REFERENCE / "kulish_pagan_paths.csv", index_col=["example", "t"])
    expected, path = reference.loc[name], likelihood.path_without_shocks(likelihood.start)
    ours = pd.DataFrame(path, range(1, len(path) + 1), likelihood.model.variables)
    np.testing.assert_allclose(ours.loc[expected.index, expected.columns], expected, 0, 1e-7)


@pytest.mark.parametrize(
    ("name", "mean", "deviation"), [("disinflation", 2501.7, 17.7), ("slowdown", 2135.6, 14.3)]
)
def test_the_log_likelihood_at_the_truth_has_its_expected_distribution(
    study, rng, name, mean, deviation
):
    """`mean` and `deviation` are from an independent simulation, with its own sampling error."""
    likelihood = example(study, name)
    point, count = likelihood.start, likelihood.sample.data.size
    samples = (likelihood.simulate(point, rng) for _ in range(500))
    heights = [likelihood.with_data(data).evaluate(point[None])[0][0] for data in samples]
    # The path without shocks has no forecast errors. A sample's add up to a χ² with `count` terms.
    path = likelihood.path_without_shocks(point)[:, likelihood.program.observed]
    exact = likelihood.with_data(path).by_period(point).sum() - count / 2
    assert np.mean(heights) == pytest.approx(exact, abs=3 * np.sqrt(count / 2 / 500))
    assert np.std(heights) == pytest.approx(np.sqrt(count / 2), rel=0.1)
    assert exact == pytest.approx(mean, abs=deviation / 3)


@EXAMPLES
def test_a_wrong_timeline_fits_worse(study, rng, name):
    likelihoods = rivals(study.estimations[name], read_options(study, name).periods)
    data = likelihoods["correct"].simulate(likelihoods["correct"].start, rng)
    heights = {key: x.with_data(data).by_period(x.start).sum() for key, x in likelihoods.items()}
    assert heights["correct"] > max(heights["surprise"], heights["constant"]) + 50


def test_the_implied_gain_of_scaled_shocks_has_its_closed_form(study, rng):
    """With all deviations times s, each observation adds (s² - 1) / 2 - ln s."""
    likelihood = example(study, "disinflation")
    truth = dict(zip(likelihood.priors, likelihood.start, strict=True))
    scaled = truth | {name: 1.2 * truth[name] for name in likelihood.model.shocks}
    expected = likelihood.sample.data.size * ((1.2**2 - 1) / 2 - np.log(1.2))
    assert divergence(likelihood, scaled, rng) == pytest.approx(expected, abs=1.2)
    assert np.isnan(divergence(likelihood, {}, rng))
    assert np.isnan(divergence(likelihood, truth | {"rho_pi": 0.01}, rng))  # indeterminate
