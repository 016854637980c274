"""The likelihood when agents revise their beliefs, with or without regimes that they do not see."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.failures import SINGULAR
from macrobeliefs.filters.history import History
from macrobeliefs.filters.simulation import draw_regimes
from macrobeliefs.filters.system import System
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.onward import Onward
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.schemes.shared.learners.course import (
    ADVANCE,
    EVALUATE,
    FILTER,
    SIMULATE,
    Log,
    Mind,
    Task,
)
from macrobeliefs.schemes.shared.learners.economy import Setup, laws_under
from macrobeliefs.schemes.shared.learners.layout import Prepared, check_surveys
from macrobeliefs.schemes.shared.learners.projection import PROJECTIONS, Projection
from macrobeliefs.solvers.deviations import resting_levels
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.regimes import Regime, ergodic_probabilities, regime_structures

_NO_MINDS = Mind(*[np.zeros((0, 0, 0))] * 4)
_TASK = Task(
    EVALUATE, Sample(np.zeros((0, 0))), np.zeros(0, np.int64), np.zeros(0), 0, _NO_MINDS, 0
)


class Learner(NamedTuple):
    """A scheme's kernels. `evaluate` only loops over `run` and `course.log_likelihood`."""

    run: Callable[[Setup, Any, Floats, Task], tuple[Log, int]]
    evaluate: Callable[[Setup, Any, Floats, Task], tuple[Floats, Integers]]
    series: Mapping[str, tuple[int, int]]  # the entries of the coefficients that `paths` shows
    projection: Projection = False


class Trigger(NamedTuple):
    """The second regime holds with probability 1 / (1 + exp(steepness (shadow - bound))).

    The shadow is the value that an observable would take in the first regime.
    """

    observable: int
    bound: float
    steepness: float


class Simulated(NamedTuple):
    observables: Floats  # (periods, p)
    regimes: Integers  # (periods,)
    coefficients: Floats  # (periods, m, K), after each period's update
    refused: Floats  # (periods,), the share of each update that was not taken


