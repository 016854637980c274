"""A Bayesian VAR with linear restrictions, by the Gibbs sampler of Waggoner and Zha (2003).

Each equation has a = U b and f = V g, with b and g free. Given b, g is normal, so it is integrated
out: a *state* holds only the b of all equations. `sims_zha` has the notation and the prior.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.linalg import solve_triangular

from macrobeliefs.bvar import sims_zha, waggoner_zha
from macrobeliefs.bvar.sims_zha import Freedom, Hyperparameters, log_determinant
from macrobeliefs.bvar.waggoner_zha import LOG_2PI
from macrobeliefs.inference import gibbs
from macrobeliefs.inference.evidence.chib import ChibEstimate, chib
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.numerics.compiled import Floats

PARTY = 40  # chains that move together when no trace is kept
BURN_IN = 50


class Equation:
    """Given A, f is N(`mean` b, `spread` `spread`'). But for |det A|^T, `root` b is N(0, I)."""

    def __init__(self, freedom: Freedom, triangle: Floats, first: int) -> None:
        free = freedom.lagged.shape[1]
        self.basis, self.root = freedom.current, triangle[free:, free:]
        self.columns = first + np.arange(len(self.root))
        self.inverse = solve_triangular(self.root, np.eye(len(self.root)))
        self.spread = freedom.lagged @ np.linalg.inv(triangle[:free, :free])
        self.mean = -self.spread @ triangle[:free, free:]
        self.log_volume = free / 2 * LOG_2PI - log_determinant(triangle[:free, :free])


class Bvar:
    """The first `lags` rows of the data are initial values. Without `mu`, the prior is flat."""

    def __init__(
        self, data: Floats, lags: int, mu: Hyperparameters | None, freedoms: Sequence[Freedom] = ()
    ) -> None:
        self.y, self.x = data[lags:], sims_zha.regressors(data, lags)
        self.periods, self.size = self.y.shape
        self.complete_periods = self.periods
        freedoms = freedoms or sims_zha.recursive(self.size, lags)
        rows, self._log_constant = np.hstack([-self.x[:-1], self.y]), -self.y.size / 2 * LOG_2PI
        if mu:
            prior = sims_zha.prior_rows(data, lags, mu)
            rows = np.vstack([prior, rows])
            for triangle in sims_zha.triangles(prior, freedoms):
                self._log_constant += log_determinant(triangle) - len(triangle) / 2 * LOG_2PI
        firsts = np.cumsum([0, *(freedom.current.shape[1] for freedom in freedoms)])
        self.equations = list(map(Equation, freedoms, sims_zha.triangles(rows, freedoms), firsts))
        self.free_parameters = sum(f.current.shape[1] + f.lagged.shape[1] for f in freedoms)
        self._layout = np.zeros((firsts[-1], self.size, self.size))
        for i, equation in enumerate(self.equations):
            self._layout[equation.columns, :, i] = equation.basis.T
        self.blocks = [
            gibbs.ExactBlock(e.columns, partial(self._draw, i), partial(self._log_conditional, i))
            for i, e in enumerate(self.equations)
        ]

    def impact(self, states: Floats) -> Floats:
        """A for each state."""
        flat = states @ self._layout.reshape(len(self._layout), -1)
        return flat.reshape(len(states), self.size, self.size)

    def lagged(self, states: Floats, rng: np.random.Generator | None = None) -> Floats:
        """A draw of F for each state, or without `rng` its mean."""
        columns = [states[:, e.columns] @ e.mean.T for e in self.equations]
        for column, e in zip(columns, self.equations, strict=True):
            if rng:
                column += rng.standard_normal((len(states), e.spread.shape[1])) @ e.spread.T
        return np.stack(columns, axis=2)

    def log_peak(self, states: Floats) -> Floats:
        """The log likelihood plus log prior, with F at its mean."""
        squares = sum(((states[:, e.columns] @ e.root.T) ** 2).sum(axis=1) for e in self.equations)
        volumes = np.linalg.slogdet(self.impact(states))[1]
        return self._log_constant + self.periods * volumes - squares / 2

    def log_kernel(self, states: Floats) -> Floats:
        """The same with F integrated out."""
        return self.log_peak(states) + sum(e.log_volume for e in self.equations)

    def log_likelihood(self, state: Floats) -> float:
        """With F at its mean."""
        impact = self.impact(state[None])[0]
        shocks = self.y @ impact - self.x[:-1] @ self.lagged(state[None])[0]
        return self.periods * np.linalg.slogdet(impact)[1] - (shocks**2 + LOG_2PI).sum() / 2

    def starts(self, count: int, rng: np.random.Generator) -> Floats:
        """Scattered states."""
        parts = [rng.standard_normal((count, len(e.root))) @ e.inverse.T for e in self.equations]
        states = np.sqrt(self.periods) * np.hstack(parts)
        waggoner_zha.check_regular(self.impact(states))
        return states

    def mode(self, rng: np.random.Generator, rounds: int = 500) -> Floats:
        """The best end of several optimiser runs, which maximise one equation at a time."""
        states = self.starts(8, rng)
        for _ in range(rounds):
            before = self.log_peak(states).max()
            for i, e in enumerate(self.equations):
                states[:, e.columns] = np.sqrt(self.periods) * self._axis(i, states) @ e.inverse.T
            if self.log_peak(states).max() - before < 1e-9:
                break
        return states[self.log_peak(states).argmax()]

    def sample(self, chains: int, count: int, rng: np.random.Generator) -> Floats:
        """States as (chains, count, parameters). The sign of each equation is arbitrary."""
        return gibbs.sample(self.blocks, self.starts(chains, rng), count, BURN_IN, rng)

    def pooled_sample(self, count: int, rng: np.random.Generator) -> Floats:
        """At least `count` states, from many short chains."""
        return np.concatenate(self.sample(PARTY, -(-count // PARTY), rng))

    def marginal_density(self, count: int, rng: np.random.Generator) -> ChibEstimate:
        """Chib's estimate at the mode, with `count` draws in each run."""
        point, draws = self.mode(rng), self.sample(PARTY, -(-count // PARTY), rng)
        return chib(self.blocks, point, self.log_kernel(point[None])[0], draws, BURN_IN // 2, rng)

    def next_regressors(self, states: Floats) -> Floats:
        """x of the period after the data, for each state."""
        return np.tile(self.x[-1], (len(states), 1))

    def predict(self, states: Floats) -> Prediction:
        """The period after the data: one normal for each state, with F integrated out."""
        inverses = np.linalg.inv(self.impact(states))
        variances = np.array([1 + np.sum((self.x[-1] @ e.spread) ** 2) for e in self.equations])
        means = np.einsum("k,nki,nij->nj", self.x[-1], self.lagged(states), inverses, optimize=True)
        return predictive_mixture(means, variances, inverses)

    def _axis(self, i: int, states: Floats) -> Floats:
        """The unit vector w such that det A is proportional to w' `root` b of equation i."""
        normal = waggoner_zha.orthogonal_to_others(self.impact(states), i)
        return waggoner_zha.normalised(normal @ self.equations[i].basis @ self.equations[i].inverse)

    def _draw(self, i: int, states: Floats, rng: np.random.Generator) -> Floats:
        whitened = waggoner_zha.draw(self._axis(i, states), self.periods, rng)
        return whitened @ self.equations[i].inverse.T

    def _log_conditional(self, i: int, states: Floats) -> Floats:
        equation = self.equations[i]
        whitened, axis = states[:, equation.columns] @ equation.root.T, self._axis(i, states)
        jacobian = log_determinant(equation.root)
        return waggoner_zha.log_density(whitened, axis, self.periods, jacobian)


def predictive_mixture(means: Floats, variances: Floats, inverses: np.ndarray) -> Prediction:
    """An equal mixture of normals, given the variance of each equation's error and each A⁻¹."""
    covariances = inverses.transpose(0, 2, 1) @ (variances[..., None] * inverses)
    return Prediction(np.full(len(means), 1 / len(means)), means, covariances)
