"""The likelihood when agents learn, with or without regimes that they do not see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.failures import OK, REASONS, SINGULAR, UNDEFINED, UNSOLVED, UNSTABLE
from macrobeliefs.filters.history import History
from macrobeliefs.filters.kim import new_bank
from macrobeliefs.filters.moments import stated_states, stationary_states
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.regimes import RegimeLikelihood, counted
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, build_structure, value_vector
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.schemes.learning.agents import NO_PROJECTION, SHARP, SMOOTH, new_agents
from macrobeliefs.schemes.learning.economy import Economy, actual_law, new_economy
from macrobeliefs.schemes.learning.filter import LearningTrace, learning_filter, system_of
from macrobeliefs.schemes.learning.least_squares import Beliefs
from macrobeliefs.schemes.learning.onward import Learners, laws_under
from macrobeliefs.schemes.learning.projection import best_rule
from macrobeliefs.schemes.learning.rules import Perceived, Rule, RuleDesign, perceive
from macrobeliefs.schemes.learning.simulation import Simulated, Trigger, simulate_learning
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import solve_rational
from macrobeliefs.solvers.regimes import (
    Regime,
    Switches,
    ergodic_probabilities,
    regime_structures,
    transition_matrix,
)

_PROJECTIONS = {False: NO_PROJECTION, True: SHARP, "smooth": SMOOTH}


@dataclass(frozen=True)
class Learning:
    """How agents learn. Gains are the names of a model's values.

    `projection` says what becomes of an update that would make the economy explosive: True refuses
    it, "smooth" takes a share of it that falls smoothly from one to zero, and False takes it.
    `ridge` is added to the diagonal of the regressors' moments.
    """

    design: RuleDesign
    gain: str
    later_gains: Mapping[int, str] = field(default_factory=dict)  # from these rows of the data on
    decreasing: bool = False
    initial: str = "rational"  # or "training", "estimated", "first_pass"
    projection: bool | Literal["smooth"] = True
    ridge: float = 1e-6

    def __post_init__(self) -> None:
        if self.projection not in _PROJECTIONS:
            raise InputError(f"'projection' is true, false or 'smooth', not '{self.projection}'.")


class _Plan(NamedTuple):
    """`Learning`, for the kernel."""

    start: Beliefs
    shifts: Integers  # (shifts, 3): a value's place, and the entry of Φ that it is added to
    gains: Integers  # (periods,): the place of each period's gain, or -1 while training
    decreasing: bool
    passes: int
    ridge: float
    projection: int
    premixed: bool


def shift_names(perceived: Perceived) -> list[str]:
    """The parameters by which estimated initial beliefs differ from those at the reference."""
    names = [x.replace("(-", "_lag").rstrip(")") for x in ["constant", *perceived.regressors[1:]]]
    return [f"belief_{perceived.targets[i]}_{names[j]}" for i, j in perceived.learned]


class LearningLikelihood(RegimeLikelihood):
    """The likelihood of A₀ x = c + A₁ x(-1) + B Φₜ z + D ε, where agents estimate Φₜ as they go.

    Beliefs are updated from the filtered state, so each period is linear given the earlier data.
    See Özden and Wouters (2019), Restricted Perceptions and Regime Switches.

    Args:
        model: The equations, with the priors of the estimated parameters.
        sample: The data, and how the filter starts.
        learning: The forecasting rule, the gains and the first beliefs.
        regimes: Each regime's own parameters, and its probabilities of moving to the others.
        premixed: Whether the filter averages over last period's regimes before it sees the data.
        reference: The parameter values of the rational economy that beliefs may start from.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        learning: Learning,
        regimes: tuple[Regime, ...] = (Regime("learning"),),
        premixed: bool = False,
        reference: Mapping[str, float] | None = None,
    ) -> None:
        self.perceived = perceive(model, learning.design)
        super().__init__(self.perceived.model, sample, regimes, premixed)
        self.rule, place = self.perceived.rule, list(self.model.values).index
        gains = np.full(len(sample.data), place(learning.gain))
        for row, name in sorted(learning.later_gains.items()):
            gains[max(row, 0) :] = place(name)
        gains[: sample.presample if learning.initial == "training" else 0] = -1
        size = len(self.perceived.regressors)
        start = Beliefs(np.zeros((len(self.rule.targets), size)), np.eye(size))
        if learning.initial in ("rational", "estimated"):
            start = self._rational_beliefs(reference or {})
        shifts: Sequence[tuple[int, int, int]] = []
        if learning.initial == "estimated":
            entries = zip(shift_names(self.perceived), self.perceived.learned, strict=True)
            shifts = [(place(name), *entry) for name, entry in entries]
        self.plan = _Plan(
            start,
            np.array(shifts, dtype=np.int64).reshape(-1, 3),
            gains,
            learning.decreasing,
            2 if learning.initial == "first_pass" else 1,
            float(learning.ridge),
            _PROJECTIONS[learning.projection],
            premixed,
        )

    def _rational_beliefs(self, reference: Mapping[str, float]) -> Beliefs:
        known = {name: x for name, x in reference.items() if name in self.model.values}
        values = value_vector(self.model, known)[self.switches.sources[0]]
        structure, code = build_structure(self.program, values)
        if code == OK:
            law, code = solve_rational(structure, self.program.lagged, self.program.leading)
        if code != OK:
            cause = f"beliefs cannot start from the rational solution ({REASONS[code]})."
            raise InputError(cause, self.model.file)
        return best_rule(self.rule, np.hstack(law)[None, self.program.lagged], np.ones((1, 1)))

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        return _evaluate(self.program, self.switches, self.rule, self.plan, values, self.sample)

    def trace(self, point: Floats) -> LearningTrace:
        values = self.values_at(point)
        trace, code = _run(
            self.program, self.switches, self.rule, self.plan, values, self.sample, True
        )
        self.require(code)
        return trace

    def history(self, point: Floats) -> History:
        trace = self.trace(point)
        errors = regime_structures(self.program, self.switches, self.values_at(point))[0].error
        systems = [system_of(laws, errors) for laws in trace.laws]
        return History(self.sample.data, trace.filtered, self.transitions(point), systems)

    def economy(self, point: Floats, shown: Integers) -> Economy:
        stack, code = regime_structures(self.program, self.switches, self.values_at(point))
        economy, regular = new_economy(stack, self.rule, shown, self.program.lagged)
        self.require(code or (OK if regular else UNSOLVED))
        return economy

    def _actual_laws(self, economy: Economy, coefficients: Floats) -> Floats:
        laws = np.empty_like(economy.given)
        self.require(OK if actual_law(economy, self.rule, coefficients, laws) else UNSOLVED)
        return laws

    def laws_at(self, point: Floats, coefficients: Floats) -> dict[str, Law]:
        """Each regime's actual law of motion while beliefs stay at `coefficients`."""
        n, b = self.program.size, len(self.program.lagged)
        laws = self._actual_laws(self.economy(point, np.arange(n)), coefficients)
        split = (np.split(law.T[:n].copy(), [1, 1 + b], axis=1) for law in laws)
        return {name: Law(*parts) for name, parts in zip(self.regimes, split, strict=True)}

    def laws(self, point: Floats) -> dict[str, Law]:
        """At the beliefs with which the sample ends."""
        return self.laws_at(point, self.trace(point).coefficients[-1])

    def laws_in_force(self, point: Floats) -> Floats:
        economy = self.economy(point, np.arange(self.program.size))
        return laws_under(economy, self.rule, self.trace(point).coefficients[:-1])

    def onward(self, point: Floats, paths: int) -> Learners:
        agents, plan = self.trace(point).agents, self.plan
        last = self.values_at(point)[plan.gains[-1]]

        def gain(passed: int) -> float:
            return last / (1 + (len(plan.gains) + passed) * last) if plan.decreasing else last

        held = (np.tile(x, (paths, 1, 1)) for x in (*agents.beliefs, agents.regressors))
        economy = self.economy(point, np.arange(self.program.size))
        return Learners(economy, self.rule, agents, gain, *held)

    def paths(self, point: Floats) -> dict[str, Floats]:
        trace, names = self.trace(point), self.perceived
        beliefs = {
            f"belief.{names.targets[i]}.{names.regressors[j]}": trace.coefficients[1:, i, j]
            for i, j in names.learned
        }
        return {**super().paths(point), **beliefs, "projection": trace.refused}

    def simulate_beliefs(
        self, point: Floats, rng: np.random.Generator, trigger: Trigger | None = None
    ) -> Simulated:
        """An economy whose agents see the true state, for as many periods as the sample has."""
        values, transitions = self.values_at(point), self.transitions(point)
        economy, plan = self.economy(point, self.program.observed), self.plan
        shares = ergodic_probabilities(transitions)
        start = _shifted(plan, values)
        agents = new_agents(economy, self.rule, start, shares, plan.ridge, plan.projection)
        laws = self._actual_laws(economy, start.coefficients)
        errors = regime_structures(self.program, self.switches, values)[0].error
        gains = _gains(plan, values)
        return simulate_learning(
            agents, laws, economy, self.rule, transitions, errors, gains, rng, trigger
        )

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        return self.simulate_beliefs(point, rng).observables


