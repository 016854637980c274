"""Read a file of parameter values, and evaluate a model at each of its rows."""

import logging
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.readers.reader import column_names, read_table
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.likelihood import as_in_file, start_notice
from macrobeliefs.failures import OK, OUTSIDE_PRIOR, REASONS
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.model import Model

log = logging.getLogger(__name__)

_IGNORED = ("log_likelihood", "log_prior", "log_posterior")


def read_points(path: Path | None, model: Model) -> pd.DataFrame:
    """A row for each point with all the model's values.

    What no file gives is calibrated or, in the model's own estimation, at its starting value.
    """
    usual = {**model.values, **(model.starts if model.options.applied else {})}
    if path is None:
        return pd.DataFrame([usual], index=[1])
    headings = [heading for heading in column_names(path) if heading.lower() not in _IGNORED]
    if not headings:
        raise InputError(f"names no parameter of {model.file}.", path)
    names = [_parameter(heading, model, path) for heading in headings]
    given = read_table(path, headings).reset_index(drop=True)
    for row, column in np.argwhere(given.isna().to_numpy()):
        raise InputError(f"point {row + 1} has no value for '{given.columns[column]}'.", path)
    columns = {name: given[heading] for name, heading in zip(names, headings, strict=True)}
    return pd.DataFrame({**usual, **columns}).set_axis(range(1, len(given) + 1))


def _parameter(heading: str, model: Model, path: Path) -> str:
    """The parameter with this name, or the only one that differs from it in letter case alone."""
    alike = [name for name in model.values if name.lower() == heading.lower()]
    if heading not in alike and len(alike) != 1:
        hint = did_you_mean(heading, model.values)
        raise InputError(f"the column '{heading}' is not a parameter of {model.file}.{hint}", path)
    return heading if heading in alike else alike[0]


def holding(model: Model, points: pd.DataFrame) -> Model:
    """The model with each shock and measurement error that any of the points switches on."""
    largest = points[[*model.shocks, *model.observables]].abs().max()
    return replace(model, values={**model.values, **largest[largest > 0].to_dict()})


def evaluate_points(
    model: Model,
    data: pd.DataFrame,
    points: pd.DataFrame,
    presample: int,
    initial_variance: float | None,
) -> pd.DataFrame:
    """The log likelihood and the log prior of each point. Each -inf is explained in the log."""
    variance = math.nan if initial_variance is None else initial_variance
    if notice := start_notice(model, initial_variance):
        log.warning("%s", notice)
    likelihood = as_in_file(RationalLikelihood(model, Sample(data.to_numpy(), presample, variance)))
    totals, codes = likelihood.evaluate_values(np.array(points, dtype=np.float64, order="C"))
    densities = pd.DataFrame(
        {name: prior.log_density(points[name]) for name, prior in model.priors.items()},
        points.index,
    )
    for (number, row), code in zip(densities.iterrows(), codes, strict=True):
        if code != OK:
            log.warning("point %s has no likelihood: %s.", number, REASONS[code])
        for name in row.index[row == -np.inf]:
            log.warning("point %s has '%s' %s.", number, name, REASONS[OUTSIDE_PRIOR])
    return pd.DataFrame({"log_likelihood": totals, "log_prior": densities.sum(axis=1)})
