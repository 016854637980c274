"""Smets–Wouters against the first author's data and code, and the experiment on the vintage."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.stats import beta, norm

from common import shared
from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.report.results import Results
from macrobeliefs.schemes.learning.least_squares import Beliefs
from macrobeliefs.storage.files import write_json, write_text
from macrobeliefs.studies.us_zlb.gaps import cause_of_ranking
from macrobeliefs.studies.us_zlb.tables import vintage
from macrobeliefs.studies.us_zlb.vintage import AuthorsData, Conventions, estimate_as_authors
from macrobeliefs.workflow.planning.published import published_estimates
from variants import blank, shipped, value_at


@pytest.fixture(scope="module")
def study():
    return shipped("us_zlb_smets_wouters")


@pytest.fixture(scope="module")
def conventions(study):
    return Conventions(**study.spec.tables["vintage"].conventions)


@pytest.fixture(scope="module")
def authors(study):
    return AuthorsData(**study.spec.tables["vintage"].authors)


def reference(name, index):
    return pd.read_csv(shared(f"reference/ozden_wouters/{name}.csv"), index_col=index)


def test_the_authors_data_give_the_published_rational_estimates(study, conventions):
    data = reference("smets_wouters_data", "period")
    data.index = pd.PeriodIndex(data.index, freq="Q")
    rational = study.estimations["rational"]
    prior_means = {name: prior.mean for name, prior in rational.model.priors.items()}
    start = {name: x for name, x in prior_means.items() if name not in rational.model.shocks}
    mode = estimate_as_authors(rational, conventions, data, start)
    assert mode["laplace"] == pytest.approx(-1194.87, abs=0.1)
    published = published_estimates(study.published, "rational")
    assert mode["parameters"] == pytest.approx(published, rel=0.01, abs=0.011)


def test_ar_learning_has_the_likelihood_and_prior_of_the_authors_code(study):
    """With Kim's collapse as he meant it, for which an independent filter gave this value."""
    ar, stored = study.estimations["ar"], reference("smets_wouters_points", "variant").loc["ar"]
    learning = ar.variant.learning.model_copy(update={"timing": "lagged", "projection": True})
    regimes = {name: regime.model_copy(deep=True) for name, regime in ar.variant.regimes.items()}
    del regimes["bound"].parameters["rho_r"]
    changes = {"learning": learning, "regimes": regimes, "presample": 5}
    ar = replace(ar, variant=ar.variant.model_copy(update=changes), parent=None)
    likelihood = ar.likelihood(reference("smets_wouters_data", "period")["1965Q2":])

    names, size = likelihood.perceived, len(likelihood.perceived.regressors)
    beliefs = Beliefs(np.zeros((len(names.targets), size)), np.eye(size))
    for name, row in reference("ar_initial_beliefs", [0, 1]).loc["smets_wouters"].iterrows():
        i, j = names.targets.index(name), names.regressors.index(f"{name}(-1)")
        beliefs.coefficients[i, [0, j]] = row["intercept"], row["slope"]
        beliefs.moments[[0, j, j], [j, 0, j]] = row["R12"], row["R12"], row["R22"]
    likelihood.plan = likelihood.plan._replace(start=beliefs)
    point = stored[list(likelihood.priors)].to_numpy(float)
    assert value_at(likelihood, point) == pytest.approx(-1005.459163165, abs=1e-6)

    centred = beta(2.625, 2.625)  # his prior of rho_ga, and of two parameters that have no effect
    his_own = centred.logpdf(stored[["rho_ga", "mu_p", "mu_w"]].to_numpy(float)).sum()
    ours = Posterior(likelihood).log_prior(point[None])[0] - norm.logpdf(
        stored["rho_ga"], 0.5, 0.25
    )
    assert ours + his_own == pytest.approx(stored["log_prior"], abs=1e-3)