class LearnerLikelihood(RegimeLikelihood):
    """The likelihood of A₀ x = c + A₁ x(-1) + B Fₜ + D ε, where the rule behind Fₜ is revised.

    Beliefs are updated from the filtered state, so each period is linear given the earlier data.
    See Özden and Wouters (2019), Restricted Perceptions and Regime Switches.

    Args:
        prepared: The equations with the priors of their parameters, and the agents' forecasts.
        sample: The data, and how the filter starts.
        learner: The scheme.
        plan: The second argument of its kernels.
        regimes: Each regime's own parameters, and its probabilities of moving to the others.
        premixed: Whether the filter averages over last period's regimes before it sees the data.
    """

    def __init__(
        self,
        prepared: Prepared,
        sample: Sample,
        learner: Learner,
        plan: Any,
        regimes: tuple[Regime, ...],
        premixed: bool,
    ) -> None:
        super().__init__(prepared.model, sample, regimes, premixed)
        check_surveys(self.model, prepared.layout, self.switches)
        levels = resting_levels(self.model, self.model.variables)
        options = premixed, PROJECTIONS[learner.projection]
        self.setup = Setup(self.program, self.switches, levels, prepared.layout, *options)
        self.learner, self.plan = learner, plan

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        task = _TASK._replace(sample=self.sample)
        return self.learner.evaluate(self.setup, self.plan, values, task)

    def carry_out(self, point: Floats, **task: Any) -> Log:
        values = self.values_at(point)
        log, code = self.learner.run(self.setup, self.plan, values, _TASK._replace(**task))
        self.require(code)
        return log

    def trace(self, point: Floats) -> Log:
        log = self.carry_out(point, kind=FILTER, sample=self.sample)
        self.require(SINGULAR * (not np.isfinite(log.filtered.densities).all()))
        return log

    def laws_under(
        self, point: Floats, known: Floats, weights: Floats, shown: Integers | None = None
    ) -> Floats:
        """(sets of weights, regimes, variables, 1 + b + k), for all variables or those `shown`."""
        shown = np.arange(self.program.size) if shown is None else shown
        laws, code = laws_under(self.setup, self.values_at(point), known, weights, shown)
        self.require(code)
        return laws

    def by_regime(self, laws: Floats) -> dict[str, Law]:
        parts = (np.split(law, [1, 1 + len(self.program.lagged)], axis=1) for law in laws)
        return {x: Law(*map(np.array, law)) for x, law in zip(self.regimes, parts, strict=True)}

    def laws(self, point: Floats) -> dict[str, Law]:
        """At the beliefs with which the sample ends."""
        log = self.trace(point)
        return self.by_regime(self.laws_under(point, log.known, log.minds.weights[-1:])[0])

    def laws_in_force(self, point: Floats) -> Floats:
        log = self.trace(point)
        return self.laws_under(point, log.known, log.minds.weights[:-1])

    def onward(self, point: Floats, paths: int) -> Onward:
        log = self.trace(point)
        minds = Mind(*(np.repeat(stack[-1:], paths, axis=0) for stack in log.minds))
        return _Onward(self, point, log.known, minds, len(self.sample.data))

    def _errors(self, point: Floats) -> Floats:
        return regime_structures(self.program, self.switches, self.values_at(point))[0].error

    def history(self, point: Floats) -> History:
        log, (observed, lagged) = self.trace(point), (self.program.observed, self.program.lagged)
        laws = self.laws_under(point, log.known, log.minds.weights, np.append(observed, lagged))
        laws = np.pad(laws, ((0, 0), (0, 0), (0, 0), (0, len(observed))))
        laws[:, :, : len(observed), laws.shape[3] - len(observed) :] = self._errors(point)
        parts = map(np.ascontiguousarray, np.split(laws, [1, 1 + len(lagged)], axis=3))
        systems = [System(*matrices) for matrices in zip(*parts, strict=True)]
        return History(self.sample.data, log.filtered, self.transitions(point), systems)

    def paths(self, point: Floats) -> dict[str, Floats]:
        log = self.trace(point)
        series = {x: log.coefficients[1:, i, j] for x, (i, j) in self.learner.series.items()}
        if any(name.startswith("belief.") for name in series):
            series["projection"] = log.refused
        return super().paths(point) | series

    def simulate_beliefs(
        self, point: Floats, rng: np.random.Generator, trigger: Trigger | None = None
    ) -> Simulated:
        """An economy whose agents see the true state, for as many periods as the sample has.

        It starts at the steady state of the first beliefs.
        """
        (periods, p), transitions = self.sample.data.shape, self.transitions(point)
        shocks = rng.standard_normal((periods, self.program.shocks))
        regimes = draw_regimes(transitions, ergodic_probabilities(transitions), periods, rng)
        bounds: Floats = np.full(periods, np.nan)
        if trigger:
            bounds[:] = trigger.bound + rng.logistic(size=periods) / trigger.steepness
        task = {"regimes": regimes, "bounds": bounds, "bounded": trigger[0] if trigger else 0}
        log = self.carry_out(point, kind=SIMULATE, sample=Sample(shocks, 0, 0.0), **task)
        errors = (self._errors(point)[regimes] @ rng.standard_normal((periods, p, 1)))[..., 0]
        observables = log.filtered.predicted + errors
        return Simulated(observables, regimes, log.coefficients[1:], log.refused)

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        return self.simulate_beliefs(point, rng).observables


@dataclass
class _Onward:
    likelihood: LearnerLikelihood
    point: Floats
    known: Floats
    minds: Mind  # by path
    period: int

    def laws(self) -> Floats:
        return self.likelihood.laws_under(self.point, self.known, self.minds.weights)

    def advance(self, before: Floats, states: Floats) -> None:
        moves = Sample(np.array(np.hstack([before, states]), np.float64, order="C"), 0, 0.0)
        task = {"kind": ADVANCE, "sample": moves, "minds": self.minds, "period": self.period}
        log = self.likelihood.carry_out(self.point, **task)
        self.minds, self.period = Mind(*(stack[1:] for stack in log.minds)), self.period + 1
