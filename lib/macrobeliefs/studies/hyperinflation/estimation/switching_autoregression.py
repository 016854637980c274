"""An autoregression whose coefficients and variance switch with hidden two-state chains."""

from itertools import combinations
from typing import Literal

import numpy as np

from macrobeliefs.model.priors import make_prior
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.studies.hyperinflation.estimation.hidden_regimes import (
    STAY,
    HiddenRegimes,
    high_and_low,
)
from macrobeliefs.studies.hyperinflation.model.binary_chains import score_chains

Variance = Literal["common", "same_chain", "own_chain"]

# For each regime, which set of coefficients and which deviation it has.
_LAYOUTS = {
    "common": [(0, 0), (1, 0)],
    "same_chain": [(0, 0), (1, 1)],
    "own_chain": [(0, 0), (0, 1), (1, 0), (1, 1)],
}
# With a variance of its own, a state could fit a few periods exactly, and the likelihood would
# have no maximum. So no deviation may fall below this share of that of least squares.
_FLOOR = 0.01


class SwitchingAutoregression(HiddenRegimes):
    """y[t] = c + a₁ y[t−1] + ... + σ e[t], given the first `lags` values.

    With `in_logs`, y is the log of `values`. The density is still that of the values themselves.
    The priors only bound the parameters and say where a search should start.
    """

    def __init__(
        self, values: Floats, lags: int, variance: Variance, in_logs: bool = False
    ) -> None:
        series = np.log(values) if in_logs else np.array(values, dtype=float)
        self._outcomes = series[lags:]
        lagged = [series[lags - n : len(series) - n] for n in range(1, lags + 1)]
        self._regressors = np.column_stack([np.ones(len(self._outcomes)), *lagged])
        self._log_jacobian = -self._outcomes if in_logs else np.zeros(len(self._outcomes))
        self._layout = np.array(_LAYOUTS[variance])
        self._variance, self.chains = variance, len(self._layout) // 2

        fit = np.linalg.lstsq(self._regressors, self._outcomes)[0]
        spread = float(np.std(self._outcomes - self._regressors @ fit))
        self._stems = ["constant", *(f"lag{n}" for n in range(1, lags + 1))]
        self.priors = {}
        for stem, centre, width in zip(self._stems, fit, [spread, *[1.0] * lags], strict=True):
            # One state starts near least squares. The other ranges widely, since a mode may give
            # it only a few outliers.
            self.priors[f"{stem}_high"] = make_prior("normal", centre, 2.5 * width)
            self.priors[f"{stem}_low"] = make_prior("normal", centre, 0.3 * width)
        sigma = make_prior("gamma", spread, spread).within(_FLOOR * spread, None)
        sigmas = {"sigma": sigma} if variance == "common" else high_and_low("sigma", sigma)
        stays = high_and_low("stay_mean", STAY)
        stays |= high_and_low("stay_sigma", STAY) if variance == "own_chain" else {}
        self.blocks = [list(sigmas), list(self.priors), list(stays)]
        self.priors |= sigmas | stays

    def log_densities(self, point: Floats) -> Floats:
        fitted = _densities(np.array(point), self._outcomes, self._regressors, self._layout)
        return fitted[0] + self._log_jacobian[:, None]

    def score(self, points: Floats) -> tuple[Floats, Floats]:
        points = np.ascontiguousarray(points)
        values, slopes = _score(points, self._outcomes, self._regressors, self._layout)
        return values + self._log_jacobian.sum(), slopes

    def hints(self, count: int) -> Floats:
        """Starts whose high state passes through the largest outliers, which a grid seldom hits."""
        width = len(self._stems)
        fit = np.linalg.lstsq(self._regressors, self._outcomes)[0]
        ranked = np.argsort(-np.abs(self._outcomes - self._regressors @ fit))
        chosen = sorted(combinations(range(min(12, len(ranked))), width), key=max)[:count]
        points = np.tile(self.start, (len(chosen), 1))
        points[:, 1 : 2 * width : 2] = fit
        points[:, list(self.priors).index("stay_mean_high")] = 0.3
        for point, ranks in zip(points, chosen, strict=True):
            rows = ranked[list(ranks)]
            point[: 2 * width : 2] = np.linalg.lstsq(self._regressors[rows], self._outcomes[rows])[
                0
            ]
        return points

    def relabel(self, point: Floats) -> Floats:
        """The high state of the coefficients is the one that forecasts more, on average."""
        high, low = self._regressors.mean(axis=0) @ point[: 2 * len(self._stems)].reshape(-1, 2)
        if high < low:
            tied = ["sigma"] if self._variance == "same_chain" else []
            point = self._swapped(point, *self._stems, *tied, "stay_mean")
        named = self.describe(point)
        if self._variance == "own_chain" and named["sigma_high"] < named["sigma_low"]:
            point = self._swapped(point, "sigma", "stay_sigma")
        return point


@kernel
def _densities(
    point: Floats, outcomes: Floats, regressors: Floats, layout: Integers
) -> tuple[Floats, Floats]:
    """The log density and the standardised residual of each period in each regime."""
    periods, width = regressors.shape
    densities, residuals = np.empty((periods, len(layout))), np.empty((periods, len(layout)))
    for k in range(len(layout)):
        state, sigma = layout[k, 0], point[2 * width + layout[k, 1]]
        constant = -np.log(np.sqrt(2 * np.pi) * sigma)
        for t in range(periods):
            error = outcomes[t]
            for i in range(width):
                error -= point[2 * i + state] * regressors[t, i]
            residuals[t, k] = error / sigma
            densities[t, k] = constant - 0.5 * residuals[t, k] ** 2
    return densities, residuals


@kernel
def _score(
    points: Floats, outcomes: Floats, regressors: Floats, layout: Integers
) -> tuple[Floats, Floats]:
    periods, width = regressors.shape
    values, slopes = np.empty(len(points)), np.zeros(points.shape)
    first_stay = points.shape[1] - len(layout)
    for n in range(len(points)):
        densities, residuals = _densities(points[n], outcomes, regressors, layout)
        values[n], weights = score_chains(densities, points[n, first_stay:], slopes[n, first_stay:])
        for k in range(len(layout)):
            state, place = layout[k, 0], 2 * width + layout[k, 1]
            for t in range(periods):
                weight, residual = weights[t, k] / points[n, place], residuals[t, k]
                slopes[n, place] += weight * (residual**2 - 1)
                for i in range(width):
                    slopes[n, 2 * i + state] += weight * residual * regressors[t, i]
    return values, slopes
