"""Fit the proposal that the chains and the marginal data densities share."""

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal


def run(estimation: Estimation) -> None:
    folder = estimation.folder / "chains"
    first, rng = Proposal.load(folder / "at_modes.json"), estimation.rng("proposal")
    fitted = fit_proposal(estimation.posterior(), first, estimation.settings.proposal, rng)
    fitted.save(folder / "proposal.json")
