import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import gammaln, logsumexp

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.storage.files import read_json
from macrobeliefs.studies.us_inflation.estimation import sampling, search
from macrobeliefs.studies.us_inflation.estimation.likelihood import Learning, Problem
from macrobeliefs.studies.us_inflation.estimation.principal_axes import RotatedLearning
from macrobeliefs.studies.us_inflation.experiments import forecasts, simulations
from macrobeliefs.studies.us_inflation.experiments.history import History
from macrobeliefs.studies.us_inflation.options import Experiments, Priors, Ranks, Setting, Work
from macrobeliefs.studies.us_inflation.printed import printed_matrices
from macrobeliefs.studies.us_inflation.variants import printed_estimates
from macrobeliefs.workflow.planning.plan import make_plan

LOW = Ranks(P=1, V=3)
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
def shipped(project):
    plan = project()
    frame = plan.data["us_inflation"].samples["learning"]
    return frame, printed_estimates(plan.studies["us_inflation"])


def near_the_printed(frame, values, ranks=LOW):
    model = Learning(frame, 145, Setting(ranks=ranks))
    phi = model.factors.of_matrices(printed_matrices(values))
    return model, np.append(model.fitted_economy(phi), phi)


@pytest.mark.parametrize(("scale", "expected"), [(1, 0.312), (100, 0.253)])
def test_the_printed_estimates_fit_as_in_an_independent_trial(shipped, scale, expected):
    """With the price indices spliced, and not their rates joined, the first is 0.49."""
    model = Learning(shipped[0], 145, Setting())
    errors = model.inflation - History.printed(model, shipped[1], scale).choices[0]
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("ranks", [LOW, Ranks(P=2, V=4)])
def test_the_likelihood_is_the_density_of_the_one_step_forecasts(shipped, ranks):
    model, point = near_the_printed(*shipped, ranks)
    history, rotated = History.at(model, point[None]), RotatedLearning(model, point)
    law = stats.multivariate_normal(cov=history.predictions()[0].covariances[0])
    densities = law.logpdf(model.data[2:] - history.forecasts()[0])
    assert rotated.by_period(rotated.start) == pytest.approx(densities, abs=1e-4)
    assert rotated.evaluate(rotated.start[None])[0][0] == pytest.approx(densities.sum())


def test_the_rotated_prior_is_that_of_normal_roots(shipped, rng):
    model, point = near_the_printed(*shipped)
    rotated = RotatedLearning(model, point)
    phi = rotated.to_model(Posterior(rotated).draw_prior(rng, 3000))[:, 6:]
    roots = model.root_deviations * rng.standard_normal((3000, 4, 6))
    ours, direct = model.governments(phi), model.factors.governments(model.alpha, roots)
    assert stats.ks_2samp(ours[:, 6:], direct[:, 6:]).pvalue.min() > 1e-4


