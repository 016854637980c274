"""The `estimate` command."""

import logging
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
    InitialVariance,
    ModelFile,
    Presample,
    Sampler,
    SettingsText,
    Vouch,
    reading,
)

if TYPE_CHECKING:
    from macrobeliefs.estimation.estimation import Estimation

log = logging.getLogger(__name__)


def estimate(
    model_file: ModelFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    data_file: DataFile = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same numbers.")] = 1,
    effort: Annotated[
        Effort, typer.Option(help="Length of searches and chains.")
    ] = Effort.STANDARD,
    sampler: Sampler = None,
    cores: Annotated[int | None, typer.Option(min=1, show_default="all")] = None,
    forecasts: Forecasts = None,
    presample: Presample = None,
    initial_variance: InitialVariance = None,
    settings: SettingsText = "{}",
    define: Defines = None,
    include: Include = None,
    vouch: Vouch = None,
    file_options: FileOptions = False,
) -> None:
    """Estimate a model: modes, chains, marginal data density, responses and forecasts.

    If an estimated entry has no prior, the likelihood is maximised, and there are no chains.
    """
    from macrobeliefs.cli.inputs import chosen_settings
    from macrobeliefs.estimation.estimation import Estimation
    from macrobeliefs.estimation.likelihood import start_notice
    from macrobeliefs.estimation.observed import counted_from, own_data_file, read_observed
    from macrobeliefs.estimation.run import check_folder, forecast_count, run_on_data
    from macrobeliefs.estimation.variant import Variant
    from macrobeliefs.numerics.threads import all_cores, using_cores
    from macrobeliefs.storage.files import alone_in

    chosen = chosen_settings(effort.value, sampler, settings)
    model = reading(define, include, vouch, file_options or not data_file).announce(model_file)
    model.check_estimable(needs_priors=False)
    data_file, presample = data_file or own_data_file(model), counted_from(model, presample)
    check_folder(out, data_file)
    if notice := start_notice(model, initial_variance):
        log.warning("%s", notice)
    data = read_observed(data_file, model, presample)
    count = forecast_count(forecasts, len(data) - presample, data_file)
    variant = Variant(presample=presample, initial_variance=initial_variance)
    if model.without_priors:
        model, variant, count = model.for_search(), variant.model_copy(update={"method": "mode"}), 0
    marks = ("draft",) if effort is Effort.DRAFT else ()
    estimation = Estimation("estimate", out, model, variant, chosen, seed, marks)
    usable = cores or all_cores()
    with alone_in(out), using_cores(lambda: usable):
        run_on_data(estimation, data, count)
        typer.echo((_describe_maximum if model.without_priors else _describe)(estimation))


def _describe_maximum(estimation: "Estimation") -> str:
    """The estimates with their standard errors, from the Hessian."""
    import pandas as pd

    from macrobeliefs.report.results import stamp_of
    from macrobeliefs.storage.files import read_json

    found, model = read_json(estimation.folder / "mode.json"), estimation.model
    table = pd.DataFrame({"estimate": found["parameters"], "standard_error": found["deviations"]})
    method = "Maximum likelihood"
    if len(model.without_priors) < len(model.priors):
        method += ", penalised by the priors that the file gives"
    parts = [
        stamp_of(estimation.marks),
        f"{method}. There are no chains, since '{model.without_priors[0]}' has no prior.",
        table.reset_index(names="parameter").to_string(index=False, float_format="{:.5g}".format),
        "\n".join(
            [
                f"Log likelihood: {found['log_likelihood']:.4f}",
                *(f"Note: {x}." for x in found["notes"]),
            ]
        ),
    ]
    return "\n\n".join(filter(None, parts))


def _describe(estimation: "Estimation") -> str:
    """The estimates and the marginal data densities, as text."""
    import pandas as pd

    from macrobeliefs.report.results import stamp_of
    from macrobeliefs.storage.files import read_json

    folder = estimation.folder
    found, table = read_json(folder / "mode.json"), pd.read_csv(folder / "summary.csv")
    table.insert(1, "mode", list(found["parameters"].values()))
    shown = table[["parameter", "mode", "mean", "sd", "q05", "q95", "r_hat", "ess_bulk"]]
    methods = pd.read_csv(folder / "mdd.csv", converters={"warning": str})
    densities, doubt = methods.iloc[:, :3], methods.set_index("method").at["bridge", "warning"]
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
        doubt and f"Warning on the marginal data density: {doubt}.",
    ]
    return "\n\n".join(filter(None, parts))
