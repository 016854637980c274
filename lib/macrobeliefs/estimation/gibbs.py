"""Store Chib's estimate, in the file and columns of any other marginal data density."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.inference.evidence.chib import ChibEstimate
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)


def store_chib(
    file: Path, estimate: ChibEstimate, doubts: Sequence[str] = (), laplace: float | None = None
) -> None:
    """Write mdd.csv. Any doubt, of the estimate's own or given here, marks it as unreliable."""
    reasons = "; ".join([*doubts, *estimate.doubts])
    row = {
        "method": "chib",
        "log_mdd": estimate.log_mdd,
        "standard_error": estimate.standard_error,
        "warning": f"unreliable: {reasons}" if reasons else "",
        "prior_share_without_solution": 0.0,
    }
    rows = [row]
    if laplace is not None:
        rough = {"method": "laplace", "log_mdd": laplace, "standard_error": np.nan}
        rows.insert(0, row | rough | {"warning": "unchecked: no reliable estimate" * bool(reasons)})
    write_text(file, pd.DataFrame(rows).to_csv(index=False))
    log.info("log marginal data density %.2f ± %.2f (Chib) %s", *estimate[:2], row["warning"])
