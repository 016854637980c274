"""The study's jobs, its simulated data, and its refusals."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.studies.hyperinflation.estimation.fitting import RESULTS, fit_country, search_grid
from macrobeliefs.studies.hyperinflation.model.economy import Economy
from macrobeliefs.studies.hyperinflation.options import Options
from macrobeliefs.studies.hyperinflation.prices import check_prices
from macrobeliefs.workflow.planning.own_variants import own_options, require_months
from macrobeliefs.workflow.planning.samples import estimation_sample
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_PART = 100  # starts of the grid in one job; a smaller grid is not worth a job of its own
_FEWEST_MONTHS = 60


def tasks(study: StudyPlan) -> list[Task]:
    planned = []
    for name, options in _countries(study).items():
        folder, starts = study.folder / name, options.starts_at(study.config.effort)
        observables = folder / "observables.csv"
        count = math.ceil(starts.grid / _PART) if starts.grid >= _PART else 0
        parts = [
            Task(
                f"{name}_grid_{n + 1}",
                search_grid,
                (folder / "search" / f"grid_{n + 1}.json",),
                (observables,),
                {"fixed": options.fixed, "starts": len(range(n, starts.grid, count))},
            )
            for n in range(count)
        ]
        provenance = {"marks": study.marks, "seed": study.config.seed}
        fit = Task(
            f"{name}_fit",
            fit_country,
            tuple(folder / file for file in RESULTS),
            (observables, *(part.outputs[0] for part in parts)),
            {"fixed": options.fixed, "starts": starts, "provenance": provenance},
        )
        planned += [*parts, fit]
    return planned


def simulate(study: StudyPlan, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """A price index for each country, drawn at the parameters of its option `simulation`."""
    frames = {}
    for name, options in _countries(study).items():
        sample, fixed = study.variants[name].sample, options.fixed
        assert sample
        economy = Economy.of(options.simulation.model_dump(by_alias=True), fixed.theta, fixed.delta)
        inflation = economy.simulate(len(sample.periods) - 1, rng)
        frames[name] = pd.DataFrame({"prices": np.cumprod([1.0, *inflation])}, sample.periods)
    return frames


def check_data(study: StudyPlan, series: Mapping[str, pd.Series]) -> None:
    for name, options in _countries(study).items():
        variant = study.variants[name]
        prices = estimation_sample(variant, series)["prices"].rename(variant.observables["prices"])
        with study.at(name, "observables"):
            check_prices(prices, options.fixed.delta, options.coarsest_step)


def _countries(study: StudyPlan) -> dict[str, Options]:
    """Each variant's options, once it is known to describe a country."""
    countries = {}
    for name, variant in study.variants.items():
        with study.at(name, "observables"):
            if list(variant.observables) != ["prices"]:
                raise InputError(f"'{name}' needs one observable, 'prices': a monthly price index.")
        require_months(study, name, _FEWEST_MONTHS)
        for key in ("presample", "forecasts"):
            with study.at(name, key):
                if getattr(variant, key):
                    raise InputError(f"this study has no use for '{key}'.")
        countries[name] = own_options(study, name, Options)
    return countries
