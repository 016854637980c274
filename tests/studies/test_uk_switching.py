from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.special import logsumexp

from common import ROOT, shared
from macrobeliefs.bench.plain import switching as plain
from macrobeliefs.errors import InputError
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import write_text
from macrobeliefs.studies.uk_switching import claims, figures, stored, tables
from macrobeliefs.studies.uk_switching.swings import with_swings
from macrobeliefs.studies.uk_switching.tasks import tasks
from macrobeliefs.workflow.planning.plan import make_plan
from variants import errors_of_mode, shipped

QUARTERS = pd.period_range("1997Q2", "2016Q4", freq="Q", name="period")
# The best mode of `switching_differenced`, rounded.
DIFFERENCED = yaml.safe_load("""
{alpha: 0.027, sigma: 0.365, nu: 2.2, theta_H: 0.302, theta_F: 0.916, eta: 1.64, h_c: 0.094,
 delta_H: 0.062, delta_F: 0.028, rho_r: 0.971, phi_pi: 1.48, phi_y: 0.027, phi_e: 0.055,
 rho_a: 0.978, rho_g: 0.966, rho_rp: 0.905, rho_cp: 0.192, a11: 0.914, a22: 0.518, a33: 0.912,
 e_y_star: 0.646, e_pi_star: 0.751, e_r_star: 0.117, e_a: 0.512, e_g: 2.86, e_m: 0.659,
 e_rp: 0.426, e_cp: 0.866, mu_1: 0.818, mu_2: 0.16, mu_3: 0.438, mu_4: 0.659, mu_5: 0.814,
 rho_r2: 0.174, p12: 0.006, p21: 0.243}
""")


@pytest.fixture(scope="module")
def study():
    return shipped("uk_switching")


@pytest.fixture(scope="module")
def samples():
    config = yaml.safe_load((ROOT / "config" / "config.yaml").read_text())
    plan = make_plan(config | {"data_dir": str(shared("data"))}, ["uk_switching"], ROOT)
    return plan.data["uk_switching"].samples


def by_regime_paths(likelihood, point, kept):
    """The log likelihood from a Kalman filter along each of the likeliest histories of regimes."""
    program, P = likelihood.program, likelihood.transitions(point)
    structures = plain.structures_of(likelihood, point)
    laws = plain.functional_iteration(structures, P, program.lagged, program.leading)
    system = plain.system_of(likelihood, laws, structures)
    paths = list(zip(np.log(plain.ergodic(P)), range(2), plain.stationary(system, P), strict=True))
    for observed in likelihood.sample.data:
        longer = []
        for weight, before, state in paths:
            for now in range(2):
                density, after = plain._kalman_step(system, now, state, observed)
                longer.append((weight + np.log(P[before, now]) + density, now, after))
        paths = sorted(longer, key=lambda path: -path[0])[:kept]
    return logsumexp([weight for weight, *_ in paths])


def test_in_differences_only_kims_filter_is_near_the_exact_likelihood(study, samples):
    estimation = replace(study.estimations["switching_differenced"], reference=DIFFERENCED)
    premixed = replace(
        estimation, variant=estimation.variant.model_copy(update={"filter": "premixed"})
    )
    own, other = (e.likelihood(samples["switching_differenced"]) for e in (estimation, premixed))
    exact = by_regime_paths(own, own.start, 32)
    errors = [x.evaluate(own.start[None])[0][0] - exact for x in (own, other)]
    assert abs(errors[0]) < 0.5 and abs(errors[1]) > 5, errors


def test_the_first_search_starts_in_the_spell_of_the_best_mode(study, samples, rng):
    rational = study.estimations["rational"].likelihood(samples["rational"])
    mode, _ = errors_of_mode(rational, rational.start, rng)
    reference = dict(zip(rational.priors, mode, strict=True))
    estimation = replace(study.estimations["switching_search"], reference=reference)
    likelihood = estimation.likelihood(samples["switching_search"])
    best = likelihood.start
    assert best[: len(mode)] == pytest.approx(mode)
    spell = QUARTERS[likelihood.paths(best)["smoothed.adaptive"] > 0.5]
    assert list(spell) == list(pd.period_range("2007Q4", "2009Q1", freq="Q"))


