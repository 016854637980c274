"""No table prints what an optimiser run had reached when its iterations ran out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from common import AUTOREGRESSION, SMALLEST_SETTINGS
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.run import run_on_data
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.settings import Settings
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables import kinds
from macrobeliefs.storage.files import read_json, write_json


def estimated(folder, steps):
    model = parse_model(AUTOREGRESSION)
    search = {"starts": 0, "hops": 0, "steps": steps}
    settings = Settings.model_validate({**SMALLEST_SETTINGS, "search": search})
    values = np.random.default_rng(0).standard_normal(60).cumsum()
    periods = pd.period_range("1990Q1", periods=60, freq="Q", name="period").astype(str)
    data = pd.DataFrame({model.observables[0]: values}, periods)
    run_on_data(Estimation("study/own", folder / "own", model, Variant(), settings, 1), data)
    published = pd.DataFrame(columns=["exhibit", "variant", "quantity", "published"])
    return replace(Results.of_variant(folder / "own"), published=published)


def sums_of_laplace(results):
    """The sum over the modes in each table that has it, and those tables' notes."""
    grid = kinds.sensitivity(results, ["own"], {"As adopted": ["own"]})
    methods = kinds.marginal_densities(results)
    cells = [grid.frame.iloc[0, 1], methods.frame.loc["laplace"].iloc[1]]
    cells += [results.quantities("own").get("mdd.laplace")]
    return cells, [" ".join(table.notes) for table in (grid, methods)]


@pytest.mark.parametrize(("steps", "is_shown"), [(1, False), (1000, True)])
def test_cells_are_shown_only_if_the_run_finished(steps, is_shown, tmp_path):
    results = estimated(tmp_path, steps)
    cells, notes = sums_of_laplace(results)
    estimates, modes = kinds.estimates(results, "own"), kinds.modes(results, "own")
    cells += [*estimates.frame["Ours", "mode"], *modes.frame["mode 1"].iloc[:-1]]
    cells += [results.quantities("own").get("log_posterior")]
    notes += [" ".join(table.notes) for table in (estimates, modes)]
    assert set(map(pd.notna, cells)) == {is_shown}
    assert {"search.steps" in text for text in notes} == {not is_shown}
    assert estimates.frame["Ours", "mean"].notna().all()


def test_an_unfinished_lower_mode_spoils_the_sum_and_older_files_are_shown(tmp_path):
    results, file = estimated(tmp_path, 1000), tmp_path / "own" / "mode.json"
    stored = read_json(file)
    best = {key: value for key, value in stored["modes"][0].items() if key != "finished"}
    write_json(file, {**stored, "modes": [best]})
    assert pd.notna(sums_of_laplace(results)[0]).all()
    write_json(file, {**stored, "modes": [best, {**best, "finished": False}]})
    assert pd.isna(sums_of_laplace(results)[0]).all()
    assert kinds.estimates(results, "own").frame["Ours", "mode"].notna().all()
