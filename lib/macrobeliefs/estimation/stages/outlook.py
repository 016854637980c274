"""Dynamic forecasts over the posterior."""

from macrobeliefs.analysis.outlook import outlook
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.storage.files import write_text


def run(estimation: Estimation) -> None:
    draws = spaced_draws(estimation.folder / "posterior.nc", estimation.settings.band_draws)
    table = outlook(estimation.regime_likelihood(), draws, estimation.rng("outlook"))
    write_text(estimation.folder / "outlook.csv", table.to_csv(index=False, float_format="%.6g"))
