"""The result files that all kinds of estimation write alike."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.inference.diagnostics import Diagnostics, diagnose
from macrobeliefs.inference.evidence.chib import ChibEstimate
from macrobeliefs.inference.netcdf import save_draws
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)


def store_draws(
    files: Sequence[Path],
    names: Sequence[str],
    draws: Floats,
    log_posterior: Floats,
    attributes: Mapping[str, str | int],
    verdict: Diagnostics | None = None,
) -> bool:
    """Write posterior.nc and summary.csv, and say whether the chains have converged."""
    save_draws(files[0], names, draws, log_posterior, attributes)
    verdict = verdict or diagnose(draws[:, :, None])
    pooled = np.concatenate(draws)
    q05, median, q95 = np.quantile(pooled, [0.05, 0.5, 0.95], axis=0)
    summary = pd.DataFrame(
        {
            "parameter": names,
            "mean": pooled.mean(axis=0),
            "sd": pooled.std(axis=0, ddof=1),
            "q05": q05,
            "q95": q95,
            **verdict._asdict(),
            "median": median,
            "converged": verdict.converged,
        }
    )
    write_text(files[1], summary.to_csv(index=False))
    converged = bool(summary["converged"].all())
    log.log(
        logging.INFO if converged else logging.WARNING,
        "the chains have %sconverged: largest R-hat %.3f, smallest effective sample size %.0f",
        "" if converged else "NOT ",
        summary["r_hat"].max(),
        summary["ess_bulk"].min(),
    )
    return converged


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
