"""Replicates, the length of a search, infinite edges, `smc`, and Savage and Dickey's check."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import closed_forms
from closed_forms import Toy, normal_mixture, sample
from macrobeliefs.api.fit import settings_at
from macrobeliefs.bench.evidence import targets
from macrobeliefs.bench.evidence.accuracy import Trial, accuracy_table, trial
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import STAGES, pool, wanted_stages
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.evidence.estimators import Estimate
from macrobeliefs.inference.evidence.savage_dickey import savage_dickey
from macrobeliefs.inference.optimise.search import Search, search_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import ChainSettings, SearchSettings
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import make_prior
from macrobeliefs.report.results import Results

BRIEF = {
    "search": {"starts": 0, "hops": 0},
    "proposal": {"particles": 400, "rounds": 3},
    "chains": {"draws": 1000, "burn_in": 200},
    "mdd_draws": 2000,
}


def far_apart():
    """No chain crosses between its modes. The start leads to the one with a tenth of the mass."""
    return normal_mixture([0.9, 0.07], [[-1, -1, -1], [0.9, 0.9, 0.9]], [1e-4 * np.eye(3)] * 2)


def estimation_of(toy, folder):
    model = Model("toy", (), (), (), (), {})
    return Estimation("toy", folder, model, Variant(), settings_at("standard", BRIEF), 1, own=toy)


def run_with_one_lucky_search(toy, folder):
    """The second replicate alone is led to the main mode."""
    estimation, posterior, rng = (
        estimation_of(toy, folder),
        Posterior(toy),
        np.random.default_rng(0),
    )
    for stage in wanted_stages(estimation):
        stage.run_all(estimation)
        if stage.name == "search":
            lucky = search_modes(posterior, estimation.settings.search, rng, [-np.ones(3)])
            lucky.save(folder / "chains" / "search_2.json")
    return Results.of_variant(folder)


def test_replicates_that_disagree_pool_their_modes_and_go_on(tmp_path):
    toy = far_apart()
    results = run_with_one_lucky_search(toy, tmp_path / "fit")
    (first, second), *_ = json.loads((tmp_path / "fit/chains/pooled.json").read_text())["earlier"]
    assert second[0] - first[0] > 2
    assert results.best_mdd("fit")["log_mdd"] == approx(toy.log_mdd, abs=0.05)
    assert results.summary("fit")["mean"].to_numpy() == approx(toy.mean, abs=0.1)
    assert not results.is_disputed("fit") and results.stamp() == ""


def test_replicates_that_never_agree_are_marked(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "_FURTHER_ROUNDS", 0)
    toy = far_apart()
    results = run_with_one_lucky_search(toy, tmp_path / "fit")
    value, error, warning = results.best_mdd("fit")[["log_mdd", "standard_error", "warning"]]
    assert abs(value - toy.log_mdd) < 1.1 * error and "estimates disagree" in warning
    assert "Estimates of the marginal density disagree: fit" in results.stamp()


def test_replicates_share_nothing(tmp_path):
    estimation = estimation_of(closed_forms.skewed(), tmp_path)
    needs = STAGES["chains"].needs(estimation, {"number": "2"})
    assert [file.name for file in needs] == ["observables.csv", "proposal_2.json"]
    for name in ("search", "mode", "proposal"):
        STAGES[name].run_all(estimation)
    first, second = (Proposal.load(tmp_path / f"chains/proposal{x}.json") for x in ("", "_2"))
    assert not np.array_equal(first.warp.centre, second.warp.centre)


def test_a_draw_above_the_best_mode_restarts_the_search(tmp_path):
    toy = normal_mixture([0.3, 0.7], [[0.0], [0.9]], [0.09 * np.eye(1), 0.01 * np.eye(1)])
    estimation = estimation_of(toy, tmp_path / "fit")
    for stage in wanted_stages(estimation):
        stage.run_all(estimation)
    assert len(Search.load(tmp_path / "fit/chains/search.json").modes) == 1
    best, _ = json.loads((tmp_path / "fit/chains/pooled.json").read_text())["modes"]
    table = Results.of_variant(tmp_path / "fit").mdd("fit")
    assert best["point"] == approx([0.89], abs=0.02)
    assert "a later search found a mode" in table.at["laplace", "warning"]
    assert table.loc[["laplace", "bridge"], "log_mdd"].tolist() == approx(
        [toy.log_mdd] * 2, abs=0.05
    )


def test_a_search_is_longer_where_there_are_more_modes(rng):
    corners = [[a, b] for a in (-0.7, 0.7) for b in (-0.7, 0.7)]
    four = normal_mixture([0.25] * 4, corners, [0.01 * np.eye(2)] * 4)
    easy, hard = (
        search_modes(Posterior(toy), SearchSettings(evaluations=0), rng)
        for toy in (closed_forms.correlated(), four)
    )
    assert (len(easy.modes), len(hard.modes)) == (1, 4)
    assert 2 * easy.runs < hard.runs < 100 and max(easy.unseen, hard.unseen) <= 0.02


def test_swaps_alone_find_the_best_mode_of_the_diagnostic_model(rng):
    posterior = Posterior(targets.nkpc_diagnostic(rng).likelihood)
    modes = search_modes(posterior, SearchSettings(starts=0, hops=8), rng).modes
    assert modes[0].point[posterior.names.index("rho_pi")] == approx(0.88, abs=0.03)
    assert not modes[0].from_start


@pytest.mark.parametrize("prior", [("beta", 0.5, 0.46), ("gamma", 3.0, 4.0, 2.0)])
def test_free_coordinates_keep_the_mass_at_an_infinite_edge(prior):
    posterior = Posterior(Toy({"a": make_prior(*prior)}, lambda x: np.zeros(len(x))))
    grid = np.linspace(-40, 40, 400_001)[:, None]
    assert posterior.infinite_edges.all()
    assert np.exp(posterior.density(grid)).sum() / 5000 == approx(1, abs=1e-3)


@pytest.mark.parametrize("case", ["infinite_edges", "edge_of_determinacy", "separated_modes"])
def test_a_draft_of_a_hard_target_is_right(case, rng):
    found = trial(case, targets.TARGETS[case](rng), 0, settings_at("draft"))
    assert abs(found.log_mdd - found.answer) < 2 * found.standard_error < 0.4


def test_the_benchmark_counts_a_silent_error():
    runs = [(0.05, False), (1.0, True), (-1.0, False)]
    found = [Trial("a", 1, 0.0, value, 0.1, np.nan, warned, True, 1.0) for value, warned in runs]
    assert accuracy_table(found).split()[-4:] == ["1", "1", "1", "1.0"]


@pytest.mark.parametrize("name", ["bimodal", "cut", "bounded"])
def test_smc_finds_the_density_without_any_mode(name, rng):
    half = Toy({"a": make_prior("normal", 0, 1).within(0, None)}, lambda x: -(x[:, 0] ** 2) / 2)
    half.log_mdd, half.mean = np.log(0.5 / 2**0.5), [np.pi**-0.5]
    toy = half if name == "bounded" else getattr(closed_forms, name)()
    settings = ChainSettings(sampler="smc", draws=2000, target_ess=0)
    draws = sample(Posterior(toy), None, settings, 3, rng)
    values, errors = draws.evidence.T
    assert (np.abs(values - toy.log_mdd) < 4 * errors).all() and errors.max() < 0.15
    assert draws.points(Posterior(toy))[0].mean(axis=(0, 1, 2)) == approx(toy.mean, abs=0.1)


@pytest.mark.parametrize(
    ("centre", "mistake", "outcome"),
    [(0.4, 0, "agrees"), (0.4, 1.5, "disagrees"), (2.5, 0, "out of reach"), (2.5, 40, "disagrees")],
)
def test_savage_and_dickey(centre, mistake, outcome, rng):
    spread = np.array([[0.1, 0.05], [0.05, 0.1]])
    toy = normal_mixture([1.0], [[0.3, centre]], [spread])
    covariance = np.linalg.inv(np.linalg.inv(spread) + np.eye(2))
    draws = rng.multivariate_normal(toy.mean, covariance, (4, 1000))
    exact = stats.norm.logpdf(0, toy.mean[1], toy.sd[1]) - stats.norm.logpdf(0)
    found = savage_dickey(Posterior(toy), draws, {"x1": 0.0}, Estimate(exact + mistake, 0.02))
    assert found.outcome == outcome
    assert centre > 1 or found.log_ratio == approx(exact, abs=0.1)