@pytest.mark.parametrize("variant", ["switching", "var"])
def test_the_rule_smooths_on_the_level_that_the_rate_had_at_the_bound(study, variant):
    estimation = replace(study.estimations[variant], parent=None)
    likelihood = estimation.likelihood(blank(estimation.model, 8))
    model, point = likelihood.model, likelihood.start
    values, laws = dict(zip(likelihood.priors, point, strict=True)), likelihood.laws(point)
    at = model.variables.index
    bound = laws["bound"].intercept[:, 0]
    assert bound[at("interest_rate")] == pytest.approx(values["r_zlb"])

    # The quarter after one at the bound, in terms of what is observed.
    after = (
        laws["normal"].intercept[:, 0]
        + laws["normal"].transition @ bound[likelihood.program.lagged]
    )
    growth, discount = 1 + values["gamma_bar"] / 100, 1 + values["beta_bar"] / 100
    mean = 100 * ((1 + values["pi_bar"] / 100) * growth ** values["sigma_c"] * discount - 1)
    target = mean + values["r_pi"] * after[at("pi")] + values["r_y"] * after[at("y")]
    rule = values["rho"] * values["r_zlb"] + (1 - values["rho"]) * target
    rule += values["r_dy"] * (after[at("y")] - bound[at("y")])
    assert after[at("interest_rate")] == pytest.approx(rule)


def test_the_authors_file_is_found_dated_and_checked(authors, tmp_path):
    assert authors.find(tmp_path) is None
    (file := tmp_path / "downloads" / authors.file).parent.mkdir()
    columns = {
        name: np.arange(278.0)[:, None] + n for n, name in enumerate(authors.columns.values())
    }
    savemat(file, columns)
    assert authors.read(authors.find(tmp_path)).loc["1965Q1", "consumption_growth"] == 70 + 1
    savemat(file, {name: column[:230] for name, column in columns.items()})
    with pytest.raises(InputError, match="has 230 rows, but the authors' file has 278"):
        authors.read(file)


def made_up(folder, leads):
    """AR(1) learning trails VAR(1), but has these leads at the steps of the experiment."""
    rows = []
    for name, share in (("ar", 1), ("var", 0)):
        write_json(folder / "tasks" / f"nearest_{name}.json", {"laplace": share * leads[0]})
        cases = zip(("ours", "theirs"), leads[1:], strict=False)
        rows += [f"{name},{case},{share * lead}," for case, lead in cases]
        mdd = f"method,log_mdd,standard_error,warning\nbridge,{-2 * share},0.1,"
        write_text(folder / name / "mdd.csv", mdd)
        write_text(folder / name / "summary.csv", "parameter,r_hat,converged\nrho,1,True")
    write_text(folder / "tasks" / "vintage.csv", "\n".join(["variant,data,laplace,notes", *rows]))
    published = pd.DataFrame(
        {"variant": ["ar", "var"], "quantity": "mdd.laplace", "published": [11, 0]}
    )
    return Results(folder, {}, {"ar": "AR", "var": "VAR"}, [], [], published, exhibit="vintage")


@pytest.mark.parametrize(
    ("leads", "kind"),
    [
        ((5, 5, 5), "a mode"),
        ((0.3, -2, 5), "data vintage"),
        ((-2, 5, 5), "unknown"),
        ((-2, -2, -3), "unknown"),
        ((-2, -2), "unknown"),
    ],
)
def test_a_cause_is_named_only_if_the_experiment_restores_the_ranking(tmp_path, leads, kind):
    cause = cause_of_ranking(made_up(tmp_path, leads), [("ar", "var")], 1)
    assert cause.kind == kind
    assert ("on the authors' own data" in cause.experiment) == (len(leads) == 3)


def test_the_gap_is_split_into_conventions_vintage_and_the_rest(tmp_path, conventions, authors):
    table = vintage(made_up(tmp_path, (-2, 1, 5)), ["ar", "var"], conventions, authors)
    assert table.frame.loc["ar", "Published less this study"].tolist() == [13, 3, 4, 6]
    without = vintage(made_up(tmp_path, (-2, 1)), ["ar", "var"], conventions, authors)
    assert without.frame.loc["ar"].isna().sum() == 3 and "raf_dataset.mat" in without.notes[-1]
