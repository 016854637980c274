"""The default sampler, which draws on the fitted proposal in three ways."""

from dataclasses import replace

import numpy as np

from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.proposals.shrinkage import steadied
from macrobeliefs.numerics.compiled import Floats

_FRESH, _NUDGE, _SHIFT = range(3)
_DRAWS_TO_REFIT = 8000


class MixtureSampler:
    """Chains that take the same kind of step at the same time, so that they fill a batch.

    A *fresh* draw from the proposal crosses between modes. A *nudge* moves every coordinate part
    of the way to a fresh draw. A *shift* moves one coordinate, and the others by their regression
    on it: that is the way into and out of a long tail which the proposal misses.
    """

    walkers = 1

    def __init__(
        self, posterior: Posterior, proposal: Proposal, chains: int, rng: np.random.Generator
    ) -> None:
        self.posterior, self.rng = posterior, rng
        self.first, self.mixture, self.fitted = proposal.mixture, proposal.mixture, proposal.fitted
        self.states = proposal.starts(posterior, chains, rng)
        self.shares, self.step, self.reach = np.array([0.3, 0.4, 0.3]), 0.6, 2.0
        self.attention = np.full(posterior.size, 1 / posterior.size)
        self.tried, self.accepted = np.zeros(3), np.zeros(3)

    def run(self, steps: int) -> Floats:
        rng, (chains, width) = self.rng, self.states.shape
        kinds = rng.choice(3, steps, p=self.shares)
        hurdles, rows = -rng.exponential(size=(steps, chains)), np.empty((steps, chains, width + 1))
        fresh = self.mixture.sample(rng, (kinds == _FRESH).sum() * chains)
        rows[kinds == _FRESH] = self._weigh(fresh).reshape(-1, chains, width + 1)
        axes = rng.choice(width - 1, (kinds == _SHIFT).sum() * chains, p=self.attention)
        shifts = self.reach * self.fitted.shifts(axes, rng)
        rows[kinds == _SHIFT, :, :-2] = shifts.reshape(-1, chains, width - 1)
        here = np.column_stack([self.states, self._ratios(self.states)])
        moved = np.empty((steps, chains), dtype=bool)
        for t, kind in enumerate(kinds):
            if kind == _NUDGE:
                rows[t] = self._weigh(self.mixture.nudge(here[:, :-2], self.step, rng))
            elif kind == _SHIFT:
                rows[t] = self._weigh(here[:, :-2] + rows[t, :, :-2])
            column = -2 if kind == _SHIFT else -1  # a symmetric step compares p, the others p/q
            moved[t] = hurdles[t] < rows[t, :, column] - here[:, column]
            rows[t] = here = np.where(moved[t, :, None], rows[t], here)
        self.states = here[:, :-1]
        self.tried += np.bincount(kinds, minlength=3)
        self.accepted += np.bincount(kinds, moved.mean(axis=1), minlength=3)
        return rows[:, :, :-1]

    def tune(self, rows: Floats) -> None:
        fresh, nudged, shifted = (self.accepted + 0.3) / (self.tried + 1)
        self.tried[:] = self.accepted[:] = 0
        self.step = float(np.clip(self.step * np.exp(1.5 * (nudged - 0.4)), 0.01, 0.8))
        self.reach = float(np.clip(self.reach * np.exp(1.5 * (shifted - 0.35)), 0.02, 2.5))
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
        self.fitted, weights = steadied(fitted, points), np.sqrt(fitted.weights)
        levelled = replace(self.fitted, weights=weights / weights.sum())
        self.mixture = self.first.blended(levelled, 0.75).blended(broad, 0.1)

    def _weigh(self, points: Floats) -> Floats:
        """Rows of the point, log p and log p/q."""
        rows = np.empty((len(points), points.shape[1] + 2))
        rows[:, :-2], rows[:, -2] = points, self.posterior.density(points)
        rows[:, -1] = self._ratios(rows[:, :-1])
        return rows

    def _ratios(self, rows: Floats) -> Floats:
        return rows[:, -1] - self.mixture.log_density(rows[:, :-1])

    def _attend_to_slow(self, points: Floats) -> None:
        """Shift most often the coordinates whose averages over stretches of a chain differ most."""
        stretches = np.concatenate([part.mean(axis=0) for part in np.array_split(points, 5)])
        slowness = (stretches.var(axis=0) / points.var(axis=(0, 1)).clip(1e-300) + 1e-9) ** 2
        self.attention = 0.5 * self.attention + 0.5 * slowness / slowness.sum()
        self.attention = 0.85 * self.attention + 0.15 / len(self.attention)
