"""Rational expectations (Muth 1961): agents forecast with the model itself."""

from typing import ClassVar

import pandas as pd

from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Preset, Scheme


class Rational(Scheme):
    name: ClassVar[str] = "rational"
    family: ClassVar[str] = "Rational"
    forecasts_any_variable: ClassVar[bool] = True

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        return {
            "rational": Preset({"label": "Rational"}),
            "volatility": Preset(
                {
                    "label": "Rational + volatility",
                    "start_from": cls.name,
                    "volatility": True,
                },
                "A control, which is also run whenever a scheme with regimes leads.",
                on_request=True,
            ),
        }
