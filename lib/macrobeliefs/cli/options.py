"""Arguments and options that several commands take. Nothing heavy is imported here."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from macrobeliefs.inference.samplers import sampler_names


class Effort(StrEnum):
    DRAFT = "draft"
    STANDARD = "standard"
    PAPER = "paper"


def _known_sampler(name: str | None) -> str | None:
    if name not in (None, *sampler_names()):
        raise typer.BadParameter(f"'{name}' is not one of {', '.join(sampler_names())}.")
    return name


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter(f"{value} is not a finite number.")
    return value


ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL.mod", help="A linear model in Dynare's language.")
]
DataFile = Annotated[
    Path, typer.Argument(metavar="DATA.csv", help="A table with a column for each of 'varobs'.")
]
Presample = Annotated[
    int, typer.Option(min=0, help="First periods that are filtered but not counted.")
]
InitialVariance = Annotated[
    float | None,
    typer.Option(
        min=0,
        callback=_finite,
        help="Start each state with this variance, not at the stationary distribution.",
    ),
]
Forecasts = Annotated[
    int | None, typer.Option(min=0, show_default="8", help="Last periods to forecast; 0 for none.")
]
Sampler = Annotated[
    str | None,
    typer.Option(
        metavar="|".join(sampler_names()), callback=_known_sampler, show_default="mixture"
    ),
]
SettingsText = Annotated[
    str, typer.Option(metavar="YAML", help="Changes, like '{chains: {draws: 5000}}'.")
]
