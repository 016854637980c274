"""The `loglik` command."""

from pathlib import Path
from typing import Annotated

import typer

from macrobeliefs.cli.options import (
    DataFile,
    Defines,
    FileOptions,
    Include,
    InitialVariance,
    ModelFile,
    Presample,
    Vouch,
    reading,
)


def loglik(
    model_file: ModelFile,
    data_file: DataFile = None,
    at: Annotated[
        Path | None,
        typer.Option(
            metavar="POINTS.csv",
            help="A row for each point. What it omits comes from the model file.",
        ),
    ] = None,
    presample: Presample = None,
    initial_variance: InitialVariance = None,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Print the log likelihood and the log prior at each point, as CSV."""
    from macrobeliefs.cli.points import evaluate_points, holding, read_points
    from macrobeliefs.estimation.observed import counted_from, own_data_file, read_observed

    model = reading(define, include, vouch, file_options or not data_file).announce(model_file)
    presample = counted_from(model, presample)
    points = read_points(at, model)
    model = holding(model, points)
    data = read_observed(data_file or own_data_file(model), model, presample)
    table = evaluate_points(model, data, points, presample, initial_variance)
    typer.echo(table.to_csv(index=False, lineterminator="\n"), nl=False)
