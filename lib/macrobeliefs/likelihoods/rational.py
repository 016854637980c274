"""The likelihood under rational expectations."""

import numpy as np

from macrobeliefs.failures import NONSTATIONARY, OK, SINGULAR
from macrobeliefs.filters.history import History
from macrobeliefs.filters.inversion import inverted_likelihood
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.kim import new_bank, regime_filter
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.smoother import kalman_smoother
from macrobeliefs.filters.system import (
    StateMoments,
    System,
    empty_system,
    enter_law,
    initial_state,
    new_state_moments,
    silence_unread_states,
)
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.prediction import normal_prediction
from macrobeliefs.likelihoods.regimes import RegimeLikelihood, counted
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, build_structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import solve_rational
from macrobeliefs.solvers.regimes import Regime


class RationalLikelihood(RegimeLikelihood):
    """The likelihood of the unique stable solution of A₀ x = c + A₁ x(-1) + B E x(+1) + D ε.

    Parameters without such a solution have none. See An and Schorfheide (2007), Bayesian analysis
    of DSGE models.

    Args:
        model: The equations, with the priors of the estimated parameters.
        sample: The data, and how the filter starts.
        name: What results call its one regime.
    """

    def __init__(self, model: Model, sample: Sample, name: str = "rational") -> None:
        super().__init__(model, sample, (Regime(name),), premixed=False)

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        return _evaluate(self.program, values, self.sample)

    def state_space(self, point: Floats) -> tuple[System, StateMoments]:
        """The system, and the state before the first period."""
        system, start, code = _state_space(self.program, self.values_at(point), self.sample)
        self.require(code)
        return system, start

    def by_period(self, point: Floats) -> Floats:
        return self._filter(point)[2][self.sample.presample :]

    def predict(self, point: Floats) -> Prediction:
        system, state, _ = self._filter(point)
        return normal_prediction(system, 0, state, len(self.model.observables))

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        system, start = self.state_space(point)
        return simulate(system, np.zeros(len(self.sample.data), np.int64), start, rng)

    def laws(self, point: Floats) -> dict[str, Law]:
        structure, code = build_structure(self.program, self.values_at(point))
        self.require(code)
        law, code = solve_rational(structure, self.program.lagged, self.program.leading)
        self.require(code)
        return {self.regimes[0]: law}

    def history(self, point: Floats) -> History:
        (system, start), data, staying = self.state_space(point), self.sample.data, np.ones((1, 1))
        bank = new_bank(
            system, staying, StateMoments(start.mean[None], start.covariance[None]), False, 0
        )
        return History(data, regime_filter(bank, data, True), staying, [system] * (len(data) + 1))

    def paths(self, point: Floats) -> dict[str, Floats]:
        (system, start), data = self.state_space(point), self.sample.data
        noise = kalman_smoother(system, np.zeros(len(data), np.int64), data, start).noise
        shocks = {f"shock.{name}": noise[:, i, 0] for i, name in enumerate(self.model.shocks)}
        return {**super().paths(point), **shocks}

    def _filter(self, point: Floats) -> tuple[System, StateMoments, Floats]:
        system, state = self.state_space(point)
        data = self.sample.data
        return system, state, kalman_filter(system, np.zeros(len(data), np.int64), data, state)


@kernel
def _state_space(
    program: Program, values: Floats, sample: Sample
) -> tuple[System, StateMoments, int]:
    system = empty_system(1, len(program.observed), len(program.lagged), program.shocks)
    structure, code = build_structure(program, values)
    if code == OK:
        law, code = solve_rational(structure, program.lagged, program.leading)
        enter_law(system, 0, law, structure.error, program.observed, program.lagged)
    if code != OK:
        return system, new_state_moments(len(program.lagged)), code
    silence_unread_states(system)
    start, exists = initial_state(system, 0, sample.initial_variance)
    return system, start, OK if exists else NONSTATIONARY


@kernel
def constant_likelihood(system: System, sample: Sample, start: StateMoments) -> float:
    """The log likelihood of the counted periods, by the fastest exact method. Spends `start`."""
    data, skipped = sample.data, sample.presample
    total = inverted_likelihood(system, data, start)
    if skipped and not np.isnan(total):
        total -= inverted_likelihood(system, data[:skipped], start)
    if np.isnan(total):
        densities = kalman_filter(system, np.zeros(len(data), np.int64), data, start)
        total = counted(densities, skipped)
    return total


@kernel
def _evaluate(program: Program, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        system, start, codes[n] = _state_space(program, values[n], sample)
        if codes[n] == OK:
            totals[n] = constant_likelihood(system, sample, start)
            codes[n] = OK if totals[n] > -np.inf else SINGULAR
    return totals, codes
