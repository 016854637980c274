"""The `init` command."""

from pathlib import Path
from typing import Annotated

import typer


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if needed.")]) -> None:
    """Write a runnable copy of the workflow, with the seven studies and the US data."""
    from macrobeliefs.workflow.project import copy_project

    copy_project(folder)
    typer.echo(f"Now run, in {folder}: snakemake --cores 2 --config effort=draft", err=True)
