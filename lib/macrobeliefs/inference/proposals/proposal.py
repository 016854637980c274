"""Fit a mixture of t distributions to a posterior, by sequential Monte Carlo."""

import logging
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.shrinkage import correlation_noise, steadied
from macrobeliefs.inference.proposals.warp import Warp, fit_warp
from macrobeliefs.inference.settings import ProposalSettings
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import read_json, write_json

log = logging.getLogger(__name__)

_ACCEPTANCE = 0.3  # that local steps are tuned to


@dataclass(frozen=True)
class Proposal:
    """Both mixtures are in the free coordinates of `posterior.warped(warp)`."""

    fitted: Mixture  # follows the posterior closely
    guard: Mixture  # heavy tails around every mode, however little mass it has
    warp: Warp | None = None

    @cached_property
    def mixture(self) -> Mixture:
        heavy = replace(self.fitted, freedom=np.full(len(self.fitted.weights), 3.0))
        return self.fitted.blended(heavy, 0.15).blended(self.guard, 0.05)

    def starts(self, posterior: Posterior, count: int, rng: np.random.Generator) -> Floats:
        """Valid draws, each followed by its log density."""
        found = np.empty((0, posterior.size + 1))
        for _ in range(100):
            points = self.mixture.sample(rng, 2 * count)
            rows = np.column_stack([points, posterior.density(points)])
            found = np.concatenate([found, rows[np.isfinite(rows[:, -1])]])
            if len(found) >= count:
                return found[:count]
        raise InputError("there is no likelihood at the proposal's draws, so no chain can start.")

    def save(self, path: Path) -> None:
        parts = {"fitted": asdict(self.fitted), "guard": asdict(self.guard)}
        parts |= {"warp": self.warp._asdict()} if self.warp else {}
        write_json(path, {n: {k: a.tolist() for k, a in part.items()} for n, part in parts.items()})

    @staticmethod
    def load(path: Path) -> "Proposal":
        parts = {
            n: {k: np.array(a) for k, a in part.items()} for n, part in read_json(path).items()
        }
        warp = Warp(**parts["warp"]) if "warp" in parts else None
        return Proposal(Mixture(**parts["fitted"]), Mixture(**parts["guard"]), warp)


def fit_proposal(
    posterior: Posterior, first: Proposal, settings: ProposalSettings, rng: np.random.Generator
) -> Proposal:
    population = settled_population(posterior, first, settings, rng)
    log.info("the proposal has %d components", len(population.proposal.fitted.weights))
    return population.proposal


def settled_population(
    posterior: Posterior, first: Proposal, settings: ProposalSettings, rng: np.random.Generator
) -> "Population":
    return repeat(Population.settle, Population(posterior, first, settings, rng), rng)


