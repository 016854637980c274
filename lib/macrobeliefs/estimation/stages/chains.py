"""Run all of a variant's chains, or one of them if they run apart."""

import logging

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers.chains import run_chains, save_chains

log = logging.getLogger(__name__)


def run(estimation: Estimation, number: int = 1) -> None:
    proposal = Proposal.load(estimation.folder / "chains" / "proposal.json")
    settings, rng = estimation.settings.chains, estimation.rng(f"chains_{number}")
    count = 1 if settings.apart else settings.count
    chains, counts = run_chains(estimation.posterior(), proposal, settings, count, rng)
    save_chains(estimation.chain_files[number - 1], chains)
    total, failed = counts.pop("all"), "".join(f"; {n} failed: {why}" for why, n in counts.items())
    accepted = ", ".join(f"{chain.acceptance:.0%}" for chain in chains)
    log.info("accepted %s in %d evaluations%s", accepted, total, failed)
