"""Find the variants that nest another at an inner point, and check their marginal densities."""

import logging
import math
from itertools import permutations, product
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.evidence.estimators import Estimate
from macrobeliefs.inference.evidence.savage_dickey import Check, savage_dickey
from macrobeliefs.inference.netcdf import load_draws, spaced_draws
from macrobeliefs.report.results import NESTING_FILE
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.task import Task

log = logging.getLogger(__name__)

_MOST_FIXED = 4
_COLUMNS = ["small", "large", "at", "from_marginal_densities", *Check._fields]


def nesting_tasks(study: StudyPlan) -> list[Task]:
    """One job, if the priors and data of any two variants leave it possible."""
    sampled = [study.estimations[name] for name in study.bayesian]
    pairs = [pair for pair in permutations(sampled, 2) if _candidates(*pair)]
    inputs = {e.folder / x: 0 for pair in pairs for x in ("posterior.nc", "mdd.csv") for e in pair}
    output = (study.folder / NESTING_FILE,)
    return [Task("savage_dickey", check, output, tuple(inputs), {"pairs": pairs})] if pairs else []


def _candidates(small: Estimation, large: Estimation) -> list[dict[str, float]]:
    """Values for the further parameters: those that the small model fixes, or else 0 or 1."""
    priors = large.model.priors
    extra = [name for name in priors if name not in small.model.priors]
    data = [e.variant.model_dump(include={"observables", "sample"}) for e in (small, large)]
    is_shared = all(priors.get(name) == prior for name, prior in small.model.priors.items())
    if not (is_shared and data[0] == data[1] and 0 < len(extra) <= _MOST_FIXED):
        return []
    choices = []
    for name in extra:
        own = small.model.values.get(name, math.nan)
        values = (0.0, 1.0) if math.isnan(own) else (own,)
        choices.append([x for x in values if priors[name].lower < x < priors[name].upper])
    return [dict(zip(extra, values, strict=True)) for values in product(*choices)]


def check(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    pairs: list[tuple[Estimation, Estimation]],
) -> None:
    rows = []
    for small, large in pairs:
        if fixed := _nesting_values(small, large):
            (low, low_error), (high, high_error) = _bridge(small), _bridge(large)
            expected = Estimate(low - high, math.hypot(low_error, high_error))
            draws = np.stack(list(load_draws(large.folder / "posterior.nc").values()), axis=2)
            found = savage_dickey(large.posterior(), draws, fixed, expected)
            at = ", ".join(f"{name} = {value:g}" for name, value in fixed.items())
            rows.append([small.folder.name, large.folder.name, at, expected.log_mdd, *found])
            log.info("%s is %s at %s: the ratio %s", *rows[-1][:3], found.outcome)
    write_text(outputs[0], pd.DataFrame(rows, columns=_COLUMNS).to_csv(index=False))


def _nesting_values(small: Estimation, large: Estimation) -> dict[str, float] | None:
    """The candidate at which the two likelihoods are equal for draws of the small posterior."""
    draws, likelihood = spaced_draws(small.folder / "posterior.nc", 5), large.likelihood()
    wanted = small.likelihood().evaluate(draws)[0]
    for fixed in _candidates(small, large):
        points = pd.DataFrame(draws, columns=list(small.model.priors)).assign(**fixed)
        found = likelihood.evaluate(points[list(large.model.priors)].to_numpy())[0]
        if np.allclose(found, wanted, rtol=0, atol=1e-5):
            return fixed
    return None


def _bridge(estimation: Estimation) -> Estimate:
    table = pd.read_csv(estimation.folder / "mdd.csv", index_col="method")
    return Estimate(*table.loc["bridge", ["log_mdd", "standard_error"]])
