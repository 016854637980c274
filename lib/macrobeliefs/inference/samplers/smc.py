"""Sequential Monte Carlo from the prior, which needs no mode and so checks the other samplers.

Particles follow r(θ)¹⁻ᵠ [p(θ) p(data | θ)]ᵠ while φ rises from zero to one, each time as far as
leaves 60% of them effective (Herbst and Schorfheide 2014, with the adaptive schedule of Cai and
others 2021). The product of the stages' mean weights is the marginal data density.

The start r is the prior with heavier tails. From the prior itself, a mode in its tail would have no
mass until φ is near one, and by then no particle could reach it.

At each stage a few resampled particles start Markov chains, whose states are the next particles
(Dau and Chopin 2022). Each moves by a mixture that is fitted to the half of the particles that it
did not come from, since a proposal fitted to the very particles that it moves biases the density.
"""

import logging
from dataclasses import dataclass, field, replace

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
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat

log = logging.getLogger(__name__)

_EFFECTIVE_SHARE = 0.6
_FITTED_POINTS = 3000
_WIDE_SHARE, _WIDTH = 0.2, 3.0  # under r, a free coordinate is this often this much wider
_MOST_ROUNDS = 4  # of moves in a stage, until the walkers have forgotten where they began
_FORGOTTEN = 0.2  # the correlation of a coordinate with its value at the start, on average
_INDEPENDENT, _AUTOREGRESSIVE, _AXIS = range(3)


