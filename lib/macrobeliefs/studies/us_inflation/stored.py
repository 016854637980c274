"""The result files, as the exhibits read them."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.maximum_likelihood import schwarz
from macrobeliefs.report.results import Results, by_period

ECONOMIES = {"ours": "Our mode", "published": "Published estimates", "static": "Static curve"}
SOURCES = {"ours": "Our posterior", "published": "Published estimates"}


def _existing(found: Results, variant: str, file: str) -> Path:
    path = found.folder / variant / file
    if not path.exists():
        raise InputError(f"'{found.exhibit}' needs {file}, which '{variant}' does not make.", path)
    return path


def at_mode(found: Results, variant: str, file: str) -> pd.DataFrame:
    """A table that rests on the mode alone, and not on the chains."""
    return pd.read_csv(_existing(found, variant, file), dtype={"period": str})


def over_posterior(found: Results, variant: str, file: str) -> pd.DataFrame:
    """A table that rests on the chains. Its exhibit is marked if they have not converged."""
    return found.from_draws(variant, _existing(found, variant, file).name)


def monthly(found: Results, variant: str) -> pd.DataFrame:
    return by_period(over_posterior(found, variant, "paths.csv"))


def rival_schwarz(own: Mapping[str, Any], var: Mapping[str, Any]) -> float:
    """From both modes, the VAR's log likelihood less the charge for its further parameters."""
    extra = var["free_parameters"] - len(own["parameters"])
    return schwarz(var.get("maximum_log_likelihood", math.nan), extra, own["periods"])


def omitted_constant(months: int) -> float:
    """What (36) as printed adds to a log likelihood: it has (2π)^(T/2) for two equations."""
    return months / 2 * math.log(2 * math.pi)


def rmse(errors: pd.Series) -> float:
    return float(np.sqrt((errors**2).mean()))
