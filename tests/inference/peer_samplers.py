"""Run the packages dime-sampler and pocomc on a case of `macrobeliefs bench --evidence`.

    python tests/inference/peer_samplers.py dime|pocomc CASE SEEDS

Both start from the prior and use our compiled likelihood in batches. Install them first.
"""

import sys
import time
from types import SimpleNamespace

import numpy as np
from threadpoolctl import threadpool_limits

from macrobeliefs.bench.evidence.targets import TARGETS
from macrobeliefs.inference.diagnostics import diagnose
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.evidence.estimators import bridge_estimate
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.population import refitted_proposal


def dime(posterior, rng):
    """5d walkers for 3,000 steps. It has no density of its own, so it gets our bridge."""
    import emcee
    from dime_sampler import DIMEMove

    size, walkers = posterior.size, 5 * posterior.size
    starts = posterior.to_free(posterior.draw_prior(rng, 20 * walkers))
    starts = starts[np.isfinite(posterior.density(starts))][:walkers]
    sampler = emcee.EnsembleSampler(
        walkers, size, posterior.density, vectorize=True, moves=DIMEMove()
    )
    sampler.random_state = np.random.RandomState(rng.integers(2**32)).get_state()
    sampler.run_mcmc(starts, 3000)
    free, density = sampler.get_chain()[None], sampler.get_log_prob()[None]
    unit = Mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[None], np.full(1, 5.0))
    proposal = refitted_proposal(free[:, 1000:1500], unit)
    draws = Draws(free[:, 1500:], density[:, 1500:], np.zeros(1), np.zeros(1))
    size = diagnose(draws.points(posterior)[0]).ess_bulk.min()
    return *bridge_estimate(posterior, proposal, draws, 10_000, rng), size


def pocomc(posterior, rng):
    """At its default settings."""
    import pocomc

    prior = SimpleNamespace(
        logpdf=posterior.log_prior,
        rvs=lambda size=1: posterior.draw_prior(rng, size),
        bounds=np.column_stack([posterior.lower, posterior.upper]),
        dim=posterior.size,
    )
    sampler = pocomc.Sampler(
        prior,
        lambda points: posterior.likelihood.evaluate(points)[0],
        vectorize=True,
        random_state=int(rng.integers(2**31)),
    )
    sampler.run(progress=False)
    return *sampler.evidence(), np.nan


if __name__ == "__main__":
    peer, case, seeds = sys.argv[1:]
    for seed in range(1, int(seeds) + 1):
        likelihood, answer = TARGETS[case](np.random.default_rng(seed))
        posterior = Posterior(likelihood)
        posterior.density(np.zeros((1, posterior.size)))  # compiling does not count
        started = time.process_time()
        with threadpool_limits(1):
            value, error, size = globals()[peer](posterior, np.random.default_rng(seed))
        seconds = time.process_time() - started
        print(
            f"error {value - answer:+.3f} ± {error:.3f}, ESS {size:.0f}, {seconds:.0f} s",
            flush=True,
        )
