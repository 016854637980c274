"""The marginal data density by every method, with warnings where they disagree."""

import logging

import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.evidence.estimators import (
    Estimate,
    disagreements,
    marginal_densities,
    share_without_solution,
)
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.storage.files import read_json, write_text

log = logging.getLogger(__name__)


def run(estimation: Estimation) -> None:
    posterior, draws = estimation.posterior(), estimation.draws()
    settings, rng = estimation.settings, estimation.rng("mdd")
    mode = read_json(estimation.folder / "mode.json")
    proposal = Proposal.load(estimation.folder / "chains" / "proposal.json")
    estimates = {
        "laplace": Estimate(mode["laplace_all_modes"]),
        **marginal_densities(posterior, proposal, draws, settings.mdd_draws, rng),
    }
    warnings = {method: [warning] for method, warning in disagreements(estimates).items()}
    warnings["laplace"] = [*mode["notes"], *warnings.get("laplace", [])]
    if (excess := draws.points(posterior)[1].max() - mode["log_posterior"]) > 0.1:
        warnings["laplace"].append(f"a draw lies {excess:.1f} above the best mode that was found")
    table = pd.DataFrame(estimates.values(), pd.Index(list(estimates), name="method"))
    table["warning"] = ["; ".join(warnings.get(method, [])) for method in estimates]
    share = share_without_solution(posterior, settings.mdd_draws // 4, rng)
    table["prior_share_without_solution"] = share
    write_text(estimation.folder / "mdd.csv", table.to_csv())
    for method, warning in table["warning"][table["warning"] != ""].items():
        log.warning("warning on %s: %s", method, warning)
    log.info("log marginal data density %.2f ± %.3f (bridge)", *estimates["bridge"])
    log.info("%.1f%% of the prior has no unique stable solution", 100 * share)
