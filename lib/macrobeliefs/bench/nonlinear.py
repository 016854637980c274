"""A nonlinear model of Smets and Wouters' size, on their data."""

from pathlib import Path

import numpy as np

from macrobeliefs.bench.problems import Problem, smets_wouters
from macrobeliefs.model.dynare.reader import read_model


def nonlinear() -> Problem:
    """Each evaluation finds the steady state, checks it, and takes the derivatives there."""
    model = read_model(Path(__file__).with_name("nonlinear.mod"))
    data = smets_wouters().data[list(model.observables)]
    return Problem(model, data, np.array([model.starts[name] for name in model.priors]))
