"""Sequential Monte Carlo from the prior, which needs no mode and so checks the other samplers.

Particles follow r(θ)¹⁻ᵠ [p(θ) p(data | θ)]ᵠ while φ rises from zero to one, each time as far as
leaves 60% of them effective (Herbst and Schorfheide 2014, with the adaptive schedule of Cai and
others 2021). The product of the stages' mean weights is the marginal data density.

The start r is the prior, widened in the free coordinates. From the prior itself, a mode in its
tail would have no mass until φ is near one, and by then no particle could reach it.

At each stage a few resampled particles start short Markov chains, all of whose states are the next
particles (Dau and Chopin 2022). The chains of this sampler are islands that exchange no particles.
Each moves by a mixture fitted to the others, since a proposal that is fitted to the very particles
that it moves would bias the density.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from macrobeliefs.errors import InputError
from macrobeliefs.inference.chains import MarkovChains, continue_chains
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.proposals.shrinkage import correlation_noise, shrunk_correlations
from macrobeliefs.inference.settings import ChainSettings
from macrobeliefs.inference.weights import effective_count, relative_weights, systematic_resample
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import repeat

log = logging.getLogger(__name__)

_EFFECTIVE_SHARE = 0.6
_FITTED_POINTS = 3000
_WIDTHS = (3.0, 2.0, 1.5, 1.0)  # of r, in turn until enough of its draws have a likelihood
_ENOUGH = 0.05


def sample(
    posterior: Posterior,
    proposal: Proposal,
    settings: ChainSettings,
    count: int,
    rng: np.random.Generator,
) -> Draws:
    """Each of `count` islands has `settings.draws` particles. The proposal is not used."""
    islands, steps = max(count, 2), int(np.clip(2 * posterior.size, 10, 50))
    walkers = max(settings.draws // settings.thin // steps, 10)
    first = _Tempering.at_prior(posterior, (islands, steps, walkers), rng)
    end = repeat(lambda state: state.advance(posterior, rng), first, rng)
    draws = continue_chains(end.chains, posterior, settings, rng)
    draws = replace(draws, evidence=np.column_stack([end.log_mdd, np.sqrt(end.variance)]))
    return draws.chosen(range(count))


@dataclass
class _Islands(MarkovChains):
    """Walkers that follow the tempered posterior. The two halves alternate among the islands."""

    mixtures: list[Mixture]  # for each half
    width: float  # of r, as a multiple of the prior's
    power: float = 0.0  # φ
    step: float = 0.7  # the size of an autoregressive step
    reach: float = 1.5  # that of a step along an axis
    is_tuning: bool = True

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        """Of every four steps, two are autoregressive, one independent and one along an axis."""
        half = np.arange(len(self.states)) // self.walkers % 2
        rows = np.empty((steps, *self.states.shape))
        for t in range(steps):
            here, kind = self.states[:, :-1], rng.integers(4)
            there, correction = np.empty_like(here), np.zeros(len(here))
            for own, mixture in zip((half == 0, half == 1), self.mixtures, strict=True):
                if kind == 3:
                    axes = rng.integers(posterior.size, size=own.sum())
                    there[own] = here[own] + self.reach * mixture.axis_steps(axes, rng)
                    continue
                there[own] = mixture.autoregressive_step(here[own], self.step, rng)
                if kind == 2:
                    there[own] = mixture.sample(rng, own.sum())
                correction[own] = mixture.log_density(here[own]) - mixture.log_density(there[own])
            offered = np.column_stack([there, posterior.density(there)])
            gain = self._tempered(posterior, offered) - self._tempered(posterior, self.states)
            moved = -rng.exponential(size=len(here)) < gain + correction
            rows[t] = self.states = np.where(moved[:, None], offered, self.states)
            factor = np.exp(0.5 * (moved.mean() - 0.3)) if self.is_tuning else 1.0
            self.step = min(self.step * factor, 0.95) if kind < 2 else self.step
            self.reach = min(self.reach * factor, 3.0) if kind == 3 else self.reach
        return rows

    def log_ratios(self, posterior: Posterior, rows: Floats) -> Floats:
        """Of the posterior to r."""
        start = posterior.prior_density(rows[:, :-1] / self.width) - posterior.size * np.log(
            self.width
        )
        return rows[:, -1] - np.where(rows[:, -1] > -np.inf, start, 0.0)

    def _tempered(self, posterior: Posterior, rows: Floats) -> Floats:
        return rows[:, -1] - (1 - self.power) * np.nan_to_num(self.log_ratios(posterior, rows))


@dataclass
class _Tempering:
    particles: Floats  # (islands, steps, walkers, d + 1), with the untempered log density last
    chains: _Islands
    log_mdd: Floats  # (islands,), so far, as is its variance
    variance: Floats
    stage: int = 0

    @staticmethod
    def at_prior(
        posterior: Posterior, shape: tuple[int, ...], rng: np.random.Generator
    ) -> "_Tempering":
        for width in _WIDTHS:
            free = width * posterior.to_free(posterior.draw_prior(rng, int(np.prod(shape))))
            particles = np.column_stack([free, posterior.density(free)]).reshape(*shape, -1)
            if np.isfinite(particles[..., -1]).mean() > _ENOUGH:
                break
        if not np.isfinite(particles[..., -1]).any(axis=(1, 2)).all():
            raise InputError(
                "too few draws from the prior have a likelihood to start the particles."
            )
        size = posterior.size
        unit = Mixture(
            np.ones(1), np.zeros((1, size)), width * np.eye(size)[None], np.full(1, 10.0)
        )
        chains = _Islands(np.empty(0), [unit, unit], width, walkers=shape[2])
        # As in Dynare, bounds cut a prior without renormalising it.
        log_mass = sum(np.log(prior.mass) for prior in posterior.priors)
        return _Tempering(particles, chains, np.full(shape[0], log_mass), np.zeros(shape[0]))

    def advance(self, posterior: Posterior, rng: np.random.Generator) -> bool:
        """Reweight, resample and move. False once φ is one."""
        chains, (islands, steps, walkers, width) = self.chains, self.particles.shape
        fits = chains.log_ratios(posterior, self.particles.reshape(-1, width))
        rise = _rise(fits, 1 - chains.power)
        chains.power = 1.0 if rise == 1 - chains.power else chains.power + rise
        logs = (rise * fits).reshape(islands, steps, walkers)
        means = logsumexp(logs, axis=(1, 2)) - np.log(steps * walkers)
        weights = np.exp(logs - means[:, None, None])
        self.log_mdd += means
        self.variance += weights.mean(axis=1).var(axis=1, ddof=1) / walkers

        # By walker, so that particles that depend on each other are neighbours.
        ordered = self.particles.swapaxes(1, 2).reshape(islands, -1, width)
        weights = weights.swapaxes(1, 2).reshape(islands, -1)
        for half in range(2):
            others = np.concatenate(ordered[1 - half :: 2])[:, :-1]
            chosen = systematic_resample(weights[1 - half :: 2].ravel(), rng, _FITTED_POINTS)
            chains.mixtures[half] = _refitted(chains.mixtures[half], others[chosen])
        ancestors = (systematic_resample(own, rng, walkers) for own in weights)
        chains.states = np.concatenate([x[n] for x, n in zip(ordered, ancestors, strict=True)])
        moved = chains.run(posterior, steps, rng)
        self.particles = moved.reshape(steps, islands, walkers, width).swapaxes(0, 1)
        self.stage, chains.is_tuning = self.stage + 1, chains.power < 1
        if self.stage % 5 == 0:
            log.info(
                "tempering stage %d: the likelihood has the power %.2g", self.stage, chains.power
            )
        return chains.power < 1


def _rise(fits: Floats, most: float) -> float:
    """The step in φ that leaves the wanted share of the valid particles effective."""
    rise, wanted = most, _EFFECTIVE_SHARE * np.isfinite(fits).sum()
    while effective_count(relative_weights(rise * fits)) < wanted:
        rise *= 0.9
    return rise


def _refitted(mixture: Mixture, points: Floats) -> Mixture:
    information = 1 / max(correlation_noise(points, np.ones(len(points))), 1 / len(points))
    return shrunk_correlations(mixture.refitted(points).grown(points, information), points)
