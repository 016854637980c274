"""Run all of a variant's chains, or one of them if they run apart."""

import logging

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers import sampler

log = logging.getLogger(__name__)


def run(estimation: Estimation, number: str) -> None:
    folder, posterior = estimation.folder / "chains", estimation.posterior()
    settings, rng = estimation.settings.chains, estimation.rng(f"chains_{number}")
    proposal, count = (
        Proposal.load(folder / "proposal.json"),
        1 if settings.apart else settings.count,
    )
    draws = sampler(settings.sampler).sample(posterior, proposal, settings, count, rng)
    draws.resampled(rng).save(folder / f"part_{number}.npz")
    counts = posterior.evaluations()
    total, failed = counts.pop("all"), "".join(f"; {n} failed: {why}" for why, n in counts.items())
    accepted = ", ".join(f"{share:.0%}" for share in draws.acceptance)
    log.info("accepted %s in %d evaluations%s", accepted, total, failed)
