"""The first screen and the checks' tables, from made-up results of twenty-five variants."""

import numpy as np
import pandas as pd
import pytest
import yaml

from browser import report_faults
from macrobeliefs.errors import InputError
from macrobeliefs.inference.netcdf import save_draws
from macrobeliefs.report.leads import densest_span, few_that_matter
from macrobeliefs.report.tables.table import read_stored
from macrobeliefs.storage.files import write_json, write_text
from macrobeliefs.workflow.exhibits import StudyResults
from macrobeliefs.workflow.jobs import data, figures, page, tables
from macrobeliefs.workflow.planning.plan import make_plan
from projects import Project

NAMES = [f"variant_{n}" for n in range(25)]
BEST, SECOND = NAMES[7], NAMES[24]
PERIODS = pd.period_range("2000Q1", "2009Q4", freq="Q", name="period")
KINDS = ["findings", "model_probabilities", "lead_sources", "prior_sensitivity", "identification"]
KINDS += ["predictive_checks", "accuracy_by_horizon", "forecast_accuracy", "marginal_densities"]
STUDY = {
    "title": "Many variants",
    "model": "tiny",
    "observables": {"y": "X"},
    "sample": {"start": "2000Q1", "end": "2009Q4"},
    "forecasts": {"start": "2008Q1", "end": "2009Q4"},
    "variants": {name: {"label": f"Scheme {n} of expectations"} for n, name in enumerate(NAMES)},
    "tables": {kind: {"kind": kind, "title": kind} for kind in KINDS},
    "figures": {"lead": {"kind": "lead", "title": "Leads"}},
}
STUDY["tables"]["means"] = {"kind": "posterior_means", "title": "Means", "variants": NAMES}
STUDY["variants"][BEST]["priors"] = {"y": {"shape": "gamma", "mean": 1, "sd": 0.2}}


def planned(folder, study):
    folder.mkdir(exist_ok=True)
    project = Project.tiny(folder)
    project.write("config/studies/tiny.yaml", yaml.dump(study, sort_keys=False))
    given = yaml.safe_load(project.read("config/config.yaml"))
    return make_plan(given | {"data_dir": folder / "mine", "studies": ["tiny"]}, root=folder)


def make_up(study, name, rng):
    """The best is 40 ahead of the first, and 45 of its gain of 49 in fit come in 2008Q4."""
    folder, priors, is_best = (
        study.folder / name,
        study.estimations[name].model.priors,
        name == BEST,
    )

    def write(file, index=False, **columns):
        write_text(folder / file, pd.DataFrame(columns).to_csv(index=index))

    draws = np.stack([prior.quantile(rng.random((2, 500))) for prior in priors.values()], axis=2)
    save_draws(folder / "posterior.nc", list(priors), draws, draws[:, :, 0], {})
    mode = {"parameters": dict.fromkeys(priors, 0.5), "log_posterior": 0, "log_likelihood": 0}
    write_json(folder / "mode.json", mode)
    summary = dict.fromkeys(["mean", "median", "sd", "q05", "q95", "r_hat"], 0.00123)
    write(
        "summary.csv", parameter=list(priors), converged=True, ess_bulk=900, ess_tail=9, **summary
    )
    density = {"log_mdd": -1234.5 + (40 if is_best else NAMES.index(name)), "standard_error": 0.03}
    methods = [
        "laplace",
        "laplace_mcmc",
        "mhm",
        "chib_jeliazkov",
        "reciprocal_importance",
        "bridge",
    ]
    write("mdd.csv", method=methods, warning="", prior_share_without_solution=0, **density)
    write("observables.csv", period=PERIODS, y=np.arange(40.0))
    total = is_best * np.where(PERIODS == "2008Q4", 45, 4 / 39) - 1
    write("predictive_densities.csv", period=PERIODS, **{"(total)": total, "y": total})
    check = {"variable": "y", "p_value": 0.01, "exploded": 0}
    write("predictive_checks.csv", statistic=["standard deviation"], **check)
    path = np.array([0, -0.1, -0.4, -0.2]) if is_best else np.array([1.0, 0.5, 0, 0])
    responses = {"regime": "only", "variable": "y", "shock": "e", "median": path}
    write("impulse_responses.csv", horizon=range(4), q05=path - 0.1, q95=path + 0.1, **responses)
    scores = {"variable": "y", "actual": 0, "q05": -1, "q95": 1, "log_score": -1}
    scores |= {"mean": rng.standard_normal(8), "joint_log_score": rng.standard_normal(8)}
    write("forecasts.csv", period=PERIODS[-8:], **scores)
    write("forecasts_ahead.csv", period=PERIODS[-8:], horizon=2, **scores)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    plan, rng = planned(tmp_path_factory.mktemp("many"), STUDY), np.random.default_rng(0)
    study = plan.studies["tiny"]
    data.store_series(study, plan.data["tiny"].records)
    for name in NAMES:
        make_up(study, name, rng)
    rows = [f"{NAMES[0]},rho,,,0,0,"] + [f"{name},rho,True,,0,10,moments" for name in NAMES[1:]]
    rows += [f"{BEST},e,False,y,10,10,moments", f"{BEST},y,False,e,10,10,moments"]
    header = "variant,parameter,identified,confounded_with,failed_draws,draws,method"
    write_text(study.folder / "identification.csv", "\n".join([header, *rows]))
    tables.run(study)
    figures.run(study)
    page.study_page(study, plan.results / "report" / "tiny.html")
    page.index_page(plan, plan.results / "report" / "index.html")
    return study


