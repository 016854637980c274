"""With a constant gain, the anchors are further states of a linear law of motion."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.failures import UNDEFINED
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.linear import Setup, deviations, log_likelihood
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.linalg import add, product, scale, zeros
from macrobeliefs.numerics.rows import add_row
from macrobeliefs.schemes.shared.learners.forecasts import (
    FORECAST,
    TARGET,
    Forecasts,
    Layout,
    add_present,
    fixed_weights,
    new_forecasts,
    no_weights,
    pushes,
    record_surveys,
)
from macrobeliefs.schemes.shared.linear import extended, with_responses
from macrobeliefs.solvers.law import Law, side_by_side


class Plan(NamedTuple):
    layout: Layout
    gain: int  # its place


@kernel
def anchored_forecasts(layout: Layout, forecasts: Forecasts) -> tuple[Floats, Floats]:
    """The forecasts' weights while the anchors are zero, and their response to the anchors."""
    weights = no_weights(layout, len(forecasts.law))
    on_anchors = zeros(len(weights), layout.own)
    for group in range(len(layout.groups)):
        if layout.groups[group, TARGET] >= 0:
            forecast = layout.groups[group, FORECAST]
            add_present(weights, forecast, 1.0, forecasts.ahead, group)
            for i in range(layout.own):
                on_anchors[forecast, i] += forecasts.sums[group, 1 + layout.targets[i]]
    return weights, on_anchors


@kernel
def solve(setup: Setup, plan: Plan, values: Floats, structure: Structure) -> tuple[Law, int]:
    """x = T s(-1) + R ε + Γ a. The further states are next period's a = a + g (R ε + Γ a - a)."""
    program, layout, gain = setup.program, plan.layout, values[plan.gain]
    law, responses, code = with_responses(program, structure, pushes(layout, structure.lead))
    (n, b), known = law.transition.shape, side_by_side(zeros(program.size, 1), law.transition)
    forecasts = new_forecasts(program, setup.switches, layout, values, known)
    weights, on_anchors = anchored_forecasts(layout, forecasts)
    scale(on_anchors, on_anchors, 1.0 if gain else 0.0)  # without a gain, a stays at rest
    law = extended(law.transition, law.impact, product(responses, on_anchors))
    add(weights, fixed_weights(program, layout, forecasts, known), 1.0)
    record_surveys(law, program.lagged, responses, weights, len(layout.columns))
    for i in range(layout.own if gain else 0):
        variable = program.lagged[layout.targets[i]]
        for j in range(b, b + layout.own):
            law.transition[n + i, j] = gain * law.transition[variable, j]
        add_row(law.impact, n + i, gain, law.impact, variable, 0)
        law.transition[n + i, b + i] += 1 - gain
    return law, code if 0 <= gain <= 1 else UNDEFINED


@kernel
def evaluate(setup: Setup, plan: Plan, values: Floats, sample: Sample) -> tuple[Floats, Integers]:
    totals, codes = np.empty(len(values)), np.empty(len(values), dtype=np.int64)
    for n in range(len(values)):
        structure, rest, code = deviations(setup, values[n])
        law, solved = solve(setup, plan, values[n], structure)
        totals[n], codes[n] = log_likelihood(setup, values[n], law, rest, sample, code or solved)
    return totals, codes
