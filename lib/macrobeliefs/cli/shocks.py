"""The commands `smooth`, `decompose`, `variance-shares` and `forecast`."""

from pathlib import Path
from typing import Annotated

import typer

from macrobeliefs.cli.options import Defines, FileOptions, Include, Vouch, reading

Source = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL.mod|RESULTS",
        help="A model, or the folder of an estimate. A folder gives bands over the posterior.",
    ),
]
Data = Annotated[
    Path | None,
    typer.Argument(
        metavar="[DATA]",
        show_default=False,
        help="A table with a column for each of 'varobs'. By default, that of the estimate, or of "
        "the file's own 'estimation'.",
    ),
]
Scheme = Annotated[
    str | None, typer.Option(help="For a model: one of the variants of 'compare', such as 'ar'.")
]
At = Annotated[
    Path | None,
    typer.Option(
        metavar="POINT.csv|mode.json",
        help="For a model: parameter values. What they omit comes from the model file.",
    ),
]
Variables = Annotated[
    list[str] | None,
    typer.Option("--variable", metavar="NAME", help="Report only this variable. May be repeated."),
]
Draws = Annotated[
    int | None,
    typer.Option(min=1, show_default="1000", help="For a folder: how many posterior draws to use."),
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also draw a figure, as .png, .pdf or .svg.")
]


def smooth(
    source: Source,
    data_file: Data = None,
    scheme: Scheme = None,
    at: At = None,
    variables: Variables = None,
    draws: Draws = None,
    plot: Plot = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Print the smoothed variables and shocks, given the whole sample, as CSV."""
    from macrobeliefs.cli.shock_tables import Request

    how = reading(define, include, vouch, file_options)
    request = Request(source, data_file, scheme, at, variables, draws, plot, how)
    request.show(request.analysis.smooth())


def decompose(
    source: Source,
    data_file: Data = None,
    groups: Annotated[
        list[str] | None,
        typer.Option(
            "--group",
            metavar="NAME=SHOCK,...",
            help="Sum these shocks, in place of the file's 'shock_groups'. 'none' has no groups.",
        ),
    ] = None,
    scheme: Scheme = None,
    at: At = None,
    variables: Variables = None,
    draws: Draws = None,
    plot: Plot = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Print what each shock has contributed to each variable, as CSV."""
    from macrobeliefs.cli.shock_tables import Request, given_groups

    how = reading(define, include, vouch, file_options)
    request = Request(source, data_file, scheme, at, variables, draws, plot, how)
    request.show(request.analysis.decompose(given_groups(groups)))


def variance_shares(
    source: Source,
    horizon: Annotated[
        int | None,
        typer.Option(
            min=1,
            show_default="the long run",
            help="The horizon of the forecast errors, where 1 is the impact.",
        ),
    ] = None,
    scheme: Scheme = None,
    at: At = None,
    variables: Variables = None,
    draws: Draws = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
) -> None:
    """Print the share of each shock in the variance of each variable, as CSV."""
    from macrobeliefs.cli.shock_tables import Request

    how = reading(define, include, vouch)
    request = Request(source, None, scheme, at, variables, draws, None, how, needs_data=False)
    request.show(request.analysis.variance_shares(horizon))


def forecast(
    source: Source,
    data_file: Data = None,
    periods: Annotated[int, typer.Option(min=1, help="How many periods to forecast.")] = 12,
    fix: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE,...",
            help="A variable's first values, with nothing where it is free. 'none' sets aside the "
            "file's 'conditional_forecast_paths'.",
        ),
    ] = None,
    conditions: Annotated[
        Path | None, typer.Option(metavar="PATHS.csv", help="A column for each variable to fix.")
    ] = None,
    shocks: Annotated[
        list[str] | None,
        typer.Option(
            "--shock",
            metavar="NAME",
            show_default="all",
            help="A shock that moves to meet the conditions.",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the simulated paths.")] = 1,
    scheme: Scheme = None,
    at: At = None,
    variables: Variables = None,
    draws: Draws = None,
    plot: Plot = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Print forecasts with bands for the periods after the data, as CSV."""
    import numpy as np

    from macrobeliefs.cli.shock_tables import Request, given_conditions

    how = reading(define, include, vouch, file_options)
    request = Request(source, data_file, scheme, at, variables, draws, plot, how)
    fixed = given_conditions(fix, conditions, shocks, request.analysis.likelihood.model)
    request.show(request.analysis.forecast(periods, fixed, np.random.default_rng(seed)))
