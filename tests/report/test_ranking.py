"""Each warning, from made-up results that do and do not call for it."""

import numpy as np
import pandas as pd
import pytest

from common import AUTOREGRESSION
from macrobeliefs.estimation.outputs import store_draws
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.report.ranking import cautions, model_probabilities, ranked
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import write_json


def results_with(folder, lead=3.0, error=0.1, masses=(0.97, 0.03), spread=0.1, drift=0.0, **more):
    rng = np.random.default_rng(0)
    for name, value in (("second", -100.0), ("first", -100 + lead)):
        draws = 1 + spread * rng.standard_normal((4, 1000, 1))  # the prior of mu is N(1, 1)
        draws[0] += drift
        files = [folder / name / file for file in ("posterior.nc", "summary.csv")]
        store_draws(files, ["mu"], draws, draws[..., 0], {})
        write_json(folder / name / "mode.json", {"modes": [{"mass": mass} for mass in masses]})
        row = {"method": "bridge", "log_mdd": value, "standard_error": error, "warning": ""}
        row["prior_share_without_solution"] = more.get("share", 0.0)
        pd.DataFrame([row]).to_csv(folder / name / "mdd.csv", index=False)
    models = dict.fromkeys(["second", "first"], parse_model(AUTOREGRESSION))
    hindsight = more.get("hindsight", ())
    labels = {name: name.title() for name in models}
    return Results(folder, models, labels, list(models), (), pd.DataFrame(), hindsight=hindsight)


def test_sound_results_get_their_odds_and_no_warning(tmp_path):
    results = results_with(tmp_path, hindsight=["second"])
    table = ranked(results)
    assert list(table["variant"]) == ["first", "second"]
    assert table["probability"][0] == pytest.approx(1 / (1 + np.exp(-3)))
    assert cautions(results) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"error": 1.1}, "within twice its simulation error"),
        ({"lead": 0.5}, "weak evidence"),
        ({"masses": (0.8, 0.2)}, "several modes, with about 80%, 20%"),
        ({"spread": 1.0}, "equals the prior for mu"),
        ({"drift": 0.1}, "have not converged"),
        ({"share": 0.5}, "lowers its log density by 0.69"),
        ({"hindsight": ["first"]}, "rest on the whole sample"),
    ],
)
def test_each_doubt_is_put_in_words(tmp_path, change, words):
    (text,) = (text for name, text in cautions(results_with(tmp_path, **change)) if name == "first")
    assert words in text


@pytest.mark.parametrize(
    ("alter", "counted", "comparable"),
    [
        (lambda data: data[["z", "y"]][1:], 3, True),
        (lambda data: data, 4, False),
        (lambda data: 100 * data, 3, False),
        (lambda data: data[["y"]], 3, False),
        (lambda data: data.fillna(0), 3, False),
    ],
    ids=["presample and order", "sample", "units", "observables", "gaps"],
)
def test_densities_of_other_data_are_not_passed_off_as_odds(tmp_path, alter, counted, comparable):
    results = results_with(tmp_path)
    periods = pd.period_range("2000Q1", periods=4, freq="Q", name="period")
    data = pd.DataFrame({"y": [1.0, 2.0, np.nan, 4.0], "z": [0.5, 0.1, 0.2, 0.3]}, periods)
    data.to_csv(tmp_path / "first/observables.csv")
    alter(data).to_csv(tmp_path / "second/observables.csv")
    results.periods = {"first": periods[-3:], "second": periods[-counted:]}
    for texts in ([text for _, text in cautions(results)], model_probabilities(results).notes):
        assert any("differ from those of second" in text for text in texts) != comparable
