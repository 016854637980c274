"""`compare` with a survey, and with a leader that has regimes."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import macrobeliefs as mb
from common import SMALLEST_SETTINGS, US_DATA, shared
from forward_looking import NKPC
from macrobeliefs.analysis.surveys import revision_slope
from macrobeliefs.estimation.observed import read_observed
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.schemes.keys import Survey
from macrobeliefs.workflow.comparison.surveys import with_survey_data

MODEL = """\
var x u; varexo e; parameters rho;
model(linear); x = 0.7*x(+1) + u; u = rho*u(-1) + e; end;
estimated_params; rho, beta_pdf, 0.7, 0.1; stderr e, inv_gamma_pdf, 1, 1; end;
varobs x;
"""
BRIEF = {"effort": "draft", "settings": SMALLEST_SETTINGS | {"search": {"starts": 0}}, "cores": 1}


@pytest.fixture
def model_file(tmp_path):
    (file := tmp_path / "model.mod").write_text(MODEL)
    return file


def test_a_survey_tells_apart_schemes_that_the_macro_data_cannot(model_file, tmp_path):
    truth = mb.load_model(model_file).under("discounting", surveys={"poll": {"variable": "x"}})
    data = truth.simulate(80, {"attention": 0.5, "poll": 0.1})
    data.iloc[:10, 1] = np.nan
    data.to_csv(file := tmp_path / "data.csv")
    variants, out = ["rational", "discounting", "bvar"], tmp_path / "out"
    ranking = mb.compare(
        model_file, file, out, variants=variants, surveys="x=poll", forecasts=1, **BRIEF
    )
    assert ranking.index.tolist() == ["discounting", "rational", "bvar"]
    assert ranking["replaced_leads"]["discounting"] == "x"
    lead = ranking.loc["discounting"].filter(like="log_") - ranking.loc["rational"].filter(
        like="log_"
    )
    assert abs(lead["log_mdd_macro"]) < 2 < lead["log_survey_given_macro"]
    assert ranking.loc["bvar"][["log_mdd", "probability"]].isna().all()
    assert (
        np.isfinite(ranking["log_mdd_macro"]["bvar"])
        and "not ranked" in ranking["warnings"]["bvar"]
    )
    results = out / "results" / "draft" / "comparison"
    implied = pd.read_csv(results / "tasks" / "implied_forecasts.csv", index_col="variant")
    assert np.nanstd(implied.loc["discounting", "x_survey"].to_numpy() - data["poll"]) < 0.2
    assert (results / "figures" / "survey_forecasts.png").exists()


def test_a_lead_that_only_stands_in_for_volatility_is_called_so(model_file, tmp_path, command):
    values = {"scale_e": 8, "p_to_calm": 0.05, "p_to_turbulent": 0.05}
    data = mb.load_model(model_file).under("volatility").simulate(120, values)
    data.to_csv(file := tmp_path / "data.csv")
    out, variants = tmp_path / "out", ["rational", "switching"]
    ranking = mb.compare(model_file, file, out, variants=variants, forecasts=0, **BRIEF)
    assert ranking.index.tolist() == ["switching", "rational"]
    table = pd.read_csv(out / "results/draft/comparison/tables/controls.csv", index_col="scheme")
    before, after = table.filter(like="Lead").loc["Switching"]
    assert before > 5 and after < 1
    assert "no lead remains" in (out / "results/draft/report/comparison.html").read_text("utf-8")


@pytest.mark.parametrize(("dating", "ahead"), [("current", 2), ("shifted", 1)])
def test_the_slope_of_errors_on_revisions_against_statsmodels(rng, dating, ahead):
    data = pd.DataFrame(rng.standard_normal((60, 3)).cumsum(axis=0), columns=["x", "near", "far"])
    surveys = {
        name: Survey(variable="x", horizon=h, dating=dating, scale=4)
        for name, h in (("near", 2), ("far", 3))
    }
    errors, revisions = (
        4 * data["x"].shift(-ahead) - data["near"],
        data["near"] - data["far"].shift(),
    )
    fit = sm.OLS(errors, sm.add_constant(revisions), missing="drop").fit(
        cov_type="HAC", cov_kwds={"maxlags": 4}
    )
    expected = fit.params.iloc[1], fit.bse.iloc[1], fit.nobs
    assert revision_slope(data, "near", surveys) == pytest.approx(expected)


def read(text, folder):
    model = read_model(NKPC)
    return with_survey_data(read_observed(US_DATA, model), [text], model, US_DATA, folder)


def test_the_workbooks_of_the_philadelphia_fed(tmp_path, caplog):
    file = shared("surveys/medianLevel.xlsx")
    data, surveys = read(f"pi_obs=(CPI3 + CPI4)/2, file={file}, horizon=1-2, scale=4", tmp_path)
    sheet = pd.read_excel(file, "CPI", engine="calamine").set_index(["YEAR", "QUARTER"])
    assert data["pi_obs_survey"]["2000Q2"] == pytest.approx(
        sheet.loc[2000, 2][["CPI3", "CPI4"]].mean()
    )
    assert str(data["pi_obs_survey"].first_valid_index()) == "1981Q3" and not caplog.text
    assert surveys == {"pi_obs_survey": {"variable": "pi_obs", "horizon": [1, 2], "scale": 4}}
    read(f"pi_obs=CPI3,file={file}", tmp_path)
    assert "If their units differ" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("r_obs", "must begin with VARIABLE=COLUMN"),
        ("pi_ob=r_obs", "Did you mean 'pi_obs'"),
        ("pi_obs=r_ob", "has no series 'r_ob'"),
        ("pi_obs=r_obs,horizn=2", "Did you mean 'horizon'"),
        ("pi_obs=r_obs,dating=late", "dating"),
        ("pi_obs=dpgdp3,spf=medianGrowth", "philadelphiafed.org/.*/medianGrowth.xlsx, and name it"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(mb.InputError, match=cause):
        read(text, tmp_path)
