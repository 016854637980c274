"""The jobs and the checks of a study's variants with `method: bvar`."""

import pandas as pd

from macrobeliefs.bvar.sims_zha import residual_scales
from macrobeliefs.errors import InputError
from macrobeliefs.estimation import bvar
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_DRAWS = {"draft": 500, "standard": 2000, "paper": 10_000}


def benchmark_tasks(study: StudyPlan) -> list[Task]:
    planned = []
    for name in study.benchmarks:
        variant, folder = study.variants[name], study.folder / name
        _check(study, name)
        assert variant.sample
        draws = variant.bvar.draws or _DRAWS[study.config.effort]
        setup = bvar.Setup(variant.bvar, variant.sample.start, draws)
        planned.append(
            Task(
                f"{name}_estimate",
                bvar.estimate,
                tuple(folder / file for file in bvar.RESULTS),
                (folder / "observables.csv",),
                {"setup": setup, "marks": study.marks},
            )
        )
        if variant.forecasts:
            files = (folder / "forecasts.csv",), (folder / "forecast_samples.csv",)
            planned.append(Task(f"{name}_forecasts", bvar.forecast, *files, {"setup": setup}))
    return planned


def _check(study: StudyPlan, name: str) -> None:
    variant = study.variants[name]
    assert variant.sample
    periods, lags, size = variant.sample.periods, variant.lags, len(variant.observables)
    last = min(periods[-1], variant.forecasts.periods[0] - 1) if variant.forecasts else periods[-1]
    with study.at(name, "bvar", "lags"):
        if (count := (last - periods[0]).n + 1) < lags + 5:
            raise InputError(f"{lags} lags are too many for the {count} periods up to {last}.")
    with study.at(name, "bvar", "restrictions"):
        freedoms = variant.bvar.freedoms(list(variant.observables), lags)
        free, most = sum(f.current.shape[1] for f in freedoms), size * (size + 1) // 2
        if free > most:
            raise InputError(
                f"{free} contemporaneous coefficients are free, and at most {most} are identified."
            )


def check_benchmark_data(study: StudyPlan, name: str, sample: pd.DataFrame) -> None:
    """The prior takes its units from each variable's autoregression, which must leave an error."""
    for observable in sample.columns[sample.isna().any()]:
        with study.at(name, "observables", str(observable)):
            raise InputError(f"'{observable}' has missing values, which a VAR cannot skip.")
    scales = residual_scales(sample.to_numpy(), study.variants[name].lags)
    for observable, scale in zip(sample, scales, strict=True):
        with study.at(name, "observables", str(observable)):
            if not scale > 1e-9 * sample[observable].abs().max():
                raise InputError(f"'{observable}' follows exactly from its lags: no VAR fits it.")
