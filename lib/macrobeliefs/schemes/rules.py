"""Forecasting rules that a user writes in the language of the model."""

import math
import re
from dataclasses import replace
from typing import Annotated, ClassVar

from pydantic import BeforeValidator, Field

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.model.dynare.blocks.equations import read_linear
from macrobeliefs.model.incidence import check_forecast
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Scheme
from macrobeliefs.schemes.keys import ModelKeys
from macrobeliefs.storage.sections import Name

Formula = Annotated[str, BeforeValidator(lambda x: str(x) if isinstance(x, int | float) else x)]


class Rules(Scheme):
    """A lead within a rule is a rational expectation. In the place of x(+2) stands the rational
    expectation of next period's rule, and so on.

    Attributes:
        forecasts: For each variable x, the expression that takes the place of x(+1).
        variables: New variables, each equal to its expression.
    """

    name: ClassVar[str] = "rules"
    family: ClassVar[str] = "Rules of thumb"
    required: ClassVar[str] = "rules of your own need the key 'rules', with their 'forecasts'."

    forecasts: dict[str, Formula] = Field(min_length=1)
    variables: dict[Name, Formula] = {}

    def prepare(self, model: Model, keys: ModelKeys) -> Model:
        """A name in a rule becomes a parameter if it has a prior or a fixed value."""
        words = re.findall(r"\w+", " ".join([*self.forecasts.values(), *self.variables.values()]))
        new = [x for x in keys.given if x in words and x not in (*model.variables, *model.values)]
        with at_key(self.name):
            values = {**model.values, **dict.fromkeys(new, math.nan)}
            return self._rewritten(replace(model, values=values))

    def replaced_leads(self, model: Model) -> list[str]:
        return list(self.forecasts)

    def _rewritten(self, model: Model) -> Model:
        check_forecast(model, self.forecasts)
        for name in self.variables:
            if name in (*model.variables, *model.shocks, *model.values):
                raise InputError(f"'{name}' is already a name in {model.file}.")
        variables = (*model.variables, *self.variables)
        scope = list(model.values), [*variables, *model.shocks]
        rules = {name: _read(name, text, scope) for name, text in self.forecasts.items()}

        def forecast(name: str, shift: int) -> Linear:
            if shift <= 0 or name not in rules:
                return Linear.of(name, shift)
            return rules[name].substitute(lambda term, now: Linear.of(term, now + shift - 1))

        equations = [equation.substitute(forecast) for equation in model.equations]
        equations += [Linear.of(x) - _read(x, text, scope) for x, text in self.variables.items()]
        return replace(model, variables=variables, equations=tuple(equations))


def _read(name: str, text: str, scope: tuple[list[str], list[str]]) -> Linear:
    try:
        return read_linear(text, *scope)
    except InputError as error:
        raise InputError(f"in the rule for '{name}': {error.cause}") from None
    except RecursionError:
        raise InputError(f"the rule for '{name}' is nested too deeply.") from None
