"""A VAR's predictive distribution several periods after the data."""

import numpy as np

from macrobeliefs.bvar.incomplete import AnyBvar
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.numerics.compiled import Floats


def predictions_ahead(
    var: AnyBvar, states: Floats, horizon: int, rng: np.random.Generator
) -> list[Prediction]:
    """For 1 to `horizon` periods ahead, the exact normal distribution at each draw of A and F."""
    inverses, (count, size) = np.linalg.inv(var.impact(states)), (len(states), var.size)
    reduced = var.lagged(states, rng) @ inverses
    # The first row is the forecast, and the others are the responses to each shock.
    regressors = np.zeros((count, 1 + size, reduced.shape[1]))
    regressors[:, 0], covariances, found = var.next_regressors(states), 0.0, []
    for step in range(horizon):
        values = regressors @ reduced
        if step == 0:
            values[:, 1:] = inverses
        covariances = covariances + values[:, 1:].swapaxes(1, 2) @ values[:, 1:]
        found.append(Prediction(np.full(count, 1 / count), values[:, 0], covariances))
        older, constant = regressors[:, :, : -1 - size], regressors[:, :, -1:]
        regressors = np.concatenate([values, older, constant], axis=2)
    return found
