"""The checks of a posterior that need its likelihood, as files in the variant's folder."""

from collections.abc import Collection

from macrobeliefs.analysis.checks.densities import DENSITIES_FILE, predictive_densities
from macrobeliefs.analysis.checks.replications import CHECKS_FILE, predictive_checks
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.storage.files import write_text

CHECK_FILES = (DENSITIES_FILE, CHECKS_FILE)
_MOST_DRAWS = 200


def store_checks(estimation: Estimation, files: Collection[str] = CHECK_FILES) -> None:
    if estimation.variant.method != "bayesian":
        return
    count = min(estimation.settings.band_draws, _MOST_DRAWS)
    draws = spaced_draws(estimation.folder / "posterior.nc", count)
    likelihood = estimation.likelihood()
    for file in files:
        if file == DENSITIES_FILE:
            table = predictive_densities(likelihood, draws, estimation.data().index).reset_index()
        else:
            table = predictive_checks(likelihood, draws, estimation.rng("predictive_checks"))
        write_text(estimation.folder / file, table.to_csv(index=False, float_format="%.6g"))
