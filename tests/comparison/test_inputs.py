"""What `compare` and `init` write, keep and refuse before any estimation."""

import numpy as np
import pandas as pd
import pytest

from common import AUTOREGRESSION, REFERENCE, SMETS_WOUTERS, US_DATA
from macrobeliefs.model.dynare.reader import parse_model, read_model
from macrobeliefs.model.incidence import shadow_variables
from macrobeliefs.workflow.comparison import compare as comparison
from macrobeliefs.workflow.comparison.folder import update_folder
from macrobeliefs.workflow.comparison.runs import STUDY, plan_of
from variants import NKPC, NKPC_DATA


class Started(Exception):
    pass


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """The plan with which the workflow would start."""

    def start(folder, options, cores, targets):
        raise Started(plan_of(folder, options))

    def plan(model, data, index=True):
        (tmp_path / "m.mod").write_text(model)
        data.to_csv(tmp_path / "d.csv", index=index)
        request = comparison.Request("standard", None, None, None, None, 1)
        with pytest.raises(Started) as started:
            comparison.compare(tmp_path / "m.mod", tmp_path / "d.csv", tmp_path / "out", request)
        return started.value.args[0]

    monkeypatch.setattr(comparison, "run_workflow", start)
    return plan


def test_every_variant_counts_the_same_observations_to_the_last_digit(planned):
    data = NKPC_DATA / 700
    plan = planned(NKPC, data)
    assert len(plan.data[STUDY].samples) == 11
    for name, sample in plan.data[STUDY].samples.items():
        np.testing.assert_array_equal(sample, data)
        assert str(plan.studies[STUDY].variants[name].sample.start) == "1967Q1"
    assert plan.studies[STUDY].variants["var"].learning.regressors is None


def test_smets_and_wouters_need_no_edits(planned, rng):
    names = read_model(SMETS_WOUTERS).observables
    data = pd.DataFrame(rng.standard_normal((60, 7)), columns=names)
    plan = planned(SMETS_WOUTERS.read_text(), data, index=False)
    assert plan.config.failed == {} and len(plan.studies[STUDY].sampled) == 11
    regressors = plan.studies[STUDY].variants["var"].learning.regressors
    assert regressors == ["c", "i", "l", "w", "pi", "q", "rk"]  # none of the flexible economy


@pytest.mark.parametrize(
    ("observed", "shadow"),
    [("x", ["z", "u"]), ("x_obs", ["z", "u"]), ("x z", ["u"]), ("gap", ["u"])],
)
def test_a_shadow_economy_is_one_that_nothing_measured_moves(observed, shadow):
    model = parse_model(f"""
        var x r z u x_obs gap; varexo e f;
        model(linear);
        gap = x - z; x_obs = x - x(-1);
        x = 0.5*x(+1) - r + f; r = 0.5*(x - z);
        z = 0.5*z(+1) + u; u = 0.5*u(-1) + e;
        end;
        varobs {observed};""")
    assert shadow_variables(model) == shadow


def test_gaps_leave_out_no_variant(planned):
    data = NKPC_DATA.copy()
    data.iloc[[0, 50, -1], 1] = np.nan
    plan = planned(NKPC, data)
    assert not plan.config.failed
    for variant in ("ar", "bvar"):
        np.testing.assert_array_equal(plan.data[STUDY].samples[variant], data)


def test_a_series_with_hardly_any_values_leaves_out_the_var_alone(planned):
    data = NKPC_DATA.copy()
    data.iloc[:-10, 1] = np.nan
    failed = planned(NKPC, data).config.failed
    assert list(failed) == ["bvar"] and "has 2 values" in failed["bvar"]


@pytest.mark.parametrize("spared", [[], ["ar", "bvar"]])
def test_exhibits_go_without_the_forecasts_that_failed(planned, tmp_path, spared):
    names = planned(NKPC, NKPC_DATA).config.variants
    failed = {name: "a cause" for name in names if name not in spared}
    study = plan_of(tmp_path / "out", {"variants": names, "failed_forecasts": failed}).studies[
        STUDY
    ]
    assert study.sampled == names
    assert [name for name in names if study.variants[name].forecasts] == spared
    exhibits = study.spec.tables | study.spec.figures
    shown = [exhibit.variants for exhibit in exhibits.values() if exhibit.needs_forecasts]
    assert shown == ([spared, spared] if spared else [])
    assert len(exhibits["posterior_means"].variants) == 10


def test_a_model_without_leads_has_only_a_rational_version(planned):
    plan = planned(AUTOREGRESSION, NKPC_DATA.rename(columns={"r_obs": "y"}))
    assert plan.config.variants == ["rational", "bvar"]
    assert "with a lead" in plan.config.failed["msv"]


def test_a_new_parameter_never_takes_a_name_of_the_model(planned):
    study = planned(NKPC.replace("kappa", "learning_gain"), NKPC_DATA).studies[STUDY]
    priors = study.estimations["ar"].model.priors
    assert (priors["learning_gain"].mean, priors["learning_gain_"].mean) == (0.3, 0.035)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--variants", "rationl"], "--variants: there is no variant 'rationl'. Did you mean"),
        (["--forecasts", "150"], "us_data.csv: has 204 periods, of which 100 can be forecast"),
        (["--settings", "{chain: {}}"], "Did you mean 'chains'?"),
    ],
)
def test_bad_options(command, tmp_path, options, cause):
    files = REFERENCE / "nkpc.mod", US_DATA
    outcome = command("compare", *files, "--out", tmp_path, *options)
    assert outcome.status == 1 and cause in outcome.err


@pytest.mark.parametrize("name", ["ranking.csv", "Snakefile"])
def test_compare_overwrites_no_file_of_the_user(command, tmp_path, name):
    (tmp_path / name).write_text("mine")
    outcome = command("compare", REFERENCE / "nkpc.mod", US_DATA, "--out", tmp_path)
    assert outcome.status == 1 and f"{name}: would be overwritten" in outcome.err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_a_file_follows_new_input_until_the_user_edits_it(tmp_path, caplog):
    update_folder(tmp_path, {"a": b"1", "b": b"1"})
    (tmp_path / "b").write_text("edited")
    update_folder(tmp_path, {"a": b"2", "b": b"2"})
    assert [(tmp_path / name).read_text() for name in "ab"] == ["2", "edited"]
    assert "does NOT follow the new model, data or options" in caplog.text


def test_init_can_be_repeated_but_overwrites_nothing(command, tmp_path):
    assert command("init", tmp_path).status == command("init", tmp_path).status == 0
    (tmp_path / "config" / "config.yaml").write_text("mine")
    (tmp_path / "Snakefile").unlink()
    outcome = command("init", tmp_path)
    assert outcome.status == 1 and "config.yaml: exists and differs" in outcome.err
    assert not (tmp_path / "Snakefile").exists()
