"""The one-step forecast of a linear state space."""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.likelihoods.interface import Prediction


def normal_prediction(
    system: System, place: int, state: StateMoments, observables: int
) -> Prediction:
    """The observables one period after `state`, under the system's matrices at `place`."""
    slopes, loading = system.transition[place, :observables], system.loading[place, :observables]
    mean = system.intercept[place, :observables] + slopes @ state.mean
    covariance = slopes @ state.covariance @ slopes.T + loading @ loading.T
    return Prediction(np.ones(1), mean.T, covariance[None])
