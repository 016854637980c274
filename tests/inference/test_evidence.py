"""Every sampler and every estimator of the marginal data density, against closed forms."""

from functools import cache

import numpy as np
import pytest
from scipy.special import logsumexp

import closed_forms
from closed_forms import sample
from macrobeliefs.inference.diagnostics import by_walker, effective_size
from macrobeliefs.inference.evidence.estimators import (
    SIMULATED,
    Estimate,
    disagreements,
    marginal_densities,
    share_without_solution,
)
from macrobeliefs.inference.optimise.modes import find_modes, mixture_at_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import ChainSettings, ProposalSettings, SearchSettings

# A random walk does not cross between distant modes, and is not asked to.
RUNS = [(name, "mixture") for name in ("correlated", "bimodal", "skewed", "cut")]
RUNS += [("skewed", "random_walk"), ("skewed", "emcee"), ("cut", "random_walk"), ("cut", "emcee")]


@cache
def estimated(name, sampler):
    toy, rng = getattr(closed_forms, name)(), np.random.default_rng(0)
    posterior = Posterior(toy)
    modes = find_modes(posterior, SearchSettings(starts=8, hops=4), rng)
    guard = mixture_at_modes(modes)
    fitting = ProposalSettings(particles=1000, rounds=4)
    proposal = fit_proposal(posterior, Proposal(guard, guard), fitting, rng)
    draws = 3000 if sampler == "mixture" else 6000
    settings = ChainSettings(sampler=sampler, draws=draws, burn_in=500, target_ess=0)
    chains = sample(posterior, proposal, settings, 2, rng)
    estimates = marginal_densities(posterior, proposal, chains, 4000, rng)
    estimates["laplace"] = Estimate(logsumexp([mode.fit.laplace for mode in modes]))
    return toy, by_walker(chains.points(posterior)[0]), estimates


@pytest.mark.parametrize(("name", "sampler"), RUNS)
def test_draws_have_the_moments_of_the_posterior(name, sampler):
    toy, draws, _ = estimated(name, sampler)
    sizes = effective_size(draws, "mean")
    assert sizes.min() > 400
    assert (np.abs(draws.mean(axis=(0, 1)) - toy.mean) < 4 * np.array(toy.sd) / sizes**0.5).all()
    np.testing.assert_allclose(draws.std(axis=(0, 1)), toy.sd, rtol=0.1)


@pytest.mark.parametrize("method", [x for x in SIMULATED if x != "sampler"])
@pytest.mark.parametrize(("name", "sampler"), RUNS)
def test_a_simulated_estimate_is_within_its_errors_of_the_truth(name, sampler, method):
    toy, _, estimates = estimated(name, sampler)
    value, error = estimates[method]
    assert 0 < error < 0.04
    assert abs(value - toy.log_mdd) < 4 * error


@pytest.mark.parametrize(
    ("name", "method", "tolerance"),
    [
        ("correlated", "laplace", 1e-4),
        ("bimodal", "laplace", 1e-4),
        ("skewed", "laplace", 0.1),
        ("correlated", "laplace_mcmc", 0.1),
        ("bimodal", "laplace_mcmc", 0.1),
        ("skewed", "laplace_mcmc", 0.1),
    ],
)
def test_laplace_is_exact_for_normal_peaks_and_close_otherwise(name, method, tolerance):
    toy, _, estimates = estimated(name, "mixture")
    assert estimates[method].log_mdd == pytest.approx(toy.log_mdd, abs=tolerance)


def test_methods_that_disagree_with_the_bridge_get_a_warning():
    estimates = {
        "laplace": Estimate(-102.0),
        "laplace_mcmc": Estimate(-100.5),
        "mhm": Estimate(-100.5, 0.02),
        "chib_jeliazkov": Estimate(-100.5, 0.3),
        "reciprocal_importance": Estimate(np.nan),
        "bridge": Estimate(-100.0, 0.01),
    }
    assert set(disagreements(estimates)) == {"laplace", "mhm", "reciprocal_importance"}


def test_the_share_of_the_prior_without_a_solution(rng):
    share = share_without_solution(Posterior(closed_forms.cut()), 10_000, rng)
    assert share == pytest.approx(0.5, abs=0.02)
