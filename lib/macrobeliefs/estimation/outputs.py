"""Store any sampler's draws, with their summary."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.inference import diagnostics
from macrobeliefs.inference.draws import save_draws
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)


def store_draws(
    files: Sequence[Path],
    names: Sequence[str],
    draws: Floats,
    log_posterior: Floats,
    attributes: Mapping[str, str | int],
) -> bool:
    """Write posterior.nc and summary.csv, and say whether the chains have converged."""
    save_draws(files[0], names, draws, log_posterior, attributes)
    pooled = np.concatenate(draws)
    q05, median, q95 = np.quantile(pooled, [0.05, 0.5, 0.95], axis=0)
    summary = pd.DataFrame(
        {
            "parameter": names,
            "mean": pooled.mean(axis=0),
            "sd": pooled.std(axis=0, ddof=1),
            "q05": q05,
            "q95": q95,
            "r_hat": diagnostics.r_hat(draws),
            "ess_bulk": diagnostics.effective_size(draws),
            "ess_tail": diagnostics.effective_size(draws, "tail"),
            "median": median,
        }
    )
    summary["converged"] = (summary["r_hat"] <= diagnostics.LARGEST_R_HAT) & (
        summary["ess_bulk"] >= diagnostics.SMALLEST_ESS
    )
    write_text(files[1], summary.to_csv(index=False))
    converged = bool(summary["converged"].all())
    log.log(
        logging.INFO if converged else logging.WARNING,
        "the chains have %sconverged: largest R-hat %.3f, smallest ESS %.0f",
        "" if converged else "NOT ",
        summary["r_hat"].max(),
        summary["ess_bulk"].min(),
    )
    return converged
