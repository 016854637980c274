"""The parametric bootstrap. A replication that fails keeps its row, with the reason."""

import logging
import math
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from macrobeliefs.inference.optimise.maximum_likelihood import FitFailure
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.checkpoints import collect

log = logging.getLogger(__name__)

Row = Mapping[str, float | str]


def replicate(
    draw: Callable[[], Floats],
    estimate: Callable[[Floats], Row],
    count: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """A row of estimates for each of `count` samples. The column `failure` is empty or says why.

    `rng` is the generator that the two functions draw from.
    """

    def replication(done: int) -> Row:
        sample = draw()
        try:
            if not np.isfinite(sample).all():
                raise FitFailure("the simulated sample is not finite")
            return {"failure": "", **estimate(sample)}
        except FitFailure as failure:
            log.warning("replication %d of %d failed: %s", done + 1, count, failure)
            return {"failure": str(failure)}

    replications = pd.DataFrame(collect(replication, count, rng))
    log.info("%s", account(replications))
    return replications


def succeeded(replications: pd.DataFrame) -> pd.DataFrame:
    return replications[replications["failure"] == ""]


def account(replications: pd.DataFrame) -> str:
    """How many replications there were, and how many failed for each reason."""
    reasons = replications["failure"][replications["failure"] != ""].value_counts()
    listed = "; ".join(f"{count}: {reason}" for reason, count in reasons.items())
    failed = f"{reasons.sum()} failed ({listed})" if listed else "none failed"
    return f"{len(replications)} replications, of which {failed}"


def p_value(statistic: float, simulated: Floats) -> float:
    """The statistic's rank among those of the null. A failed one, NaN, counts as larger."""
    return float(1 + np.count_nonzero(~(simulated < statistic))) / (1 + len(simulated))


def critical_value(level: float, simulated: Floats) -> float:
    """What a statistic must exceed for a p-value of `level`; NaN with too few replications."""
    rank = math.floor(level * (len(simulated) + 1) + 1e-9)
    return float(np.sort(simulated)[-rank]) if rank else math.nan
