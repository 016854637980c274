"""Run chains side by side, until together they have converged."""

import logging
import time
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, cast

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.diagnostics import LARGEST_R_HAT, effective_size, r_hat
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers.random_walk import SAMPLERS, share_moved
from macrobeliefs.inference.settings import ChainSettings
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import Block, repeat
from macrobeliefs.storage.files import replacing

log = logging.getLogger(__name__)

_FORMAT = 1
_STRETCH = 1000  # draws of each chain between two chances of a checkpoint
_GROWTH = 1.4
_FIRST_TUNING, _LONG = 2000, 5000  # a first length is tuned on the way, while this much is left
_QUIET_SECONDS = 30


@dataclass(frozen=True)
class Chain:
    free: Floats  # (draws, d). An ensemble's walkers follow one another, each in its own order.
    density: Floats  # (draws,), the log posterior density of the free coordinates
    length: int  # draws made after the burn-in, of which these are an evenly spaced part
    acceptance: float


def save_chains(path: Path, chains: list[Chain]) -> None:
    arrays = {key.name: [getattr(chain, key.name) for chain in chains] for key in fields(Chain)}
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, format=_FORMAT, **cast(Any, arrays))


def load_chains(path: Path) -> list[Chain]:
    with np.load(path) as stored:
        if stored["format"] > _FORMAT:
            raise InputError("was written by a newer macrobeliefs. Upgrade to read it.", path)
        columns = zip(*(stored[key.name] for key in fields(Chain)), strict=True)
        return [Chain(free, density, int(n), float(share)) for free, density, n, share in columns]


def run_chains(
    posterior: Posterior,
    proposal: Proposal,
    settings: ChainSettings,
    count: int,
    rng: np.random.Generator,
) -> tuple[list[Chain], dict[str, int]]:
    """`count` chains, and the evaluations that they took, by outcome.

    They are lengthened until they converge or meet their cap. The first fifth of a lengthened
    chain is discarded too, and the rest is thinned to under twice the first length. The sampler
    is tuned in the burn-in, and then whenever the chains have grown by 40%: ever more seldom.
    """
    run = repeat(_Run.advance, _Run(posterior, proposal, settings, count, rng), rng)
    return run.chains(), run.posterior.evaluations()


class _Run:
    """Lengths are in steps, each of which moves all walkers."""

    def __init__(
        self,
        posterior: Posterior,
        proposal: Proposal,
        settings: ChainSettings,
        count: int,
        rng: np.random.Generator,
    ) -> None:
        self.posterior, self.warp, self.settings = posterior, proposal.warp, settings
        self.sampler = SAMPLERS[settings.sampler](posterior.warped(self.warp), proposal, count, rng)
        walkers, thin = self.sampler.walkers, settings.thin
        self.first = self.goal = max(settings.draws // (thin * walkers), 4) * thin
        self.burnt, self.made, self.reported = 0, 0, time.time()
        self.tune_at = _FIRST_TUNING // walkers
        self.blocks: list[Block] = []
        self.moves = np.zeros(count * walkers)

    def advance(self) -> bool:
        sampler, settings = self.sampler, self.settings
        longest = max(_STRETCH // sampler.walkers, 2)
        if (left := settings.burn_in // sampler.walkers - self.burnt) > 0:
            rows = sampler.run(max(min(left, max(self.burnt // 2, 25), longest), 2))
            sampler.tune(rows)
            self.burnt += len(rows)
            return True
        steps = min(-(-longest // settings.thin) * settings.thin, self.goal - self.made)
        rows = sampler.run(steps)
        self.blocks.append(Block(rows[settings.thin - 1 :: settings.thin].copy()))
        self.made += steps
        self.moves += steps * share_moved(rows) if steps > 1 else 0
        if time.time() - self.reported > _QUIET_SECONDS:
            self.reported = time.time()
            log.info("draw %d of %d", self.made * sampler.walkers, self.goal * sampler.walkers)
        if self.tune_at <= self.made < self.first - _LONG // sampler.walkers:
            sampler.tune(self._rows()[0])
            self.tune_at = int(_GROWTH * self.made)
        return self.made < self.goal or self._lengthen()

    def _lengthen(self) -> bool:
        settings, walkers = self.settings, self.sampler.walkers
        if settings.apart or not settings.target_ess:
            return False
        draws = np.array([self.posterior.to_points(chain.free) for chain in self.chains()])
        smallest, largest = effective_size(draws).min(), r_hat(draws).max()
        log.info("%d draws: ESS %.0f, R-hat %.3f", self.made * walkers, smallest, largest)
        if smallest >= settings.target_ess and largest <= LARGEST_R_HAT:
            return False
        longer = min(int(_GROWTH * self.made) + settings.thin, settings.cap // walkers)
        self.goal = longer - longer % settings.thin
        if self.goal <= self.made:
            log.warning("the chains stopped at their cap of %d draws", settings.cap)
            return False
        self.sampler.tune(self._rows()[0])
        return True

    def _rows(self) -> tuple[Floats, int]:
        """The steps that are kept, and how many each stands for."""
        thin = self.settings.thin
        stored, first = self.made // thin, self.first // thin
        skipped = max(min(stored // 5, stored - first), 0)
        spacing = max((stored - skipped) // first, 1)
        parts, seen = [], 0
        for block in self.blocks:
            places = seen + np.arange(len(rows := block.array())) - skipped
            parts.append(rows[(places >= 0) & (places % spacing == 0)])
            seen += len(rows)
        return np.concatenate(parts), spacing * thin

    def chains(self) -> list[Chain]:
        (rows, spacing), walkers = self._rows(), self.sampler.walkers
        flat = rows.swapaxes(0, 1).reshape(-1, walkers * len(rows), rows.shape[2])
        shares, chains = self.moves.reshape(-1, walkers).mean(axis=1) / self.made, []
        for own, share in zip(flat, shares, strict=True):
            free, density = own[:, :-1], own[:, -1]
            if self.warp:
                free, log_slopes = self.warp.backward(free)
                density = density - log_slopes.sum(axis=1)
            chains.append(Chain(free, density, len(own) * spacing, float(share)))
        return chains
