"""A variant's likelihoods: with its changes at each candidate date, and with no change at all."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.dating import Calendar, candidates, dated
from macrobeliefs.estimation.timelines.spec import TimelineSpec
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.solvers.dated import INITIAL, Timeline


@dataclass(frozen=True)
class Hypotheses:
    changes: list[TimelineLikelihood]  # one for each date, or one in all
    dates: list[str]  # the candidates; none if all dates are known
    no_change: TimelineLikelihood

    @staticmethod
    def of(estimation: Estimation, data: pd.DataFrame | None = None) -> "Hypotheses":
        given, spec = estimation.likelihood(data), estimation.variant.timeline
        assert spec
        model, sample, calendar = given.model, given.sample, Calendar.of(estimation.variant)
        window = candidates(spec, calendar)
        timelines = [dated(spec, calendar, date) for date in window] or [dated(spec, calendar)]
        constant = model.calibrated({name: model.values[name] for name, *_ in spec.added()})
        return Hypotheses(
            [TimelineLikelihood(model, sample, timeline) for timeline in timelines],
            [calendar.label(date) for date in window],
            TimelineLikelihood(constant, sample, Timeline({INITIAL: spec.sources()[INITIAL]})),
        )

    def with_data(self, data: Floats) -> Self:
        changes = [likelihood.with_data(data) for likelihood in self.changes]
        return replace(self, changes=changes, no_change=self.no_change.with_data(data))


def blank_sample(model: Model, periods: int) -> pd.DataFrame:
    """Zeros in place of the data of an artificial sample, with its periods numbered from 1."""
    index = pd.RangeIndex(1, periods + 1, name="period")
    return pd.DataFrame(0.0, index, list(model.observables))


def origins(model: Model, spec: TimelineSpec) -> Integers:
    """For each estimated parameter, the one that it equals among those estimated without change.

    Refuses a timeline in which no values of the estimated parameters undo the changes.
    """
    sources = spec.sources()
    ties = sources[INITIAL]
    undone = {added: ties.get(name, name) for added, _, name, _ in spec.added()}
    kept = [name for name in model.priors if name not in undone]
    for changes in sources.values():
        for name, source in changes.items():
            original = ties.get(name, name)
            is_free = source in model.priors and original in kept
            if source != original and not (is_free and undone.get(source) == original):
                raise InputError(
                    f"the test of no change needs '{name}' to be estimated both before and after "
                    "it changes."
                )
    if len(kept) == len(model.priors):
        raise InputError("the timeline has no estimated change to test.")
    return np.array([kept.index(undone.get(name, name)) for name in model.priors])
