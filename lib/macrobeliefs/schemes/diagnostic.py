"""Diagnostic expectations: agents overreact to news."""

from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeFloat, field_validator

from macrobeliefs.failures import OK, PAST_POLE
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, Solver, deviations, log_likelihood
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import add, identity, product, solves, take_rows, zeros
from macrobeliefs.numerics.products import multiply_add
from macrobeliefs.numerics.rows import part
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.keys import Setting
from macrobeliefs.schemes.shared.linear import (
    LinearScheme,
    Marked,
    extended,
    queue,
    weighted,
    with_responses,
)
from macrobeliefs.schemes.shared.overreaction import is_past_pole
from macrobeliefs.solvers.law import Law


class Diagnostic(LinearScheme):
    """F x' = E x' + θ (E x' - Σⱼ αⱼ E(-j) x'), which is rational at θ = 0.

    Agents project with the rational law of motion. Responses grow without limit as θ nears a first
    pole, and from there on the model has no solution. See Bordalo, Gennaioli and Shleifer (2018),
    and Bianchi, Ilut and Saijo (2024), Diagnostic business cycles.

    Attributes:
        diagnosticity: θ.
        memory: The weights α of the forecasts made one, two and more periods ago.
    """

    name: ClassVar[str] = "diagnostic"
    family: ClassVar[str] = "Distorted news"
    default_priors: ClassVar = {
        "diagnosticity": {"shape": "normal", "mean": 0.5, "sd": 0.3, "start": 0.1}
    }
    forecasts_any_variable: ClassVar[bool] = True

    diagnosticity: Setting = "diagnosticity"
    memory: list[NonNegativeFloat] = Field(default=[1.0], min_length=1, max_length=60)

    @field_validator("memory")
    @classmethod
    def _check_sum(cls, weights: list[float]) -> list[float]:
        if abs(sum(weights) - 1) > 1e-6:
            raise ValueError(f"the weights must sum to one, and not to {sum(weights):g}")
        return weights

    def solver(self, marked: Marked) -> Solver:
        plan = _Plan(marked.places(self.diagnosticity)[0], np.array(self.memory))
        return Solver(_solve, _evaluate, plan)

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        return {cls.name: Preset(cls.preset(model, "Diagnostic", "diagnosticity"))}


class _Plan(NamedTuple):
    place: int  # of θ
    memory: Floats


@kernel
def _solve(setup: Setup, plan: _Plan, values: Floats, structure: Structure) -> tuple[Law, int]:
    """With Γ the response to forecasts, x = T s(-1) + R ε + θ Γ (T s - the recalled forecast)."""
    (lagged, leading), weight = (setup.program.lagged, setup.program.leading), values[plan.place]
    distorted = weighted(structure.lead, setup.affected, weight, 0.0)
    law, pushed, code = with_responses(setup.program, structure, distorted)
    slopes, (n, f) = take_rows(law.transition, leading), pushed.shape
    feedback, kept = product(slopes, take_rows(pushed, lagged)), identity(f)
    if code != OK or is_past_pole(feedback):
        return law, code or PAST_POLE
    add(kept, feedback, -1.0)
    amplified = identity(f)
    if not solves(kept, amplified):
        return law, PAST_POLE
    pushed = product(pushed, amplified)
    news = product(slopes, take_rows(law.impact, lagged))
    multiply_add(law.impact, 1.0, pushed, news, law.impact)
    if len(plan.memory) == 1:
        return law, OK

    # The further states are the parts of the coming periods' recalled forecasts that are known.
    rational, on_own = take_rows(law.transition, lagged), zeros(n, f * len(plan.memory))
    ahead = product(slopes, rational)
    multiply_add(law.transition, 1.0, pushed, ahead, law.transition)
    for i in range(n):
        for j in range(f):
            on_own[i, j] = -pushed[i, j]
    law = extended(law.transition, law.impact, on_own)
    on_past, on_shocks = take_rows(law.transition, lagged), take_rows(law.impact, lagged)
    for j in range(len(plan.memory)):
        rows = n + j * f, n + (j + 1) * f
        for matrix, state in ((law.transition, on_past), (law.impact, on_shocks)):
            own = part(matrix, rows[0], rows[1], 0, matrix.shape[1])
            multiply_add(own, plan.memory[j], ahead, state, own)
        ahead = product(ahead, rational)
    queue(law, n, f)
    return law, OK


@kernel
def _evaluate(setup: Setup, plan: _Plan, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = _solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
