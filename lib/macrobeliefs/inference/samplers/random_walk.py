"""Random-walk Metropolis, whose steps have the posterior's covariance around the main mode.

The scale starts at 2.38/√d (Roberts, Gelman and Gilks 1997), and is tuned to accept a quarter.
"""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from macrobeliefs.inference.chains import MarkovChains, run_chains
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.numerics.compiled import Floats


@dataclass
class RandomWalk(MarkovChains):
    root: Floats  # of the covariance
    scale: float
    tried: int = 0  # these two count from the last tuning
    accepted: int = 0

    @classmethod
    def start(
        cls, posterior: Posterior, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> Self:
        root = proposal.fitted.roots[proposal.fitted.weights.argmax()]
        return cls(proposal.starts(posterior, count, rng), root, 2.38 / np.sqrt(posterior.size))

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        chains, rows = len(self.states), np.empty((steps, *self.states.shape))
        jumps = rng.standard_normal((steps, chains, posterior.size)) @ self.root.T
        log_uniforms = -rng.exponential(size=(steps, chains))
        for t in range(steps):
            rows[t, :, :-1] = self.states[:, :-1] + self.scale * jumps[t]
            rows[t, :, -1] = posterior.density(rows[t, :, :-1])
            moved = log_uniforms[t] < rows[t, :, -1] - self.states[:, -1]
            rows[t] = self.states = np.where(moved[:, None], rows[t], self.states)
            self.tried, self.accepted = self.tried + chains, self.accepted + int(moved.sum())
        return rows

    def tune(self, rows: Floats) -> None:
        self.scale *= np.exp(2 * (self.accepted / self.tried - 0.25))
        self.tried = self.accepted = 0


sample = partial(run_chains, RandomWalk)
