"""The study's jobs, its simulated data, and its refusals."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.studies.us_inflation import experiments, government, sampling, search
from macrobeliefs.studies.us_inflation.economy import Economy
from macrobeliefs.studies.us_inflation.factors import governments_of
from macrobeliefs.studies.us_inflation.likelihood import (
    OBSERVABLES,
    Problem,
    first_beliefs,
    regressors,
)
from macrobeliefs.studies.us_inflation.options import Options
from macrobeliefs.studies.us_inflation.variants import (
    learning_variants,
    printed_estimates,
    printed_factors,
)
from macrobeliefs.workflow.planning.samples import estimation_sample
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

_PRESAMPLE_PERSISTENCE = 0.95  # of simulated inflation around π*, before the government learns


def tasks(study: StudyPlan) -> list[Task]:
    printed_estimates(study, required=study.config.data == "simulated")
    planned = []
    for name, options in learning_variants(study).items():
        planned += _learning_tasks(study, name, options)
    for name in study.benchmarks:
        folder, lags = study.folder / name, {"lags": study.variants[name].lags}
        files = (folder / "paths.csv",), (folder / "observables.csv", folder / "mode.json")
        planned.append(Task(f"{name}_paths", experiments.benchmark_paths, *files, lags))
    return planned


def sampled(study: StudyPlan) -> list[str]:
    """A variant that holds months back stops at its mode."""
    return [name for name, own in learning_variants(study).items() if not own.estimate_until]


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
        start = printed_factors(printed).tolist() if kind == "printed" else None
        for number in range(1, work.searches + 1):
            found.append(f"search/{kind}_{number}.json")
            arguments = {"start": start, "generations": work.generations}
            planned.append(task(f"{kind}_{number}", search.search, found[-1:], [], **arguments))
    provenance, mode = {"marks": study.marks, "seed": study.config.seed}, ["mode.json"]
    planned.append(task("mode", search.find_mode, mode, found, provenance=provenance))
    if options.estimate_until:
        return [*planned, task("forecasts", experiments.forecast_the_rest, ["forecasts.csv"], mode)]
    wanted = {"work": work, "experiments": options.experiments, "published": printed}
    return [
        *planned,
        task("chains", sampling.run_chains, sampling.RESULTS, mode, work=work, marks=study.marks),
        task("experiments", experiments.run_experiments, experiments.RESULTS, mode, **wanted),
    ]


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
    learner = governments_of(first_beliefs(np.array(rows)), printed_factors(values)[None])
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
