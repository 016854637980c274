"""The default sampler, which draws on the fitted proposal in three ways."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import numpy as np

from macrobeliefs.inference.chains import MarkovChains, run_chains
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.proposals.shrinkage import shrunk_correlations
from macrobeliefs.numerics.compiled import Floats

_INDEPENDENT, _AUTOREGRESSIVE, _AXIS = range(3)
_DRAWS_TO_REFIT = 8000


@dataclass
class MixtureChains(MarkovChains):
    """Chains that take the same kind of step at the same time, so that they fill a batch.

    An *independent* draw from the proposal crosses between modes. An *autoregressive* step moves
    every coordinate part of the way to such a draw. An *axis* step moves one coordinate, and the
    others by their regression on it: that is the way into and out of a long tail which the
    proposal misses.
    """

    first: Mixture  # the proposal that the chains began with
    mixture: Mixture  # the one in use
    fitted: Mixture
    attention: Floats  # the chance of each axis
    shares: Floats = field(default_factory=lambda: np.array([0.3, 0.4, 0.3]))  # of the three kinds
    step: float = 0.6  # the size of an autoregressive step
    reach: float = 2.0  # that of an axis step
    tried: Floats = field(default_factory=lambda: np.zeros(3))  # since the last tuning
    accepted: Floats = field(default_factory=lambda: np.zeros(3))

    @classmethod
    def start(
        cls, posterior: Posterior, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> Self:
        states, evenly = proposal.starts(posterior, count, rng), np.full(posterior.size, 1.0)
        return cls(
            states, proposal.mixture, proposal.mixture, proposal.fitted, evenly / len(evenly)
        )

    def run(self, posterior: Posterior, steps: int, rng: np.random.Generator) -> Floats:
        chains, width = self.states.shape
        kinds = rng.choice(3, steps, p=self.shares)
        log_uniforms, rows = (
            -rng.exponential(size=(steps, chains)),
            np.empty((steps, chains, width + 1)),
        )
        fresh = self.mixture.sample(rng, (kinds == _INDEPENDENT).sum() * chains)
        rows[kinds == _INDEPENDENT] = self._weigh(posterior, fresh).reshape(-1, chains, width + 1)
        axes = rng.choice(width - 1, (kinds == _AXIS).sum() * chains, p=self.attention)
        shifts = self.reach * self.fitted.axis_steps(axes, rng)
        rows[kinds == _AXIS, :, :-2] = shifts.reshape(-1, chains, width - 1)
        here = np.column_stack([self.states, self._ratios(self.states)])
        moved = np.empty((steps, chains), dtype=bool)
        for t, kind in enumerate(kinds):
            if kind == _AUTOREGRESSIVE:
                rows[t] = self._weigh(
                    posterior, self.mixture.autoregressive_step(here[:, :-2], self.step, rng)
                )
            elif kind == _AXIS:
                rows[t] = self._weigh(posterior, here[:, :-2] + rows[t, :, :-2])
            column = -2 if kind == _AXIS else -1  # a symmetric step compares p, the others p/q
            moved[t] = log_uniforms[t] < rows[t, :, column] - here[:, column]
            rows[t] = here = np.where(moved[t, :, None], rows[t], here)
        self.states = here[:, :-1]
        self.tried += np.bincount(kinds, minlength=3)
        self.accepted += np.bincount(kinds, moved.mean(axis=1), minlength=3)
        return rows[:, :, :-1]

    def tune(self, rows: Floats) -> None:
        fresh, autoregressive, along_axes = (self.accepted + 0.3) / (self.tried + 1)
        self.tried[:] = self.accepted[:] = 0
        self.step = float(np.clip(self.step * np.exp(1.5 * (autoregressive - 0.4)), 0.01, 0.8))
        self.reach = float(np.clip(self.reach * np.exp(1.5 * (along_axes - 0.35)), 0.02, 2.5))
        share = np.interp(fresh, [0.01, 0.1, 0.3, 0.6], [0.05, 0.3, 0.45, 0.85])
        self.shares = np.array([share, (1 - share) / 2, (1 - share) / 2])
        if len(rows) >= 200:
            self._attend_to_slow(rows[:, :, :-1])
        if rows[..., 0].size >= _DRAWS_TO_REFIT:
            self._refit(np.concatenate(rows[:: max(rows[..., 0].size // _DRAWS_TO_REFIT, 1)]))

    def _refit(self, rows: Floats) -> None:
        """Fit the proposal to the chains, with a new component where it has been thinnest.

        Light components get more than their mass, so that chains enter and leave them more often.
        """
        points, ratios = rows[:, :-1], self._ratios(rows)
        broad = self.fitted.broadened(points[ratios >= np.quantile(ratios, 0.85)])
        fitted = self.fitted.heaviest().blended(broad, 0.15).refitted(points, 6)
        self.fitted, weights = shrunk_correlations(fitted, points), np.sqrt(fitted.weights)
        levelled = replace(self.fitted, weights=weights / weights.sum())
        self.mixture = self.first.blended(levelled, 0.75).blended(broad, 0.1)

    def _weigh(self, posterior: Posterior, points: Floats) -> Floats:
        """Rows of the point, log p and log p/q."""
        rows = np.empty((len(points), points.shape[1] + 2))
        rows[:, :-2], rows[:, -2] = points, posterior.density(points)
        rows[:, -1] = self._ratios(rows[:, :-1])
        return rows

    def _ratios(self, rows: Floats) -> Floats:
        return rows[:, -1] - self.mixture.log_density(rows[:, :-1])

    def _attend_to_slow(self, points: Floats) -> None:
        """Favour the axes whose averages over stretches of a chain differ most."""
        stretches = np.concatenate([part.mean(axis=0) for part in np.array_split(points, 5)])
        slowness = (stretches.var(axis=0) / points.var(axis=(0, 1)).clip(1e-300) + 1e-9) ** 2
        self.attention = 0.5 * self.attention + 0.5 * slowness / slowness.sum()
        self.attention = 0.85 * self.attention + 0.15 / len(self.attention)


sample = partial(run_chains, MixtureChains)
