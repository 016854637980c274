"""The likelihood under a scheme whose law of motion is linear, with constant coefficients.

Such a scheme supplies a solver: a kernel from a structure in deviations from the steady state to a
law of motion. It may append rows and columns to the law, for states of its own that rest at zero.
Shocks enter a solution linearly, so regimes of volatility need only one: the structure has every
regime's D side by side.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.failures import NO_STEADY_STATE, NONSTATIONARY, OK, SINGULAR, UNSTABLE
from macrobeliefs.filters.history import History
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.kim import new_bank, regime_filter
from macrobeliefs.filters.moments import stated_states, stationary_states
from macrobeliefs.filters.simulation import draw_regimes, simulate
from macrobeliefs.filters.system import (
    StateMoments,
    System,
    empty_system,
    enter_law,
    initial_state,
    silence_unread_states,
)
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.prediction import normal_prediction
from macrobeliefs.likelihoods.rational import constant_likelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood, counted
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.model.tape import Tape
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block, norm, scale, zero_stack, zeros
from macrobeliefs.numerics.spectrum import is_stable
from macrobeliefs.solvers.deviations import Rest, in_deviations, resting_levels
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import STABLE_BELOW
from macrobeliefs.solvers.regimes import (
    Regime,
    Switches,
    ergodic_probabilities,
    transition_matrix,
)


class Setup(NamedTuple):
    """What a solver knows of the model, whatever the parameters."""

    program: Program
    switches: Switches
    levels: Tape  # the steady state that the file gives
    affected: Floats  # (n, f): one for each entry of B to which the scheme applies, else zero
    premixed: bool
    explosive: bool


class Solver(NamedTuple):
    """A scheme's kernels. `evaluate` only loops over `solve` and `log_likelihood`.

    Numba cannot keep a kernel on disk that takes another as an argument, so each has its own loop.
    """

    solve: Callable[[Setup, Any, Floats, Structure], tuple[Law, int]]
    evaluate: Callable[[Setup, Any, Floats, Sample], tuple[Floats, Integers]]
    plan: Any  # the second argument of both
    states: Sequence[str] = ()  # names for the first of the states that it appends


class LinearLikelihood(RegimeLikelihood):
    """
    Args:
        model: The first-order equations, with the priors of the estimated parameters.
        sample: The data, and how the filter starts.
        affected: As in `Setup`.
        solver: The scheme.
        regimes: They may differ only in the variances of shocks and measurement errors.
        premixed: Whether the filter averages over last period's regimes before it sees the data.
        explosive: Whether beliefs may give the law a root above one. Its start must then be stated.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        affected: Floats,
        solver: Solver,
        regimes: tuple[Regime, ...],
        premixed: bool = False,
        explosive: bool = False,
    ) -> None:
        super().__init__(model, sample, regimes, premixed)
        levels = resting_levels(self.model, self.model.variables)
        self.setup = Setup(self.program, self.switches, levels, affected, premixed, explosive)
        self.solver = solver

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        return self.solver.evaluate(self.setup, self.solver.plan, values, self.sample)

    def solved(self, values: Floats) -> tuple[Law, System, int]:
        """The law, with all regimes' impacts side by side, and its state space."""
        structure, rest, code = deviations(self.setup, values)
        law, solved = self.solver.solve(self.setup, self.solver.plan, values, structure)
        system, placed = state_space(self.program, law, rest)
        return law, system, code or solved or placed

    def state_space(self, point: Floats) -> tuple[System, Floats, StateMoments]:
        """The system, the chain's transition matrix, and each regime's first state."""
        (_, system, code), transitions = self.solved(self.values_at(point)), self.transitions(point)
        self.require(code)
        start, code = _start(system, transitions, self.sample, self.setup.explosive)
        self.require(code)
        return system, transitions, start

    def laws(self, point: Floats) -> dict[str, Law]:
        law, _, code = self.solved(self.values_at(point))
        self.require(code)
        if not self.setup.explosive and explodes(law.transition[self.states(law)]):
            self.require(UNSTABLE)
        impacts = np.hsplit(law.impact, len(self.regimes))
        return {x: law._replace(impact=R) for x, R in zip(self.regimes, impacts, strict=True)}

    def names(self, law: Law) -> list[str]:
        own = [*self.model.variables, *self.solver.states]
        return own + super().names(law)[len(own) :]

    def history(self, point: Floats) -> History:
        (system, transitions, start), data = self.state_space(point), self.sample.data
        trace = regime_filter(new_bank(system, transitions, start, self.premixed, 0), data, True)
        return History(data, trace, transitions, [system] * (len(data) + 1))

    def by_period(self, point: Floats) -> Floats:
        if self.regimes[1:]:
            return super().by_period(point)
        return self._filtered(point)[2][self.sample.presample :]

    def predict(self, point: Floats) -> Prediction:
        if self.regimes[1:]:
            return super().predict(point)
        system, state, _ = self._filtered(point)
        return normal_prediction(system, 0, state, len(self.model.observables))

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        system, transitions, start = self.state_space(point)
        shares = ergodic_probabilities(transitions)
        path = draw_regimes(transitions, shares, len(self.sample.data) + 1, rng)
        first = StateMoments(start.mean[path[0]], start.covariance[path[0]])
        return simulate(system, path[1:], first, rng)

    def _filtered(self, point: Floats) -> tuple[System, StateMoments, Floats]:
        (system, _, start), data = self.state_space(point), self.sample.data
        state = StateMoments(start.mean[0], start.covariance[0])
        return system, state, kalman_filter(system, np.zeros(len(data), np.int64), data, state)


