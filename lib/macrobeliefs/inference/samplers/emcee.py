"""The ensemble of emcee (Foreman-Mackey and others 2013), with differential-evolution moves."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import emcee
import numpy as np

from macrobeliefs.inference.chains import MarkovChains, run_chains
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.numerics.compiled import Floats


@dataclass
class Ensembles(MarkovChains):
    """Each chain is an ensemble of 2d + 8 walkers, from whose spread its moves take their size."""

    @classmethod
    def start(
        cls, posterior: Posterior, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> Self:
        walkers = 2 * posterior.size + 8
        return cls(proposal.starts(posterior, count * walkers, rng), walkers=walkers)

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        ensembles = np.split(self.states, len(self.states) // self.walkers)
        rows = np.concatenate([_advance(posterior, each, steps, rng) for each in ensembles], axis=1)
        self.states = rows[-1].copy()
        return rows


def _advance(posterior: Posterior, states: Floats, steps: int, rng: np.random.Generator) -> Floats:
    size, density, move = posterior.size, posterior.density, emcee.moves.DEMove()
    sampler = emcee.EnsembleSampler(len(states), size, density, vectorize=True, moves=move)
    generator = np.random.RandomState(rng.integers(2**32))
    start = emcee.State(states[:, :-1], states[:, -1], random_state=generator.get_state())
    path = sampler.sample(start, iterations=steps, store=False, skip_initial_state_check=True)
    return np.array([np.column_stack([state.coords, state.log_prob]) for state in path])


sample = partial(run_chains, Ensembles)
