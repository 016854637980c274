"""Run the stages of one variant in a single process."""

import logging
from dataclasses import replace
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.checks import CHECK_FILES, store_checks
from macrobeliefs.estimation.digests import checkpoint_key, digest, stage_digest
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.pace import stage_step
from macrobeliefs.estimation.stages import STAGES, wanted_stages
from macrobeliefs.progress import in_steps
from macrobeliefs.storage.checkpoints import checkpointing
from macrobeliefs.storage.files import write_text

log = logging.getLogger(__name__)

_USUAL_FORECASTS = 8
_FILES = {name for stage in STAGES.values() for name in (*stage.inputs, *stage.outputs)}
_FILES |= set(CHECK_FILES)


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
    if data_file.name in _FILES and data_file.resolve().parent == out.resolve():
        raise InputError("would be overwritten by a result. Choose another --out.", data_file)


def run_stages(estimation: Estimation) -> None:
    for stage in in_steps(wanted_stages(estimation), lambda each: stage_step(each, estimation)):
        stage.run_all(estimation)


def run_on_data(estimation: Estimation, data: pd.DataFrame, forecast_periods: int = 0) -> None:
    """Fill the estimation's folder, or go on from its checkpoint. Earlier results go first."""
    folder, means = estimation.folder, data.attrs.get("means", {})
    estimation = replace(estimation, is_forecast=forecast_periods > 0, means=means)
    for name in _FILES:
        for file in folder.glob(name.format(**dict.fromkeys(estimation.parts, "*"))):
            file.unlink(missing_ok=True)
    write_text(estimation.observables_file, data.to_csv())
    if forecast_periods:
        ends = range(len(data) - forecast_periods, len(data))
        samples = pd.concat({data.index[t]: data.iloc[: t + 1] for t in ends}, names=["target"])
        write_text(folder / "forecast_samples.csv", samples.to_csv())
    digests = [stage_digest(stage, estimation) for stage in wanted_stages(estimation)]
    key = checkpoint_key(digest(digests, forecast_periods), [estimation.observables_file])
    with checkpointing(folder / "checkpoints" / "estimate", key):
        run_stages(estimation)
        store_checks(estimation)
    log.info("the results are in %s", folder)
