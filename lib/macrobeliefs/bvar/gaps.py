"""The missing values of a VAR's data, and their normal distribution given its coefficients.

With the terms v[t] = [x[t], y[t]] and C = [−F; A], the shocks are v[t]' C. They are linear in the
missing values z, so z is normal with a banded precision matrix.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, solve_banded
from scipy.sparse import csr_array

from macrobeliefs.bvar.sims_zha import regressors
from macrobeliefs.bvar.waggoner_zha import LOG_2PI
from macrobeliefs.numerics.compiled import Floats


class BandedNormal(NamedTuple):
    """A normal for each chain. `root` is the Cholesky factor U of all their precisions, U'U.

    The chains stand along one block diagonal, so that one call of LAPACK serves them all.
    """

    mean: Floats  # (chains, missing values)
    root: Floats  # (bandwidth + 1, chains × missing values), in LAPACK's upper form

    def draw(self, rng: np.random.Generator) -> Floats:
        noise = rng.standard_normal(self.mean.size)
        steps = solve_banded((0, len(self.root) - 1), self.root, noise)
        return self.mean + steps.reshape(self.mean.shape)

    def log_density(self, values: Floats) -> Floats:
        errors = (values - self.mean).ravel()
        whitened = np.zeros(errors.size)
        for offset, diagonal in enumerate(self.root[::-1]):
            whitened[: errors.size - offset] += (diagonal * errors)[offset:]
        terms = np.log(self.root[-1]) - (whitened**2 + LOG_2PI) / 2
        return terms.reshape(self.mean.shape).sum(axis=1)

    def covariances(self) -> Floats:
        chains, size = self.mean.shape
        inverse = cho_solve_banded((self.root, False), np.tile(np.eye(size), (chains, 1)))
        return inverse.reshape(chains, size, size)


class Gaps:
    """The NaN of the data, numbered in order of time. The first `lags` rows are initial values."""

    def __init__(self, data: Floats, lags: int) -> None:
        self._data, self._missing = data, np.isnan(data)
        self.count = int(self._missing.sum())
        numbers = np.zeros(data.shape)
        numbers[self._missing] = np.arange(1, self.count + 1)
        places = _terms(numbers, lags).astype(int) - 1  # of each term in z, or −1 if it is known
        places[:, data.shape[1] * lags] = -1  # the constant
        terms = _terms(np.nan_to_num(data), lags)
        self._next = terms[-1, : -data.shape[1]], places[-1, : -data.shape[1]]
        affected = (places[:-1] >= 0).any(axis=1)
        self.complete_terms = terms[:-1][~affected]
        self._known, self._places = terms[:-1][affected], places[:-1][affected]
        self._prior_rows, self._prior_targets = _initial_prior(data, numbers.astype(int), lags)
        self._lay_out_precision()

    def _lay_out_precision(self) -> None:
        """Which entries of C C' add to which entries of the precision, and of its linear term."""
        width = self._places.shape[1]
        unknown = self._places >= 0
        period, one, other = np.nonzero(unknown[:, :, None] & unknown[:, None, :])
        self._pairs = row, column = self._places[period, one], self._places[period, other]
        ones = np.ones(len(period))
        entries = one * width + other, np.arange(len(period))
        self._pair_terms = csr_array((ones, entries), shape=(width**2, len(period)))

        prior = self._prior_rows.T @ self._prior_rows
        above, right = np.nonzero(np.triu(prior))
        bandwidth = int(max((column - row).max(), (right - above).max(initial=0)))
        self._prior_band = np.zeros((bandwidth + 1, self.count))
        self._prior_band[bandwidth + above - right, right] = prior[above, right]
        upper = row <= column
        in_band = ((bandwidth + row - column) * self.count + column)[upper]
        shape = self._prior_band.size, width**2
        self._to_band = csr_array((ones[upper], (in_band, entries[0][upper])), shape=shape)

        cells = np.flatnonzero(unknown)
        entries = self._places.ravel()[cells], cells
        self._to_linear = csr_array(
            (np.ones(len(cells)), entries), shape=(self.count, unknown.size)
        )

    def terms(self, values: Floats) -> Floats:
        """v[t] of the periods that have a gap among their terms, for each row of `values`."""
        return np.where(self._places >= 0, values[:, self._places], self._known)

    def next_regressors(self, values: Floats) -> Floats:
        """x of the period after the data, for each row of `values`."""
        known, places = self._next
        return np.where(places >= 0, values[:, places], known)

    def given(self, coefficients: Floats) -> BandedNormal:
        """The distribution of the missing values, for each C."""
        chains, products = len(coefficients), coefficients @ coefficients.transpose(0, 2, 1)
        bands = (self._to_band @ products.reshape(chains, -1).T).T.reshape(chains, -1, self.count)
        root = cholesky_banded(np.hstack(bands + self._prior_band))
        linear = -(self._to_linear @ (self._known @ products).reshape(chains, -1).T).T
        linear += self._prior_targets @ self._prior_rows
        mean = cho_solve_banded((root, False), linear.ravel())
        return BandedNormal(mean.reshape(chains, -1), root)

    def unseen_moments(self, distribution: BandedNormal) -> Floats:
        """What the variance of the missing values adds to the expected sum of v[t] v[t]'."""
        covariances = distribution.covariances()[:, *self._pairs]
        width = self._places.shape[1]
        return (self._pair_terms @ covariances.T).T.reshape(-1, width, width)

    def log_initial_prior(self, values: Floats) -> Floats:
        errors = values @ self._prior_rows.T - self._prior_targets
        return (np.log(np.diag(self._prior_rows)) - (errors**2 + LOG_2PI) / 2).sum(axis=1)

    def guesses(self, scales: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Values scattered around straight lines across the gaps."""
        periods = np.arange(len(self._data))
        lines = [
            np.interp(periods, periods[~gaps], series[~gaps])
            for series, gaps in zip(self._data.T, self._missing.T, strict=True)
        ]
        spread = scales[np.nonzero(self._missing)[1]]
        return np.array(lines).T[self._missing] + spread * rng.standard_normal((count, self.count))


def _terms(data: Floats, lags: int) -> Floats:
    """v[t] for each period after the first `lags`, and with zeros for y, for the one after all."""
    return np.hstack([regressors(data, lags), np.pad(data[lags:], [(0, 1), (0, 0)])])


def _initial_prior(data: Floats, numbers: np.ndarray, lags: int) -> tuple[Floats, Floats]:
    """Q and q such that Q z − q is standard normal, with a row for each missing initial value.

    The VAR takes its initial values as given, so a missing one needs a prior of its own. It is a
    random walk away from the nearest initial value that is observed, with steps as large as the
    series' own. If none is, the walk starts from a normal with the series' mean and variance.
    """
    gaps = np.argwhere(numbers[:lags])
    rows, targets = np.zeros((len(gaps), numbers.max())), np.zeros(len(gaps))
    for own, (period, variable) in enumerate(gaps):
        series = data[:, variable]
        seen = np.flatnonzero(~np.isnan(series))
        anchors = seen[seen < lags] if seen[0] < lags else np.array([lags - 1])
        neighbour = period + np.sign(anchors[np.abs(anchors - period).argmin()] - period)
        step = np.sqrt(np.mean(np.diff(series[seen]) ** 2 / np.diff(seen)))
        rows[own, own] = 1 / (series[seen].std() if neighbour == period else step)
        if neighbour == period:
            targets[own] = series[seen].mean() * rows[own, own]
        elif number := numbers[neighbour, variable]:
            rows[own, number - 1] = -1 / step
        else:
            targets[own] = series[neighbour] / step
    return rows, targets