@kernel
def _shifted(plan: _Plan, values: Floats) -> Beliefs:
    coefficients, shifts = plan.start.coefficients.copy(), plan.shifts
    for i in range(len(shifts)):
        coefficients[shifts[i, 1], shifts[i, 2]] += values[shifts[i, 0]]
    return Beliefs(coefficients, plan.start.moments)


@kernel
def _gains(plan: _Plan, values: Floats) -> Floats:
    """Training is least squares in which the first beliefs count as K observations."""
    gains = np.empty(len(plan.gains))
    for t in range(len(gains)):
        gain = values[plan.gains[t]]
        gains[t] = gain / (1 + t * gain) if plan.decreasing else gain
        if plan.gains[t] < 0:
            gains[t] = 1 / (t + 1 + len(plan.start.moments))
    return gains


@kernel
def _run(
    program: Program,
    switches: Switches,
    rule: Rule,
    plan: _Plan,
    values: Floats,
    sample: Sample,
    detailed: bool,
) -> tuple[LearningTrace, int]:
    transitions, code = transition_matrix(switches, values)
    stack, built = regime_structures(program, switches, values)
    economy, regular = new_economy(stack, rule, program.observed, program.lagged)
    beliefs, gains = _shifted(plan, values), _gains(plan, values)
    code = max(code, built) or (OK if regular else UNSOLVED)
    for gain in gains:
        code = code if 0 <= gain <= 1 else UNDEFINED
    shares = ergodic_probabilities(transitions)
    for _ in range(plan.passes):
        agents = new_agents(economy, rule, beliefs, shares, plan.ridge, plan.projection)
        laws = economy.given.copy()
        exists = actual_law(economy, rule, beliefs.coefficients, laws)
        code = code or (OK if exists else UNSOLVED)
        system = system_of(laws, stack.error)
        if np.isnan(sample.initial_variance) and code == OK:
            start, stable = stationary_states(system, transitions)
            code = OK if stable else UNSTABLE
        else:
            start = stated_states(
                system, transitions, sample.initial_variance if code == OK else 0.0
            )
        bank = new_bank(system, transitions, start, plan.premixed, 0)
        data = sample.data[: len(gains) if code == OK else 0]
        trace = learning_filter(bank, agents, economy, rule, gains, data, detailed)
        if code == OK and counted(trace.filtered.densities, sample.presample) == -np.inf:
            code = SINGULAR
        beliefs = agents.beliefs
    return trace, code


@kernel
def _evaluate(
    program: Program, switches: Switches, rule: Rule, plan: _Plan, values: Floats, sample: Sample
) -> tuple[Floats, Integers]:
    totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        trace, codes[n] = _run(program, switches, rule, plan, values[n], sample, False)
        if codes[n] == OK:
            totals[n] = counted(trace.filtered.densities, sample.presample)
    return totals, codes
