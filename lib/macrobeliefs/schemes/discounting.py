"""Cognitive discounting: agents see only a share of each future deviation."""

from typing import ClassVar

import numpy as np
import pandas as pd

from macrobeliefs.failures import UNDEFINED
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, Solver, deviations, log_likelihood
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.keys import Setting
from macrobeliefs.schemes.shared.linear import LinearScheme, Marked, varied, weighted
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import solve_rational


class Discounting(LinearScheme):
    """F x(+k) = x̄ + mᵏ (E x(+k) - x̄), which is rational at m = 1.

    Forecasts shrink towards the steady state x̄, and not towards zero. See Gabaix (2020), A
    behavioral New Keynesian model.

    Attributes:
        attention: m.
    """

    name: ClassVar[str] = "discounting"
    family: ClassVar[str] = "Limited foresight"
    default_priors: ClassVar = {"attention": {"shape": "beta", "mean": 0.8, "sd": 0.15}}
    forecasts_any_variable: ClassVar[bool] = True
    compounds: ClassVar[bool] = True

    attention: Setting = "attention"

    def solver(self, marked: Marked) -> Solver:
        return Solver(_solve, _evaluate, marked.places(self.attention))

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        return {cls.name: Preset(cls.preset(model, "Cognitive discounting", "attention"))}


@kernel
def _solve(setup: Setup, plan: Integers, values: Floats, structure: Structure) -> tuple[Law, int]:
    lead = weighted(structure.lead, setup.affected, values[plan[0]], 1.0)
    discounted = varied(structure, structure.current, lead, structure.impact)
    law, code = solve_rational(discounted, setup.program.lagged, setup.program.leading)
    return law, code if values[plan[0]] >= 0 else UNDEFINED


@kernel
def _evaluate(
    setup: Setup, plan: Integers, values: Floats, sample: Sample
) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = _solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
