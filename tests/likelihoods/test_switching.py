import numpy as np
import pytest

from macrobeliefs.analysis.outlook import outlook
from macrobeliefs.analysis.responses import UNCERTAIN, response_draws
from macrobeliefs.bench.plain.switching import switching_likelihood
from macrobeliefs.bench.problems import simulated_variant
from variants import NKPC, errors_of_mode, framed, likelihood_of, value_at

SWITCHING = """
adaptive: {gain: mu}
regimes:
  rational: {to: {adaptive: p12}}
  adaptive: {to: {rational: p21}, expectations: adaptive, parameters: {eta_r: eta_r2}}
priors:
  mu: {shape: beta, mean: 0.5, sd: 0.2, start: 0.3}
  eta_r2: {shape: gamma, mean: 0.5, sd: 0.4, start: 0.6}
  p12: {shape: uniform, low: 0, high: 1, start: 0.05}
  p21: {shape: uniform, low: 0, high: 1, start: 0.15}
  kappa: {shape: beta, mean: 0.1, sd: 0.05, start: 0.05}
  iota_y: {shape: beta, mean: 0.5, sd: 0.2, start: 0.3}
  iota_pi: {shape: beta, mean: 0.5, sd: 0.2, start: 0.3}
"""


def test_the_uk_model_matches_its_twin_whatever_was_evaluated_before(rng):
    likelihood, point = simulated_variant("uk_switching", "switching")
    points = point * rng.uniform(0.96, 1.04, (4, len(point)))
    values, codes = likelihood.evaluate(points)
    assert not codes.any()
    assert (likelihood.evaluate(points[::-1])[0][::-1] == values).all()
    np.testing.assert_allclose(
        values, [switching_likelihood(likelihood, x) for x in points], atol=1e-6, rtol=0
    )
    assert likelihood.by_period(point).sum() == pytest.approx(value_at(likelihood, point))


def test_estimation_recovers_the_parameters_and_the_regime_path(rng):
    blank = likelihood_of(NKPC, SWITCHING, 600)
    truth = blank.start
    data, path = blank.simulate_regimes(truth, rng)
    likelihood = likelihood_of(NKPC, SWITCHING, framed(blank, data))
    mode, errors = errors_of_mode(likelihood, truth, rng)
    assert np.abs(errors).max() < 3.5
    found, best = (likelihood.paths(x)["smoothed.adaptive"] > 0.5 for x in (mode, truth))
    assert (found == path).mean() > (best == path).mean() - 0.03
    assert min((found == path)[path == regime].mean() for regime in (0, 1)) > 0.75


def test_uncertain_regimes_average_over_the_chain(rng):
    blank = likelihood_of(NKPC, SWITCHING, 30)
    likelihood = likelihood_of(NKPC, SWITCHING, framed(blank, blank.simulate(blank.start, rng)))
    draws = np.tile(likelihood.start, (800, 1))
    responses = {k: x[:, 0, 2, 2] for k, x in response_draws(likelihood, draws, rng).items()}
    assert (responses[UNCERTAIN] == responses["adaptive"]).mean() == pytest.approx(0.25, abs=0.05)
    assert np.ptp(responses["rational"]) == 0

    table = outlook(likelihood, draws, rng).query("horizon == 1 and variable == 'r_obs'")
    table, exact = table.set_index("regime"), likelihood.predict(likelihood.start)
    assert table["mean"][UNCERTAIN] == pytest.approx(exact.weights @ exact.means[:, 2], abs=0.05)
    widths = table["q95"] - table["q05"]
    assert widths["adaptive"] > 1.5 * widths["rational"]
