"""The `estimate` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from macrobeliefs.cli.options import (
    DataFile,
    Effort,
    Forecasts,
    InitialVariance,
    ModelFile,
    Presample,
    Sampler,
    SettingsText,
)

if TYPE_CHECKING:
    from macrobeliefs.estimation.estimation import Estimation


def estimate(
    model_file: ModelFile,
    data_file: DataFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same numbers.")] = 1,
    effort: Annotated[Effort, typer.Option(help="How hard each stage works.")] = Effort.STANDARD,
    sampler: Sampler = None,
    forecasts: Forecasts = None,
    presample: Presample = 0,
    initial_variance: InitialVariance = None,
    settings: SettingsText = "{}",
) -> None:
    """Estimate a model: modes, chains, marginal data density, responses and forecasts."""
    from macrobeliefs.cli.inputs import chosen_settings
    from macrobeliefs.estimation.estimation import Estimation
    from macrobeliefs.estimation.observed import announced_model, read_observed
    from macrobeliefs.estimation.run import check_folder, forecast_count, run_on_data
    from macrobeliefs.estimation.variant import Variant
    from macrobeliefs.storage.files import alone_in

    chosen = chosen_settings(effort.value, sampler, settings)
    check_folder(out, data_file)
    model = announced_model(model_file)
    model.check_estimable()
    data = read_observed(data_file, model, presample)
    count = forecast_count(forecasts, len(data) - presample, data_file)
    variant = Variant(presample=presample, initial_variance=initial_variance)
    marks = ("draft",) if effort is Effort.DRAFT else ()
    estimation = Estimation("estimate", out, model, variant, chosen, seed, marks)
    with alone_in(out):
        run_on_data(estimation, data, count)
        typer.echo(_describe(estimation))


def _describe(estimation: "Estimation") -> str:
    """The estimates and the marginal data densities, as text."""
    import pandas as pd

    from macrobeliefs.report.results import stamp_of
    from macrobeliefs.storage.files import read_json

    folder = estimation.folder
    found, table = read_json(folder / "mode.json"), pd.read_csv(folder / "summary.csv")
    table.insert(1, "mode", list(found["parameters"].values()))
    shown = table[["parameter", "mode", "mean", "sd", "q05", "q95", "r_hat", "ess_bulk"]]
    densities = pd.read_csv(folder / "mdd.csv")[["method", "log_mdd", "standard_error"]]
    heights = ", ".join(f"{each['log_posterior']:.2f}" for each in found["modes"])
    parts = [
        stamp_of(estimation.marks, table["parameter"][~table["converged"]].tolist()),
        shown.to_string(
            index=False,
            float_format="{:.4g}".format,
            formatters={"r_hat": "{:.3f}".format, "ess_bulk": "{:.0f}".format},
        ),
        f"Log posterior at the modes: {heights}",
        densities.to_string(index=False, float_format="{:.3f}".format, na_rep=""),
    ]
    return "\n\n".join(filter(None, parts))
