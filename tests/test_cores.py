"""Free cores are used, and change no number."""

import threading

import numpy as np

from common import SMALLEST_SETTINGS
from macrobeliefs import load_model
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.numerics import threads
from macrobeliefs.storage.locks import locked
from macrobeliefs.workflow import cores
from release_0_1.tools import SMALL_DATA, SMALL_MODEL


def test_the_draws_are_those_of_one_core(monkeypatch):
    seen, evaluate = set(), RationalLikelihood.evaluate_values

    def watched(self, values):
        seen.add(threading.get_ident())
        return evaluate(self, values)

    def draws(count):
        fit = load_model(SMALL_MODEL).estimate(SMALL_DATA, settings=SMALLEST_SETTINGS, cores=count)
        return fit.draws.posterior.to_array().to_numpy(), fit.log_mdd

    monkeypatch.setattr(RationalLikelihood, "evaluate_values", watched)
    monkeypatch.setattr(threads, "_SMALLEST_PART", 1e-9)
    alone = draws(1)
    assert len(seen) == 1
    np.testing.assert_equal(draws(3), alone)
    assert len(seen) > 1


def test_a_job_takes_its_share_of_the_cores_that_are_free(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MACROBELIEFS_SNAKEMAKE_CORES", "8")
    monkeypatch.setattr(cores, "_SECONDS", -1)
    with cores.borrowing_cores(1):
        available = threads._cores.get()
        (cores._FOLDER / "killed").touch()
        assert available() == 8
        taken, done = threading.Event(), threading.Event()

        def other_job():
            with locked(cores._FOLDER / "other"):
                taken.set()
                done.wait()

        (other := threading.Thread(target=other_job)).start()
        taken.wait()
        share = available()
        done.set()
        other.join()
        assert (share, available()) == (4, 8)
