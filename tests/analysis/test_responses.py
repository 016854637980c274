import numpy as np

from common import AUTOREGRESSION, changed
from macrobeliefs.analysis.responses import response_bands, response_draws
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import parse_model


def test_bands_of_an_autoregression_whose_shock_arrives_late(rng):
    model = parse_model(changed(AUTOREGRESSION, "+ e;", "+ e(-2);"))
    likelihood = RationalLikelihood(model, Sample(np.zeros((1, 1))))
    draws = np.array([[rho, 1.0, 2.0] for rho in np.linspace(0, 0.8, 21)])
    table = response_bands(likelihood.model, response_draws(likelihood, draws, rng))
    assert set(table["variable"]) == {"y"}
    for column, rho in (("q05", 0.04), ("median", 0.4), ("q95", 0.76)):
        np.testing.assert_allclose(table[column], [0, 0, *(2 * rho ** np.arange(39))], atol=1e-12)
