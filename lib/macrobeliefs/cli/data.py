"""The `data` command."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macrobeliefs.errors import InputError, did_you_mean

if TYPE_CHECKING:
    import pandas as pd

    from macrobeliefs.workflow.planning.study import StudyPlan


def data(
    studies: Annotated[
        list[str] | None,
        typer.Argument(metavar="[STUDY]...", help="By default, those of config/config.yaml."),
    ] = None,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Download what is missing, ahead of a run.")
    ] = False,
    data_dir: Annotated[
        Path | None, typer.Option(help="Your folder of data files, as in the config.")
    ] = None,
    vintage: Annotated[
        str | None, typer.Option(help="YYYY-MM-DD or latest, as in the config.")
    ] = None,
) -> None:
    """Show the source and range of each series in this project's studies, and what is missing."""
    from macrobeliefs.data.sources.inventory import take_inventory
    from macrobeliefs.data.sources.store import DataStore
    from macrobeliefs.data.spec import check_declarations
    from macrobeliefs.storage.documents import Document
    from macrobeliefs.workflow.planning.config import read_config
    from macrobeliefs.workflow.planning.study import read_study

    file = Path("config", "config.yaml")
    if not file.exists():
        cause = "no such file. Go to a project's folder, or make one with: macrobeliefs init DIR"
        raise InputError(cause, file)
    config = read_config(file, Document(file).content)
    known = sorted(path.stem for path in file.with_name("studies").glob("*.yaml"))
    names = studies or config.studies
    for name in names:
        if name not in known:
            raise InputError(f"there is no study '{name}'.{did_you_mean(name, known)}")
    folder = data_dir or config.data_dir or os.environ.get("MACROBELIEFS_DATA")
    store = DataStore(
        Path("data", "us_snapshot"),
        Path("data", "downloads"),
        Path(folder) if folder else None,
        vintage or config.vintage,
        download=fetch,
    )
    every_variant = config.model_copy(update={"variants": None})
    lacking, refused = [], False
    for name in names:
        study = read_study(name, every_variant, file.parent, config.results)
        check_declarations(study.spec.series, study.series_names, study.document)
        inventory = take_inventory(store, study.series_names, study.spec.series)
        if not inventory.missing and not inventory.refused:
            inventory.missing += _shortfalls(study, inventory.series)
        typer.echo("\n  ".join([name, *inventory.lines()]) + "\n")
        refused |= bool(inventory.refused)
        lacking += [name] if inventory.missing or inventory.refused else []
    typer.echo(f"Not ready: {', '.join(lacking)}." if lacking else "Every study has its data.")
    raise typer.Exit(int(refused or (fetch and bool(lacking))))


def _shortfalls(study: "StudyPlan", series: "dict[str, pd.Series]") -> list[str]:
    """Where the series do not cover a variant's sample or its forecasts."""
    from macrobeliefs.workflow.planning.samples import estimation_sample, forecast_samples

    found = []
    for variant in study.variants.values():
        try:
            if variant.observables:
                estimation_sample(variant, series)
            if variant.observables and variant.forecasts:
                forecast_samples(variant, series)
        except InputError as refusal:
            found.append(str(refusal))
    return [*dict.fromkeys(found)]