def test_swings_change_one_series_in_their_quarters_and_keep_its_mean(rng):
    data = pd.DataFrame(rng.standard_normal((79, 2)), QUARTERS.astype(str), ["y_obs", "tot_obs"])
    change = with_swings(data, [6, -6, 3], "1998Q4") - data
    assert (change["y_obs"] == 0).all() and change["tot_obs"].mean() == pytest.approx(0)
    added = (change["tot_obs"] + 3 / 79).round(9)
    assert added[added != 0].to_dict() == {"1998Q4": 6, "1999Q1": -6, "1999Q2": 3}


def experiment(folder, study, lead, probability):
    """Made-up files, in which swings of 4 from 1997Q2 give this lead and this probability."""
    cases = {(0, "1997Q2"): (-4, 0), (4, "1997Q2"): (lead, probability), (4, "2003Q2"): (30, 0)}
    rows, paths = [], {}
    for case, (ahead, chance) in cases.items():
        densities = {"adaptive": -620, "rational": -600, "switching": ahead - 600}
        rows += [(*case, name, value) for name, value in densities.items()]
        early = np.where(QUARTERS <= "1998Q2", chance, 1.0 * (QUARTERS == "2008Q4"))
        paths[case] = pd.DataFrame({"tot_obs": 0.0, "probability": early}, QUARTERS)
    table = pd.DataFrame(rows, columns=[*stored.CASE, "variant", "laplace"])
    write_text(folder / stored.SWINGS, table.to_csv(index=False))
    write_text(folder / stored.SWING_PATHS, pd.concat(paths, names=stored.CASE).to_csv())
    return Results(folder, {}, {name: name for name in study.variants}, [], [], study.published)


@pytest.mark.parametrize(
    ("lead", "probability", "kind"),
    [(12.5, 0.75, "data vintage"), (-2.0, 0.25, "unknown"), (np.nan, np.nan, "unknown")],
)
def test_the_cause_follows_the_experiment_and_not_its_control(
    study, tmp_path, lead, probability, kind
):
    results = experiment(tmp_path, study, lead, probability)
    fit, spell = claims.cause_of_no_lead(results), claims.cause_of_no_early_spell(results)
    assert fit.kind == spell.kind == kind
    if kind == "data vintage":
        assert "from −4.0 to 12.5, against the published 37.5" in fit.experiment
        assert "from 0.00 to 0.75" in spell.experiment


def test_each_synthetic_row_says_so(study, tmp_path):
    results = experiment(tmp_path, study, 12.5, 0.75)
    frame = tables.synthetic_swings(results, [1, -1], [4], "1997Q2", "2003Q2").frame
    assert frame["", "data"].str.startswith("Synthetic").tolist() == [False, True, True, False]
    assert frame["Lead of switching", "over rational"].tolist() == pytest.approx(
        [-4, 12.5, 30, 37.5]
    )
    assert frame["", "adaptive spells"].tolist()[:2] == ["2008Q4", "1997Q2–1998Q2, 2008Q4"]


@pytest.mark.parametrize("start", ["1990Q1", "2016Q1", "soon"])
def test_swings_outside_the_sample_are_refused(study, start):
    exhibits = {"swings": study.spec.tables["swings"].model_copy(update={"start": start})}
    with pytest.raises(InputError, match="are not in the sample"):
        tasks(replace(study, spec=study.spec.model_copy(update={"tables": exhibits})))


def test_responses_are_called_growth_only_where_levels_stand_for_growth(study, tmp_path):
    models = {name: estimation.model for name, estimation in study.estimations.items()}
    results = Results(tmp_path, models, {}, [], [], study.published)
    for variant, first in (("switching", "Output growth"), ("switching_differenced", "Output")):
        titles = [figures._title(results, variant, name) for name in ("y", "pi")]
        assert titles == [first, "CPI inflation"]
