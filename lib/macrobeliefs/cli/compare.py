"""The `compare` command."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macrobeliefs.cli.options import (
    DataFile,
    Defines,
    Effort,
    FileOptions,
    Forecasts,
    Include,
    ModelFile,
    SettingsText,
    Vouch,
    reading,
)

if TYPE_CHECKING:
    from macrobeliefs.workflow.comparison.compare import Outcome


def compare(
    model_file: ModelFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for study and results.")],
    data_file: DataFile = None,
    cores: Annotated[int | None, typer.Option(min=1, show_default="all")] = None,
    effort: Annotated[
        Effort, typer.Option(help="Length of searches and chains.")
    ] = Effort.STANDARD,
    variants: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            show_default="the eleven usual ones",
            help="The variants to rank, like 'rational,ar,bvar', or 'all'.",
        ),
    ] = None,
    survey: Annotated[
        list[str] | None,
        typer.Option(
            metavar="VARIABLE=COLUMN,...",
            show_default=False,
            help="A column of the agents' forecasts of a variable, like "
            "'pi_obs=dpgdp3,file=medianGrowth.xlsx,scale=4'. Further keys are horizon (2, or 1-4 "
            "for an average), dating, error, bias, and spf (a workbook to download).",
        ),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, show_default="1")] = None,
    forecasts: Forecasts = None,
    settings: SettingsText = "{}",
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Estimate a model under rival schemes of expectations, and rank them against a VAR."""
    from macrobeliefs.cli.inputs import changed_settings
    from macrobeliefs.workflow.comparison import compare as comparison

    names, changes = " ".join(variants or ()).replace(",", " ").split(), changed_settings(settings)
    request = comparison.Request(effort.value, names, seed, forecasts, changes, cores, survey or ())
    how = reading(define, include, vouch, file_options)
    typer.echo(_describe(comparison.compare(model_file, data_file, out, request, how)))


def _describe(outcome: "Outcome") -> str:
    table = outcome.ranking[outcome.ranking["status"] != "failed"]
    table = table.drop(
        columns=["status", "warnings", "replaced_leads", "prior_share_with_solution"]
    ).dropna(axis=1, how="all")
    table["converged"] = table["converged"].map({True: "yes", False: "no"})
    warnings = [
        textwrap.fill(f"{name}: {text}", 100, subsequent_indent="  ")
        for name, text in outcome.warnings
    ]
    parts = [
        outcome.stamp,
        table.to_string(index=False, float_format="{:.3f}".format, na_rep=""),
        *(textwrap.fill(text, 100) for text in outcome.controls),
        "\n".join(warnings),
        f"Report: {outcome.report}",
    ]
    return "\n\n".join(filter(None, parts))
