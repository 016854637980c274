"""The sample as one estimate reads it, and the futures that could have followed each month."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation import government
from macrobeliefs.studies.us_inflation.beliefs import Beliefs, KalmanUpdating, pack
from macrobeliefs.studies.us_inflation.economy import Economy
from macrobeliefs.studies.us_inflation.likelihood import PHI, THETA, ZETA, Learning, regressors

# The three sums that summarise the government's Phillips curve, as weights on α.
SUMS = {
    "on_inflation": [1, 1, 0, 1, 0, 0],
    "on_unemployment": [0, 0, 1, 0, 1, 0],
    "constant": [0, 0, 0, 0, 0, 1],
}
_DISINFLATION_MONTHS = 24


class History:
    """Row t of `alphas` and `weights` is what the government believed on entering month t."""

    def __init__(self, model: Learning, point: Floats) -> None:
        self.model, self.point = model, point
        self.economy = Economy(*point[THETA], *point[ZETA] ** -0.5)
        first, drift = model.matrices(point) * point[ZETA[0]]
        self.rule, beliefs = KalmanUpdating(drift), [Beliefs(model.alpha, first)]
        for x, u in zip(regressors(model.data)[:-1], model.unemployment, strict=False):
            beliefs.append(self.rule.update(beliefs[-1], x, u))
        self.alphas, self.weights = map(np.array, zip(*beliefs, strict=True))
        self.surprises = model.surprises(point[None, PHI])[0]
        last_surprises = np.append(0, self.surprises[:-1])
        self.lags = np.column_stack([regressors(model.data)[:, 1:5], last_surprises])

    def forecasts(self) -> Floats:
        """The means of π and u given the months before."""
        v_star, _, theta1, tau1 = self.point[THETA]
        unemployment = v_star + theta1 * self.lags[:, 4] + tau1 * self.lags[:, 1]
        return np.column_stack([self.model.inflation - self.surprises, unemployment])

    def prediction(self, month: int) -> Prediction:
        _, theta0, _, _, sigma1, sigma2 = self.economy
        loading = np.array([[sigma2, 0], [theta0 * sigma2, sigma1]])
        return Prediction(np.ones(1), self.forecasts()[[month]], (loading @ loading.T)[None])

    def table(self) -> pd.DataFrame:
        sums, forecasts = np.array(list(SUMS.values())), self.forecasts()
        means = self.alphas @ sums.T
        covariances = self.economy.sigma1**2 * sums @ self.weights @ sums.T
        columns = {
            "inflation": self.model.inflation,
            "unemployment": self.model.unemployment,
            "inflation_forecast": forecasts[:, 0],
            "unemployment_forecast": forecasts[:, 1],
            "random_walk": self.lags[:, 0],
            **{f"alpha{i}": alpha for i, alpha in enumerate(self.alphas.T)},
            **dict(zip(SUMS, means.T, strict=True)),
            "sacrifice_ratio": sacrifice_ratio(self.alphas.T),
        }
        for i, j in zip(*np.triu_indices(len(SUMS)), strict=True):
            columns[f"covariance.{list(SUMS)[i]}.{list(SUMS)[j]}"] = covariances[:, i, j]
        return pd.DataFrame(columns, self.model.months)

    def futures(
        self,
        starts: Sequence[int],
        months: int,
        rng: np.random.Generator,
        economy: Economy | None = None,
        bounds: tuple[float, float] = government.UNBOUNDED,
    ) -> Floats:
        """One path of x, π and u from each start, with new shocks and continued learning."""
        rows = list(starts)
        drifts = np.tile(pack(self.rule.drift), (len(rows), 1))
        learners = np.hstack([self.alphas[rows], pack(self.weights[rows]), drifts])
        economies = np.tile(economy or self.economy, (len(rows), 1))
        lags, goals = self.lags[rows], self.model.goals
        return government.simulate(learners, economies, lags, months, goals, rng, bounds)


def sacrifice_ratio(alpha: Floats) -> Floats:
    """The point-years of unemployment that one point less of inflation would cost in two years."""
    inflation = np.append([0, 0], -np.ones(_DISINFLATION_MONTHS))
    extra = [0 * alpha[0], 0 * alpha[0]]
    for t in range(2, len(inflation)):
        pushed = alpha[0] * inflation[t] + alpha[1] * inflation[t - 1] + alpha[3] * inflation[t - 2]
        extra.append(pushed + alpha[2] * extra[-1] + alpha[4] * extra[-2])
    return np.sum(extra, axis=0) / 12


def bands(paths: Floats) -> dict[str, Floats]:
    """The median and the ends of the 68% and 90% bands, over the first axis."""
    shares = {"q05": 0.05, "q16": 0.16, "median": 0.5, "q84": 0.84, "q95": 0.95}
    return dict(zip(shares, np.quantile(paths, list(shares.values()), axis=0), strict=True))
