"""Forecasting rules that a user writes in the language of the model."""

from collections.abc import Mapping
from dataclasses import replace

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.dynare.blocks.equations import read_linear
from macrobeliefs.model.incidence import forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model


def with_own_rules(
    model: Model, forecasts: Mapping[str, str], variables: Mapping[str, str]
) -> Model:
    """Put `forecasts[x]` in the place of x(+1), and add an equation for each of `variables`.

    A lead within a rule is a rational expectation. In the place of x(+2) stands the rational
    expectation of next period's rule, and so on.
    """
    leading, taken = forecast_variables(model), {*model.variables, *model.shocks, *model.values}
    for name in forecasts:
        if name not in leading:
            hint = did_you_mean(name, leading)
            raise InputError(f"'{name}' has no lead in {model.file}, so nobody forecasts it.{hint}")
    for name in variables:
        if name in taken:
            raise InputError(f"'{name}' is already a name in {model.file}.")
    scope = list(model.values), [*model.variables, *model.shocks, *variables]
    rules = {name: _read(name, text, scope) for name, text in forecasts.items()}

    def forecast(name: str, shift: int) -> Linear:
        if shift <= 0 or name not in rules:
            return Linear.of(name, shift)
        return rules[name].substitute(lambda term, now: Linear.of(term, now + shift - 1))

    equations = [equation.substitute(forecast) for equation in model.equations]
    equations += [Linear.of(name) - _read(name, text, scope) for name, text in variables.items()]
    return replace(model, variables=(*model.variables, *variables), equations=tuple(equations))


def _read(name: str, text: str, scope: tuple[list[str], list[str]]) -> Linear:
    try:
        return read_linear(text, *scope)
    except InputError as error:
        raise InputError(f"in the rule for '{name}': {error.cause}") from None
    except RecursionError:
        raise InputError(f"the rule for '{name}' is nested too deeply.") from None
