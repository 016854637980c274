"""Each long loop, broken part-way, goes on to the numbers of an unbroken run."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.estimation import bvar
from macrobeliefs.inference import gibbs
from macrobeliefs.inference.bootstrap import replicate
from macrobeliefs.inference.breaks import profile_dates
from macrobeliefs.inference.evidence.chib import chib
from macrobeliefs.inference.optimise.ascent import Ascent
from macrobeliefs.inference.optimise.bfgs import with_differences
from macrobeliefs.inference.optimise.blockwise import climb_blocks
from macrobeliefs.model.priors import make_prior
from macrobeliefs.storage.checkpoints import checkpointing, repeat
from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search
from macrobeliefs.studies.us_inflation.estimation.evolution import evolve_population


class Killed(Exception):
    pass


class Work:
    """Counts the calls of the functions that it wraps, and dies at the one numbered `fatal`."""

    def __init__(self, fatal=None):
        self.calls, self.fatal = 0, fatal

    def __call__(self, function):
        def counted(*arguments):
            self.calls += 1
            if self.calls == self.fatal:
                raise Killed
            return function(*arguments)

        return counted


def ridge_terms(x):
    return -(10 * (x[..., 1:] - x[..., :-1] ** 2) ** 2 + (1 - x[..., :-1]) ** 2)


def ridge(x):
    return ridge_terms(x).sum(axis=-1)


def ridge_likelihood(work, shift=0.0):
    likelihood = SimpleNamespace(
        priors=dict.fromkeys("abc", make_prior("normal", 0, 2)),
        evaluate=work(lambda x: (ridge(x - shift) - shift, np.zeros(len(x), int))),
        by_period=lambda x: ridge_terms(x - shift) - shift / 2,
    )
    likelihood.with_barrier = lambda weight: likelihood
    return likelihood


def ascent(work, rng, folder):
    surface = work(ridge)
    return repeat(lambda state: state.step(surface), Ascent.at(surface, -np.ones(6))).here


def blockwise(work, rng, folder):
    """The cliffs stop each joint climb, so that there are several sweeps."""
    surface = work(lambda x: np.where((x < 0.5).all(axis=1), ridge(x), -np.inf))
    starts, blocks = -rng.random((5, 4)), [np.arange(2), np.arange(2, 4)]
    return climb_blocks(with_differences(surface), starts, blocks).places


def perturbations(work, rng, folder):
    search = Search(ridge_likelihood(work))
    return search.perturb(search.from_grid(3, rng), 110, rng)


def evolution(work, rng, folder):
    return evolve_population(work(ridge), np.zeros(4), 0.3, 10, 40, rng)


def break_dates(work, rng, folder):
    return profile_dates([ridge_likelihood(work, date) for date in range(12)], np.zeros(3))


def bootstrap(work, rng, folder):
    estimate = work(lambda data: {"mean": data.mean(), "redrawn": rng.random()})
    return replicate(lambda: rng.standard_normal(5), estimate, 20, rng).to_csv()


def gibbs_and_chib(work, rng, folder):
    blocks = [gibbs.MetropolisBlock(np.array([i]), work(ridge), np.eye(1)) for i in range(2)]
    draws = gibbs.sample(blocks, np.ones((3, 2)), 150, 420, rng)
    return draws, blocks[0].acceptance, chib(blocks, np.ones(2), 0.0, draws, 10, rng)


def bvar_forecasts(work, rng, folder):
    periods = pd.period_range("2000Q1", periods=30, freq="Q", name="period")
    data = pd.DataFrame(rng.standard_normal((30, 2)), periods, ["a", "b"])
    samples = [data[:end].assign(target=periods[end - 1]) for end in range(21, 31)]
    pd.concat(samples).to_csv(folder / "samples.csv")
    fit = bvar.Setup(BvarSpec(lags=1), "2000Q2", 100).fit
    setup = SimpleNamespace(fit=work(fit), draws=100)
    bvar.forecast([folder / "samples.csv"], [folder / "forecasts.csv"], rng, setup)
    return (folder / "forecasts.csv").read_text()


@pytest.mark.parametrize(
    ("job", "share"),
    [
        (ascent, 0.6),
        (blockwise, 0.9),
        (perturbations, 0.7),
        (evolution, 0.6),
        (break_dates, 0.6),
        (bootstrap, 0.6),
        (gibbs_and_chib, 0.3),  # while the steps are tuned
        (gibbs_and_chib, 0.9),  # in a reduced run
        (bvar_forecasts, 0.6),
    ],
)
def test_a_broken_job_goes_on_where_it_stopped(job, share, tmp_path, monkeypatch):
    def run(work):
        rng = np.random.default_rng(1)
        return job(work, rng, tmp_path), rng.random()

    monkeypatch.setenv("MACROBELIEFS_CHECKPOINT_SECONDS", "0")
    expected = run(whole := Work())
    folder, broken = tmp_path / "checkpoints" / "job", Work(int(share * whole.calls))
    with pytest.raises(Killed), checkpointing(folder, "key"):
        run(broken)
    with checkpointing(folder, "key"):
        np.testing.assert_equal(run(rest := Work()), expected)
    repeated = broken.calls + rest.calls - whole.calls
    assert repeated < broken.calls / 2
