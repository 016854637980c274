"""How well learning fits when its first beliefs come from each mode of a rational posterior."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.report.claims import modes_of_real_mass
from macrobeliefs.storage.files import read_json, write_text


def fit_by_first_beliefs(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    search: SearchSettings,
) -> None:
    """A row for each mode of real mass in `inputs[0]`, from one optimiser run that starts there."""
    rows, one_run = [], search.model_copy(update={"starts": 0, "hops": 0})
    for source in modes_of_real_mass(read_json(inputs[0])):
        posterior = replace(estimation, reference=source["parameters"]).posterior()
        best = find_modes(posterior, one_run, rng)[0]
        assert best.fit
        gain = best.point[posterior.names.index("gain")]
        rows.append([source["number"], source["mass"], gain, best.log_posterior, best.fit.laplace])
    columns = ["mode", "mass", "gain", "log_posterior", "laplace"]
    write_text(outputs[0], pd.DataFrame(rows, columns=columns).to_csv(index=False))
