"""A Bayesian VAR on data with missing values, by data augmentation (Tanner and Wong 1987).

The Gibbs sampler draws each equation given the missing values and the other equations, and then the
missing values given all equations. A *state* holds the free coefficients [g; b] of each equation in
turn, and last the missing values. `posterior` has the VAR on complete data.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.linalg import block_diag

from macrobeliefs.bvar import sims_zha, waggoner_zha
from macrobeliefs.bvar.gaps import BandedNormal, Gaps
from macrobeliefs.bvar.posterior import BURN_IN, PARTY, Bvar, predictive_mixture
from macrobeliefs.bvar.sims_zha import Freedom, Hyperparameters, log_determinant
from macrobeliefs.bvar.waggoner_zha import LOG_2PI
from macrobeliefs.inference import gibbs
from macrobeliefs.inference.evidence.chib import ChibEstimate, chib
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.numerics.compiled import Floats


class IncompleteBvar:
    """As `Bvar`, with every density that of the observed values alone."""

    def __init__(
        self, data: Floats, lags: int, mu: Hyperparameters | None, freedoms: Sequence[Freedom] = ()
    ) -> None:
        self.periods, self.size = data[lags:].shape
        self.gaps, self._scales = Gaps(data, lags), sims_zha.residual_scales(data, lags)
        self.complete_periods = len(self.gaps.complete_terms)
        self._freedoms = freedoms or sims_zha.recursive(self.size, lags)
        self._bases = [block_diag(-f.lagged, f.current) for f in self._freedoms]  # give C = [−F; A]
        self._prior, self._log_prior_constant = np.empty((0, len(self._bases[0]))), 0.0
        if mu:
            rows = sims_zha.prior_rows(data, lags, mu)
            self._prior = np.hstack([-rows[:, : -self.size], rows[:, -self.size :]])
            for triangle in sims_zha.triangles(rows, self._freedoms):
                self._log_prior_constant += log_determinant(triangle) - len(triangle) / 2 * LOG_2PI
        fixed = np.vstack([self._prior, self.gaps.complete_terms])
        self._fixed = np.asarray(np.linalg.qr(fixed, mode="r"))
        self._latest = np.empty(0), np.empty(0)
        self._triangles: dict[int, Floats] = {}  # at the latest missing values

        edges = np.cumsum([0, *(basis.shape[1] for basis in self._bases)])
        self.free_parameters = int(edges[-1])
        self._columns = list(map(np.arange, edges[:-1], edges[1:]))
        self._missing = edges[-1] + np.arange(self.gaps.count)
        # The more of a series is missing, the more slowly the chain moves.
        self._missing_share = min(np.isnan(data).mean(axis=0).max(), 0.9)
        self._burn_in = round(BURN_IN / (1 - self._missing_share))
        self.blocks = self._blocks(pieces=1)

    def impact(self, states: Floats) -> Floats:
        """A for each state."""
        return self._coefficients(states)[:, -self.size :]

    def lagged(self, states: Floats, rng: np.random.Generator | None = None) -> Floats:
        """F for each state. It is part of the state, so nothing is drawn."""
        return -self._coefficients(states)[:, : -self.size]

    def log_kernel(self, states: Floats) -> Floats:
        """The log likelihood plus log prior, with the missing values integrated out."""

        def of_batch(batch: Floats) -> Floats:
            missing = self._gaps_given(batch)
            filled = np.hstack([batch[:, : self.free_parameters], missing.mean])
            return self._log_joint(filled) - missing.log_density(missing.mean)

        return _in_batches(of_batch, states)

    log_peak = log_kernel

    def log_likelihood(self, state: Floats) -> float:
        squares = ((self._prior @ self._coefficients(state[None])) ** 2).sum()
        return float(self.log_kernel(state[None])[0] - self._log_prior_constant + squares / 2)

    def starts(self, count: int, rng: np.random.Generator) -> Floats:
        """Scattered states."""
        coefficients = rng.standard_normal((count, self.free_parameters))
        states = np.hstack([coefficients, self.gaps.guesses(self._scales, count, rng)])
        waggoner_zha.check_regular(self.impact(states))
        for block in self.blocks[:-1]:
            block.move(states, rng, False)
        return states

    def mode(self, rng: np.random.Generator, rounds: int = 2000) -> Floats:
        """The best end of several runs of the EM algorithm, one equation at a time."""
        states, best = self.starts(4, rng), -np.inf
        for _ in range(rounds):
            missing = self._gaps_given(states)
            states[:, self._missing] = missing.mean
            heights = self._log_joint(states) - missing.log_density(missing.mean)
            if heights.max() - best < 1e-8:
                break
            best = heights.max()
            variances, directions = np.linalg.eigh(self.gaps.unseen_moments(missing))
            unseen = np.sqrt(np.maximum(variances, 0))[:, :, None] * directions.transpose(0, 2, 1)
            expected = np.concatenate([self._rows(states), unseen], axis=1)
            for i, own in enumerate(self._columns):
                triangle = self._triangle(i, expected)
                whitened = np.sqrt(self.periods) * self._axis(i, states, triangle)
                states[:, own] = _solved(triangle, whitened)
        return states[self.log_kernel(states).argmax()]

    def sample(self, chains: int, count: int, rng: np.random.Generator) -> Floats:
        """States as (chains, count, parameters). The sign of each equation is arbitrary."""
        return gibbs.sample(self.blocks, self.starts(chains, rng), count, self._burn_in, rng)

    def pooled_sample(self, count: int, rng: np.random.Generator) -> Floats:
        """At least `count` states, from many short chains."""
        return np.concatenate(self.sample(PARTY, -(-count // PARTY), rng))

    def marginal_density(self, count: int, rng: np.random.Generator) -> ChibEstimate:
        """Chib's estimate at the mode.

        Each ordinate averages over the missing values, and its noise grows exponentially with the
        size of its block. So long gaps have each equation taken in several pieces.
        """
        point, draws = self.mode(rng), self.sample(PARTY, -(-count // PARTY), rng)
        blocks = self._blocks(pieces=1 + int(4 * self._missing_share))
        height = self._log_joint(point[None])[0]
        return chib(blocks, point, height, draws, self._burn_in // 2, rng)

    def next_regressors(self, states: Floats) -> Floats:
        """x of the period after the data, for each state."""
        return self.gaps.next_regressors(states[:, self._missing])

    def predict(self, states: Floats) -> Prediction:
        """The period after the data: one normal for each state, with F integrated out."""

        def means_and_variances(batch: Floats) -> Floats:
            x, found = self.next_regressors(batch), []
            for i, (own, freedom) in enumerate(zip(self._columns, self._freedoms, strict=True)):
                triangle, free = self._triangle(i, self._rows(batch)), freedom.lagged.shape[1]
                weights = _solved(triangle[:, :free, :free].transpose(0, 2, 1), x @ freedom.lagged)
                pull = np.einsum("ngb,nb->ng", triangle[:, :free, free:], batch[:, own[free:]])
                found.append([-(weights * pull).sum(axis=1), 1 + (weights**2).sum(axis=1)])
            return np.transpose(found)

        means, variances = _in_batches(means_and_variances, states).transpose(1, 0, 2)
        inverses = np.linalg.inv(self.impact(states))
        return predictive_mixture(np.einsum("ni,nij->nj", means, inverses), variances, inverses)

    def _blocks(self, pieces: int) -> list[gibbs.ExactBlock]:
        """Each equation in pieces from its end, where b is, and then the missing values.

        A piece is drawn given the pieces before it, and with those after it integrated out.
        """
        blocks = []
        for i, (own, freedom) in enumerate(zip(self._columns, self._freedoms, strict=True)):
            size = max(-(-len(own) // pieces), freedom.current.shape[1])
            for stop in range(len(own), 0, -size):
                piece = slice(max(stop - size, 0), stop)
                methods = partial(self._draw, i, piece), partial(self._log_conditional, i, piece)
                blocks.append(gibbs.ExactBlock(own[piece], *methods))
        missing = gibbs.ExactBlock(
            self._missing,
            lambda states, rng: self._gaps_given(states).draw(rng),
            lambda states: self._gaps_given(states).log_density(states[:, self._missing]),
        )
        return [*blocks, missing]

    def _coefficients(self, states: Floats) -> Floats:
        pairs = zip(self._columns, self._bases, strict=True)
        return np.stack([states[:, own] @ basis.T for own, basis in pairs], axis=2)

    def _gaps_given(self, states: Floats) -> BandedNormal:
        return self.gaps.given(self._coefficients(states))

    def _log_joint(self, states: Floats) -> Floats:
        """The log density of the coefficients, the observed values and the missing ones."""
        coefficients, values = self._coefficients(states), states[:, self._missing]
        parts = self._fixed, self.gaps.terms(values)
        squares = sum(((rows @ coefficients) ** 2).sum(axis=(1, 2)) for rows in parts)
        volumes = np.linalg.slogdet(coefficients[:, -self.size :])[1] - self.size / 2 * LOG_2PI
        prior = self._log_prior_constant + self.gaps.log_initial_prior(values)
        return prior + self.periods * volumes - squares / 2

    def _rows(self, states: Floats) -> Floats:
        """For each state a short R, with |R C|² the squares of the prior and of the shocks."""
        values = states[:, self._missing]
        if not np.array_equal(values, self._latest[0]):  # the same for all equations of a sweep
            fixed = np.broadcast_to(self._fixed, (len(states), *self._fixed.shape))
            rows = np.concatenate([fixed, self.gaps.terms(values)], axis=1)
            self._latest = values, np.asarray(np.linalg.qr(rows, mode="r"))
            self._triangles.clear()
        return self._latest[1]

    def _triangle(self, i: int, rows: Floats) -> Floats:
        """The upper triangles that whiten [g; b] of equation i."""
        return np.asarray(np.linalg.qr(rows @ self._bases[i], mode="r"))

    def _axis(self, i: int, states: Floats, triangle: Floats) -> Floats:
        """The unit vector in whitened [g; b] along which det A grows. It is zero for g."""
        current, free = self._freedoms[i].current, self._freedoms[i].lagged.shape[1]
        normal = waggoner_zha.orthogonal_to_others(self.impact(states), i) @ current
        axis = _solved(triangle[:, free:, free:].transpose(0, 2, 1), normal)
        return np.hstack([np.zeros((len(axis), free)), waggoner_zha.normalised(axis)])

    def _conditional(
        self, i: int, piece: slice, states: Floats
    ) -> tuple[Floats, Floats, Floats, int]:
        """R, s, the axis and T, such that R piece + s has Waggoner and Zha's distribution.

        A piece without b does not enter det A. It is normal, which is the case T = 0.
        """
        rows, own = self._rows(states), self._columns[i]
        if i not in self._triangles:
            self._triangles[i] = self._triangle(i, rows)
        triangle, rest = self._triangles[i], slice(piece.stop, None)
        shift = np.einsum("nij,nj->ni", triangle[:, piece, rest], states[:, own[rest]])
        root = triangle[:, piece, piece]
        if piece.stop < len(own):
            return root, shift, waggoner_zha.normalised(np.ones_like(shift)), 0
        return root, shift, self._axis(i, states, triangle)[:, piece], self.periods

    def _draw(self, i: int, piece: slice, states: Floats, rng: np.random.Generator) -> Floats:
        root, shift, axis, periods = self._conditional(i, piece, states)
        return _solved(root, waggoner_zha.draw(axis, periods, rng) - shift)

    def _log_conditional(self, i: int, piece: slice, states: Floats) -> Floats:
        root, shift, axis, periods = self._conditional(i, piece, states)
        whitened = np.einsum("nij,nj->ni", root, states[:, self._columns[i][piece]]) + shift
        return waggoner_zha.log_density(whitened, axis, periods, log_determinant(root))


AnyBvar = Bvar | IncompleteBvar


def fit_bvar(
    data: Floats, lags: int, mu: Hyperparameters | None, freedoms: Sequence[Freedom] = ()
) -> AnyBvar:
    """The posterior of a VAR on these data, in which NaN marks a missing value."""
    return (IncompleteBvar if np.isnan(data).any() else Bvar)(data, lags, mu, freedoms)


def _solved(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[:, :, None]), float)[:, :, 0]


def _in_batches(function: Callable[[Floats], Floats], states: Floats) -> Floats:
    """Apply a function that needs a matrix for each state, within bounded memory."""
    return np.concatenate([function(states[i : i + PARTY]) for i in range(0, len(states), PARTY)])
