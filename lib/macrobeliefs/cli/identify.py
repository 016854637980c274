"""The `identify` command."""

from typing import Annotated

import typer

from macrobeliefs.cli.options import Defines, Include, ModelFile, Vouch, reading


def identify(
    model_file: ModelFile,
    scheme: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="Variants of 'compare', like 'rational,ar'."),
    ] = None,
    draws: Annotated[int, typer.Option(min=1, help="How many draws of the prior to test.")] = 10,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same numbers.")] = 1,
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
) -> None:
    """Name the estimated parameters that the observables cannot tell apart. It needs no data."""
    from macrobeliefs.analysis.checks.identification import defects
    from macrobeliefs.api.model import Model

    model = Model(reading(define, include, vouch).announce(model_file))
    names = " ".join(scheme or ()).replace(",", " ").split()
    for name, varied in ({x: model.under(x) for x in names} or {str(model_file): model}).items():
        table = varied.identification(draws=draws, seed=seed)
        failed, first = int((~table["identified"]).sum()), table.iloc[0]
        verdict = f"{failed} of {len(table)} parameters are not" if failed else "all parameters are"
        basis = f"by the {first['method']} at {first['draws']} draws of the prior"
        typer.echo(f"{name}: {verdict} locally identified, {basis}.")
        for defect in defects(table):
            typer.echo(f"  {defect}.")
