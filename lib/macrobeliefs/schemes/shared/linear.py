"""Schemes that have a solver of their own, and a law of motion with constant coefficients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.linear import LinearLikelihood, Solver
from macrobeliefs.model.incidence import forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, Structure, first_order
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import block, zeros
from macrobeliefs.schemes.keys import ModelKeys, Setting, value_name
from macrobeliefs.schemes.shared.leads import Lead, OnLeads
from macrobeliefs.solvers.law import Law, side_by_side
from macrobeliefs.solvers.rational import solve_rational


@dataclass(frozen=True)
class Marked:
    """A first-order model, with the leads that a scheme replaces."""

    model: Model
    affected: Floats  # (n, f): one for those entries of B, and else zero
    # For each column of B, the declared variable that it forecasts, and how many periods ahead
    forecasts: list[tuple[str, int]]

    def places(self, *settings: Setting) -> Integers:
        """Where a solver finds these among the model's values."""
        names = list(self.model.values)
        return np.array([names.index(value_name(x)) for x in settings], dtype=np.int64)


class LinearScheme(OnLeads):
    """A subclass defines `solver`. See `likelihoods/linear.py` for what a solver does."""

    # Whether a forecast k periods ahead is the scheme's forecast of its own forecast, k - 1 ahead.
    # Otherwise it is the scheme's forecast of the rational one.
    compounds: ClassVar[bool] = False

    def solver(self, marked: Marked) -> Solver:
        raise NotImplementedError

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        variances = {*model.shocks, *model.observables}
        variances |= {f"corr_{a}_{b}" for a, b in model.covariances}
        for name, regime in keys.regimes.items():
            with at_key("regimes", name):
                if regime.intercepts or regime.parameters.keys() - variances:
                    cause = "only the standard deviations and correlations of shocks can switch."
                    raise InputError(f"under '{self.name}', {cause}")
        return super().transform(model, keys)

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> ModelLikelihood:
        marked, sample = mark(model, self.leads(model), self.compounds), keys.sample_of(model, data)
        return LinearLikelihood(
            marked.model,
            sample,
            marked.affected,
            self.solver(marked),
            keys.chain(),
            keys.premixed,
            keys.explosive,
        )


def mark(model: Model, leads: Sequence[Lead], compounds: bool) -> Marked:
    """With `compounds`, the variable `x(e+j)` holds the agents' forecast of x, j periods ahead."""
    equations, added = list(model.equations), dict[str, Linear]()
    entries, forecasts = set(), dict[str, tuple[str, int]]()
    for row, name, shift in leads:
        held = name if compounds or shift == 1 else f"{name}({shift - 1:+d})"
        for ahead in range(1, shift if compounds else 0):
            earlier, held = held, f"{name}(e+{ahead})"
            if held not in added:
                entries.add((len(equations) + len(added), earlier))
                added[held] = Linear.of(held) - Linear.of(earlier, 1)
                forecasts[held] = name, ahead + 1
        if compounds and shift > 1:
            terms = dict(equations[row].terms)
            terms[held, 1] = terms.pop((name, shift))
            equations[row] = replace(equations[row], terms=terms)
        entries.add((row, held))
        forecasts[held] = name, shift
    variables, rows = (*model.variables, *added), (*equations, *added.values())
    plain = first_order(replace(model, variables=variables, equations=rows))
    leading = forecast_variables(plain)
    affected = np.zeros((len(plain.variables), len(leading)))
    for row, name in entries:
        affected[row, leading.index(name)] = 1.0
    return Marked(plain, affected, [forecasts.get(name, (name, 1)) for name in leading])


@kernel
def weighted(lead: Floats, affected: Floats, own: float, other: float) -> Floats:
    """B, with its affected entries multiplied by `own` and the rest by `other`."""
    out = zeros(len(lead), lead.shape[1])
    for i in range(len(lead)):
        for j in range(lead.shape[1]):
            out[i, j] = lead[i, j] * (own if affected[i, j] else other)
    return out


@kernel
def varied(structure: Structure, current: Floats, lead: Floats, impact: Floats) -> Structure:
    return Structure(current, structure.lag, lead, impact, structure.constant, structure.error)


@kernel
def extended(transition: Floats, impact: Floats, on_own: Floats) -> Law:
    """A law with further states, on which its variables depend by `on_own`. Their rows are zero."""
    (n, b), own = transition.shape, on_own.shape[1]
    law = Law(zeros(n + own, 1), zeros(n + own, b + own), zeros(n + own, impact.shape[1]))
    for i in range(n):
        for j in range(b):
            law.transition[i, j] = transition[i, j]
        for j in range(own):
            law.transition[i, b + j] = on_own[i, j]
        for j in range(impact.shape[1]):
            law.impact[i, j] = impact[i, j]
    return law


@kernel
def with_responses(
    program: Program, structure: Structure, pushed: Floats
) -> tuple[Law, Floats, int]:
    """The rational solution, and the response (A₀ - B T)⁻¹ `pushed` to passing terms."""
    (n, k), impact = structure.impact.shape, side_by_side(structure.impact, pushed)
    wider = varied(structure, structure.current, structure.lead, impact)
    (intercept, transition, both), code = solve_rational(wider, program.lagged, program.leading)
    law = Law(intercept, transition, block(both, 0, n, 0, k))
    return law, block(both, 0, n, k, both.shape[1]), code


@kernel
def queue(law: Law, first: int, width: int) -> None:
    """Let the states from row `first` on pass their values to those `width` rows before them."""
    rows, states = law.transition.shape
    for i in range(first, rows - width):
        law.transition[i, states - rows + i + width] += 1.0
