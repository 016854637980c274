"""The sample as many estimates read it, and the futures that could have followed each month."""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

import numpy as np

from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.inference.optimise.maximum_likelihood import stored_point
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.files import read_json
from macrobeliefs.studies.us_inflation.estimation.likelihood import (
    PHI,
    THETA,
    ZETA,
    Learning,
    regressors,
)
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.studies.us_inflation.model.economy import Economy
from macrobeliefs.studies.us_inflation.model.government import BELIEFS, TERMS
from macrobeliefs.studies.us_inflation.printed import printed_government

# The three sums that summarise the government's Phillips curve, as weights on α.
SUMS = {
    "on_inflation": [1, 1, 0, 1, 0, 0],
    "on_unemployment": [0, 0, 1, 0, 1, 0],
    "constant": [0, 0, 0, 0, 0, 1],
}


class History:
    """For each draw and month, the government's `beliefs` on entering it, and its `choices`."""

    def __init__(self, model: Learning, governments: Floats, economies: Floats) -> None:
        """A draw is a row of `governments`, and one of `economies` in the order of `Economy`."""
        self.model, self.economies, self._drifts = model, economies, governments[:, BELIEFS:]
        self.choices, self.beliefs = government.recollect(governments, model.data, model.goals)
        self._lags = regressors(model.data)[:, 1:5]
        self._last_surprises = np.pad(model.inflation - self.choices, ((0, 0), (1, 0)))[:, :-1]

    @classmethod
    def at(cls, model: Learning, points: Floats) -> Self:
        economies = np.hstack([points[:, THETA], points[:, ZETA] ** -0.5])
        return cls(model, model.governments(points[:, PHI]), economies)

    @classmethod
    def read(cls, model: Learning, file: Path, draws: int = 1) -> Self:
        """At evenly spaced draws from a posterior.nc, or at the mode in a mode.json."""
        if file.suffix == ".json":
            return cls.at(model, stored_point(read_json(file))[None])
        return cls.at(model, spaced_draws(file, draws)[:, : len(model.names)])

    @classmethod
    def printed(cls, model: Learning, values: Mapping[str, float], scale: float = 1.0) -> Self:
        """At the published estimates, with P and V multiplied by `scale`."""
        governments = printed_government(model.alpha, values, scale)
        return cls(model, governments, np.array([Economy.of(values)]))

    def __len__(self) -> int:
        return len(self.economies)

    def sums(self) -> Floats:
        """Those of `SUMS`, as (draws, months, 3)."""
        return self.beliefs[:, :, :TERMS] @ np.array(list(SUMS.values())).T

    def forecasts(self) -> Floats:
        """The means of π and u given the months before, as (draws, months, 2)."""
        v_star, _, theta1, tau1 = self.economies.T[:4, :, None]
        unemployment = v_star + theta1 * self._last_surprises + tau1 * self._lags[:, 1]
        return np.dstack([self.choices, unemployment])

    def predictions(self) -> list[Prediction]:
        """For each month, a mixture with one normal distribution for each draw."""
        _, theta0, _, _, sigma1, sigma2 = self.economies.T
        loadings = np.array([[sigma2, 0 * sigma2], [theta0 * sigma2, sigma1]]).transpose(2, 0, 1)
        weights, covariances = np.full(len(self), 1 / len(self)), loadings @ loadings.mT
        return [Prediction(weights, x, covariances) for x in self.forecasts().swapaxes(0, 1)]

    def futures(
        self,
        month: int,
        draws: Integers,
        months: int,
        rng: np.random.Generator,
        bounds: tuple[float, float] = government.UNBOUNDED,
        theta0: float | None = None,
    ) -> Floats:
        """Paths of x, π and u from a month, as (draws, 3, months), with new shocks.

        Each government goes on learning. `theta0` replaces the true slope of every draw.
        """
        draws = draws % len(self)
        learners = np.hstack([self.beliefs[draws, month], self._drifts[draws]])
        economies, lags = self.economies[draws], np.tile(self._lags[month], (len(draws), 1))
        if theta0 is not None:
            economies[:, 1] = theta0
        lags = np.column_stack([lags, self._last_surprises[draws, month]])
        return government.simulate(learners, economies, lags, months, self.model.goals, rng, bounds)


def sacrifice_ratio(sums: Floats) -> Floats:
    """The unemployment that the government believes goes with one point less inflation for good.

    It is the slope of its Phillips curve (25) across steady states, −(α0 + α1 + α3)/(1 − α2 − α4).
    """
    return -sums[..., 0] / (1 - sums[..., 1])


def bands(paths: Floats) -> dict[str, Floats]:
    """The median and the ends of the 68% and 90% bands, over the first axis."""
    shares = {"q05": 0.05, "q16": 0.16, "median": 0.5, "q84": 0.84, "q95": 0.95}
    return dict(zip(shares, np.quantile(paths, list(shares.values()), axis=0), strict=True))
