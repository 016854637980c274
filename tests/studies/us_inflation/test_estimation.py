import shutil
from pathlib import Path

import numpy as np
import pytest
from macrobeliefs.studies.us_inflation.conditionals import Conditionals
from scipy import stats

from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json
from macrobeliefs.studies.us_inflation.estimation.likelihood import Learning, Problem
from macrobeliefs.studies.us_inflation.estimation.search import search
from macrobeliefs.studies.us_inflation.experiments.history import History
from macrobeliefs.studies.us_inflation.options import Setting
from macrobeliefs.studies.us_inflation.variants import printed_estimates, printed_factors
from macrobeliefs.workflow.planning.plan import make_plan

ROOT = Path(__file__).parents[3]


@pytest.fixture
def project(tmp_path):
    """Plans the study after some replacements in its file, without the VAR's many origins."""
    shutil.copytree(ROOT / "config", tmp_path / "config")
    shutil.copytree(ROOT / "data" / "us_snapshot", tmp_path / "data" / "us_snapshot")
    file = tmp_path / "config" / "studies" / "us_inflation.yaml"
    text = file.read_text().replace("start: 1994-01", "start: 2003-11")

    def plan(old="", new=""):
        assert old in text
        file.write_text(text.replace(old, new))
        return make_plan({"studies": ["us_inflation"]}, root=tmp_path)

    return plan


@pytest.fixture
def printed(project):
    plan = project()
    frame = plan.data["us_inflation"].samples["learning"]
    phi = printed_factors(printed_estimates(plan.studies["us_inflation"]))
    model = Learning(frame, 146, Setting())
    return frame, model, Conditionals(model).completed(phi)


def test_the_first_beliefs_are_those_of_an_independent_trial(printed):
    expected = [-0.0991, 0.0964, 1.0970, -0.0070, -0.1371, 0.2084]
    assert printed[1].alpha == pytest.approx(expected, abs=1e-4)


def test_the_likelihood_is_the_density_of_the_one_step_forecasts(printed):
    _, model, point = printed
    history = History(model, point)
    law = stats.multivariate_normal(cov=history.prediction(0).covariances[0])
    densities = law.logpdf(model.data[2:] - history.forecasts())
    assert model.by_period(point) == pytest.approx(densities)
    assert model.evaluate(point[None])[0][0] == pytest.approx(densities.sum())


def test_the_conditionals_are_slices_of_the_posterior(printed, rng):
    _, model, point = printed
    for block in Conditionals(model).blocks(np.eye(42), 1)[1:]:
        states = np.tile(point, (2000, 1))
        block.move(states, rng, False)
        densities = block.log_density(states)
        assert np.ptp(model.log_posterior(states) - densities) < 1e-6
        entropy = np.linalg.slogdet(2 * np.pi * np.e * np.cov(states[:, block.columns].T))[1] / 2
        assert -densities.mean() == pytest.approx(entropy, abs=0.1)


def test_a_search_beats_the_random_walk_and_sees_no_later_data(printed, tmp_path):
    frame, _, point = printed
    problem, found = Problem(146, Setting(estimate_until="1993-12")), []
    spoiled = frame.copy()
    spoiled.loc["1994-01":] = 0.0
    for data in (frame, spoiled):
        data.to_csv(files := tmp_path / "observables.csv")
        rng = np.random.default_rng(0)
        search([files], [tmp_path / "found.json"], rng, problem, point[6:].tolist(), 250)
        found.append(read_json(tmp_path / "found.json"))
    assert found[0] == found[1]
    assert found[0]["rmse"] < frame["inflation"].diff()["1960-03":"1993-12"].std()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("presample: 146", "presample: 6", "need a presample of 24"),
        ("[1973-01,", "[1953-01,", "1953-01 is not in the sample"),
        ("until: 1993-12", "until: 2003-12", "one after"),
        ("discount: 0.9936", "discount: 1", "'options.goals.discount' cannot be 1"),
        ("  unemployment: UNRATE", "  jobless: UNRATE", "needs two observables"),
        ("unemployment: UNRATE", "unemployment: 0 * UNRATE", "no VAR fits it"),
        ("method: bvar", "method: bvar\n    bvar: {lags: 200}", "reach back to 1943-07"),
        ("method: bvar", "method: bvar\n    bvar: {contemporaneous: free}", "3 are identified"),
    ],
)
def test_bad_input_is_refused_at_its_line(project, old, new, message):
    with pytest.raises(InputError, match=message) as refusal:
        project(old, new)
    assert Path(refusal.value.file).name == "us_inflation.yaml"
    assert refusal.value.line
