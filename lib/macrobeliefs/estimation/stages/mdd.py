"""The marginal data density by every method, with warnings where estimates disagree."""

import logging

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.pooling import Pool
from macrobeliefs.inference.evidence.estimators import (
    Estimate,
    differ,
    disagreements,
    marginal_densities,
    share_without_solution,
)
from macrobeliefs.inference.evidence.replicates import agree, combined
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.storage.files import read_json, write_text

log = logging.getLogger(__name__)

_MUCH_UNSEEN = 0.25  # the share of the mass from which an unfinished search gets a warning


def run(estimation: Estimation) -> None:
    posterior, pool, rng = estimation.posterior(), _pool(estimation), estimation.rng("mdd")
    mode, count = read_json(estimation.folder / "mode.json"), estimation.settings.mdd_draws
    found = [
        marginal_densities(posterior, *group, count // len(pool.proposals), rng, estimation.sampler)
        for group in pool.groups()
    ]
    laplace = [each.fit.laplace for each in pool.modes if each.fit] or [mode["laplace_all_modes"]]
    estimates = {"laplace": Estimate(float(logsumexp(laplace)))}
    estimates |= {method: combined([each[method] for each in found]) for method in found[0]}
    warnings = {method: [text] for method, text in disagreements(estimates).items()}
    warnings["laplace"] = [*mode["notes"], *warnings.get("laplace", [])]

    bridges, unseen = [each["bridge"] for each in found], mode.get("unseen_mass", 0.0)
    doubts = _disagreements(pool, bridges, estimates.get(estimation.sampler))
    is_confirmed = not doubts
    value, error = combined(bridges, [pool.witness] if pool.witness else [])
    if not estimation.is_replicated:  # so nothing has checked the search
        error = float(np.hypot(error, -np.log1p(-min(unseen, 0.5))))
    estimates["bridge"] = Estimate(value, error)
    if unseen > _MUCH_UNSEEN:
        doubts.append("the search for modes was too short to rule out one with much of the mass")
    best = mode["log_posterior"] + mode.get("edge_terms", 0.0)
    top = pool.modes[0].peak.height if pool.modes else best
    if (excess := pool.draws.heights(posterior).max() - top) > 0.1:
        doubts.append(f"a draw lies {excess:.1f} above the best mode that was found")
        warnings["laplace"].append(doubts[-1])
    if top > best + 0.1:
        later = f"a later search found a mode {top - best:.1f} higher than that in mode.json"
        warnings["laplace"].append(f"{later}; chains/pooled.json has it")
    warnings["bridge"] = [*warnings.get("bridge", []), *doubts]

    table = pd.DataFrame(estimates.values(), pd.Index(list(estimates), name="method"))
    table["warning"] = ["; ".join(warnings.get(method, [])) for method in estimates]
    table["prior_share_without_solution"] = share_without_solution(posterior, count // 4, rng)
    table["replicates"], table["disagreement"] = len(found), not is_confirmed
    write_text(estimation.folder / "mdd.csv", table.to_csv())
    for method, warning in table["warning"][table["warning"] != ""].items():
        log.warning("warning on %s: %s", method, warning)
    log.info("log marginal data density %.2f ± %.3f (bridge)", value, error)
    share = table["prior_share_without_solution"].iloc[0]
    log.info("%.1f%% of the prior has no unique stable solution", 100 * share)


def _pool(estimation: Estimation) -> Pool:
    folder = estimation.folder / "chains"
    if estimation.is_replicated:
        return Pool.load(folder)
    draws = estimation.draws()
    return Pool(draws, [Proposal.load(folder / "proposal.json")], [0] * len(draws.free), [])


def _disagreements(pool: Pool, bridges: list[Estimate], own: Estimate | None) -> list[str]:
    """Between replicates, and between the bridge and a sampler's `own` estimate."""
    doubts = []
    if not (pool.is_confirmed and agree(bridges)):
        every = [each for found in (*pool.earlier, bridges) for each in found]
        values = ", ".join(f"{each.log_mdd:.2f}" for each in every)
        doubts.append(f"independent estimates disagree ({values})")
    if own and differ(own, combined(bridges)):
        doubts.append(f"the sampler's own estimate is {own.log_mdd:.2f}")
    return doubts
