"""One job that computes a study's decompositions, variance shares, smoothed shocks and fans."""

import logging
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.conditions import read_conditions
from macrobeliefs.analysis.shocks.decomposition import grouping
from macrobeliefs.analysis.shocks.frames import LONGEST, ShockAnalysis, check_count
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.report.figures.shocks import FIGURES
from macrobeliefs.report.results import by_period
from macrobeliefs.report.shock_exhibits import computed, stored_form, within
from macrobeliefs.report.tables.shares import TABLES
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.exhibits import exhibit_maker
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

log = logging.getLogger(__name__)


def shock_tasks(study: StudyPlan) -> list[Task]:
    """Also refuses now what would otherwise fail after the estimation."""
    asked: dict[str, dict[str, Any]] = {}
    for part, kinds in (("tables", TABLES), ("figures", FIGURES)):
        for name, exhibit in getattr(study.spec, part).items():
            maker = cast(partial[Any], exhibit_maker(study, part, name))
            if maker.func is not kinds.get(exhibit.kind):
                continue
            with study.document.at(part, name):
                if name in asked:
                    raise InputError(f"a table is called '{name}' too. Give one another name.")
                asked[name] = {"kind": exhibit.kind, **maker.keywords}
                _check(study, asked[name])
    chosen = {x: study.estimations[x] for options in asked.values() for x in options["variants"]}
    inputs = [
        estimation.folder / file
        for name, estimation in chosen.items()
        for file in ("observables.csv", "mode.json", "posterior.nc", "mdd.csv")
        if name in study.bayesian or file in ("observables.csv", "mode.json")
    ]
    outputs = tuple(study.folder / "tasks" / f"{name}.csv" for name in asked)
    # An estimation's digest leaves these out, since no estimate depends on them.
    besides = [
        (
            e.model.shock_groups,
            e.model.forecast_paths,
            e.model.controlled_shocks,
            e.settings.band_draws,
        )
        for e in chosen.values()
    ]
    arguments = {"exhibits": list(asked.values()), "estimations": chosen, "besides": besides}
    return [Task("shocks", compute, outputs, tuple(inputs), arguments)] if asked else []


def _check(study: StudyPlan, options: Mapping[str, Any]) -> None:
    if not options["variants"] or options.get("horizons") == ():
        raise InputError("'variants' and 'horizons' cannot be empty.")
    for name in options["variants"]:
        variant, kind = study.variants[name], options["kind"]
        if variant.method not in ("bayesian", "mode") or not variant.sample:
            raise InputError(f"'{kind}' needs an estimated model, and '{name}' has none.")
        if options["leading"] and name not in study.bayesian:
            raise InputError(f"'leading' needs a marginal data density, and '{name}' has none.")
        model, sample = study.estimations[name].model, variant.sample.periods
        for wanted in (*(options["variables"] or ()), *(options.get("shocks") or ())):
            if wanted not in (*model.variables, *model.shocks) or not wanted.isidentifier():
                raise InputError(f"the variant '{name}' has no '{wanted}'.")
        try:
            if kind == "fan_chart":
                check_count(options["periods"], "periods", LONGEST)
                ahead = pd.period_range(sample[-1] + 1, periods=options["periods"])
                read_conditions(options["conditions"], model, ahead)
            elif kind == "decomposition" and options["groups"] is not None:
                grouping(model.shocks, options["groups"])
        except InputError as error:
            raise InputError(f"{error.file}: {error.cause}") from None
        within(sample, options.get("start"), options.get("end"))


def compute(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    exhibits: list[dict[str, Any]],
    estimations: Mapping[str, Estimation],
    besides: Any,
) -> None:
    for file, options in zip(outputs, exhibits, strict=True):
        names, tables = options["variants"], {}
        if options["leading"]:
            names = [names[0], max(names, key=lambda name: _log_mdd(estimations[name]))]
        for name in dict.fromkeys(names):
            analysis = _analysis(estimations[name], options["draws"])
            tables[name] = computed(options["kind"], analysis, options, rng)
        write_text(file, stored_form(tables).to_csv(index=False, float_format="%.8g"))
        log.info("computed %s for %s", file.stem, ", ".join(tables))


def _log_mdd(estimation: Estimation) -> float:
    table = pd.read_csv(estimation.folder / "mdd.csv", index_col="method")
    return float(np.nan_to_num(table.at["bridge", "log_mdd"], nan=-np.inf))


def _analysis(estimation: Estimation, draws: int | None) -> ShockAnalysis:
    data, points = estimation.data(), estimation.mode()[None]
    if estimation.variant.method == "bayesian":
        count = draws or estimation.settings.band_draws
        points = spaced_draws(estimation.folder / "posterior.nc", count)
    return ShockAnalysis(estimation.likelihood(data), points, by_period(data.reset_index()).index)
