"""Smoothed values, decompositions, variance shares and forecasts as labelled tables."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.bands import STATISTICS, normal_bands, sample_bands
from macrobeliefs.analysis.shocks.conditions import read_conditions
from macrobeliefs.analysis.shocks.decomposition import CONSTANT, Groups, decompose, grouping
from macrobeliefs.analysis.shocks.motion import Motion
from macrobeliefs.analysis.shocks.projection import Projection
from macrobeliefs.analysis.shocks.smoothing import smooth
from macrobeliefs.analysis.shocks.variances import variance_shares
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.trends import TrendLikelihood
from macrobeliefs.numerics.compiled import Floats

log = logging.getLogger(__name__)

_PAIRS = 2000  # of simulated paths in a forecast, over all draws
LONGEST = 1000  # forecast, in periods


@dataclass(frozen=True)
class ShockAnalysis:
    """At one parameter vector, or with a level `statistic` in the columns over several.

    Attributes:
        points: A vector, or a row for each draw.
        periods: Those of the likelihood's data.
        means: By observable, what `prefilter` took from the data. It is added back.
        variables: Those to report. By default, all that are declared, and the shocks.
    """

    likelihood: ModelLikelihood
    points: Floats
    periods: pd.PeriodIndex
    means: Mapping[str, float] = field(default_factory=dict)
    variables: Sequence[str] | None = None

    @property
    def data(self) -> pd.DataFrame:
        names = list(self.likelihood.model.observables)
        means = [self.means.get(name, 0.0) for name in names]
        return pd.DataFrame(self.likelihood.sample.data + means, self.periods, names)

    def smooth(self) -> pd.DataFrame:
        names, places = self._chosen(with_shocks=True)

        def at(point: Floats) -> Floats:
            found = smooth(Motion.of(self.likelihood, point))
            values = np.hstack([found.variables, found.mean_shocks])[:, places]
            return values + self._trends(point, names, 0, len(self.periods))

        return _frame(self._over_points(at), self.periods, self._levels(names))

    def decompose(self, groups: Groups | None = None) -> pd.DataFrame:
        model, (names, places) = self.likelihood.model, self._chosen(with_shocks=False)
        weights = grouping(model.shocks, model.shock_groups if groups is None else groups)
        sums, labels = np.array(list(weights.values())).T, list(weights)

        def at(point: Floats) -> Floats:
            motion = Motion.of(self.likelihood, point)
            shocks, others = decompose(motion, smooth(motion))
            others = {name: part[:, places] for name, part in others.items()}
            others[CONSTANT] += self._trends(point, names, 0, len(self.periods))
            labels[len(weights) :] = [name + "_" * (name in weights) for name in others]
            return np.dstack([shocks[:, places] @ sums, *others.values()])

        values = self._over_points(at)
        return _frame(values, self.periods, {**self._levels(names), "part": labels})

    def variance_shares(self, horizon: int | None = None) -> pd.DataFrame:
        if horizon is not None:
            check_count(horizon, "horizon", 100 * LONGEST)
        (names, places), lacking = self._chosen(with_shocks=False), []

        def at(point: Floats) -> Floats:
            shares = variance_shares(self.likelihood, point, horizon)[places]
            lacking.append(np.isnan(shares).any(axis=1))
            return shares

        with np.errstate(over="ignore", invalid="ignore"):
            values = self._over_points(at)
        if listed := ", ".join(np.array(names)[np.any(lacking, axis=0)]):
            count, draws = np.any(lacking, axis=1).sum(), len(lacking)
            where = f" in {count} of {draws} draws, which are left out" if draws > 1 else ""
            log.warning("there is no finite, positive variance to divide for %s%s", listed, where)
        levels = {"statistic": STATISTICS} if self.points.ndim > 1 else {}
        index, shocks = pd.Index(names, name="variable"), self.likelihood.model.shocks
        return _frame(values, index, {**levels, "shock": shocks})

    def forecast(self, periods: int, conditions: Any, rng: np.random.Generator) -> pd.DataFrame:
        """Exact for a linear economy at one point, and otherwise from simulated paths."""
        check_count(periods, "periods", LONGEST)
        model, past = self.likelihood.model, len(self.periods)
        ahead = pd.period_range(self.periods[-1] + 1, periods=periods, name="period")
        fixed = read_conditions(conditions, model, ahead)
        if conditions is None and fixed.names:
            log.warning("%s: the forecast follows its 'conditional_forecast_paths'.", model.file)
        (names, places), points = self._chosen(with_shocks=True), np.atleast_2d(self.points)
        pairs, exploded = -(-_PAIRS // len(points)), []

        def projection(point: Floats) -> Projection:
            values = fixed.values - self._trends(point, fixed.names, past, len(fixed.values))
            return Projection(Motion.of(self.likelihood, point), len(fixed.periods), fixed, values)

        def paths() -> Iterator[Floats]:
            for point in points:
                trends = self._trends(point, names, past, periods)
                for path in projection(point).paths(pairs, rng):
                    exploded.append(not np.isfinite(path).all())
                    yield path[:periods, places] + trends

        with np.errstate(over="ignore", invalid="ignore"):
            if len(points) == 1 and (only := projection(points[0])).is_linear:
                mean, deviation = (x[:periods, places] for x in only.moments())
                values = normal_bands(
                    mean + self._trends(points[0], names, past, periods), deviation
                )
            else:
                values = sample_bands(paths(), 2 * pairs * len(points))
        if any(exploded) or _is_led_by_outliers(values):
            log.warning("some simulated paths explode, so read the median and not the mean")
        return _frame(values, ahead, {"variable": names, "statistic": STATISTICS})

    def _chosen(self, with_shocks: bool) -> tuple[list[str], list[int]]:
        """Names, and their places among a law's rows followed by the shocks."""
        model = self.likelihood.model
        places = {name: i for i, name in enumerate(model.variables) if name.isidentifier()}
        if with_shocks:
            places |= {name: i - len(model.shocks) for i, name in enumerate(model.shocks)}
        given = [self.variables] if isinstance(self.variables, str) else self.variables
        for name in (names := list(dict.fromkeys(given or places))):
            if name not in places:
                hint = did_you_mean(name, places)
                raise InputError(f"'{name}' is not a variable of {model.file}.{hint}", "variables")
        return names, [places[name] for name in names]

    def _trends(self, point: Floats, names: Sequence[str], first: int, count: int) -> Floats:
        """(count, names): what the data have and the model's own variables lack."""
        likelihood = self.likelihood
        trends = np.tile([self.means.get(name, 0.0) for name in names], (count, 1))
        if isinstance(likelihood, TrendLikelihood):
            own = likelihood.trend(likelihood.values_at(point), first + np.arange(count))
            trends += own @ np.array(
                [[x == y for y in names] for x in likelihood.model.observables]
            )
        return trends

    def _over_points(self, at: Callable[[Floats], Floats]) -> Floats:
        if self.points.ndim == 1:
            return at(self.points)
        # Once it has freed a block this large, glibc keeps each draw's memory for the next draw.
        # Asking the system for it again and again would take a third of the time.
        np.empty(30 << 20, dtype=np.uint8)
        return sample_bands(map(at, self.points), len(self.points))

    def _levels(self, names: Sequence[str]) -> dict[str, Sequence[str]]:
        return {"variable": names} | ({"statistic": STATISTICS} if self.points.ndim > 1 else {})


