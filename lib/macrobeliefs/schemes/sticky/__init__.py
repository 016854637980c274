"""Sticky information: in each period, only some agents learn the news."""

from typing import ClassVar, Self

import pandas as pd
from pydantic import Field, model_validator

from macrobeliefs.likelihoods.linear import Solver
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.keys import Setting
from macrobeliefs.schemes.shared.linear import LinearScheme, Marked
from macrobeliefs.schemes.sticky.anchored import anchored_solver
from macrobeliefs.schemes.sticky.vintages import vintage_solver


class Sticky(LinearScheme):
    """F x' = λ Σⱼ (1 - λ)ʲ E(-j) x', which is rational at λ = 1.

    See Mankiw and Reis (2002), Sticky information versus sticky prices. This makes a model's
    forecasts sticky. Their own Phillips curve is another equation.

    Attributes:
        update_share: λ.
        delay: The age, in periods, of the freshest information.
        diagnosticity: The overreaction of those who learn the news, as in `diagnostic`.
        anchored: Whether agents instead track the state with a gain of λ, and project it with the
            rational law of motion.
    """

    name: ClassVar[str] = "sticky"
    family: ClassVar[str] = "Distorted news"
    default_priors: ClassVar = {
        "update_share": {"shape": "beta", "mean": 0.5, "sd": 0.2, "low": 0.1, "high": 1},
    }
    forecasts_any_variable: ClassVar[bool] = True

    update_share: Setting = "update_share"
    delay: int = Field(default=0, ge=0, le=40)
    diagnosticity: Setting = 0.0
    anchored: bool = False

    @model_validator(mode="after")
    def _check_anchored(self) -> Self:
        if self.anchored and (self.delay or self.diagnosticity):
            raise ValueError("'anchored' takes neither 'delay' nor 'diagnosticity'")
        return self

    def solver(self, marked: Marked) -> Solver:
        places = marked.places(self.update_share, self.diagnosticity)
        return (
            anchored_solver(places) if self.anchored else vintage_solver(marked, places, self.delay)
        )

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        keys = cls.preset(model, "Sticky information", "update_share")
        return {cls.name: Preset(keys, on_request=True)}
