"""Adaptive expectations, written into a model's own equations."""

from dataclasses import replace
from typing import ClassVar

import pandas as pd

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.model.algebra.expressions import number, parameter
from macrobeliefs.model.incidence import check_forecast, exogenous_variables, forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Preset, Scheme, one_digit, typical_variances, unused_name
from macrobeliefs.schemes.keys import ModelKeys, Setting, check_gains, value_name


class Adaptive(Scheme):
    """Each lead of x becomes (1 - w) E x(+n) + w xᵉ, where xᵉ = xᵉ(-1) + gain (x - xᵉ(-1)).

    The weight w is one in an adaptive regime and zero in any other. The forecast xᵉ is updated
    in every period, also while it has no weight. See Borge, Bårdsen and Maih (2020).

    Attributes:
        gains: The gain of each variable that has its own.
        gain: That of every other variable with a lead, unless it is exogenous or `rational`.
        rational: The variables whose forecasts stay rational.
    """

    name: ClassVar[str] = "adaptive"
    family: ClassVar[str] = "Rules of thumb"
    required: ClassVar[str] = "adaptive expectations need the key 'adaptive', with their gains."
    by_regime: ClassVar[bool] = True

    gains: dict[str, Setting] = {}
    gain: Setting | None = None
    rational: list[str] = []

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        return {**{("gains", x): gain for x, gain in self.gains.items()}, ("gain",): self.gain}

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        check_gains(self.name, self.parameters())
        with at_key(self.name):
            gains = self._gains(model)
        weight = keys.weight(self.name)

        def blended(name: str, shift: int) -> Linear:
            if shift <= 0 or name not in gains:
                return Linear.of(name, shift)
            adaptive = Linear.of(f"{name}(e)") * weight
            rational = Linear.of(name, shift) * (number(1) - weight)
            return adaptive if weight.value == 1 else adaptive + rational

        equations = [equation.substitute(blended) for equation in model.equations]
        for name, gain in gains.items():
            last = Linear.of(f"{name}(e)", -1)
            revision = (Linear.of(name) - last) * parameter(value_name(gain))
            equations.append(Linear.of(f"{name}(e)") - last - revision)
        variables = (*model.variables, *(f"{name}(e)" for name in gains))
        return replace(model, variables=variables, equations=tuple(equations))

    def replaced_leads(self, model: Model) -> list[str]:
        return [name for name in model.variables if f"{name}(e)" in model.variables]

    def _gains(self, model: Model) -> dict[str, Setting]:
        leading, gains = forecast_variables(model), dict(self.gains)
        for name in self.rational:
            if name not in leading or name in gains:
                hint = did_you_mean(name, set(leading) - {name})
                raise InputError(f"'{name}' must have a lead and no gain to stay rational.{hint}")
        check_forecast(model, gains)
        if self.gain is not None:
            apart = [*gains, *self.rational, *exogenous_variables(model)]
            gains |= {name: self.gain for name in leading if name not in apart}
        if not gains:
            raise InputError("no forecast variable has a gain.")
        return gains

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        names = ("adaptive_gain", "p_to_adaptive", "p_to_rational")
        gain, enter, leave = (unused_name(name, model) for name in names)
        priors = {gain: {"shape": "beta", "mean": 0.5, "sd": 0.2}}
        move = {"shape": "beta", "mean": 0.1, "sd": 0.05}
        always = {
            "label": "Adaptive",
            "expectations": cls.name,
            cls.name: {"gain": gain},
            "explosive": True,
            "initial_variance": one_digit(max(typical_variances(training))),
            "priors": priors,
        }
        switching = {
            "label": "Switching",
            "start_from": "rational",
            cls.name: {"gain": gain},
            "regimes": {
                "rational": {"to": {"adaptive": enter}},
                "adaptive": {"to": {"rational": leave}, "expectations": cls.name},
            },
            "priors": {**priors, enter: move, leave: dict(move)},
        }
        figure = {"kind": "regimes", "title": "The adaptive regime", "variant": "switching"}
        return {
            "adaptive": Preset(
                always,
                "All forecasts have one gain. Adaptive models often have a root a little above "
                "one, so each state starts with about the largest variance among the data.",
            ),
            "switching": Preset(
                switching,
                "A regime is expected to last for about ten periods.",
                {"regimes": {**figure, "regime": "adaptive", "unit": "Value"}},
            ),
        }