def check_count(count: Any, name: str, most: int) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= int(count) <= most:
        raise InputError(f"must be a whole number from 1 to {most}, and is {count!r}.", name)


def _is_led_by_outliers(bands: Floats) -> bool:
    mean, median, low, _, _, high = bands
    return bool((abs(mean - median) > high - low + 1e-6 * (1 + abs(median))).any())


def _frame(values: Floats, index: pd.Index, levels: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """The axes of `values` are the rows and then the levels, but any statistics come first."""
    if "statistic" in levels:
        values = np.moveaxis(values, 0, 1 + list(levels).index("statistic"))
    # Codes that rise keep the declared order, and spare pandas' warnings on unsorted columns.
    codes = np.indices(values.shape[1:]).reshape(len(levels), -1)
    columns = pd.MultiIndex([list(x) for x in levels.values()], list(codes), names=list(levels))
    flat = columns if len(levels) > 1 else columns.get_level_values(0)
    return pd.DataFrame(values.reshape(len(index), -1) + 0.0, index, flat)


def long_form(frame: pd.DataFrame, kept: str) -> pd.DataFrame:
    """A plain table, in which only the level `kept` of the columns is left there."""
    moved = [name for name in frame.columns.names if name != kept]
    if not moved:
        return frame.rename_axis(columns=None).reset_index()
    codes, keys = frame.columns.droplevel(kept).factorize()
    parts = {x: frame.loc[:, codes == i].droplevel(moved, axis=1) for i, x in enumerate(keys)}
    return pd.concat(parts, names=moved).rename_axis(columns=None).reset_index()
