"""The study's jobs, its simulated data, and its refusals."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.inference.settings import PRESETS, Settings
from macrobeliefs.studies.us_inflation.estimation import sampling, search
from macrobeliefs.studies.us_inflation.estimation.likelihood import (
    OBSERVABLES,
    Problem,
    first_beliefs,
    regressors,
)
from macrobeliefs.studies.us_inflation.experiments import forecasts, simulations
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.studies.us_inflation.model.economy import Economy
from macrobeliefs.studies.us_inflation.options import Options
from macrobeliefs.studies.us_inflation.printed import printed_government, printed_matrices
from macrobeliefs.studies.us_inflation.variants import learning_variants, printed_estimates
from macrobeliefs.workflow.planning.samples import estimation_sample
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_SEARCHES_IN_A_JOB = 6  # since starting a job costs as much as a search
_PRESAMPLE_PERSISTENCE = 0.95  # of simulated inflation around π*, before the government learns


def tasks(study: StudyPlan) -> list[Task]:
    printed_estimates(study, required=study.config.data == "simulated")
    planned = []
    for name, options in learning_variants(study).items():
        planned += _learning_tasks(study, name, options)
    for name in study.benchmarks:
        folder, lags = study.folder / name, {"lags": study.variants[name].lags}
        files = (folder / "paths.csv",), (folder / "observables.csv", folder / "mode.json")
        planned.append(Task(f"{name}_paths", forecasts.benchmark_paths, *files, lags))
    return planned


def sampled(study: StudyPlan) -> list[str]:
    return [name for name, own in learning_variants(study).items() if own.is_sampled]


def _learning_tasks(study: StudyPlan, name: str, options: Options) -> list[Task]:
    folder, work = study.folder / name, options.work_at(study.config.effort)
    problem = Problem(study.variants[name].presample, options.setting)

    def task(
        step: str, function: Callable[..., None], files: list[str], inputs: list[str], **more: Any
    ) -> Task:
        outputs, read = (tuple(folder / file for file in part) for part in (files, inputs))
        arguments = {"problem": problem, **more}
        return Task(
            f"{name}_{step}", function, outputs, (folder / "observables.csv", *read), arguments
        )

    with study.at(name, "options", "starts"):
        printed = printed_estimates(study, required="printed" in options.starts)
    planned, found = [], []
    for kind in dict.fromkeys(options.starts):
        start = printed_matrices(printed).tolist() if kind == "printed" else None
        files = [f"search/{kind}_{number + 1}.json" for number in range(work.searches)]
        for part, first in enumerate(range(0, len(files), _SEARCHES_IN_A_JOB), start=1):
            own = files[first : first + _SEARCHES_IN_A_JOB]
            arguments = {"start": start, "generations": work.generations}
            planned.append(task(f"{kind}_{part}", search.search, own, [], **arguments))
        found += files
    provenance = {"marks": study.marks, "seed": study.config.seed}
    about = {"with_masses": options.is_sampled, "provenance": provenance}
    planned.append(task("mode", search.find_mode, mode := ["mode.json"], found, **about))

    estimate = ["posterior.nc"] if options.is_sampled else mode
    if options.is_sampled:
        count = Settings.model_validate(PRESETS[study.config.effort]).replicates
        chains = [f"chains/replicate_{number + 1}.npz" for number in range(count)]
        for number, file in enumerate(chains, start=1):
            planned.append(
                task(f"chains_{number}", sampling.run_replicate, [file], mode, work=work)
            )
        about = {"work": work, "marks": study.marks}
        planned.append(task("chains", sampling.pool, sampling.RESULTS, mode + chains, **about))
    if options.estimate_until:
        draws = work.paths // forecasts.PATHS_FOR_A_DRAW
        rest = forecasts.forecast_the_rest
        planned.append(task("forecasts", rest, ["forecasts.csv"], estimate, draws=draws))
    elif options.is_sampled:
        wanted = {"experiments": options.experiments, "published": printed}
        within, beyond = forecasts.forecast_the_sample, simulations.simulate_long_run
        planned.append(
            task("experiments", within, forecasts.RESULTS, estimate, work=work, **wanted)
        )
        wanted["paths"] = work.paths // 10
        planned.append(task("simulations", beyond, simulations.RESULTS, mode + estimate, **wanted))
    return planned


def simulate(study: StudyPlan, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """The printed estimates, after a presample in which inflation is an autoregression."""
    values = printed_estimates(study, required=True)
    name, options = next(iter(learning_variants(study).items()))
    economy, goals, first = Economy.of(values), options.goals.preferences, study.variants[name]
    spans = [(v, span) for v in study.variants.values() for span in (v.sample, v.forecasts) if span]
    earliest = min(span.periods[0] - max(v.presample, v.lags) for v, span in spans)
    months = pd.period_range(earliest, max(span.periods[-1] for _, span in spans), name="period")
    assert first.sample
    rows, last = [(goals.inflation, economy.u_star)], 0.0
    for w1, w2 in rng.standard_normal((months.get_loc(first.sample.periods[0]) - 1, 2)):
        (pi, u), surprise = rows[-1], economy.sigma2 * w2
        pi = goals.inflation + _PRESAMPLE_PERSISTENCE * (pi - goals.inflation) + surprise
        rows.append((pi, np.dot(economy[:5], (1, surprise, last, u, w1))))
        last = surprise
    learner = printed_government(first_beliefs(np.array(rows)), values)
    lags, count = np.array([[*rows[-1], *rows[-2], 0]]), len(months) - len(rows)
    later = government.simulate(
        learner, np.array([economy]), lags, count, goals, rng, options.experiments.bounds
    )[0, 1:].T
    return dict.fromkeys(
        study.variants, pd.DataFrame(np.vstack([rows, later]), months, OBSERVABLES)
    )


def check_data(study: StudyPlan, series: Mapping[str, pd.Series]) -> None:
    for name in learning_variants(study):
        variant = study.variants[name]
        presample = estimation_sample(variant, series)[OBSERVABLES][: variant.presample - 2]
        with study.at(name, "presample"):
            if np.linalg.matrix_rank(regressors(presample.to_numpy())) < government.TERMS:
                raise InputError("the presample varies too little to give the first beliefs.")