def sample(
    posterior: Posterior,
    proposal: Proposal,
    settings: ChainSettings,
    count: int,
    rng: np.random.Generator,
) -> Draws:
    """One population of `settings.draws` particles for each chain. The proposal is not used."""
    steps = int(np.clip(1.5 * posterior.size, 10, 100))
    walkers = max(settings.draws // settings.thin // steps, 10)
    first = _Tempering.at_start(posterior, steps, count, walkers, rng)
    end = repeat(lambda state: state.advance(posterior, rng), first, rng)
    draws = continue_chains(end.chains, posterior, settings, rng)
    # The chains share one estimate, so each gets the error of its own share of the particles.
    return replace(
        draws, evidence=np.tile([end.log_mdd, (count * end.variance) ** 0.5], (count, 1))
    )


def _log_ratios(posterior: Posterior, rows: Floats) -> Floats:
    """Of the posterior to r, for rows of free coordinates with the log posterior density last."""
    narrow = posterior.prior_densities(rows[:, :-1]) + np.log(1 - _WIDE_SHARE)
    wide = posterior.prior_densities(rows[:, :-1] / _WIDTH) + np.log(_WIDE_SHARE / _WIDTH)
    return rows[:, -1] - np.where(rows[:, -1] > -np.inf, np.logaddexp(narrow, wide).sum(axis=1), 0)


@dataclass
class _Walkers(MarkovChains):
    """They follow the tempered posterior, with the same kinds of step as the sampler `mixture`."""

    mixtures: list[Mixture]  # one for each half
    halves: Integers  # the mixture of each walker
    power: float = 0.0  # φ
    step: float = 0.7  # the size of an autoregressive step
    reach: float = 1.5  # that of a step along an axis
    rates: Floats = field(default_factory=lambda: np.full(3, 0.3))  # of acceptance, lately
    is_tuning: bool = True

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        rows, heights = (
            np.empty((steps, *self.states.shape)),
            self._tempered(posterior, self.states),
        )
        for t in range(steps):
            share = np.clip(2 * self.rates[_INDEPENDENT], 0.05, 0.4)
            kind = rng.choice(3, p=[share, 0.6 * (1 - share), 0.4 * (1 - share)])
            there, corrections = self._propose(kind, rng)
            offered = np.column_stack([there, posterior.density(there)])
            new = self._tempered(posterior, offered)
            moved = -rng.exponential(size=len(there)) < new - heights + corrections
            rows[t] = self.states = np.where(moved[:, None], offered, self.states)
            heights = np.where(moved, new, heights)
            if self.is_tuning:
                self._adapt(kind, float(moved.mean()))
        return rows

    def _propose(self, kind: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        here = self.states[:, :-1]
        there, corrections = here.copy(), np.zeros(len(here))
        for half, mixture in enumerate(self.mixtures):
            if not (count := int((own := self.halves == half).sum())):
                continue
            if kind == _AXIS:
                axes = rng.integers(here.shape[1], size=count)
                there[own] += self.reach * mixture.axis_steps(axes, rng)
                continue
            if kind == _INDEPENDENT:
                there[own] = mixture.sample(rng, count)
            else:
                there[own] = mixture.autoregressive_step(here[own], self.step, rng)
            corrections[own] = mixture.log_density(here[own]) - mixture.log_density(there[own])
        return there, corrections

    def _adapt(self, kind: int, rate: float) -> None:
        self.rates[kind] += 0.3 * (rate - self.rates[kind])
        factor = np.exp(0.5 * (rate - 0.3))
        self.step = min(self.step * factor, 0.95) if kind == _AUTOREGRESSIVE else self.step
        self.reach = min(self.reach * factor, 3.0) if kind == _AXIS else self.reach

    def _tempered(self, posterior: Posterior, rows: Floats) -> Floats:
        if self.power == 1:
            return rows[:, -1]
        return rows[:, -1] - (1 - self.power) * np.nan_to_num(_log_ratios(posterior, rows))


@dataclass
class _Tempering:
    particles: Floats  # (walkers, steps, d + 1), with the untempered log density last
    chains: _Walkers
    log_mdd: float  # so far, as is its variance
    variance: float = 0.0
    stage: int = 0

    @staticmethod
    def at_start(
        posterior: Posterior, steps: int, count: int, walkers: int, rng: np.random.Generator
    ) -> "_Tempering":
        size, free = (
            posterior.size,
            posterior.to_free(posterior.draw_prior(rng, steps * count * walkers)),
        )
        free *= np.where(rng.random(free.shape) < _WIDE_SHARE, _WIDTH, 1.0)
        particles = np.column_stack([free, posterior.density(free)]).reshape(-1, steps, size + 1)
        if not all(np.isfinite(particles[half::2, :, -1]).sum() > 1 for half in range(2)):
            raise InputError("too few draws from the prior have a likelihood for the sampler smc.")
        unit = Mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[None], np.full(1, 10.0))
        chains = _Walkers(np.empty(0), [unit, unit], np.empty(0, np.int64), walkers=walkers)
        # As in Dynare, bounds cut a prior without renormalising it.
        return _Tempering(particles, chains, sum(np.log(prior.mass) for prior in posterior.priors))

    def advance(self, posterior: Posterior, rng: np.random.Generator) -> bool:
        """Reweight, resample and move. False once φ is one."""
        chains, (walkers, steps, width) = self.chains, self.particles.shape
        ratios = _log_ratios(posterior, self.particles.reshape(-1, width)).reshape(walkers, steps)
        rise = _rise(ratios.ravel(), 1 - chains.power)
        chains.power = 1.0 if rise == 1 - chains.power else chains.power + rise
        mean = float(logsumexp(rise * ratios)) - np.log(ratios.size)
        weights = np.exp(rise * ratios - mean)
        self.log_mdd += mean
        self.variance += weights.mean(axis=1).var(ddof=1) / walkers

        for half in range(2):
            others = self.particles[1 - half :: 2, :, :-1].reshape(-1, width - 1)
            chosen = systematic_resample(weights[1 - half :: 2].ravel(), rng, _FITTED_POINTS)
            chains.mixtures[half] = _refitted(chains.mixtures[half], others[chosen])
        ancestors = rng.permutation(systematic_resample(weights.ravel(), rng, walkers))
        chains.states = self.particles.reshape(-1, width)[ancestors]
        chains.halves = ancestors // steps % 2
        self.particles = self._moved(posterior, steps, rng)
        self.stage, chains.is_tuning = self.stage + 1, chains.power < 1
        if self.stage % 5 == 0:
            log.info("tempering stage %d: the power is %.2g", self.stage, chains.power)
        return chains.power < 1

    def _moved(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        """`steps` evenly spaced states of each walker, from as many rounds as it takes."""
        first = self.chains.states[:, :-1] - self.chains.states[:, :-1].mean(axis=0)
        rounds: list[Floats] = []
        while len(rounds) < _MOST_ROUNDS:
            rounds.append(self.chains.run(posterior, steps, rng))
            last = self.chains.states[:, :-1] - self.chains.states[:, :-1].mean(axis=0)
            scales = (first.std(axis=0) * last.std(axis=0)).clip(1e-300)
            if ((first * last).mean(axis=0) / scales).mean() < _FORGOTTEN:
                break
        return np.concatenate(rounds)[len(rounds) - 1 :: len(rounds)].swapaxes(0, 1).copy()


def _rise(ratios: Floats, most: float) -> float:
    """The step in φ that leaves the wanted share of the valid particles effective."""
    rise, wanted = most, _EFFECTIVE_SHARE * np.isfinite(ratios).sum()
    while effective_count(relative_weights(rise * ratios)) < wanted:
        rise *= 0.9
    return rise


def _refitted(mixture: Mixture, points: Floats) -> Mixture:
    information = 1 / max(correlation_noise(points, np.ones(len(points))), 1 / len(points))
    return shrunk_correlations(mixture.refitted(points).grown(points, information), points)
