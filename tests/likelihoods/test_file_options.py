"""The options of a file's own `estimation`, against closed forms and a plain twin."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.io import savemat

from common import AUTOREGRESSION, SMALLEST_SETTINGS, changed
from macrobeliefs import InputError, load_model
from macrobeliefs.bench.plain.diffuse import diffuse_likelihood
from macrobeliefs.estimation.reading import Reading, with_file_options
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.diffuse import DiffuseLikelihood
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.workflow.comparison.compare import Request, _project
from macrobeliefs.workflow.comparison.folder import update_folder
from macrobeliefs.workflow.comparison.runs import STUDY, plan_of

Y = 3 + np.random.default_rng(1).normal(size=40).cumsum() / 5
VALUES = {"rho": 0.5, "mu": 1, "e": 1}
IN_LEVELS = (
    changed(
        AUTOREGRESSION,
        "model(linear);\ny = mu + rho*(y(-1) - mu) + e;",
        "model;\nlog(y) = mu + rho*(log(y(-1)) - mu) + e;",
    )
    + "initval; y = 1; end;\n"
)


def exact(y, mu=1.0, presample=0, first_variance=1 / 0.75):
    gaps = y - mu
    densities = stats.norm.logpdf(np.r_[gaps[0], gaps[1:] - 0.5 * gaps[:-1]])
    densities[0] = stats.norm.logpdf(gaps[0], scale=first_variance**0.5)
    return densities[presample:].sum()


@pytest.fixture
def write(tmp_path):
    def written(options="", text=AUTOREGRESSION):
        (tmp_path / "d.m").write_text(f"y = {Y.tolist()}';")
        (tmp_path / "m.mod").write_text(f"{text}\nestimation(datafile=d, {options});")
        return tmp_path / "m.mod"

    return written


TREND = AUTOREGRESSION + "observation_trends; y (rho/10); end;"
CENTRED = changed(AUTOREGRESSION, "y = mu + rho*(y(-1) - mu)", "y = rho*y(-1)")
_ROWS = np.arange(1, 41)


@pytest.mark.parametrize(
    ("options", "text", "expected"),
    [
        ("", AUTOREGRESSION, exact(Y)),
        ("first_obs=3, nobs=20, presample=4", AUTOREGRESSION, exact(Y[2:22], presample=4)),
        ("first_obs=3, prefilter=1", CENTRED, exact(Y[2:] - Y[2:].mean(), mu=0)),
        ("lik_init=2", AUTOREGRESSION, exact(Y, first_variance=10)),
        ("diffuse_filter", AUTOREGRESSION, exact(Y)),
        ("loglinear", IN_LEVELS, exact(np.log(Y))),
        ("loglinear, logdata", IN_LEVELS, exact(Y)),
        ("loglinear", AUTOREGRESSION, exact(np.log(Y), mu=0)),
        ("first_obs=5", TREND, exact((Y - _ROWS / 20)[4:])),
        (
            "prefilter=1",
            CENTRED + TREND[len(AUTOREGRESSION) :],
            exact(Y - Y.mean() - (_ROWS - 20.5) / 20, mu=0),
        ),
    ],
)
def test_an_option(write, options, text, expected):
    model = load_model(path := write(options, text))
    assert model.log_likelihood(parameters=VALUES) == pytest.approx(expected)
    given = model.log_likelihood(path.with_name("d.m"), VALUES, file_options=True)
    assert given == pytest.approx(expected)


def test_with_data_given_the_options_are_named_and_left_out(write, command, caplog):
    path = write("first_obs=3, nobs=9, logdata, dsge_var=0.8, lik_init=2, mh_replic=0")
    outcome = command("loglik", path, path.with_name("d.m"))
    assert pd.read_csv(io.StringIO(outcome.out))["log_likelihood"][0] == pytest.approx(exact(Y))
    assert "not applied: lik_init, first_obs, nobs, logdata, dsge_var." in outcome.err + caplog.text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("order=2", "'order'"),
        ("nobs=[20:30]", "'nobs'"),
        ("lik_init=4", "'lik_init'"),
        ("frist_obs=2", "'frist_obs'"),
        ("first_obs=30, nobs=20", "need 49"),
        ("prefilter=1", "gives 'y' a mean"),
    ],
)
def test_an_option_that_is_refused(write, options, cause):
    with pytest.raises(InputError, match=cause):
        load_model(write(options)).log_likelihood()


def test_a_mode_file_is_the_start(write, tmp_path, command):
    names = np.array([["e"], ["mu"], ["rho"]], dtype=object)
    savemat(tmp_path / "top.mat", {"xparam1": [[1.0], [2.0], [0.5]], "parameter_names": names})
    table = pd.read_csv(io.StringIO(command("loglik", write("mode_file=top")).out))
    assert table["log_likelihood"][0] == pytest.approx(exact(Y, mu=2))


FORWARD = changed(AUTOREGRESSION, "+ e;", "+ 0.2*(y(+1) - mu) + e;")


def test_a_scheme_that_cannot_start_as_the_file_asks_refuses_or_says_so(write, caplog):
    model = load_model(write("lik_init=2", FORWARD))
    with pytest.raises(InputError, match="'lik_init=2' cannot be applied"):
        model.under("switching").log_likelihood()
    assert np.isfinite(model.under("ar").log_likelihood())
    assert "'lik_init=2' is not applied" in caplog.text


@pytest.mark.parametrize("scheme", ["adaptive", "switching", "ar"])
def test_under_any_scheme_a_trend_is_taken_from_the_data(write, scheme):
    data = pd.DataFrame({"y": Y}, pd.period_range("2000Q1", periods=40, freq="Q"))
    plain = load_model(write(text=FORWARD)).under(scheme)
    trending = load_model(write(text=FORWARD + TREND[len(AUTOREGRESSION) :])).under(scheme)
    trend = _ROWS[:, None] / 20
    assert trending.log_likelihood(data + trend) == pytest.approx(plain.log_likelihood(data))
    np.testing.assert_allclose(trending.simulate(40), plain.simulate(40) + trend)


LOCAL_TREND = with_file_options(
    parse_model("""
    var level slope cycle unseen x y; varexo a b c; parameters rho; rho = 0.5;
    model; level = level(-1) + slope(-1) + a; slope = slope(-1) + b; unseen = unseen(-1) + a;
    cycle = 1 + rho*cycle(-1) + c; x = level + cycle; y = 2*level(-1) - cycle; end;
    shocks; var a = 1; var b = 0.1; var c = 0.5; var x = 0.2; var y = 0.1; corr x, y = 0.3; end;
    varobs x y; estimation(diffuse_filter);""")
)


@given(st.integers(0, 10**6), st.floats(-0.9, 0.9), st.floats(0, 0.5))
def test_the_diffuse_filter_against_generalised_least_squares(seed, rho, gaps):
    rng = np.random.default_rng(seed)
    data = np.where(rng.random((14, 2)) < gaps, np.nan, rng.normal(size=(14, 2)))
    data[-2:] = 1.0
    likelihood = DiffuseLikelihood(LOCAL_TREND.calibrated({"rho": rho}), Sample(data))
    system, start = likelihood.state_space(np.empty(0))
    start = start._replace(
        mean=np.c_[[0, 0, 1 / (1 - rho), 0]], covariance=np.diag([0, 0, 0.5 / (1 - rho**2), 0])
    )
    expected = diffuse_likelihood(system, data, start, np.eye(4)[:, :2])
    assert likelihood.evaluate(np.empty((1, 0)))[0][0] == pytest.approx(expected)
    assert likelihood.by_period(np.empty(0)).sum() == pytest.approx(expected)


def test_entries_without_priors_get_maximum_likelihood(write, command, tmp_path):
    text = AUTOREGRESSION[: AUTOREGRESSION.index("estimated_params")]
    path = write("presample=1", text + "estimated_params; rho; mu, 2; stderr e; end; varobs y;")
    outcome = command("estimate", path, "--out", tmp_path / "out", "--effort", "draft")
    assert outcome.status == 0 and "Maximum likelihood" in outcome.out
    slope, constant = np.polyfit(Y[:-1], Y[1:], 1)
    expected = {"rho": slope, "mu": constant / (1 - slope), "e": (Y[1:] - slope * Y[:-1]).std()}
    found = json.loads((tmp_path / "out" / "mode.json").read_text())
    assert found["parameters"] == pytest.approx(expected, rel=1e-3)
    assert found["deviations"]["e"] == pytest.approx(expected["e"] / np.sqrt(2 * 39), rel=0.02)
    assert load_model(path).estimate(
        settings=SMALLEST_SETTINGS | {"search": {}}, effort="draft"
    ).mode["rho"] == pytest.approx(slope, rel=1e-3)


def test_the_folder_of_compare_holds_all_that_the_model_reads(tmp_path):
    (own := tmp_path / "given" / "own").mkdir(parents=True)
    (own.parent / "common.inc").write_text(changed(FORWARD, "mu, normal_pdf, 1, 1;", ""))
    (own.parent / "d.csv").write_text("y\n" + "\n".join(map(str, Y)))
    (own / "m.mod").write_text(
        '@#include "../common.inc"\nload v\nsetup\nplots\n'
        "estimation(datafile='../d.csv', first_obs=@{first}, presample=5, lik_init=2);"
    )
    (own / "setup.m").write_text("set_param_value('mu', k);")
    savemat(own / "v.mat", {"k": 3.0})
    reading = Reading(defines={"first": 3}, include=[own.parent], vouch=["4"])
    expected = load_model(
        own / "m.mod", {"first": 3}, include=[own.parent], vouch=[4]
    ).log_likelihood()
    request = Request("draft", None, None, 0, None, 1)
    update_folder(
        tmp_path / "out", _project(own / "m.mod", None, tmp_path / "out", request, reading)
    )
    own.parent.rename(tmp_path / "gone")
    estimation = plan_of(tmp_path / "out", {}).studies[STUDY].estimations["rational"]
    likelihood = estimation.likelihood(pd.read_csv(tmp_path / "out" / "data" / "observables.csv"))
    assert likelihood.evaluate(likelihood.start[None])[0][0] == pytest.approx(expected)
