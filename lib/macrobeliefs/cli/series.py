"""The `series` command."""

from pathlib import Path
from typing import Annotated

import typer


def series(
    file: Annotated[Path, typer.Argument(help="A data file, in any known format and layout.")],
    column: Annotated[str, typer.Option(help="The series' code or name, such as GDPC1.")],
    frequency: Annotated[
        str | None, typer.Option(help="A, Q or M. A lower frequency gives averages.")
    ] = None,
) -> None:
    """Print one series of a file as CSV, oldest first, without its missing periods."""
    from macrobeliefs.data.periods import format_period
    from macrobeliefs.data.readers.reader import read_series

    values = read_series(file, column, frequency)
    rows = (f"{format_period(period)},{value!r}" for period, value in values.items())
    typer.echo("\n".join(["period,value", *rows]))
