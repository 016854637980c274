"""Run one replicate's share of the chains, or one chain if they run apart."""

import logging

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers import sampler

log = logging.getLogger(__name__)


def run(estimation: Estimation, number: str) -> None:
    folder, posterior = estimation.folder / "chains", estimation.posterior()
    settings, replicates = estimation.settings.chains, estimation.parts["replicate"]
    place, jobs = int(number) - 1, len(estimation.parts["number"])
    proposal = Proposal.load(folder / f"proposal{replicates[place % len(replicates)]}.json")
    if estimation.is_replicated:
        # Chains that are slow to converge do better with the proposal of the stage `pool`.
        target, cap = 1.2 * settings.target_ess / len(replicates), settings.cap // 8
        changes = {"target_ess": int(target), "cap": cap}
        settings = settings.model_copy(update=changes)
    count, rng = len(range(place, settings.count, jobs)), estimation.rng(f"chains_{number}")
    draws = sampler(settings.sampler).sample(posterior, proposal, settings, count, rng)
    draws.resampled(rng).save(folder / f"part_{number}.npz")
    counts = posterior.evaluations()
    total, failed = counts.pop("all"), "".join(f"; {n} failed: {why}" for why, n in counts.items())
    accepted = ", ".join(f"{share:.0%}" for share in draws.acceptance)
    log.info("accepted %s in %d evaluations%s", accepted, total, failed)
