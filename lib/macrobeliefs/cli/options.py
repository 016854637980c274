"""Arguments and options that several commands take. Nothing heavy is imported here."""

import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macrobeliefs.inference.samplers import sampler_names

if TYPE_CHECKING:
    from macrobeliefs.estimation.reading import Reading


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
    Path, typer.Argument(metavar="MODEL.mod", help="A model in Dynare's language.")
]
DataFile = Annotated[
    Path | None,
    typer.Argument(
        metavar="[DATA]",
        show_default=False,
        help="A table with a column for each of 'varobs'. Without it, the file's own "
        "'estimation' gives the data and the options.",
    ),
]
Defines = Annotated[
    list[str] | None,
    typer.Option("-D", "--define", metavar="NAME=VALUE", help="Set a macro variable."),
]
Include = Annotated[
    list[Path] | None,
    typer.Option(
        "-I", "--include", metavar="DIR", help="A further folder that the model may read code from."
    ),
]
Vouch = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LINES",
        help="MATLAB lines that leave the model as it is, like 12, 12-15, setup.m:3 or setup.m.",
    ),
]
FileOptions = Annotated[
    bool,
    typer.Option("--file-options", help="Apply the options of the file's 'estimation' to DATA."),
]
Presample = Annotated[
    int | None,
    typer.Option(min=0, help="Initial periods that are filtered, but left out of the likelihood."),
]
InitialVariance = Annotated[
    float | None,
    typer.Option(
        min=0,
        callback=_finite,
        help="Start the filter with this variance for each state, not the stationary one.",
    ),
]
Forecasts = Annotated[
    int | None,
    typer.Option(
        min=0,
        show_default="8",
        help="How many final periods to forecast recursively, or 0 for none.",
    ),
]
Sampler = Annotated[
    str | None,
    typer.Option(
        metavar="|".join(sampler_names()), callback=_known_sampler, show_default="mixture"
    ),
]
SettingsText = Annotated[
    str,
    typer.Option(
        metavar="YAML",
        help="Settings of the search and the chains, like '{chains: {draws: 5000}}'.",
    ),
]


def reading(
    defines: list[str] | None,
    include: list[Path] | None,
    vouch: list[str] | None,
    file_options: bool = False,
) -> "Reading":
    """What the flags say about how to read the model. As in Dynare, `-D NAME` sets it to 1."""
    from macrobeliefs.estimation.reading import Reading

    pairs = (text.partition("=") for text in defines or ())
    return Reading(
        defines={name.strip(): value if sign else "1" for name, sign, value in pairs},
        include=include or [],
        vouch=[spot.strip() for text in vouch or () for spot in text.split(",")],
        file_options=file_options,
    )
