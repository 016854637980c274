"""Adaptive expectations, written into a model's own equations."""

from collections.abc import Mapping
from dataclasses import replace

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.algebra.expressions import Expression, number, parameter
from macrobeliefs.model.incidence import forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model


def with_adaptive_forecasts(model: Model, gains: Mapping[str, str], weight: Expression) -> Model:
    """Replace each lead of x by (1 - weight) E x(+n) + weight xᵉ, where

        xᵉ = xᵉ(-1) + gain (x - xᵉ(-1)).

    `gains` names the parameter that is each variable's gain. Other variables stay rational. The
    forecast xᵉ is updated in every period, also while it has no weight.
    """
    candidates = forecast_variables(model)
    for name in gains:
        if name not in candidates:
            hint = did_you_mean(name, candidates)
            raise InputError(f"'{name}' has no lead in {model.file}, so nobody forecasts it.{hint}")

    def blended(name: str, shift: int) -> Linear:
        if shift <= 0 or name not in gains:
            return Linear.of(name, shift)
        adaptive = Linear.of(f"{name}(e)") * weight
        rational = Linear.of(name, shift) * (number(1) - weight)
        return adaptive if weight.value == 1 else adaptive + rational

    equations = [equation.substitute(blended) for equation in model.equations]
    for name, gain in gains.items():
        last = Linear.of(f"{name}(e)", -1)
        equations.append(
            Linear.of(f"{name}(e)") - last - (Linear.of(name) - last) * parameter(gain)
        )
    variables = (*model.variables, *(f"{name}(e)" for name in gains))
    return replace(model, variables=variables, equations=tuple(equations))
