"""The jobs and the checks of a study's variants with `method: bvar`."""

import pandas as pd

from macrobeliefs.analysis.forecasts import AHEAD_FILE
from macrobeliefs.bvar.sims_zha import residual_scales
from macrobeliefs.errors import InputError
from macrobeliefs.estimation import bvar
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_DRAWS = {"draft": 500, "standard": 2000, "paper": 10_000}
_FEWEST_VALUES = 5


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
            outputs = folder / "forecasts.csv", folder / AHEAD_FILE
            files = outputs, (folder / "forecast_samples.csv",)
            asked = study.spec.forecast_horizons(study.config.settings)
            arguments = {"setup": setup, "horizons": asked}
            planned.append(Task(f"{name}_forecasts", bvar.forecast, *files, arguments))
    return planned


def _check(study: StudyPlan, name: str) -> None:
    variant = study.variants[name]
    assert variant.sample
    periods, lags, size = variant.sample.periods, variant.lags, len(variant.observables)
    last = _first_origin(variant)
    with study.at(name, "bvar", "lags"):
        if (count := (last - periods[0]).n + 1) < lags + _FEWEST_VALUES:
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
    variant = study.variants[name]
    assert variant.sample
    first, last = variant.sample.periods[0], _first_origin(variant)
    counted = sample[(sample.index >= first) & (sample.index <= last)]
    for observable, count in counted.count().items():
        with study.at(name, "observables", str(observable)):
            if count < _FEWEST_VALUES:
                cause = f"'{observable}' has {count} values from {first} to {last},"
                raise InputError(f"{cause} and a VAR needs {_FEWEST_VALUES}.")
    scales = residual_scales(sample.to_numpy(), variant.lags)
    for observable, scale in zip(sample, scales, strict=True):
        with study.at(name, "observables", str(observable)):
            if not scale > 1e-9 * sample[observable].abs().max():
                raise InputError(f"'{observable}' follows exactly from its lags: no VAR fits it.")


def _first_origin(variant: Variant) -> pd.Period:
    """The end of the shortest sample that the VAR is fitted to."""
    assert variant.sample
    end = variant.sample.periods[-1]
    return min(end, variant.forecasts.periods[0] - 1) if variant.forecasts else end
