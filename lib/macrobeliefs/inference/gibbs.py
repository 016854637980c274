"""Gibbs sampling, with Metropolis steps for the blocks that have no known conditional.

All chains move together: `states` has a row for each chain and a column for each parameter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage import checkpoints

_TARGET_ACCEPTANCE = 0.3
_ROUND = 25  # proposals to each chain between two changes of the scale
_STRIDE = 100  # sweeps between two chances of a checkpoint


class Block(Protocol):
    """Its conditional density at a point is the mean of `arrival` over the mean of `departure`."""

    def move(self, states: Floats, rng: np.random.Generator, tune: bool) -> None:
        """Renew the block's columns in place."""

    def arrival(self, states: Floats, point: Floats) -> Floats:
        """The log density of a move from each state to the block's values in `point`."""

    def departure(self, states: Floats, rng: np.random.Generator) -> Floats:
        """The log probability that a move leaves each state."""


@dataclass(frozen=True)
class ExactBlock:
    """A block with a known distribution given the other columns."""

    columns: Integers
    draw: Callable[[Floats, np.random.Generator], Floats]  # from states to new values
    log_density: Callable[[Floats], Floats]  # of each state's own values

    def move(self, states: Floats, rng: np.random.Generator, tune: bool) -> None:
        states[:, self.columns] = self.draw(states, rng)

    def arrival(self, states: Floats, point: Floats) -> Floats:
        return self.log_density(_with(states, self.columns, point[self.columns]))

    def departure(self, states: Floats, rng: np.random.Generator) -> Floats:
        return np.zeros(len(states))


@dataclass
class MetropolisBlock:
    """A random walk with normal steps of covariance scale² × root root'."""

    columns: Integers
    log_kernel: Callable[[Floats], Floats]  # the log posterior of each state, up to a constant
    root: Floats
    scale: float = 0.3
    steps: int = 1  # in each sweep
    accepted: float = 0.0  # these two count from the last change of the scale
    proposed: int = 0

    @property
    def acceptance(self) -> float:
        return self.accepted / max(self.proposed, 1)

    def move(self, states: Floats, rng: np.random.Generator, tune: bool) -> None:
        heights = self.log_kernel(states)
        for _ in range(self.steps):
            proposals = self._propose(states, rng)
            new = self.log_kernel(proposals)
            taken = new - heights > -rng.standard_exponential(len(states))
            states[taken], heights[taken] = proposals[taken], new[taken]
            self.accepted, self.proposed = self.accepted + taken.mean(), self.proposed + 1
            if tune and self.proposed >= _ROUND:
                self.scale *= np.exp(self.acceptance - _TARGET_ACCEPTANCE)
                self.accepted, self.proposed = 0.0, 0

    def arrival(self, states: Floats, point: Floats) -> Floats:
        root, values = self.scale * self.root, point[self.columns]
        noise = np.linalg.solve(root, (values - states[:, self.columns]).T)
        proposal = -0.5 * (noise**2 + np.log(2 * np.pi)).sum(axis=0) - np.linalg.slogdet(root)[1]
        return proposal + self._log_acceptance(states, _with(states, self.columns, values))

    def departure(self, states: Floats, rng: np.random.Generator) -> Floats:
        return self._log_acceptance(states, self._propose(states, rng))

    def _propose(self, states: Floats, rng: np.random.Generator) -> Floats:
        noise = rng.standard_normal((len(states), len(self.columns)))
        values = states[:, self.columns] + self.scale * noise @ self.root.T
        return _with(states, self.columns, values)

    def _log_acceptance(self, states: Floats, proposals: Floats) -> Floats:
        return np.minimum(self.log_kernel(proposals) - self.log_kernel(states), 0)


def _with(states: Floats, columns: Integers, values: Floats) -> Floats:
    changed = states.copy()
    changed[:, columns] = values
    return changed


@dataclass
class _Run:
    states: Floats
    sweep: int  # negative in the burn-in
    tunings: list[tuple[float, float, int]]  # of the Metropolis blocks
    records: list[checkpoints.Block] = field(default_factory=list)


def record_sweeps(
    blocks: Sequence[Block],
    starts: Floats,
    count: int,
    burn_in: int,
    rng: np.random.Generator,
    record: Callable[[Floats], Floats],
) -> Floats:
    """`record(states)` after each of `count` sweeps. Metropolis steps are tuned in the burn-in."""
    walks = [block for block in blocks if isinstance(block, MetropolisBlock)]

    def tunings() -> list[tuple[float, float, int]]:
        return [(walk.scale, walk.accepted, walk.proposed) for walk in walks]

    def restore(run: _Run) -> _Run:
        for walk, tuning in zip(walks, run.tunings, strict=True):
            walk.scale, walk.accepted, walk.proposed = tuning
        return run

    def stride(run: _Run) -> bool:
        states, end, rows = restore(run).states, min(run.sweep + _STRIDE, count), []
        for sweep in range(run.sweep, end):
            for block in blocks:
                block.move(states, rng, sweep < 0)
            if sweep >= 0:
                rows.append(record(states))
        if rows:
            run.records.append(checkpoints.Block(np.array(rows)))
        run.sweep, run.tunings = end, tunings()
        return end < count

    run = checkpoints.repeat(stride, _Run(np.array(starts, dtype=float), -burn_in, tunings()), rng)
    return np.concatenate([part.array() for part in restore(run).records])


def sample(
    blocks: Sequence[Block], starts: Floats, count: int, burn_in: int, rng: np.random.Generator
) -> Floats:
    """Draws as (chains, count, parameters)."""
    by_sweep = record_sweeps(blocks, starts, count, burn_in, rng, np.copy)
    return np.ascontiguousarray(by_sweep.swapaxes(0, 1))


def record_draws(
    draws: Floats, record: Callable[[Floats], Floats], rng: np.random.Generator
) -> Floats:
    """`record(states)` for each sweep of the draws that `sample` gave."""

    def stride(number: int) -> checkpoints.Block:
        part = draws[:, number * _STRIDE : (number + 1) * _STRIDE]
        return checkpoints.Block(np.array([record(states) for states in part.swapaxes(0, 1)]))

    parts = checkpoints.collect(stride, -(-draws.shape[1] // _STRIDE), rng)
    return np.concatenate([part.array() for part in parts])
