"""The likelihood along a timeline, against the constant model and the sample's joint density."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import parse_model
from state_spaces import JointNormal, with_gaps
from timelines import THREE_EQUATIONS, likelihood_of

ANNOUNCED = """
timeline:
  structures: {after: {phi: {estimate: 2.5}, target: 1, e_p: 1, r: 0.2}}
  reality: {16: after}
  beliefs: {10: {16: after}}
"""


def on(likelihood, data, presample=0):
    return TimelineLikelihood(likelihood.model, Sample(data, presample), likelihood.timeline)


@pytest.mark.parametrize("beliefs", ["", "beliefs: {}", "beliefs: {5: {20: same}, 9: {30: same}}"])
def test_a_change_to_identical_parameters_is_no_change(rng, beliefs):
    timeline = "timeline:\n  structures: {same: {phi: 1.5, target: 2, e_u: 1}}\n"
    timeline += f"  reality: {{20: same}}\n  {beliefs}"
    likelihood = likelihood_of(THREE_EQUATIONS, timeline, 80)
    data, point = likelihood.simulate(likelihood.start, rng), likelihood.start[None]
    constant = RationalLikelihood(parse_model(THREE_EQUATIONS), Sample(data, 4))
    ours = on(likelihood, data, 4).evaluate(point)[0]
    np.testing.assert_allclose(ours, constant.evaluate(point)[0], rtol=0, atol=1e-8)


def test_the_likelihood_is_the_joint_density_of_a_sample_with_gaps(rng):
    likelihood = likelihood_of(THREE_EQUATIONS, ANNOUNCED, 25)
    point = likelihood.start
    data = with_gaps(rng, likelihood.simulate(point, rng))
    system, start = likelihood.state_space(point)
    expected = JointNormal(system, likelihood.recursion.schedule[:-1], data, start).log_density()
    assert on(likelihood, data).evaluate(point[None])[0] == pytest.approx(expected, abs=1e-8)
    drawn = on(likelihood, data).with_data(np.ones_like(data)).sample.data
    np.testing.assert_array_equal(np.isnan(drawn), np.isnan(data))


@pytest.mark.parametrize("known", [9, 12, 15])
def test_a_forecast_uses_the_law_of_the_period_ahead(rng, known):
    likelihood = likelihood_of(THREE_EQUATIONS, ANNOUNCED, 25)
    point = likelihood.start
    data = likelihood.simulate(point, rng)
    _, means, covariances = on(likelihood, data[:known]).predict(point)
    density = multivariate_normal(means[0], covariances[0]).logpdf(data[known])
    assert density == pytest.approx(on(likelihood, data).by_period(point)[known])


def test_the_last_digit_does_not_depend_on_where_arrays_lie_in_memory(rng):
    """A search turns a difference in the last digit into another result."""
    likelihood = likelihood_of(THREE_EQUATIONS, ANNOUNCED, 160)
    likelihood = likelihood.with_data(likelihood.simulate(likelihood.start, rng))
    points = likelihood.start * rng.uniform(0.99, 1.01, (3, len(likelihood.start)))
    clutter, found = {}, set()
    for _ in range(4000):
        clutter.update({place: np.empty(rng.integers(300)) for place in rng.integers(300, size=8)})
        found.add(tuple(likelihood.evaluate(points)[0]))
    assert len(found) == 1
