"""A filtered sample under regimes, and what follows from it: smoothed values and forecasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.filters.kim import Trace
from macrobeliefs.filters.system import System
from macrobeliefs.numerics.compiled import Floats


@dataclass(frozen=True)
class History:
    data: Floats  # (periods, p)
    trace: Trace  # in detail
    transitions: Floats  # (h, h)
    systems: Sequence[System]  # of each period, and last of the period after the data

    def _joint(self, t: int, before: int, now: int) -> tuple[Floats, Floats]:
        """The mean and covariance of period t's [y; s], given the earlier data and two regimes."""
        intercept, transition, loading = (part[now] for part in self.systems[t])
        mean = intercept + transition @ self.trace.means[t, before]
        spread = transition @ self.trace.covariances[t, before] @ transition.T
        return mean[:, 0], spread + loading @ loading.T

    def next_period(self) -> tuple[Floats, Floats, Floats]:
        """Weights, means and covariances of the observables after the data, by pair of regimes."""
        weights, p = self.trace.probabilities[-1][:, None] * self.transitions, self.data.shape[1]
        pairs = np.argwhere(weights > 1e-100)
        means, covariances = zip(
            *(self._joint(len(self.data), *pair) for pair in pairs), strict=True
        )
        return weights[tuple(pairs.T)], np.array(means)[:, :p], np.array(covariances)[:, :p, :p]

    def smooth(self) -> tuple[Floats, Floats]:
        """Regime probabilities (periods, h) and mean states (periods, b), given all the data.

        As in Kim (1994), later data are taken to say nothing more about last period's regime once
        this period's is known; this period's own data do count. The states follow the Kalman
        smoother's recursion for r along each pair of regimes, weighted by its probability.
        """
        (periods, p), filtered = self.data.shape, self.trace.probabilities
        probabilities, states = filtered.copy(), self.trace.means[..., 0].copy()
        pull = np.zeros_like(states[0])
        for t in range(periods - 1, 0, -1):
            seen = np.flatnonzero(np.isfinite(self.data[t]))
            prior, h = filtered[t][:, None] * self.transitions, len(self.transitions)
            logs, pulls = np.full((h, h), -np.inf), np.zeros((h, *pull.shape))
            for i, j in np.argwhere(prior > 1e-100):
                mean, covariance = self._joint(t, i, j)
                error, F = self.data[t, seen] - mean[seen], covariance[np.ix_(seen, seen)]
                distance = error @ np.linalg.solve(F, error)
                logs[i, j] = np.log(prior[i, j]) - (np.linalg.slogdet(F)[1] + distance) / 2
                u = np.concatenate([np.zeros(p), pull[j]])
                u[seen] = np.linalg.solve(F, error - covariance[seen, p:] @ pull[j])
                pulls[i, j] = self.systems[t].transition[j].T @ u
            pairs = np.exp(logs - logs.max(axis=0).clip(-1e300))
            pairs = pairs / pairs.sum(axis=0).clip(1e-300) * probabilities[t + 1]
            probabilities[t] = pairs.sum(axis=1)
            pull = np.einsum("ij,ijb->ib", pairs / probabilities[t, :, None].clip(1e-300), pulls)
            states[t] += np.einsum("hij,hj->hi", self.trace.covariances[t], pull)
        return probabilities[1:], np.einsum("th,thb->tb", probabilities, states)[1:]
