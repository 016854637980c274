"""Compare the replicates. If they disagree, pool what they have found and go on."""

import logging
from dataclasses import replace

import numpy as np

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.pooling import Pool
from macrobeliefs.inference.diagnostics import LARGEST_R_HAT, diagnose
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.evidence.estimators import Estimate, bridge_estimate, differ
from macrobeliefs.inference.evidence.replicates import agree, combined
from macrobeliefs.inference.optimise.modes import mixture_at_modes
from macrobeliefs.inference.optimise.search import Search, pooled, search_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import fit_proposal, refitted_proposal
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers import sampler
from macrobeliefs.inference.settings import Settings

log = logging.getLogger(__name__)

_FURTHER_ROUNDS = 2


def run(estimation: Estimation) -> None:
    folder, names = estimation.folder / "chains", estimation.parts["replicate"]
    posterior, settings, rng = estimation.posterior(), estimation.settings, estimation.rng("pool")
    draws = Draws.joined([Draws.load(file) for file in estimation.chain_files])
    sizes = [len(range(n, settings.chains.count, len(names))) for n in range(len(names))]
    owners = np.repeat(range(len(names)), sizes)
    if settings.chains.apart:
        owners = np.arange(settings.chains.count) % len(names)
    proposals = [Proposal.load(folder / f"proposal{name}.json") for name in names]
    searches = [Search.load(folder / f"search{name}.json") for name in names]
    search = pooled(posterior, searches, settings.search.curvature)
    pool = Pool(draws, proposals, owners.tolist(), search.modes)

    found = _estimates(pool, posterior, settings, rng)
    for _ in range(_FURTHER_ROUNDS):
        highest, height = _highest_draw(pool.draws, posterior)
        is_lost = not (agree(found) and pool.is_confirmed) or height > _top(pool) + 0.1
        if not is_lost and (pool.earlier or _is_long_enough(pool.draws, posterior, settings)):
            break
        if is_lost:
            log.warning("the replicates disagree, or a mode was missed: the search continues")
            modes = search_modes(posterior, settings.search, rng, [highest], pool.modes).modes
            guard = mixture_at_modes(modes)
            proposal = fit_proposal(posterior, Proposal(guard, guard), settings.proposal, rng)
        else:
            log.info("the replicates agree, and their chains are continued together")
            modes = pool.modes
            proposal = refitted_proposal(pool.draws.free, mixture_at_modes(modes))
        chains = settings.chains
        draws = sampler(chains.sampler).sample(posterior, proposal, chains, chains.count, rng)
        earlier = [*pool.earlier, found]
        pool = Pool(draws.resampled(rng), [proposal] * len(names), pool.owners, modes, earlier)
        found = _estimates(pool, posterior, settings, rng)
        # A replicate that missed a mode lies too low, so the highest is the one to match.
        witness = max(earlier[-1], key=lambda each: np.nan_to_num(each.log_mdd, nan=-np.inf))
        witness = combined(earlier[-1]) if agree(earlier[-1]) else witness
        pool = replace(pool, witness=witness, is_confirmed=not differ(combined(found), witness))
        if not _is_long_enough(pool.draws, posterior, settings):
            break  # the chains have met their cap, and would do so again
    replace(pool, is_confirmed=pool.is_confirmed and agree(found)).save(folder)


def _estimates(
    pool: Pool, posterior: Posterior, settings: Settings, rng: np.random.Generator
) -> list[Estimate]:
    """Not by `mdd_draws`, so that no setting of the stage `mdd` reruns a chain."""
    count = 2 * settings.proposal.particles
    found = [bridge_estimate(posterior, *group, count, rng) for group in pool.groups()]
    log.info("replicates: %s", ", ".join("{:.2f} ± {:.2f}".format(*each) for each in found))
    return found


def _top(pool: Pool) -> float:
    return pool.modes[0].peak.height


def _highest_draw(draws: Draws, posterior: Posterior) -> tuple[np.ndarray, float]:
    heights = draws.heights(posterior).ravel()
    return draws.points(posterior)[0].reshape(len(heights), -1)[heights.argmax()], heights.max()


def _is_long_enough(draws: Draws, posterior: Posterior, settings: Settings) -> bool:
    chains = settings.chains
    if chains.apart or not chains.target_ess or chains.cap <= chains.draws:
        return True
    found = diagnose(draws.points(posterior)[0], tails=False)
    return found.r_hat.max() <= LARGEST_R_HAT and found.ess_bulk.min() >= chains.target_ess
