"""Awkward model files give the log posterior that Dynare gives. Skipped without Dynare."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macrobeliefs.bench.dynare import DynareUnavailable, dynare_session
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import read_model


@pytest.mark.parametrize(
    ("file", "presample", "missing"), [("long_shifts.mod", 4, 0.0), ("correlated.mod", 0, 0.1)]
)
def test_log_posteriors(rng, file, presample, missing):
    model = read_model(Path(__file__).with_name(file))
    blank = RationalLikelihood(model, Sample(np.zeros((40, 3))))
    data = blank.simulate(blank.start, rng)
    data[rng.random(data.shape) < missing] = np.nan
    posterior = Posterior(RationalLikelihood(model, Sample(data, presample)))
    points = blank.start * rng.uniform(0.9, 1.1, (3, posterior.size))
    frame = pd.DataFrame(data, columns=model.observables)
    try:
        with dynare_session(model, frame, presample, exact=True) as dynare:
            expected = [dynare.log_posterior(point)[0] for point in points]
    except DynareUnavailable as reason:
        if "not installed" in str(reason):
            pytest.skip(str(reason))
        raise
    np.testing.assert_allclose(posterior.log_posterior(points), expected, rtol=0, atol=1e-6)
