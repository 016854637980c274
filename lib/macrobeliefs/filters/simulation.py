"""Draw data from a state space."""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, Integers


def draw_state(belief: StateMoments, rng: np.random.Generator) -> Floats:
    """One draw (b, 1) from a distribution whose covariance may be singular."""
    variances, axes = np.linalg.eigh(belief.covariance)
    spread = (axes * np.sqrt(variances.clip(0))) @ axes.T
    return belief.mean + spread @ rng.standard_normal((len(variances), 1))


def simulate(
    system: System, schedule: Integers, start: StateMoments, rng: np.random.Generator
) -> Floats:
    """Observables (periods, p), with the system's matrices `schedule[t]` in period t."""
    p = system.transition.shape[1] - system.transition.shape[2]
    state, data = draw_state(start, rng), np.empty((len(schedule), p))
    noise = rng.standard_normal((len(schedule), system.loading.shape[2], 1))
    for t, place in enumerate(schedule):
        joint = system.intercept[place] + system.transition[place] @ state
        joint += system.loading[place] @ noise[t]
        data[t], state = joint[:p, 0], joint[p:]
    return data


def draw_regimes(
    transitions: Floats, first: Floats, count: int, rng: np.random.Generator
) -> Integers:
    """A path of a Markov chain, whose first regime has the probabilities `first`."""
    path, ladder, ladders = (
        np.empty(count, dtype=np.int64),
        first.cumsum(),
        transitions.cumsum(axis=1),
    )
    for t, draw in enumerate(rng.random(count)):
        path[t] = np.searchsorted(ladder[:-1], draw, side="right")
        ladder = ladders[path[t]]
    return path
