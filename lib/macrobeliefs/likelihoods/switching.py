"""The likelihood when regimes switch and agents know it. Adaptive forecasts are in the model."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import OK, SINGULAR, UNSTABLE
from macrobeliefs.filters.history import History
from macrobeliefs.filters.kim import new_bank, regime_filter
from macrobeliefs.filters.moments import stated_states, stationary_states
from macrobeliefs.filters.revealed import revealed_first
from macrobeliefs.filters.simulation import draw_regimes, simulate
from macrobeliefs.filters.system import (
    StateMoments,
    System,
    empty_system,
    enter_law,
    silence_unread_states,
)
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.regimes import RegimeLikelihood, counted
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import zero_stack, zeros
from macrobeliefs.solvers.doubling import generic_rule
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.regimes import (
    Regime,
    Switches,
    ergodic_probabilities,
    regime_structures,
    transition_matrix,
)
from macrobeliefs.solvers.switching import solve_switching


class Solution(NamedTuple):
    laws: Law  # stacked by regime, as are the system and the start
    system: System
    transitions: Floats
    start: StateMoments
    code: int


class SwitchingLikelihood(RegimeLikelihood):
    """The likelihood of A₀ᵢ x = cᵢ + A₁ᵢ x(-1) + Bᵢ E x(+1) + Dᵢ ε, where i is a Markov chain.

    The solution is that of minimum state variables (Maih 2015), and the filter is Kim's (1994).

    Args:
        model: The equations, with the priors of the estimated parameters.
        sample: The data, and how the filter starts.
        regimes: Each regime's own parameters, and its probabilities of moving to the others.
        premixed: Whether the filter averages over last period's regimes before it sees the data.
        explosive: Whether the system may fail to be mean-square stable. Its start must then be
            stated.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        regimes: tuple[Regime, ...],
        premixed: bool = False,
        explosive: bool = False,
    ) -> None:
        super().__init__(model, sample, regimes, premixed)
        self.explosive = explosive

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        return _evaluate(
            self.program, self.switches, values, self.sample, self.explosive, self.premixed
        )

    def solution(self, point: Floats) -> Solution:
        values, variance = self.values_at(point), self.sample.initial_variance
        solution = _solve(self.program, self.switches, values, variance, self.explosive)
        self.require(solution.code)
        return solution

    def history(self, point: Floats) -> History:
        _, system, transitions, start, _ = self.solution(point)
        data = self.sample.data
        trace = regime_filter(new_bank(system, transitions, start, self.premixed, 0), data, True)
        return History(data, trace, transitions, [system] * (len(data) + 1))

    def laws(self, point: Floats) -> dict[str, Law]:
        stack = self.solution(point).laws
        return {name: Law(*(part[i] for part in stack)) for i, name in enumerate(self.regimes)}

    def simulate_regimes(self, point: Floats, rng: np.random.Generator) -> tuple[Floats, Integers]:
        """Observables, and the regimes behind them."""
        _, system, transitions, start, _ = self.solution(point)
        shares = ergodic_probabilities(transitions)
        path = draw_regimes(transitions, shares, len(self.sample.data) + 1, rng)
        first = StateMoments(start.mean[path[0]], start.covariance[path[0]])
        return simulate(system, path[1:], first, rng), path[1:]

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        return self.simulate_regimes(point, rng)[0]


@kernel
def _solve(
    program: Program, switches: Switches, values: Floats, variance: float, explosive: bool
) -> Solution:
    """As the rational solver does, try a second guess if the first gives no stable solution."""
    h, b, f = len(switches.sources), len(program.lagged), len(program.leading)
    transitions, code = transition_matrix(switches, values)
    stack, built = regime_structures(program, switches, values)
    system = empty_system(h, len(program.observed), b, program.shocks)
    laws = Law(stack.constant, stack.lag, stack.impact)
    start, code = StateMoments(zero_stack(h, b, 1), zero_stack(h, b, b)), max(code, built)
    for attempt in range(2 if code == OK else 0):
        guess = generic_rule(f, b) if attempt else zeros(f, b)
        laws, code = solve_switching(stack, transitions, program.lagged, program.leading, guess)
        for i in range(h if code == OK else 0):
            law = Law(laws.intercept[i], laws.transition[i], laws.impact[i])
            enter_law(system, i, law, stack.error[i], program.observed, program.lagged)
        if code == OK:
            silence_unread_states(system)
        if code == OK and not explosive:
            start, stable = stationary_states(system, transitions)
            code = OK if stable else UNSTABLE
        if code == OK:
            break
    if code == OK and not np.isnan(variance):
        start = stated_states(system, transitions, variance)
    return Solution(laws, system, transitions, start, code)


@kernel
def _evaluate(
    program: Program,
    switches: Switches,
    values: Floats,
    sample: Sample,
    explosive: bool,
    premixed: bool,
) -> tuple[Floats, Integers]:
    totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        _, system, transitions, start, codes[n] = _solve(
            program, switches, values[n], sample.initial_variance, explosive
        )
        if codes[n] == OK:
            system, start, revealed = revealed_first(system, start, sample.data)
            bank = new_bank(system, transitions, start, premixed, revealed)
            trace = regime_filter(bank, sample.data, False)
            totals[n] = counted(trace.densities, sample.presample)
            codes[n] = OK if totals[n] > -np.inf else SINGULAR
    return totals, codes