class Population:
    """Particles that follow q¹⁻ᵝ pᵝ, between a first guess q and the posterior p.

    β starts at zero. A proposal is fitted to the particles, and moves them in turn.
    """

    def __init__(
        self,
        posterior: Posterior,
        first: Proposal,
        settings: ProposalSettings,
        rng: np.random.Generator,
    ) -> None:
        self.posterior, self.first, self.rng = posterior.warped(first.warp), first.mixture, rng
        self.proposal, self.settings, self.power, self.step = first, settings, 0.0, 0.7
        self.stage, self.pool = 0, list[Floats]()
        self.points = first.mixture.sample(rng, settings.particles)
        self.densities = self.posterior.density(self.points)
        if not np.isfinite(self.densities).any():
            raise InputError("there is no likelihood at any draw around the modes.")

    def settle(self) -> bool:
        """One stage of raising β to one, or after that one round of moves. False after the last.

        The proposal is fitted to the particles of all but the first rounds.
        """
        if self.power < 1:
            self.stage += 1
            self._heat(finish=self.stage == self.settings.stages)
            self._fit(self.proposal.fitted.refitted(self.points), self.points)
            self._move()
            self._move()
            return True
        self._move()
        self._shift()
        self.pool.append(self.points.copy())
        done, rounds = len(self.pool), self.settings.rounds
        if done in (rounds // 3, 2 * rounds // 3, rounds):
            if not self.proposal.warp and done >= 2 * rounds // 3:
                self.pool = self._straighten(self.pool)
            points = np.concatenate(np.stack(self.pool[done // 4 :], axis=1))  # by particle
            moved = len(np.unique(points[:, 0])) * self.step**2 / 2
            information = 1 / max(1 / moved, correlation_noise(points, np.ones(len(points))))
            self._fit(self.proposal.fitted.refitted(points).grown(points, information), points)
            log.info("particles: round %d of %d", done, rounds)
        return done < rounds

    def carried_to(self, posterior: Posterior) -> "Population":
        """These settled particles, moved to a nearby posterior with the same priors."""
        posterior = posterior.warped(self.proposal.warp)
        densities = posterior.density(self.points)
        weights = _weights(densities - self.densities)
        if not _effective(weights) > len(weights) / 4:
            return settled_population(posterior, self.proposal, self.settings, self.rng)
        self.posterior, self.densities = posterior, densities
        self._resample(weights)
        for _ in range(max(self.settings.rounds // 3, 2)):
            self._fit(self.proposal.fitted.refitted(self.points, 1), self.points)
            self._move()
        return self

    def _fit(self, mixture: Mixture, points: Floats) -> None:
        self.proposal = replace(self.proposal, fitted=steadied(mixture, points))

    def _straighten(self, pool: list[Floats]) -> list[Floats]:
        """Move to the coordinates in which these particles are least skewed."""
        warp, old = fit_warp(np.concatenate(pool)), self.proposal
        self.proposal = Proposal(warp.carry(old.fitted), warp.carry(old.guard), warp)
        self.posterior = self.posterior.warped(warp)
        self.points, log_slopes = warp.forward(self.points)
        self.densities = self.densities - log_slopes.sum(axis=1)
        return [warp.forward(points)[0] for points in pool]

    def _tempered(self, points: Floats, densities: Floats) -> Floats:
        if self.power == 1:
            return densities
        return self.power * densities + (1 - self.power) * self.first.log_density(points)

    def _heat(self, finish: bool) -> None:
        """Raise β as far as leaves half of the particles effective."""
        ratios, rise = self.densities - self.first.log_density(self.points), 1 - self.power
        while not finish and _effective(_weights(rise * ratios)) < np.isfinite(ratios).sum() / 2:
            rise *= 0.8
        self.power = 1.0 if rise == 1 - self.power else self.power + rise
        self._resample(_weights(rise * ratios))

    def _resample(self, weights: Floats) -> None:
        ladder = np.cumsum(weights)
        marks = (np.arange(len(ladder)) + self.rng.random()) / len(ladder) * ladder[-1]
        chosen = np.searchsorted(ladder, marks)
        self.points, self.densities = self.points[chosen], self.densities[chosen]

    def _move(self) -> None:
        """One Metropolis step for each particle."""
        mixture = self.proposal.mixture
        candidates = mixture.nudge(self.points, self.step, self.rng)
        densities = self.posterior.density(candidates)
        gain = self._tempered(candidates, densities) - mixture.log_density(candidates)
        gain -= self._tempered(self.points, self.densities) - mixture.log_density(self.points)
        accepted = self._accept(candidates, densities, gain)
        self.step = float(np.clip(self.step * np.exp(1.5 * (accepted - _ACCEPTANCE)), 0.01, 1.0))

    def _shift(self) -> None:
        """One step along an axis for each particle, which reaches tails that the proposal lacks."""
        axes = self.rng.integers(self.posterior.size, size=len(self.points))
        candidates = self.points + 3 * self.step * self.proposal.fitted.shifts(axes, self.rng)
        densities = self.posterior.density(candidates)
        self._accept(candidates, densities, densities - self.densities)

    def _accept(self, candidates: Floats, densities: Floats, gains: Floats) -> float:
        accepted = -self.rng.exponential(size=len(gains)) < gains
        self.points[accepted], self.densities[accepted] = candidates[accepted], densities[accepted]
        return float(accepted.mean())


def _weights(logs: Floats) -> Floats:
    return np.exp(logs - logs.max())


def _effective(weights: Floats) -> float:
    return weights.sum() ** 2 / (weights @ weights)