@kernel
def deviations(setup: Setup, values: Floats) -> tuple[Structure, Rest, int]:
    return in_deviations(setup.program, setup.switches, setup.levels, values)


@kernel
def state_space(program: Program, law: Law, rest: Rest) -> tuple[System, int]:
    """Give a law in deviations its intercept, and enter it for each regime.

    The intercept is huge if the scheme shrinks the forecast of a variable that drifts.
    """
    (rows, b), h, k = law.transition.shape, len(rest.errors), program.shocks
    n, lagged = program.size, len(program.lagged)
    states = np.empty(b, dtype=np.int64)
    for j in range(b):
        states[j] = program.lagged[j] if j < lagged else n + j - lagged
    for i in range(rows):
        law.intercept[i, 0] = rest.now[i, 0] if i < n else 0.0
        for j in range(lagged):
            law.intercept[i, 0] -= law.transition[i, j] * rest.before[states[j], 0]
    system = empty_system(h, len(program.observed), b, k)
    for i in range(h):
        own = Law(law.intercept, law.transition, block(law.impact, 0, rows, i * k, (i + 1) * k))
        enter_law(system, i, own, rest.errors[i], program.observed, states)
    return system, OK if norm(law.intercept) < rest.limit else NO_STEADY_STATE


@kernel
def explodes(transition: Floats) -> bool:
    """Destroys its argument."""
    scale(transition, transition, 1 / STABLE_BELOW)
    return not is_stable(transition, zeros(len(transition), len(transition)))


@kernel
def _start(
    system: System, transitions: Floats, sample: Sample, explosive: bool
) -> tuple[StateMoments, int]:
    """Stacked by regime. Unread states of `system` are silenced."""
    (h, rows, b), variance = system.transition.shape, sample.initial_variance
    silence_unread_states(system)
    if not np.isnan(variance):
        start, exists = stated_states(system, transitions, variance), True
    elif h > 1:
        start, exists = stationary_states(system, transitions)
    else:
        one, exists = initial_state(system, 0, variance)
        start = StateMoments(one.mean.reshape(1, b, 1), one.covariance.reshape(1, b, b))
    is_accepted = explosive or (exists and np.isnan(variance))
    if not is_accepted and explodes(block(system.transition[0], rows - b, rows, 0, b)):
        return StateMoments(zero_stack(h, b, 1), zero_stack(h, b, b)), UNSTABLE
    return start, OK if exists else NONSTATIONARY


@kernel
def log_likelihood(
    setup: Setup, values: Floats, law: Law, rest: Rest, sample: Sample, code: int
) -> tuple[float, int]:
    """Of a solver's law, unless `code` says that there is none."""
    if code != OK:
        return -np.inf, code
    system, placed = state_space(setup.program, law, rest)
    transitions, code = transition_matrix(setup.switches, values)
    if code != OK or placed != OK:
        return -np.inf, max(code, placed)
    start, code = _start(system, transitions, sample, setup.explosive)
    if code != OK:
        return -np.inf, code
    if len(transitions) == 1:
        first = StateMoments(start.mean[0], start.covariance[0])
        total = constant_likelihood(system, sample, first)
    else:
        bank = new_bank(system, transitions, start, setup.premixed, 0)
        total = counted(regime_filter(bank, sample.data, False).densities, sample.presample)
    return total, OK if total > -np.inf else SINGULAR
