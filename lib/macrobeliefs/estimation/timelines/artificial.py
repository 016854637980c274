"""Draw a variant's sample from its own model, at the values from which a search starts."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.hypotheses import blank_sample
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.storage.files import write_text


def draw(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    periods: int,
) -> None:
    """Writes the observables, and the path that all variables would take without shocks."""
    presample = estimation.variant.presample
    sample = blank_sample(estimation.model, presample + periods).rename(lambda t: t - presample)
    likelihood = estimation.likelihood(sample)
    assert isinstance(likelihood, TimelineLikelihood)
    sample[:] = likelihood.simulate(likelihood.start, rng)
    path = likelihood.path_without_shocks(likelihood.start)
    variables = pd.DataFrame(path, sample.index, list(likelihood.model.variables))
    write_text(outputs[0], sample.to_csv())
    write_text(outputs[1], variables[list(estimation.model.variables)].to_csv())
