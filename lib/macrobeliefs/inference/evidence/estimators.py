"""The marginal data density, by six methods.

All work in free coordinates, with p the posterior density before normalising and q the proposal.
The proposal was fitted, mode by mode, to other draws than the chains', so it serves as a
weighting function without the bias of using draws twice. As in Dynare, the prior is not
renormalised for bounds, nor for draws without a unique stable solution.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincinv, logsumexp

from macrobeliefs.failures import NO_UNIQUE_SOLUTION
from macrobeliefs.inference.diagnostics import by_walker, effective_size
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.numerics.compiled import Floats

SIMULATED = ("mhm", "chib_jeliazkov", "reciprocal_importance", "bridge", "sampler")
_TRUNCATION = 0.9


class Estimate(NamedTuple):
    log_mdd: float
    standard_error: float = np.nan


@dataclass(frozen=True)
class _Mean:
    """The log of an average, and the variance of that log."""

    log: float
    variance: float

    @staticmethod
    def of(logs: Floats) -> "_Mean":
        """From logs of independent draws (draws,), or of chains (chains, draws)."""
        total = float(logsumexp(logs) - np.log(logs.size))
        if total == -np.inf:
            return _Mean(total, np.nan)
        ratios = np.exp(logs - total)
        count = logs.size if logs.ndim == 1 else effective_size(ratios[..., None], "mean")[0]
        return _Mean(total, float(ratios.var() / count))

    def over(self, other: "_Mean") -> Estimate:
        return Estimate(self.log - other.log, float(np.sqrt(self.variance + other.variance)))


def marginal_densities(
    posterior: Posterior,
    proposal: Proposal,
    draws: Draws,
    count: int,
    rng: np.random.Generator,
) -> dict[str, Estimate]:
    """Every estimate that rests on draws, with `count` new ones from the proposal."""
    mixture, posterior = proposal.mixture, posterior.warped(proposal.warp)
    warped = draws.warped(proposal.warp)
    free, density = by_walker(warped.free), by_walker(warped.density)
    from_chains = density - np.array([mixture.log_density(chain) for chain in free])  # log p/q
    fresh = mixture.sample(rng, count)
    from_proposal = posterior.density(fresh) - mixture.log_density(fresh)
    estimates = {
        "laplace_mcmc": _laplace_from_draws(proposal.guard, free, density),
        "mhm": _harmonic_mean(proposal.fitted, free, density, posterior, count // 4, rng),
        "chib_jeliazkov": _chib_jeliazkov(from_chains, from_proposal),
        "reciprocal_importance": _reciprocal_importance(from_chains, from_proposal),
        "bridge": _bridge(from_chains, from_proposal),
    }
    if draws.evidence is not None:
        estimates["sampler"] = _Mean.of(draws.evidence).over(_Mean(0.0, 0.0))
    return {k: e if np.isfinite(e.log_mdd) else Estimate(np.nan) for k, e in estimates.items()}


def _laplace_from_draws(modes: Mixture, free: Floats, density: Floats) -> Estimate:
    """Laplace's formula at the most visited mode, over its share of the draws.

    The covariance is that of its draws. So is the height: a normal peak lies d/2 above their mean.
    """
    draws = np.concatenate(free)
    nearest = modes.shares(draws).argmax(axis=1)
    own = nearest == np.bincount(nearest).argmax()
    height = density.ravel()[own].mean() + draws.shape[1] / 2
    log_volume = np.linalg.slogdet(2 * np.pi * np.atleast_2d(np.cov(draws[own].T)))[1] / 2
    return Estimate(float(height + log_volume - np.log(own.mean())))


def _harmonic_mean(
    fitted: Mixture,
    free: Floats,
    density: Floats,
    posterior: Posterior,
    count: int,
    rng: np.random.Generator,
) -> Estimate:
    """Geweke's modified harmonic mean, with one truncated normal for each component.

    The weighting function's mass where the posterior is zero is simulated and divided out.
    """
    size = posterior.size
    radius = 2 * gammaincinv(size / 2, _TRUNCATION)
    constants = np.log(fitted.weights / gammainc(size / 2, radius / 2)) - fitted.log_volumes
    constants -= size / 2 * np.log(2 * np.pi)
    distances = np.array([fitted.distances(draws) for draws in free])
    weighting = logsumexp(np.where(distances <= radius, constants - distances / 2, -np.inf), axis=2)

    chosen = rng.choice(len(fitted.weights), count, p=fitted.weights)
    fresh = fitted.means[chosen] + fitted.normal_noise(rng, chosen)
    fresh = fresh[fitted.distances(fresh)[np.arange(count), chosen] <= radius]
    valid = np.where(posterior.density(fresh) > -np.inf, 0.0, -np.inf)
    return _Mean.of(valid).over(_Mean.of(weighting - density))


def _chib_jeliazkov(from_chains: Floats, from_proposal: Floats) -> Estimate:
    """The posterior ordinate from the acceptance probabilities of independent proposals.

    It is taken at the draw with the median p/q, where neither average is dominated by few terms.
    """
    ratio = float(np.median(from_chains))
    leaving = _Mean.of(np.minimum(from_proposal - ratio, 0) + ratio)
    return leaving.over(_Mean.of(np.minimum(ratio - from_chains, 0)))


def _reciprocal_importance(from_chains: Floats, from_proposal: Floats) -> Estimate:
    """Gelfand and Dey's average of q/p, with q cut off where that ratio would be large."""
    floor = np.quantile(from_chains, 1 - _TRUNCATION)
    mass = _Mean.of(np.where(from_proposal >= floor, 0.0, -np.inf))
    return mass.over(_Mean.of(np.where(from_chains >= floor, -from_chains, -np.inf)))


def _bridge(from_chains: Floats, from_proposal: Floats) -> Estimate:
    """Meng and Wong's optimal bridge, with the chains counted by their effective size."""
    balance = np.log(effective_size(from_chains[..., None])[0] / len(from_proposal))
    value = float(np.median(from_chains))
    for _ in range(200):
        above = from_proposal - np.logaddexp(balance + from_proposal, value)
        below = -np.logaddexp(balance + from_chains, value)
        previous = value
        value = logsumexp(above) - logsumexp(below) + np.log(below.size / above.size)
        if not abs(value - previous) > 1e-9:
            break
    return _Mean.of(above).over(_Mean.of(below))


def disagreements(estimates: dict[str, Estimate]) -> dict[str, str]:
    """A warning for each method that is further from the bridge than its error explains.

    A simulated estimate may differ by three standard errors plus 0.1, and one of Laplace's by 1.
    """
    bridge, warnings = estimates["bridge"], {}
    for method, (value, error) in estimates.items():
        allowed = 0.1 + 3 * np.hypot(error, bridge.standard_error) if method in SIMULATED else 1.0
        if np.isnan(value):
            warnings[method] = "undefined, since the chains and the proposal hardly overlap"
        elif method != "bridge" and not abs(value - bridge.log_mdd) <= allowed:
            warnings[method] = f"differs from the bridge estimate by {value - bridge.log_mdd:+.2f}"
    return warnings


def share_without_solution(posterior: Posterior, count: int, rng: np.random.Generator) -> float:
    """The share of the prior under which the model has no unique stable solution."""
    codes = posterior.likelihood.evaluate(posterior.draw_prior(rng, count))[1]
    return float(np.isin(codes, NO_UNIQUE_SOLUTION).mean())
