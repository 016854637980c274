"""Observables with linear trends, under any scheme of expectations."""

from copy import copy

import numpy as np

from macrobeliefs.failures import UNDEFINED
from macrobeliefs.filters.history import History
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.onward import Onward
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.model.algebra.expressions import ZERO
from macrobeliefs.model.tape import play, record
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.solvers.law import Law


class TrendLikelihood(RegimeLikelihood):
    """Dynare's `observation_trends`: the data are the model's observables plus slope × t.

    The slopes depend on the parameters, so each point gives the scheme's own likelihood other
    data. Agents never see the trend. t counts the rows of the data file from 1, and with
    `prefilter` it is demeaned as the data are.
    """

    def __init__(self, inner: RegimeLikelihood) -> None:
        vars(self).update(vars(inner))
        self._inner, model, options = inner, inner.model, inner.model.options
        self._slopes = record(
            [model.trends.get(x, ZERO) for x in model.observables], list(model.values)
        )
        self._first = options.first_obs if options.applied else 1.0
        self._means, data = np.zeros(len(model.observables)), inner.sample.data
        if options.applied and options.prefilter:  # over this sample, which may be a shorter one
            self._first = (1 - len(data)) / 2
            self._means += np.nansum(data, axis=0) / np.isfinite(data).sum(axis=0).clip(1)

    def trend(self, values: Floats, rows: Integers) -> Floats:
        """(rows, observables), for rows of the sample or after it."""
        return self._means + np.outer(self._first + rows, play(self._slopes, values))

    def _in_sample(self, values: Floats) -> Floats:
        return self.trend(values, np.arange(len(self.sample.data)))

    def _without(self, trend: Floats) -> RegimeLikelihood:
        inner = copy(self._inner)
        inner.sample = self.sample._replace(data=self.sample.data - trend)
        return inner

    def detrended(self, point: Floats) -> RegimeLikelihood:
        """The scheme's own likelihood, of the data less their trends."""
        return self._without(self._in_sample(self.values_at(point)))

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        totals, codes = np.full(len(values), -np.inf), np.full(len(values), UNDEFINED)
        for n in range(len(values)):
            if np.isfinite(trend := self._in_sample(values[n])).all():
                (totals[n],), (codes[n],) = self._without(trend).evaluate_values(values[n : n + 1])
        return totals, codes

    def by_period(self, point: Floats) -> Floats:
        return self.detrended(point).by_period(point)

    def predict(self, point: Floats) -> Prediction:
        prediction = self.detrended(point).predict(point)
        ahead = self.trend(self.values_at(point), np.array([len(self.sample.data)]))
        return prediction._replace(means=prediction.means + ahead)

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        return self.detrended(point).simulate(point, rng) + self._in_sample(self.values_at(point))

    def laws(self, point: Floats) -> dict[str, Law]:
        return self.detrended(point).laws(point)

    def laws_in_force(self, point: Floats) -> Floats:
        return self.detrended(point).laws_in_force(point)

    def onward(self, point: Floats, paths: int) -> Onward:
        return self.detrended(point).onward(point, paths)

    def names(self, law: Law) -> list[str]:
        return self._inner.names(law)

    def history(self, point: Floats) -> History:
        """Of the data less their trends."""
        return self.detrended(point).history(point)

    def paths(self, point: Floats) -> dict[str, Floats]:
        paths, trends = self.detrended(point).paths(point), self._in_sample(self.values_at(point))
        for name, trend in zip(self.model.observables, trends.T, strict=True):
            paths[f"predicted.{name}"] = paths[f"predicted.{name}"] + trend
        return paths
