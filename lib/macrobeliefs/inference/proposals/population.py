"""Fit a mixture of t distributions to a posterior, by sequential Monte Carlo."""

import logging
from dataclasses import dataclass, field, replace

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.proposals.shrinkage import correlation_noise, shrunk_correlations
from macrobeliefs.inference.proposals.warp import fit_warp
from macrobeliefs.inference.settings import ProposalSettings
from macrobeliefs.inference.weights import effective_count, relative_weights, systematic_resample
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat

log = logging.getLogger(__name__)

_ACCEPTANCE = 0.3  # that local steps are tuned to


def fit_proposal(
    posterior: Posterior, first: Proposal, settings: ProposalSettings, rng: np.random.Generator
) -> Proposal:
    population = settled_population(posterior, first, settings, rng)
    log.info("the proposal has %d components", len(population.proposal.fitted.weights))
    return population.proposal


def settled_population(
    posterior: Posterior, first: Proposal, settings: ProposalSettings, rng: np.random.Generator
) -> "Population":
    points = first.mixture.sample(rng, settings.particles)
    densities = posterior.warped(first.warp).density(points)
    if not np.isfinite(densities).any():
        raise InputError("there is no likelihood at any draw around the modes.")
    population = Population(first.mixture, first, points, densities)
    return repeat(lambda state: state.settle(posterior, settings, rng), population, rng)


@dataclass
class Population:
    """Particles that follow q¹⁻ᵝ pᵝ, between a first guess q and the posterior p.

    β starts at zero. A proposal is fitted to the particles, and moves them in turn.
    """

    first: Mixture  # q
    proposal: Proposal
    points: Floats  # in the proposal's coordinates
    densities: Floats  # log p
    power: float = 0.0  # β
    step: float = 0.7
    stage: int = 0
    pool: list[Floats] = field(default_factory=list)  # the particles after each round

    def settle(
        self, posterior: Posterior, settings: ProposalSettings, rng: np.random.Generator
    ) -> bool:
        """One stage of raising β to one, or after that one round of moves. False after the last.

        The proposal is fitted to the particles of all but the first rounds.
        """
        posterior = posterior.warped(self.proposal.warp)
        if self.power < 1:
            self.stage += 1
            self._raise_power(self.stage == settings.stages, rng)
            self._fit(self.proposal.fitted.refitted(self.points), self.points)
            self._move(posterior, rng)
            self._move(posterior, rng)
            return True
        self._move(posterior, rng)
        self._move_along_axes(posterior, rng)
        self.pool.append(self.points.copy())
        done, rounds = len(self.pool), settings.rounds
        if done in (rounds // 3, 2 * rounds // 3, rounds):
            if not self.proposal.warp and done >= 2 * rounds // 3:
                self.pool = self._straighten(self.pool)
            points = np.concatenate(np.stack(self.pool[done // 4 :], axis=1))  # by particle
            moved = len(np.unique(points[:, 0])) * self.step**2 / 2
            information = 1 / max(1 / moved, correlation_noise(points, np.ones(len(points))))
            self._fit(self.proposal.fitted.refitted(points).grown(points, information), points)
            log.info("particles: round %d of %d", done, rounds)
        return done < rounds

    def carried_to(
        self, posterior: Posterior, settings: ProposalSettings, rng: np.random.Generator
    ) -> "Population":
        """These settled particles, moved to a nearby posterior with the same priors."""
        posterior = posterior.warped(self.proposal.warp)
        densities = posterior.density(self.points)
        weights = relative_weights(densities - self.densities)
        if not effective_count(weights) > len(weights) / 4:
            return settled_population(posterior, self.proposal, settings, rng)
        self.densities = densities
        self._resample(weights, rng)
        for _ in range(max(settings.rounds // 3, 2)):
            self._fit(self.proposal.fitted.refitted(self.points, 1), self.points)
            self._move(posterior, rng)
        return self

    def _fit(self, mixture: Mixture, points: Floats) -> None:
        self.proposal = replace(self.proposal, fitted=shrunk_correlations(mixture, points))

    def _straighten(self, pool: list[Floats]) -> list[Floats]:
        """Move to the coordinates in which these particles are least skewed."""
        warp, old = fit_warp(np.concatenate(pool)), self.proposal
        self.proposal = Proposal(warp.carry(old.fitted), warp.carry(old.guard), warp)
        self.points, log_slopes = warp.forward(self.points)
        self.densities = self.densities - log_slopes.sum(axis=1)
        return [warp.forward(points)[0] for points in pool]

    def _tempered(self, points: Floats, densities: Floats) -> Floats:
        if self.power == 1:
            return densities
        return self.power * densities + (1 - self.power) * self.first.log_density(points)

    def _raise_power(self, finish: bool, rng: np.random.Generator) -> None:
        """Raise β as far as leaves half of the particles effective."""
        ratios, rise = self.densities - self.first.log_density(self.points), 1 - self.power
        while (
            not finish
            and effective_count(relative_weights(rise * ratios)) < np.isfinite(ratios).sum() / 2
        ):
            rise *= 0.8
        self.power = 1.0 if rise == 1 - self.power else self.power + rise
        self._resample(relative_weights(rise * ratios), rng)

    def _resample(self, weights: Floats, rng: np.random.Generator) -> None:
        chosen = systematic_resample(weights, rng)
        self.points, self.densities = self.points[chosen], self.densities[chosen]

    def _move(self, posterior: Posterior, rng: np.random.Generator) -> None:
        """One Metropolis step for each particle."""
        mixture = self.proposal.mixture
        candidates = mixture.autoregressive_step(self.points, self.step, rng)
        densities = posterior.density(candidates)
        gain = self._tempered(candidates, densities) - mixture.log_density(candidates)
        gain -= self._tempered(self.points, self.densities) - mixture.log_density(self.points)
        accepted = self._accept(candidates, densities, gain, rng)
        self.step = float(np.clip(self.step * np.exp(1.5 * (accepted - _ACCEPTANCE)), 0.01, 1.0))

    def _move_along_axes(self, posterior: Posterior, rng: np.random.Generator) -> None:
        """One step along an axis for each particle, which reaches tails that the proposal lacks."""
        axes = rng.integers(posterior.size, size=len(self.points))
        candidates = self.points + 3 * self.step * self.proposal.fitted.axis_steps(axes, rng)
        densities = posterior.density(candidates)
        self._accept(candidates, densities, densities - self.densities, rng)

    def _accept(
        self, candidates: Floats, densities: Floats, gains: Floats, rng: np.random.Generator
    ) -> float:
        accepted = -rng.exponential(size=len(gains)) < gains
        self.points[accepted], self.densities[accepted] = candidates[accepted], densities[accepted]
        return float(accepted.mean())
