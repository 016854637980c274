"""Fit the proposal that a replicate's chains and marginal data densities share."""

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.modes import mixture_at_modes
from macrobeliefs.inference.optimise.search import Search
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal


def run(estimation: Estimation, replicate: str) -> None:
    folder, rng = estimation.folder / "chains", estimation.rng(f"proposal{replicate}")
    if estimation.is_replicated:
        guard = mixture_at_modes(Search.load(folder / f"search{replicate}.json").modes)
        first = Proposal(guard, guard)
    else:
        first = Proposal.load(folder / "at_modes.json")
    fitted = fit_proposal(estimation.posterior(), first, estimation.settings.proposal, rng)
    fitted.save(folder / f"proposal{replicate}.json")
