"""How long chains run, how they are judged, and how their draws are stored."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from closed_forms import Toy, sample, skewed
from macrobeliefs.inference import diagnostics, samplers
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.netcdf import load_draws, open_with_arviz, save_draws, spaced_draws
from macrobeliefs.inference.optimise.modes import find_modes, mixture_at_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.samplers.mixture import MixtureChains
from macrobeliefs.inference.samplers.random_walk import RandomWalk
from macrobeliefs.inference.settings import ChainSettings, SearchSettings
from macrobeliefs.model.priors import make_prior
from release_0_1.tools import unpack


@pytest.fixture
def target(rng):
    posterior = Posterior(skewed())
    guard = mixture_at_modes(find_modes(posterior, SearchSettings(starts=0, hops=0), rng))
    return posterior, Proposal(guard, guard)


@pytest.mark.parametrize("sampler", samplers.sampler_names())
def test_a_seed_fixes_a_chain(target, sampler):
    settings = ChainSettings(sampler=sampler, draws=200, burn_in=100, target_ess=0)
    first, again, other = (
        sample(*target, settings, 2, np.random.default_rng(s)) for s in (1, 1, 2)
    )
    np.testing.assert_array_equal(first.free, again.free)
    assert not np.array_equal(first.free, other.free)
    np.testing.assert_allclose(first.density[1, -1], target[0].density(first.free[1, -1]))


@pytest.mark.parametrize(("kind", "knob"), [(RandomWalk, "scale"), (MixtureChains, "step")])
def test_a_sampler_changes_only_when_it_is_tuned(target, rng, kind, knob):
    chains = kind.start(*target, 2, rng)
    untuned, rows = getattr(chains, knob), chains.run(target[0], 300, rng)
    assert getattr(chains, knob) == untuned
    chains.tune(rows)
    assert getattr(chains, knob) != untuned


def test_thinning_does_not_change_the_tuning(target):
    options = {"sampler": "random_walk", "draws": 12_000, "burn_in": 500, "target_ess": 0}
    whole, thinned = (
        sample(*target, ChainSettings(**options, thin=thin), 2, np.random.default_rng(0))
        for thin in (1, 10)
    )
    np.testing.assert_array_equal(thinned.free, whole.free[:, 9::10])
    assert thinned.acceptance == pytest.approx(0.25, abs=0.04)


def test_walkers_that_all_drift_have_not_converged(rng):
    still = rng.standard_normal((4, 200, 30, 1))
    drifting = still + np.linspace(0, 1.5, 200)[:, None, None]
    assert diagnostics.diagnose(still).converged.all()
    assert diagnostics.diagnose(drifting).r_hat > 1.05


def test_weighted_draws_are_resampled(rng):
    free = rng.standard_normal((2, 1, 20_000, 1))
    weighted = Draws(free, free[..., 0], np.ones(2), np.ones(2), weights=np.exp(free[..., 0]))
    equal = weighted.resampled(rng)
    assert equal.weights is None and equal.free.mean() == pytest.approx(1, abs=0.05)
    np.testing.assert_array_equal(equal.free[..., 0], equal.density)


def test_the_chains_of_release_0_1_open(tmp_path):
    folder = unpack("estimate", tmp_path / "old")
    draws = Draws.load(folder / "chains" / "part_1.npz")
    stored = next(iter(load_draws(folder / "posterior.nc").values()))
    assert draws.density.shape == (*stored.shape, 1)
    np.testing.assert_array_equal(
        draws.free[:, :, 0, 0].argsort(stable=True), stored.argsort(stable=True)
    )


def test_chains_grow_until_they_have_converged_together(target, rng):
    settings = ChainSettings(sampler="random_walk", draws=400, burn_in=200, target_ess=400)
    chains = sample(*target, settings, 4, rng)
    draws = chains.points(target[0])[0][:, :, 0]
    assert 400 < chains.length[0] < settings.cap / 2
    assert 400 <= draws.shape[1] < 800
    assert diagnostics.effective_size(draws).min() >= 400
    assert diagnostics.r_hat(draws).max() <= 1.01


def test_chains_stop_at_their_cap_and_say_so(target, rng, caplog):
    settings = ChainSettings(draws=100, burn_in=0, target_ess=10**6, cap=500)
    chains = sample(*target, settings, 2, rng)
    assert chains.length.tolist() == [400, 400]  # less the first fifth
    assert "stopped at their cap of 500" in caplog.text


def test_a_chain_that_runs_apart_keeps_its_length(target, rng):
    settings = ChainSettings(draws=3000, thin=7, target_ess=10**6, apart=True)
    chain = sample(*target, settings, 1, rng)
    assert (chain.free.shape[1], chain.length[0]) == (428, 2996)


def test_free_coordinates_keep_all_the_mass_of_a_prior():
    normal = make_prior("normal", 0, 1)
    cases = [(make_prior("beta", 0.3, 0.1), 1), (make_prior("gamma", 2, 1, 1), 1), (normal, 1)]
    cases += [(normal.within(None, 0), 0.5)]
    grid = np.linspace(-30, 30, 6001)[:, None]
    for prior, mass in cases:
        posterior = Posterior(Toy({"a": prior}, lambda x: np.zeros(len(x))))
        assert np.exp(posterior.density(grid)).sum() / 100 == pytest.approx(mass, abs=1e-4)
        near = grid[2800:3200]
        np.testing.assert_allclose(posterior.to_free(posterior.to_points(near)), near, atol=1e-9)


def test_the_effective_size_of_an_autoregression(rng):
    draws = lfilter([1], [1, -0.8], rng.standard_normal((4, 10_000, 1)), axis=1)
    expected = 40_000 * (1 - 0.8) / (1 + 0.8)
    assert diagnostics.effective_size(draws).item() == pytest.approx(expected, rel=0.15)
    assert diagnostics.effective_size(draws, "mean").item() == pytest.approx(expected, rel=0.15)
    assert expected < diagnostics.effective_size(draws, "tail").item() < 40_000


@pytest.mark.parametrize(("length", "memory"), [(50, 0.0), (501, -0.5), (1000, 0.9), (300, 0.995)])
def test_the_diagnostics_are_those_of_arviz(rng, length, memory):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import arviz
    draws = lfilter([1], [1, -memory], rng.standard_t(4, (3, length, 4)), axis=1).round(1)
    columns = np.moveaxis(draws, 2, 0)
    np.testing.assert_allclose(diagnostics.r_hat(draws), [arviz.rhat(x) for x in columns], 1e-3)
    for method in ("bulk", "mean", "tail"):
        options = {"prob": (0.05, 0.95)} if method == "tail" else {}
        expected = [arviz.ess(x, method=method, **options) for x in columns]
        np.testing.assert_allclose(diagnostics.effective_size(draws, method), expected, 0.01)


def test_r_hat_tells_agreeing_shifted_and_stuck_chains_apart(rng):
    draws = rng.standard_normal((4, 1000, 3))
    draws[0, :, 1] += 1
    draws[0, :, 2] = 0
    agreeing, shifted, stuck = diagnostics.r_hat(draws)
    assert agreeing < 1.01 < shifted < stuck == np.inf


def test_arviz_opens_the_stored_draws(rng, tmp_path):
    names, file = ["rho", "chain", "draw"], tmp_path / "posterior.nc"
    draws, heights = rng.standard_normal((2, 50, 3)), rng.standard_normal((2, 50))
    save_draws(file, names, draws, heights, {"sampler": "mixture"})
    stored = open_with_arviz(file)
    np.testing.assert_array_equal(stored.posterior["rho"], draws[:, :, 0])
    np.testing.assert_array_equal(stored.sample_stats["lp"], heights)
    assert list(load_draws(file)) == names
    np.testing.assert_array_equal(spaced_draws(file, 2), draws[[0, 1], [0, -1]])
