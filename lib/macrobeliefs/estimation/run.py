"""Run the workflow's jobs for one variant in a single process."""

import logging
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.digests import checkpoint_key, digest
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import chains, forecasts, mode, proposal, summary
from macrobeliefs.storage.checkpoints import checkpointing
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)

_USUAL_FORECASTS = 8
_EARLIER_RESULTS = (
    "mode.json",
    "paths.csv",
    "posterior.nc",
    "summary.csv",
    "mdd.csv",
    "impulse_responses.csv",
    "forecasts.csv",
    "forecast_samples.csv",
    "chains/part_*.npz",
)


def forecast_count(asked: int | None, periods: int, data_file: Path) -> int:
    """How many of the last of `periods` counted periods are forecast."""
    if asked is None:
        return min(_USUAL_FORECASTS, periods // 2)
    if asked >= periods:
        cause = f"has {periods} counted periods, so --forecasts can be {periods - 1} at most."
        raise InputError(cause, data_file)
    return asked


def check_folder(out: Path, data_file: Path) -> None:
    """Refuse a folder in which a result would take the place of the data."""
    if data_file.name in ("observables.csv", *_EARLIER_RESULTS) and (
        data_file.resolve().parent == out.resolve()
    ):
        raise InputError("would be overwritten by a result. Choose another --out.", data_file)


def run_stages(estimation: Estimation, data: pd.DataFrame, forecast_periods: int) -> None:
    """Fill the estimation's folder. Earlier results go first, so that none is mixed in."""
    write_text(estimation.observables_file, data.to_csv())
    for pattern in _EARLIER_RESULTS:
        for file in estimation.folder.glob(pattern):
            file.unlink()
    content = digest(estimation, estimation.settings, forecast_periods, code=(__name__,))
    key = checkpoint_key(content, [estimation.observables_file])
    with checkpointing(estimation.folder / "checkpoints" / "estimate", key):
        _run(estimation, data, forecast_periods)
    log.info("the results are in %s", estimation.folder)


def _run(estimation: Estimation, data: pd.DataFrame, forecast_periods: int) -> None:
    mode.run(estimation)
    proposal.run(estimation)
    for number in range(len(estimation.chain_files)):
        chains.run(estimation, number + 1)
    summary.run(estimation)
    if forecast_periods:
        ends = range(len(data) - forecast_periods, len(data))
        samples = pd.concat({data.index[t]: data.iloc[: t + 1] for t in ends}, names=["target"])
        write_text(estimation.folder / "forecast_samples.csv", samples.to_csv())
        forecasts.run(estimation)
