"""Finite planning horizons: agents look ahead only so far, and value the rest by the past."""

from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from macrobeliefs.failures import OK, UNDEFINED, UNSOLVED
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, Solver, deviations, log_likelihood
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import norm, product, scale, solves, take_rows
from macrobeliefs.numerics.rows import add_row
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.keys import Setting
from macrobeliefs.schemes.shared.linear import LinearScheme, Marked, extended, varied, weighted
from macrobeliefs.solvers.law import Law, with_forecasts
from macrobeliefs.solvers.rational import solve_rational


class Horizons(LinearScheme):
    """F x(+k) = ρᵏ Ê x(+k) + (1 - ρᵏ) v, where v = (1 - γ) v(-1) + γ x(-1).

    A share (1 - ρ) ρʲ of agents plans j periods ahead, and Ê takes v as fixed for ever. ρ = 1 is
    rational, γ = 0 is cognitive discounting, and ρ = 0 is adaptive with a lag. See Woodford (2019),
    and Gust, Herbst and López-Salido (2022), Short-term planning, monetary policy, and
    macroeconomic persistence.

    Attributes:
        planning: ρ.
        value_gain: γ.
        horizon: In place of `planning`, the number of periods that all agents plan ahead.
    """

    name: ClassVar[str] = "horizons"
    family: ClassVar[str] = "Limited foresight"
    default_priors: ClassVar = {
        "planning": {"shape": "uniform", "low": 0, "high": 1, "start": 0.8},
        "value_gain": {"shape": "uniform", "low": 0, "high": 1, "start": 0.05},
    }
    forecasts_any_variable: ClassVar[bool] = True
    takes_exogenous: ClassVar[bool] = True
    compounds: ClassVar[bool] = True

    planning: Setting = "planning"
    value_gain: Setting = "value_gain"
    horizon: int | None = Field(default=None, ge=0, le=1000)

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        fixed = {} if self.horizon is None else {("planning",): 1.0}
        return super().parameters() | fixed

    def solver(self, marked: Marked) -> Solver:
        is_used = marked.affected.any(axis=0)
        names = [name for name, _ in marked.forecasts]
        valued = list(dict.fromkeys(np.array(names)[is_used].tolist()))
        plan = _Plan(
            marked.places(self.planning if self.horizon is None else 1.0, self.value_gain),
            -1 if self.horizon is None else self.horizon,
            np.array([[float(name == other) for other in valued] for name in names]),
            np.array([marked.model.variables.index(name) for name in valued], dtype=np.int64),
        )
        return Solver(_solve, _evaluate, plan, [f"{name}(value)" for name in valued])

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        fixed = cls.preset(model, "Horizon of one period", "value_gain", horizon=1)
        return {
            cls.name: Preset(cls.preset(model, "Finite horizons", "planning", "value_gain")),
            "fixed_horizon": Preset(fixed, on_request=True),
        }


class _Plan(NamedTuple):
    places: Integers  # of ρ and γ
    horizon: int  # or -1
    averages: Floats  # (f, v): one where a lead is valued by that average
    valued: Integers  # (v,): the variable behind each average


@kernel
def _solve(setup: Setup, plan: _Plan, values: Floats, structure: Structure) -> tuple[Law, int]:
    """The further states are next period's v."""
    program, (current, _, lead, impact, _, _) = setup.program, structure
    planning, gain = values[plan.places[0]], values[plan.places[1]]
    is_fixed = plan.horizon >= 0
    share = 0.0 if is_fixed else planning
    seen = weighted(lead, setup.affected, share, 1.0)
    beyond = weighted(lead, setup.affected, 1 - share, 0.0)
    law, on_values, code = _planned(
        program, varied(structure, current, seen, impact), product(beyond, plan.averages)
    )
    for _ in range(plan.horizon):  # each horizon takes the next shorter one as its future
        slopes = take_rows(law.transition, program.leading)
        longer = varied(
            structure, with_forecasts(current, beyond, slopes, program.lagged), seen, impact
        )
        if code == OK:
            pushed = product(beyond, take_rows(on_values, program.leading))
            law, on_values, code = _planned(program, longer, pushed)
    scale(on_values, on_values, 1.0 if gain else 0.0)  # without a gain, v stays at rest
    law, (n, b) = extended(law.transition, law.impact, on_values), law.transition.shape
    for i in range(len(plan.valued) if gain else 0):
        add_row(law.transition, n + i, gain, law.transition, plan.valued[i], 0)
        add_row(law.impact, n + i, gain, law.impact, plan.valued[i], 0)
        law.transition[n + i, b + i] += 1 - gain
    return law, code if 0 <= planning <= 1 and 0 <= gain <= 1 else UNDEFINED


@kernel
def _planned(program: Program, structure: Structure, pushed: Floats) -> tuple[Law, Floats, int]:
    """The rational solution, and the response Γ = (A₀ - B T - B)⁻¹ `pushed` to a lasting v."""
    law, code = solve_rational(structure, program.lagged, program.leading)
    slopes = take_rows(law.transition, program.leading)
    lasting = with_forecasts(structure.current, structure.lead, slopes, program.lagged)
    for i in range(len(lasting)):
        for j in range(len(program.leading)):
            lasting[i, program.leading[j]] -= structure.lead[i, j]
    is_solved = norm(pushed) == 0 or solves(lasting, pushed)
    return law, pushed, code or (OK if is_solved else UNSOLVED)


@kernel
def _evaluate(setup: Setup, plan: _Plan, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = _solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
