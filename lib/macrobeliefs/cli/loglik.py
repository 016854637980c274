"""The `loglik` command."""

from pathlib import Path
from typing import Annotated

import typer

from macrobeliefs.cli.options import DataFile, InitialVariance, ModelFile, Presample


def loglik(
    model_file: ModelFile,
    data_file: DataFile,
    at: Annotated[
        Path | None,
        typer.Option(
            metavar="POINTS.csv",
            help="A row for each point. What it omits comes from the model file.",
        ),
    ] = None,
    presample: Presample = 0,
    initial_variance: InitialVariance = None,
) -> None:
    """Print the log likelihood and the log prior at each point, as CSV."""
    from macrobeliefs.cli.points import evaluate_points, holding, read_points
    from macrobeliefs.estimation.observed import announced_model, read_observed

    model = announced_model(model_file)
    points = read_points(at, model)
    model = holding(model, points)
    model.check_observable()
    data = read_observed(data_file, model, presample)
    table = evaluate_points(model, data, points, presample, initial_variance)
    typer.echo(table.to_csv(index=False, lineterminator="\n"), nl=False)
