"""What an effective draw costs: CPU seconds over the smallest ESS among the parameters."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from macrobeliefs.bench.dynare import DynareUnavailable, dynare_chain, dynare_session
from macrobeliefs.bench.problems import Problem, nkpc, smets_wouters
from macrobeliefs.bench.timing import Contest
from macrobeliefs.inference.diagnostics import by_walker, effective_size
from macrobeliefs.inference.optimise.modes import find_modes, mixture_at_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers import sampler
from macrobeliefs.inference.settings import PRESETS, ChainSettings, Settings
from macrobeliefs.numerics.compiled import Floats

_STANDARD = Settings.model_validate(PRESETS["standard"])
_CHAINS = ChainSettings(draws=25_000, burn_in=1000, target_ess=0)
_DYNARE_DRAWS = 6000  # of which the first sixth is discarded
_CHECKED = 20  # draws at which both sides must give the same posterior


def _estimate(
    posterior: Posterior, settings: Settings, chains: ChainSettings
) -> tuple[Proposal, Floats]:
    rng = np.random.default_rng(0)
    guard = mixture_at_modes(find_modes(posterior, settings.search, rng))
    proposal = fit_proposal(posterior, Proposal(guard, guard), settings.proposal, rng)
    return proposal, _draws(posterior, proposal, chains)


def _draws(posterior: Posterior, proposal: Proposal, settings: ChainSettings) -> Floats:
    sample, rng = sampler(settings.sampler).sample, np.random.default_rng(1)
    return by_walker(
        sample(posterior, proposal, settings, settings.count, rng).points(posterior)[0]
    )


def _ours(problem: Problem) -> tuple[Posterior, Proposal, float, str]:
    """The standard search and proposal, and four chains. Compiling does not count."""
    posterior = Posterior(problem.likelihood())
    brief = {
        "search": {"starts": 0, "hops": 0, "steps": 1},
        "proposal": {"particles": 100, "stages": 1, "rounds": 1},
    }
    _estimate(
        posterior, Settings.model_validate(brief), ChainSettings(draws=100, burn_in=0, target_ess=0)
    )
    started = time.process_time()
    proposal, draws = _estimate(posterior, _STANDARD, _CHAINS)
    seconds, size = time.process_time() - started, effective_size(draws).min()
    return posterior, proposal, seconds / size, f"ESS {size:.0f} in {seconds:.0f} s"


@contextmanager
def against_dynare_sampler() -> Iterator[Contest]:
    """Dynare climbs from the file's initial values, and runs one random walk from there."""
    problem = nkpc()
    posterior, _, cost, note = _ours(problem)
    try:
        draws, heights, seconds = dynare_chain(problem.model, problem.data, _DYNARE_DRAWS)
    except DynareUnavailable as reason:
        yield Contest(lambda _: (0.0, cost), None, note=f"{note}; {reason}", measured=True)
        return
    size = effective_size(draws[None, len(draws) // 6 :]).min()
    ours, theirs = posterior.log_posterior(draws[-_CHECKED:]), heights[-_CHECKED:]
    note += f" against {size:.0f} in {seconds:.0f} s"
    yield Contest(lambda _: (ours, cost), lambda _: (theirs, seconds / size), 0.01, note, True)


@contextmanager
def against_dynare_cost() -> Iterator[Contest]:
    """Dynare's cost of one evaluation, with no set-up, over our own random walk's ESS a draw."""
    problem = smets_wouters()
    posterior, proposal, cost, note = _ours(problem)
    ours = posterior.log_posterior(problem.point[None])[0]
    try:
        with dynare_session(problem.model, problem.data) as dynare:
            dynare.log_posterior(problem.point)
            theirs, seconds = dynare.log_posterior(problem.point, 50)
    except DynareUnavailable as reason:
        yield Contest(lambda _: (ours, cost), None, note=f"{note}; {reason}", measured=True)
        return
    walk = _draws(posterior, proposal, _CHAINS.model_copy(update={"sampler": "random_walk"}))
    share = effective_size(walk).min() / walk[..., 0].size
    note += f"; a random walk has {share:.2%} a draw"
    yield Contest(
        lambda _: (ours, cost), lambda _: (theirs, seconds / 50 / share), 0.01, note, True
    )
