"""The shocks' analysis of a folder of results, over its posterior."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from macrobeliefs.analysis.shocks.frames import ShockAnalysis, check_count
from macrobeliefs.api.observed import Data, observed
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.estimation.stored_model import MODEL_FILE, load_model
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.report.results import by_period
from macrobeliefs.storage.files import read_json

log = logging.getLogger(__name__)


def stored_analysis(
    folder: Path, origin: str, data: Data | None, draws: int, variables: Sequence[str] | None
) -> ShockAnalysis:
    """`origin` names the folder in a refusal. A fit without chains has its mode as the one draw."""
    check_count(draws, "draws", 1_000_000)
    if not (folder / MODEL_FILE).exists():
        raise InputError(
            f"{origin} does not hold its model, as is so for earlier releases, for a VAR and for a "
            "likelihood of your own. Estimate a model again, or call this method on the model "
            "itself, with `fit.mode` as its parameters."
        )
    stored, mode = load_model(folder / MODEL_FILE), read_json(folder / "mode.json")["parameters"]
    if list(mode) != list(stored.model.priors):
        raise InputError(f"its {MODEL_FILE} and mode.json belong to different estimates.", origin)
    if data is None:
        frame, means = read_observables(folder / "observables.csv"), stored.means
        periods = by_period(frame.reset_index()).index
    else:
        frame = observed(data, stored.model, stored.variant.presample)
        periods, means = frame.index, frame.attrs.get("means", {})
    if (folder / "posterior.nc").exists():
        points = spaced_draws(folder / "posterior.nc", draws)
    else:
        log.warning("%s has no chains, so the bands leave out the parameters' uncertainty", origin)
        points = np.array([list(mode.values())])
    return ShockAnalysis(stored.likelihood(frame), points, periods, means, variables)
