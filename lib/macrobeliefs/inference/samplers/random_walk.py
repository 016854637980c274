"""Markov chains in free coordinates."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers.mixture import MixtureSampler
from macrobeliefs.numerics.compiled import Floats


class Sampler(Protocol):
    """Several independent chains. Each has `walkers` points, which may depend on each other."""

    walkers: int

    def run(self, steps: int) -> Floats:
        """The next steps, (steps, chains × walkers, d + 1): coordinates, then the log density."""

    def tune(self, rows: Floats) -> None:
        """Learn from the steps since the last call."""


class RandomWalkSampler:
    """Random-walk Metropolis. Its steps have the posterior's covariance around the main mode."""

    walkers = 1

    def __init__(
        self, posterior: Posterior, proposal: Proposal, chains: int, rng: np.random.Generator
    ) -> None:
        self.posterior, self.rng = posterior, rng
        self.root = proposal.fitted.roots[proposal.fitted.weights.argmax()]
        self.scale = 2.38 / np.sqrt(posterior.size)
        self.states = proposal.starts(posterior, chains, rng)

    def run(self, steps: int) -> Floats:
        chains, rows = len(self.states), np.empty((steps, *self.states.shape))
        jumps = self.rng.standard_normal((steps, chains, self.posterior.size)) @ self.root.T
        hurdles = -self.rng.exponential(size=(steps, chains))
        for t in range(steps):
            rows[t, :, :-1] = self.states[:, :-1] + self.scale * jumps[t]
            rows[t, :, -1] = self.posterior.density(rows[t, :, :-1])
            moved = hurdles[t] < rows[t, :, -1] - self.states[:, -1]
            rows[t] = self.states = np.where(moved[:, None], rows[t], self.states)
        return rows

    def tune(self, rows: Floats) -> None:
        self.scale *= np.exp(2 * (share_moved(rows).mean() - 0.25))


class EnsembleSampler:
    """emcee's ensemble, with differential-evolution moves. Each chain is an ensemble."""

    def __init__(
        self, posterior: Posterior, proposal: Proposal, chains: int, rng: np.random.Generator
    ) -> None:
        self.posterior, self.rng, self.walkers = posterior, rng, 2 * posterior.size + 8
        self.states = proposal.starts(posterior, chains * self.walkers, rng)

    def run(self, steps: int) -> Floats:
        ensembles = np.split(self.states, len(self.states) // self.walkers)
        rows = np.concatenate([self._advance(states, steps) for states in ensembles], axis=1)
        self.states = rows[-1].copy()
        return rows

    def tune(self, rows: Floats) -> None:
        """Its moves take their size from the ensemble."""

    def _advance(self, states: Floats, steps: int) -> Floats:
        import emcee

        size, density, move = self.posterior.size, self.posterior.density, emcee.moves.DEMove()
        sampler = emcee.EnsembleSampler(self.walkers, size, density, vectorize=True, moves=move)
        generator = np.random.RandomState(self.rng.integers(2**32))
        start = emcee.State(states[:, :-1], states[:, -1], random_state=generator.get_state())
        path = sampler.sample(start, iterations=steps, store=False, skip_initial_state_check=True)
        return np.array([np.column_stack([state.coords, state.log_prob]) for state in path])


def share_moved(rows: Floats) -> Floats:
    """For each walker, the share of steps that changed its place."""
    return (rows[1:, :, :-1] != rows[:-1, :, :-1]).any(axis=2).mean(axis=0)


SAMPLERS: dict[str, Callable[..., Sampler]] = {
    "mixture": MixtureSampler,
    "random_walk": RandomWalkSampler,
    "emcee": EnsembleSampler,
}
