"""The jobs that sample the posterior, and estimate the marginal data density.

Replicates share the modes that all searches found. Each has its own chains, tuning, proposals and
estimate. Chains explore the mode with the most mass, and a warning says if others matter.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrobeliefs.estimation.outputs import store_draws
from macrobeliefs.inference.chains import continue_chains
from macrobeliefs.inference.diagnostics import by_time, diagnose
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.evidence.estimators import Estimate, bridge_estimate, disagreements
from macrobeliefs.inference.evidence.replicates import agree, combined
from macrobeliefs.inference.optimise.modes import Mode, masses, mixture_at_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import refitted_proposal
from macrobeliefs.inference.settings import ChainSettings
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.studies.us_inflation.estimation.likelihood import Problem
from macrobeliefs.studies.us_inflation.estimation.principal_axes import RotatedLearning
from macrobeliefs.studies.us_inflation.estimation.search import distinct_ends, expanded
from macrobeliefs.studies.us_inflation.estimation.walkers import WALKERS, Walkers
from macrobeliefs.studies.us_inflation.options import Work

log = logging.getLogger(__name__)

RESULTS = ["posterior.nc", "summary.csv", "mdd.csv"]
_CHAINS = 2  # of one replicate
_GROWTH = 0.4  # of the first length, in each lengthening
_BRIDGE_DRAWS = 4  # from the proposal, for each stored draw of a chain
_MUCH_MASS = 0.05  # around modes that the chains do not visit


@dataclass
class _Target:
    rotated: RotatedLearning
    posterior: Posterior
    modes: list[Mode]
    main: Mode  # the one with the most mass
    is_found_twice: bool

    @staticmethod
    def read(problem: Problem, observables: Path, mode: Path) -> "_Target":
        ends = distinct_ends(read_json(mode)["searches"])
        rotated = RotatedLearning(problem.read(observables), ends[0].point)
        posterior, modes = expanded(rotated, ends)
        main = int(masses(modes).argmax())
        return _Target(rotated, posterior, modes, modes[main], ends[main].climbs > 1)

    def advanced(
        self, walkers: Walkers, sweeps: int, burn_in: int, steps: int, rng: np.random.Generator
    ) -> Draws:
        lengths = {"draws": sweeps * steps * WALKERS, "burn_in": burn_in * steps * WALKERS}
        settings = ChainSettings.model_validate({**lengths, "thin": steps, "target_ess": 0})
        return continue_chains(walkers, self.posterior, settings, rng)

    def reported(self, draws: Draws) -> Floats:
        """θ, ζ, the paper's factors and u*, as (chains, steps, walkers, parameters)."""
        rotated = draws.points(self.posterior)[0]
        points = self.rotated.to_model(rotated.reshape(-1, self.posterior.size))
        with_u_star = np.column_stack([points, points[:, 0] / (1 - points[:, 3])])
        return with_u_star.reshape(*rotated.shape[:-1], -1)


def run_replicate(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, problem: Problem, work: Work
) -> None:
    """From the observables and mode.json to two chains, each with its marginal data density.

    A chain's bridge leads to a proposal that is fitted to the other chain, since one fitted to its
    own draws would bias the estimate.
    """
    target = _Target.read(problem, *inputs)
    assert target.main.fit
    centre, covariance = target.main.fit.centre, target.main.fit.covariance
    # Draws from the whole normal approximation would lie far off the ridge.
    places = rng.multivariate_normal(centre, covariance / 25, _CHAINS * WALKERS, method="cholesky")
    walkers = Walkers.at(target.posterior, places, covariance)
    draws = target.advanced(walkers, work.sweeps, work.burn_in, work.steps, rng)
    estimates, count = [], _BRIDGE_DRAWS * draws.density[0].size
    for own, other in ((0, 1), (1, 0)):
        proposal = refitted_proposal(draws.free[[other]], mixture_at_modes([target.main]))
        chain = draws.chosen([own])
        estimates.append(bridge_estimate(target.posterior, proposal, chain, count, rng))
        log.info("chain %d: log marginal data density %.2f ± %.2f", own + 1, *estimates[-1])
    replace(draws, evidence=np.array(estimates)).save(outputs[0])


def pool(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    work: Work,
    marks: Sequence[str],
) -> None:
    """From the observables, mode.json and the replicates to `RESULTS`.

    All chains go on together until they have converged, or have been lengthened often enough.
    """
    target, replicates = _Target.read(problem, *inputs[:2]), [Draws.load(f) for f in inputs[2:]]
    draws = Draws.joined(replicates)
    for _ in range(work.lengthenings):
        found = diagnose(target.reported(draws), tails=False)
        log.info("ESS %.0f, R-hat %.3f", found.ess_bulk.min(), found.r_hat.max())
        if found.converged.all():
            break
        draws = _lengthened(target, draws, work, rng)

    points, model = target.reported(draws), target.rotated.model
    about: dict[str, str | int] = {
        "sampler": "random_walk",
        "walkers": WALKERS,
        "lengths": " ".join(map(str, draws.length)),
        "acceptance": " ".join(f"{share:.3f}" for share in draws.acceptance),
        "marks": " ".join(marks),
    }
    both = by_time(points), by_time(draws.points(target.posterior)[1])
    store_draws(outputs[:2], [*model.names, "u_star"], *both, about, diagnose(points))
    write_text(outputs[2], _densities(target, replicates).to_csv())


def _lengthened(target: _Target, draws: Draws, work: Work, rng: np.random.Generator) -> Draws:
    size = target.posterior.size
    covariance = np.cov(draws.free.reshape(-1, size).T)
    walkers = Walkers.at(target.posterior, draws.free[:, -1].reshape(-1, size), covariance)
    more = target.advanced(walkers, int(_GROWTH * work.sweeps), 0, work.steps, rng)
    free, density = np.hstack([draws.free, more.free]), np.hstack([draws.density, more.density])
    return replace(draws, free=free, density=density, length=draws.length + more.length)


def _densities(target: _Target, replicates: Sequence[Draws]) -> pd.DataFrame:
    """As mdd.csv has them for any model, by Laplace's approximation and by the bridge."""
    bridges = [combined([Estimate(*row) for row in np.asarray(x.evidence)]) for x in replicates]
    laplace = logsumexp([mode.fit.laplace for mode in target.modes if mode.fit])
    estimates = {"laplace": Estimate(float(laplace)), "bridge": combined(bridges)}
    doubts, unvisited = [], 1 - masses(target.modes).max()
    if not agree(bridges):
        values = ", ".join(f"{each.log_mdd:.2f}" for each in bridges)
        doubts.append(f"independent estimates disagree ({values})")
    if unvisited > _MUCH_MASS:
        doubts.append(f"the chains did not start at modes with {unvisited:.0%} of the mass")
    if not target.is_found_twice:
        doubts.append("only one search reached the main mode, so a better one may exist")
    for doubt in doubts:
        log.warning("warning on the marginal data density: %s", doubt)
    table = pd.DataFrame(estimates.values(), pd.Index(list(estimates), name="method"))
    table["warning"] = [disagreements(estimates).get("laplace", ""), "; ".join(doubts)]
    table["prior_share_without_solution"] = 0.0
    table["replicates"], table["disagreement"] = len(bridges), not agree(bridges)
    log.info("log marginal data density %.2f ± %.2f (bridge)", *estimates["bridge"])
    return table
