"""The likelihood when agents learn by least squares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.failures import OK, REASONS
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.model.incidence import exogenous_variables
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import build_structure, value_vector
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.schemes.learning import agents, each_draw
from macrobeliefs.schemes.learning.least_squares import Beliefs
from macrobeliefs.schemes.learning.projection import best_rule
from macrobeliefs.schemes.shared.learners.layout import asked_of, places
from macrobeliefs.schemes.shared.learners.likelihood import Learner, LearnerLikelihood
from macrobeliefs.schemes.shared.learners.projection import PROJECTIONS, Projection
from macrobeliefs.schemes.shared.learners.rules import Perceived, RuleDesign, perceive
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import solve_rational
from macrobeliefs.solvers.regimes import Regime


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
    initial: str = "rational"  # or "each_draw", "training", "estimated", "first_pass"
    projection: Projection = True
    ridge: float = 1e-6

    def __post_init__(self) -> None:
        if self.projection not in PROJECTIONS:
            raise InputError(f"'projection' is true, false or 'smooth', not '{self.projection}'.")


def shifted_beliefs(perceived: Perceived) -> dict[str, tuple[int, int]]:
    """The parameters by which estimated first beliefs differ from those at the reference."""
    names = [x.replace("(-", "_lag").rstrip(")") for x in ["constant", *perceived.regressors[1:]]]
    own = [(i, j) for i, j in perceived.learned if i < perceived.layout.own]
    return {f"belief_{perceived.targets[i]}_{names[j]}": (i, j) for i, j in own}


class LearningLikelihood(LearnerLikelihood):
    """The likelihood of A₀ x = c + A₁ x(-1) + B Φₜ z + D ε, where agents estimate Φₜ as they go.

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
        self.perceived = perceived = perceive(model, learning.design)
        self.rule = rule = perceived.rule
        kernels = each_draw if learning.initial == "each_draw" else agents
        learner = Learner(kernels.run, kernels.evaluate, perceived.series, learning.projection)
        super().__init__(perceived, sample, learner, None, regimes, premixed)
        place = list(self.model.values).index
        gains = np.full(len(sample.data) + 1, place(learning.gain))
        for row, name in sorted(learning.later_gains.items()):
            gains[max(row, 0) :] = place(name)
        gains[:-1][: sample.presample if learning.initial == "training" else 0] = -1
        size = len(perceived.regressors)
        start = Beliefs(np.zeros((len(rule.targets), size)), np.eye(size))
        if learning.initial in ("rational", "estimated"):
            start = self._rational_beliefs(reference or {})
        shifts: Sequence[tuple[int, int, int]] = []
        if learning.initial == "estimated":
            shifts = [(place(name), *entry) for name, entry in shifted_beliefs(perceived).items()]
        own = {0} | {j for i, j in perceived.learned if i < perceived.layout.own}
        self.plan = agents.Plan(
            rule,
            start,
            np.array(shifts, dtype=np.int64).reshape(-1, 3),
            gains[:-1],
            int(gains[-1]),
            len(own),
            learning.decreasing,
            2 if learning.initial == "first_pass" else 1,
            float(learning.ridge),
            PROJECTIONS[learning.projection],
            places(exogenous_variables(asked_of(model).economy), self.model.variables),
        )

    def _rational_beliefs(self, reference: Mapping[str, float]) -> Beliefs:
        known = {
            x: start for x, start in self.model.starts.items() if np.isnan(self.model.values[x])
        }
        known |= {name: x for name, x in reference.items() if name in self.model.values}
        values = value_vector(self.model, known)[self.switches.sources[0]]
        structure, code = build_structure(self.program, values)
        if code == OK:
            law, code = solve_rational(structure, self.program.lagged, self.program.leading)
        if code != OK:
            cause = f"beliefs cannot start from the rational solution ({REASONS[code]})."
            raise InputError(cause, self.model.file)
        return best_rule(self.rule, np.hstack(law)[None, self.program.lagged], np.ones((1, 1)))

    def laws_of_rule(
        self, point: Floats, coefficients: Floats, shown: Integers | None = None
    ) -> Floats:
        """(regimes, variables, 1 + b + k), while beliefs stay at `coefficients`."""
        values, rule = self.values_at(point), np.array(coefficients, np.float64, order="C")
        known, _, weights, code = agents.fixed_beliefs(self.setup, self.plan, values, rule)
        self.require(code)
        return self.laws_under(point, known, weights[None], shown)[0]

    def laws_at(self, point: Floats, coefficients: Floats) -> dict[str, Law]:
        """Each regime's actual law of motion while beliefs stay at `coefficients`."""
        return self.by_regime(self.laws_of_rule(point, coefficients))
