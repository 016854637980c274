"""The likelihood along a timeline of structural changes."""

from copy import copy
from typing import Self

import numpy as np

from macrobeliefs.failures import INDETERMINATE, NONSTATIONARY, OK, SINGULAR
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.system import (
    StateMoments,
    System,
    empty_system,
    enter_law,
    initial_state,
    new_state_moments,
    silence_unread_states,
)
from macrobeliefs.likelihoods.base import ModelLikelihood, Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.prediction import normal_prediction
from macrobeliefs.likelihoods.regimes import counted
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.solvers.dated import (
    LASTS,
    Recursion,
    Timeline,
    determinacy_margin,
    solve_steps,
)
from macrobeliefs.solvers.law import Law


class TimelineLikelihood(ModelLikelihood):
    """The likelihood of x = Cₜ + Qₜ x(-1) + Gₜ ε, whose matrices follow from dated changes.

    The filter starts from the initial structure, as if that had always held. See Kulish and Pagan
    (2017), Estimation and solution of models with expectations and structural changes.

    Args:
        model: The equations, with the priors of the estimated parameters.
        sample: The data, and how the filter starts.
        timeline: Which structure holds when, and what agents expect from when.
    """

    def __init__(self, model: Model, sample: Sample, timeline: Timeline) -> None:
        super().__init__(model, sample)
        self.timeline, self.barrier = timeline, 0.0
        # One period more than the data have, for the forecast.
        self.recursion = timeline.recursion(list(self.model.values), len(self.sample.data) + 1)

    def with_data(self, data: Floats) -> Self:
        """The likelihood of another sample of the same length, with the same gaps."""
        other = copy(self)
        other.sample = self.sample._replace(data=np.where(np.isnan(self.sample.data), np.nan, data))
        return other

    def with_barrier(self, weight: float) -> Self:
        """A copy whose `evaluate` adds `weight` times the log of each margin of determinacy."""
        other = copy(self)
        other.barrier = weight
        return other

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        return _evaluate(self.program, self.recursion, values, self.sample, self.barrier)

    def state_space(self, point: Floats) -> tuple[System, StateMoments]:
        """The system, with a set of matrices for each step, and the state before the sample."""
        values = self.values_at(point)
        system, start, _, code = _state_space(
            self.program, self.recursion, values, self.sample, 0.0
        )
        self.require(code)
        return system, start

    def by_period(self, point: Floats) -> Floats:
        return self._filter(point)[2][self.sample.presample :]

    def predict(self, point: Floats) -> Prediction:
        system, state, _ = self._filter(point)
        place = self.recursion.schedule[-1]
        return normal_prediction(system, place, state, len(self.model.observables))

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        system, start = self.state_space(point)
        return simulate(system, self.recursion.schedule[:-1], start, rng)

    def laws(self, point: Floats) -> dict[str, Law]:
        """The law of each structure that lasts, once agents expect it to."""
        return dict(zip(self.timeline.lasting(), self._steps(point), strict=False))

    def dated_laws(self, point: Floats) -> list[Law]:
        """The law that the economy follows in each period."""
        laws = self._steps(point)
        return [laws[place] for place in self.recursion.schedule[:-1]]

    def path_without_shocks(self, point: Floats) -> Floats:
        """All variables (periods, n), from the initial steady state."""
        first, lagged = self._steps(point)[0], self.program.lagged
        gap = np.eye(len(lagged)) - first.transition[lagged]
        state, path = np.linalg.lstsq(gap, first.intercept[lagged])[0], []
        for law in self.dated_laws(point):
            path.append(law.intercept + law.transition @ state)
            state = path[-1][lagged]
        return np.array(path)[:, :, 0]

    def _steps(self, point: Floats) -> list[Law]:
        laws, _, code = solve_steps(self.program, self.recursion, self.values_at(point))
        self.require(code)
        return laws

    def _filter(self, point: Floats) -> tuple[System, StateMoments, Floats]:
        system, state = self.state_space(point)
        densities = kalman_filter(system, self.recursion.schedule, self.sample.data, state)
        return system, state, densities


@kernel
def _state_space(
    program: Program, recursion: Recursion, values: Floats, sample: Sample, barrier: float
) -> tuple[System, StateMoments, float, int]:
    """The system, the state before the first period, the barrier's penalty and a reason code."""
    steps, observed, lagged = recursion.steps, program.observed, program.lagged
    system = empty_system(len(steps), len(observed), len(lagged), program.shocks)
    laws, structures, code = solve_steps(program, recursion, values)
    if code != OK:
        return system, new_state_moments(len(lagged)), 0.0, code
    penalty = 0.0
    for place in range(len(steps)):
        law, structure = laws[place], structures[steps[place, 0]]
        enter_law(system, place, law, structure.error, observed, lagged)
        if barrier > 0 and steps[place, 1] == LASTS:
            penalty += barrier * np.log(determinacy_margin(structure, law, lagged, program.leading))
    silence_unread_states(system)
    start, exists = initial_state(system, 0, sample.initial_variance)
    code = NONSTATIONARY if not exists else OK if penalty > -np.inf else INDETERMINATE
    return system, start, penalty, code


@kernel
def _evaluate(
    program: Program, recursion: Recursion, values: Floats, sample: Sample, barrier: float
) -> tuple[Floats, Integers]:
    totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        system, start, penalty, codes[n] = _state_space(
            program, recursion, values[n], sample, barrier
        )
        if codes[n] == OK:
            densities = kalman_filter(system, recursion.schedule, sample.data, start)
            totals[n] = penalty + counted(densities, sample.presample)
            codes[n] = OK if totals[n] > -np.inf else SINGULAR
    return totals, codes
