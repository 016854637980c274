"""Run Markov chains side by side, until together they have converged."""

import logging
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from macrobeliefs.inference.diagnostics import LARGEST_R_HAT, diagnose
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import ChainSettings
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import Block, repeat

log = logging.getLogger(__name__)

_STRETCH = 1000  # draws of each chain between two chances of a checkpoint
_GROWTH = 1.4
_FIRST_TUNING, _LONG = 2000, 5000  # a first length is tuned on the way, while this much is left
_QUIET_SECONDS = 30


@dataclass
class MarkovChains(ABC):
    """The state of independent chains. Each has `walkers` points, which may depend on each other.

    A subclass is a dataclass with all that changes, which is what a checkpoint stores.
    """

    states: Floats  # (chains × walkers, d + 1): free coordinates, then their log density
    walkers: int = field(default=1, kw_only=True)

    @classmethod
    @abstractmethod
    def start(
        cls, posterior: Posterior, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> Self: ...

    @abstractmethod
    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        """The states after each of the next steps."""

    def tune(self, rows: Floats) -> None:  # noqa: B027
        """Adapt. `rows` may be thinned, so rates of acceptance must come from own counters."""


def run_chains(
    kind: type[MarkovChains],
    posterior: Posterior,
    proposal: Proposal,
    settings: ChainSettings,
    count: int,
    rng: np.random.Generator,
) -> Draws:
    """`count` chains, which are lengthened until they converge or meet their cap.

    The first fifth of a lengthened chain is discarded too, and the rest is thinned to under twice
    the first length. The sampler is tuned in the burn-in, and then whenever the chains have grown
    by 40%, which is ever more seldom (Roberts and Rosenthal 2007).
    """
    warped, reported = posterior.warped(proposal.warp), time.time()
    chains = kind.start(warped, proposal, count, rng)
    first = max(settings.draws // (settings.thin * chains.walkers), 4) * settings.thin

    def advance(run: _Run) -> bool:
        nonlocal reported
        run.advance(warped, settings, rng)
        if time.time() - reported > _QUIET_SECONDS:
            reported = time.time()
            log.info("draw %d of %d", run.made * chains.walkers, run.goal * chains.walkers)
        return run.made < run.goal or run.lengthen(warped, settings)

    moves, tune_at = np.zeros(len(chains.states)), _FIRST_TUNING // chains.walkers
    run = repeat(advance, _Run(chains, settings.thin, first, first, tune_at, moves), rng)
    return run.draws().unwarped(proposal.warp)


@dataclass
class _Run:
    """Lengths are in steps, each of which moves all walkers."""

    chains: MarkovChains
    thin: int
    first: int
    goal: int
    tune_at: int
    moves: Floats  # how many steps have moved each walker
    burnt: int = 0
    made: int = 0
    blocks: list[Block] = field(default_factory=list)

    def advance(
        self, posterior: Posterior, settings: ChainSettings, rng: np.random.Generator
    ) -> None:
        chains, before = self.chains, self.chains.states.copy()
        longest = max(_STRETCH // chains.walkers, 2)
        if (left := settings.burn_in // chains.walkers - self.burnt) > 0:
            rows = chains.run(posterior, max(min(left, max(self.burnt // 2, 25), longest), 2), rng)
            chains.tune(rows)
            self.burnt += len(rows)
            return
        steps = min(-(-longest // self.thin) * self.thin, self.goal - self.made)
        rows = chains.run(posterior, steps, rng)
        self.blocks.append(Block(rows[self.thin - 1 :: self.thin].copy()))
        self.made += steps
        self.moves += np.diff(rows, axis=0, prepend=before[None]).any(axis=2).sum(axis=0)
        if self.tune_at <= self.made < self.first - _LONG // chains.walkers:
            chains.tune(self._rows()[0])
            self.tune_at = int(_GROWTH * self.made)

    def lengthen(self, posterior: Posterior, settings: ChainSettings) -> bool:
        """Set a further goal, unless the chains have converged or cannot grow."""
        if settings.apart or not settings.target_ess:
            return False
        walkers, found = self.chains.walkers, diagnose(self.draws().points(posterior)[0], False)
        smallest, largest = found.ess_bulk.min(), found.r_hat.max()
        log.info("%d draws: ESS %.0f, R-hat %.3f", self.made * walkers, smallest, largest)
        if smallest >= settings.target_ess and largest <= LARGEST_R_HAT:
            return False
        longer = min(int(_GROWTH * self.made) + self.thin, settings.cap // walkers)
        self.goal = longer - longer % self.thin
        if self.goal <= self.made:
            log.warning("the chains stopped at their cap of %d draws", settings.cap)
            return False
        self.chains.tune(self._rows()[0])
        return True

    def _rows(self) -> tuple[Floats, int]:
        """The steps that are kept, and how many each stands for."""
        stored, first = self.made // self.thin, self.first // self.thin
        skipped = max(min(stored // 5, stored - first), 0)
        spacing = max((stored - skipped) // first, 1)
        parts, seen = [], 0
        for block in self.blocks:
            places = seen + np.arange(len(rows := block.array())) - skipped
            parts.append(rows[(places >= 0) & (places % spacing == 0)])
            seen += len(rows)
        return np.concatenate(parts), spacing * self.thin

    def draws(self) -> Draws:
        (rows, spacing), walkers = self._rows(), self.chains.walkers
        rows = rows.reshape(len(rows), -1, walkers, rows.shape[2]).swapaxes(0, 1)
        lengths = np.full(len(rows), rows[0, ..., 0].size * spacing)
        acceptance = self.moves.reshape(-1, walkers).mean(axis=1) / self.made
        return Draws(rows[..., :-1].copy(), rows[..., -1].copy(), lengths, acceptance)
