"""The modes that the searches of all replicates found, and the filter's paths at the best."""

import logging
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrobeliefs.analysis.unit_roots import integrated
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import files
from macrobeliefs.estimation.stages.search import searched
from macrobeliefs.estimation.stored_model import store_model
from macrobeliefs.inference.optimise.modes import Mode, mixture_at_modes
from macrobeliefs.inference.optimise.search import Search, find_modes, pooled
from macrobeliefs.inference.posterior import Posterior, outcomes
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.description import describe
from macrobeliefs.storage.files import write_json, write_text
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)


def estimates_on(
    estimation: Estimation, data: pd.DataFrame, rng: np.random.Generator
) -> list[dict[str, float]]:
    """The modes on other data than the stored ones, for another variant to start from."""
    posterior = Posterior(estimation.likelihood(data))
    modes = find_modes(posterior, estimation.settings.search.halved(), rng)
    return [dict(zip(posterior.names, mode.point, strict=True)) for mode in modes if mode.fit]


def run(estimation: Estimation) -> None:
    """A single replicate has no job of its own for its search, which is then made here."""
    posterior = estimation.posterior()
    for name in np.array(posterior.names)[posterior.infinite_edges]:
        log.warning(
            "the prior of '%s' is unbounded, so its mode is sought in unbounded coordinates",
            name,
        )
    if estimation.is_replicated:
        stored = files(estimation, ["chains/search{replicate}.json"])
        search = pooled(
            posterior, [Search.load(file) for file in stored], estimation.settings.search.curvature
        )
    else:
        search = searched(estimation, posterior)
    modes = search.modes
    total = float(logsumexp([mode.fit.laplace for mode in modes if mode.fit]))
    listed = [_describe(mode, posterior.names, total) for mode in modes]
    for number, mode in enumerate(listed, start=1):
        notes = "".join(f"; {note}" for note in mode["notes"])
        log.info("mode %d: log posterior %.2f%s", number, mode["log_posterior"], notes)
    content = {
        **listed[0],
        "modes": listed,
        "laplace_all_modes": total,
        "evaluations": outcomes(search.counts),
        "optimiser_runs": search.runs,
        "unseen_mass": search.unseen,
        "edge_terms": modes[0].peak.height - modes[0].log_posterior,
        "label": estimation.variant.label or estimation.variant.expectations.capitalize(),
        "model": describe(estimation.model),
        "marks": estimation.marks,
        "seed": estimation.seed,
        "version": __version__,
    }
    if names := _with_unit_roots(estimation, posterior.likelihood, modes[0].point):
        log.warning("the scheme replaces forecasts of %s, which have a unit root", ", ".join(names))
        content["unit_roots"] = names
    guard = mixture_at_modes(modes)
    Proposal(guard, guard).save(estimation.folder / "chains" / "at_modes.json")
    write_json(estimation.folder / "mode.json", content)
    store_model(estimation)
    if not estimation.own:
        _store_paths(estimation, posterior.likelihood, modes[0].point)


def _with_unit_roots(estimation: Estimation, likelihood: Likelihood, point: Floats) -> list[str]:
    if not isinstance(likelihood, RegimeLikelihood) or estimation.variant.regimes:
        return []
    leads = estimation.variant.scheme.replaced_leads(estimation.model)
    names = list(dict.fromkeys(text.split()[0] for text in leads))
    return integrated(likelihood, point, names) if names else []


def _store_paths(estimation: Estimation, likelihood: Likelihood, point: Floats) -> None:
    """One-step predictions, smoothed states, regime probabilities and beliefs, where they exist."""
    if isinstance(likelihood, RegimeLikelihood):
        columns = likelihood.paths(point)
    else:
        columns = {"log_density": likelihood.by_period(point)}
    frame = pd.DataFrame(columns, estimation.data().index[-len(columns["log_density"]) :])
    write_text(estimation.folder / "paths.csv", frame.to_csv(float_format="%.8g"))


def _describe(mode: Mode, names: list[str], total: float) -> dict[str, Any]:
    described = {
        "log_posterior": mode.log_posterior,
        "log_likelihood": mode.log_posterior - mode.log_prior,
        "log_prior": mode.log_prior,
        "parameters": dict(zip(names, mode.point.tolist(), strict=True)),
        "climbs": mode.runs,
        "finished": mode.is_finished,
        "from_start": mode.from_start,
        "notes": list(mode.fit.notes) if mode.fit else [],
    }
    if mode.is_shoulder:
        described["notes"] = ["its mass is part of that of a higher mode"]
    if mode.fit:
        described["deviations"] = dict(zip(names, mode.fit.deviations.tolist(), strict=True))
        described["laplace"] = mode.fit.laplace
        described["mass"] = float(np.exp(mode.fit.laplace - total))
    return described
