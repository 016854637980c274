"""Random-walk Metropolis for many walkers at once, on a cheap posterior with a curved ridge.

On such a ridge no fitted mixture is a good proposal, and a walker needs thousands of short steps to
forget where it began. Those steps are cheap only in large batches. So a chain is an ensemble of
walkers, which share the covariance of their steps and nothing else.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from macrobeliefs.inference.chains import MarkovChains
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats

WALKERS = 32  # in one chain
_ACCEPTANCE = 0.25
_MEMORY = 1000  # steps, over which the covariance forgets its earlier value
_VARIETY = 0.5  # the deviation of a step's log size, since the ridge is not equally wide everywhere


@dataclass
class Walkers(MarkovChains):
    covariance: Floats  # of the posterior, as far as it is known
    scale: float = 0.15
    tried: int = 0  # steps of each walker since the last tuning
    accepted: float = 0.0

    @classmethod
    def at(cls, posterior: Posterior, places: Floats, covariance: Floats) -> Self:
        states = np.column_stack([places, posterior.density(places)])
        return cls(states, covariance, walkers=WALKERS)

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        count, root = len(self.states), np.linalg.cholesky(self.covariance)
        rows = np.zeros((steps, *self.states.shape))
        sizes = self.scale * rng.lognormal(0, _VARIETY, (steps, count, 1))
        rows[..., :-1] = sizes * (rng.standard_normal((steps, count, len(root))) @ root.T)
        thresholds, moved = -rng.exponential(size=(steps, count)), np.empty((steps, count), bool)
        for t, offered in enumerate(rows):
            offered += self.states
            offered[:, -1] = posterior.density(offered[:, :-1])
            moved[t] = self.states[:, -1] + thresholds[t] < offered[:, -1]
            rows[t] = self.states = np.where(moved[t, :, None], offered, self.states)
        self.tried, self.accepted = self.tried + steps, self.accepted + moved.sum() / count
        return rows

    def tune(self, rows: Floats) -> None:
        self.scale *= np.exp(self.accepted / self.tried - _ACCEPTANCE)
        share = self.tried / (self.tried + _MEMORY)
        seen = np.cov(np.concatenate(rows)[:, :-1].T)
        self.covariance = (1 - share) * self.covariance + share * seen
        self.tried, self.accepted = 0, 0.0
