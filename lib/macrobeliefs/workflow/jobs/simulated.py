"""Data drawn from a study's model at the published estimates."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.records import Found, Record
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import generator
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import StudyPlan


def simulated_records(study: StudyPlan) -> dict[str, Record]:
    """A series `<variant>__<observable>` for each. A study's `tasks.simulate` may draw its own."""
    simulate = study.own("tasks", "simulate") or _from_model
    frames = simulate(study, generator(study.config.seed, f"{study.name}/simulated"))
    found = {
        f"{variant}__{name}": Found(frame[name], name, Path("none"), "none")
        for variant, frame in frames.items()
        for name in frame
    }
    return {name: series.record(name, "simulated") for name, series in found.items()}


def _from_model(study: StudyPlan, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """One draw for all variants, over all the periods that any of them needs."""
    users = {name: variant for name, variant in study.variants.items() if variant.observables}
    if not users:
        return {}
    starts = [v.sample.periods[0] - max(v.presample, v.lags) for v in users.values() if v.sample]
    ends = [s.periods[-1] for v in users.values() for s in (v.sample, v.forecasts) if s]
    periods = pd.period_range(min(starts), max(ends), name="period")

    source = study.spec.simulate or next(iter(study.estimations or study.variants))
    if source not in study.estimations:
        raise InputError(f"'{source}' has no model to simulate data from.", study.document.path)
    estimation = replace(study.estimations[source], parent=None)  # which has no estimate yet
    frame = pd.DataFrame(np.nan, periods, list(estimation.model.observables))
    likelihood, published = (
        estimation.likelihood(frame),
        published_estimates(study.published, source),
    )
    point = [
        published.get(name, x) for name, x in zip(likelihood.priors, likelihood.start, strict=True)
    ]
    frame[:] = likelihood.simulate(np.array(point), rng)
    return dict.fromkeys(users, frame)