def test_the_findings_say_who_leads_and_that_one_quarter_did_it(study):
    found = read_stored(study.folder / "tables" / "findings.csv").set_index("question")["finding"]
    assert found["Which leads"].startswith("Scheme 7 of expectations has the highest")
    assert "16.0 log points ahead of Scheme 24 of expectations, and 40.0" in found["Which leads"]
    # Its draws are from its prior, so no other prior changes its density.
    for part in ("very strong", "16.0 with tighter", "e and y cannot be told apart"):
        assert part in found["How surely"]
    for part in ("pays 9.0 more", "fits the data 49.0", "2008Q4 alone gives 45.0"):
        assert part in found["Where"]
    assert "−0.40 after 2 periods, against +1.0 on impact" in found["What it changes"]
    for file in ("tiny.html", "index.html"):
        text = (study.folder.parent / "report" / file).read_text("utf-8")
        assert found["Where"] in text and "figures/lead.png" in text


def test_an_untested_model_is_not_called_identified(study):
    found = read_stored(study.folder / "tables" / "identification.csv")["finding"]
    assert found[0].startswith("Not tested") and found[1].startswith("All")
    assert found[7] == "e and y cannot be told apart"


def test_nothing_is_cut_off(study):
    assert report_faults(study.folder.parent / "report") == []


def test_every_layout_has_every_variant_and_the_file_keeps_its_columns(study):
    layouts = (study.folder / "tables" / "means.html").read_text("utf-8").split('"panels ')[1:]
    assert len(layouts) == 3
    for layout in layouts:
        assert all(layout.count(f">Scheme {n} of") == 1 for n in range(25))
        assert layout.count("<td>0.00123</td>") == 2 * (25 * 3 + 1)
    stored = pd.read_csv(study.folder / "tables" / "forecast_accuracy.csv")
    assert list(stored)[:2] == ["variable", "Scheme 0 of expectations RMSE"]


def test_figures_show_the_few_that_matter(study):
    assert few_that_matter(StudyResults.of(study), NAMES, 3) == [NAMES[0], BEST, SECOND]


def test_the_shortest_span_with_half_of_a_gain():
    assert densest_span(pd.Series([2, 1, -1, 2, 3, 0, 1, 2])).index.tolist() == [3, 4]


def test_only_what_an_exhibit_asks_for_is_computed(tmp_path):
    asked = {"kind": "lead_sources", "title": "Sources", "variants": [BEST], "against": SECOND}
    plan = planned(tmp_path / "one", STUDY | {"tables": {"t": asked}, "figures": {}})
    (task,) = (x for x in plan.tasks["tiny"] if x.name in ("checks", "identification"))
    files = [file.parts[-2:] for file in task.outputs]
    assert files == [(name, "predictive_densities.csv") for name in (BEST, SECOND)]
    assert plan.studies["tiny"].estimations[BEST].settings.forecast_horizons == []
    with pytest.raises(InputError, match=r"line \d+: 'variant_x' is not .* Did you mean"):
        planned(tmp_path / "two", STUDY | {"tables": {"t": asked | {"against": "variant_x"}}})