def test_the_marginal_density_of_a_government_that_cannot_learn(shipped, tmp_path, rng):
    """Its choices are then known. ζ2 and θ integrate out exactly, and ζ1 on a grid."""
    setting = Setting(ranks=LOW, priors=Priors(factors=1e-8), estimate_until="1966-01")
    problem, work = Problem(145, setting), Work(sweeps=100, burn_in=50, steps=16, lengthenings=1)
    data, end, mode, chains = (tmp_path / x for x in ("a.csv", "a.json", "mode.json", "a.npz"))
    shipped[0].to_csv(data)
    search.search([data], [end], rng, problem, None, 3)
    search.find_mode([data, end], [mode], rng, problem, True, {})
    sampling.run_replicate([data, mode], [chains], rng, problem, work)
    files = [tmp_path / file for file in sampling.RESULTS]
    sampling.pool([data, mode, chains], files, rng, problem, work, [])

    model = problem.read(data)
    surprises = model.inflation - model.choices(np.zeros(21))
    shape, rate = 1 + len(surprises) / 2, 1 / 25 + surprises @ surprises / 2
    exact = gammaln(shape) - shape * np.log(rate) - np.log(25) - (shape - 1) * np.log(2 * np.pi)
    x, grid = model.true_regressors(surprises), np.arange(10.0, 70.0)
    mean, spread = x @ [0.12, 0, 0, 0.98], x * np.square([0.1, 0.5, 0.5, 0.02]) @ x.T
    laws = (stats.multivariate_normal(mean, spread + np.eye(len(x)) / zeta) for zeta in grid)
    exact += logsumexp([law.logpdf(model.unemployment) for law in laws] - grid / 25) - np.log(25)
    bridge = pd.read_csv(files[2], index_col="method").loc["bridge"]
    assert bridge["log_mdd"] == pytest.approx(exact, abs=0.3)
    assert "only one search" in bridge["warning"]
    zeta2 = pd.read_csv(files[1], index_col="parameter").loc["zeta2"]
    assert zeta2[["mean", "sd"]].tolist() == pytest.approx([shape / rate, shape**0.5 / rate], 0.1)


def test_a_search_and_its_forecasts_see_no_later_data(shipped, tmp_path):
    frame, values = shipped
    problem, found, ahead = Problem(145, Setting(ranks=LOW, estimate_until="1993-12")), [], []
    spoiled = frame.copy()
    spoiled.loc["1994-01":] += 1.0
    data, end, table = (tmp_path / name for name in ("a.csv", "a.json", "b.csv"))
    for each in (frame[:"1994-02"], spoiled[:"1994-02"]):
        each.to_csv(data)
        rng = np.random.default_rng(0)
        search.search([data], [end], rng, problem, printed_matrices(values).tolist(), 100)
        forecasts.forecast_the_rest([data, end], [table], rng, problem, 1)
        found.append(read_json(end))
        ahead.append(pd.read_csv(table)["median"])
    assert found[0] == found[1]
    assert found[0]["rmse"] < frame["inflation"].diff()["1960-02":"1993-12"].std()
    assert (ahead[0] == ahead[1]).tolist() == [True, True, False, False]


def test_a_long_path_ends_where_the_unbounded_one_leaves_the_bounds(shipped):
    history = History.printed(Learning(shipped[0], 145, Setting()), shipped[1])
    limits = Experiments(months=240, lowest=0, highest=6)
    ended = simulations._until_exit(history, 1, None, 8, limits, np.random.default_rng(0))
    free = history.futures(1, np.arange(8), 240, np.random.default_rng(0))[:, 0]
    assert all(0 < len(path) < 240 for path in ended)
    for path, whole in zip(ended, free, strict=True):
        assert path == pytest.approx(whole[: len(path)])
        assert path.min() > 0 and path.max() < 6 and not 0 < whole[len(path)] < 6


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("presample: 145", "presample: 6", "need a presample of 24"),
        ("[1973-01,", "[1953-01,", "1953-01 is not in the sample"),
        ("until: 1993-12", "until: 2003-12", "one after"),
        ("{P: 1, V: 3}", "{P: 1, V: 7}", "'options.ranks.V' cannot be 7"),
        ("discount: 0.9936", "discount: 1", "'options.goals.discount' cannot be 1"),
        ("  unemployment: UNRATE", "  jobless: UNRATE", "needs two observables"),
        ("unemployment: UNRATE", "unemployment: 0 * UNRATE", "no VAR fits it"),
        ("method: bvar", "method: bvar\n    bvar: {lags: 200}", "reach back to 1943-06"),
        ("method: bvar", "method: bvar\n    bvar: {contemporaneous: free}", "3 are identified"),
    ],
)
def test_bad_input_is_refused_at_its_line(project, old, new, message):
    with pytest.raises(InputError, match=message) as refusal:
        project(old, new)
    assert Path(refusal.value.file).name == "us_inflation.yaml"
    assert refusal.value.line
