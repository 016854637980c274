"""Interrupted loops resume with the numbers of an unbroken run, and trust no other checkpoint."""

import errno
import hashlib
import json

import numpy as np
import pytest

from closed_forms import sample, skewed
from macrobeliefs.errors import InputError
from macrobeliefs.inference import samplers
from macrobeliefs.inference.optimise.modes import find_modes, mixture_at_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import ChainSettings, ProposalSettings, SearchSettings
from macrobeliefs.storage.checkpoints import Block, checkpointing, collect


class Killed(BaseException):
    pass


class Mortal:
    """A likelihood that ends its process after so many points. Copies share the count."""

    left = np.inf

    def __init__(self):
        self.priors, self.start = TOY.priors, TOY.start

    def evaluate(self, points):
        Mortal.left -= len(points)
        if Mortal.left < 0:
            raise Killed
        return TOY.evaluate(points)


TOY = skewed()


@pytest.fixture(autouse=True)
def after_every_step(monkeypatch):
    monkeypatch.setenv("MACROBELIEFS_CHECKPOINT_SECONDS", "0")


def estimate(sampler, allowed):
    Mortal.left, posterior, rng = allowed, Posterior(Mortal()), np.random.default_rng(1)
    modes = find_modes(posterior, SearchSettings(starts=20, hops=20), rng)
    guard, searched = mixture_at_modes(modes), posterior.evaluations()
    fitting = ProposalSettings(particles=300, rounds=6)
    proposal = fit_proposal(posterior, Proposal(guard, guard), fitting, rng)
    settings = ChainSettings(sampler=sampler, draws=1500, burn_in=200, target_ess=10**5, cap=3000)
    chains = sample(posterior, proposal, settings, 2, rng)
    return searched, modes[0].point, chains.free, rng.random()


@pytest.mark.parametrize("sampler", samplers.sampler_names())
def test_an_estimation_that_is_killed_again_and_again_ends_as_an_unbroken_one(sampler, tmp_path):
    unbroken = estimate(sampler, 10**6)
    needed, kills = 10**6 - Mortal.left, 0
    for allowed in [700, 900, 1500, *[needed // 4] * 10]:  # never enough to start afresh
        try:
            with checkpointing(tmp_path / "job", "key"):
                resumed = estimate(sampler, allowed)
            break
        except Killed:
            kills += 1
    assert 4 <= kills < 13
    np.testing.assert_equal(resumed, unbroken)
    assert not (tmp_path / "job").exists()


def draws(folder, key="key", dies_at=None):
    """Five blocks of random numbers, and which of them this run had to make."""
    rng, made = np.random.default_rng(0), []

    def make(n):
        if n == dies_at:
            raise Killed
        made.append(n)
        return Block(rng.random(1000))

    with checkpointing(folder, key):
        return np.array([block.array() for block in collect(make, 5, rng)]), made


@pytest.fixture
def broken(tmp_path):
    with pytest.raises(Killed):
        draws(tmp_path / "job", dies_at=3)
    return tmp_path / "job"


EXPECTED = np.random.default_rng(0).random((5, 1000))


def test_blocks_are_streamed_to_disk_and_not_made_twice(broken):
    assert len(list(broken.glob("*.npy"))) == 3 and (broken / "state").stat().st_size < 2000
    np.testing.assert_equal(draws(broken), (EXPECTED, [3, 4]))


def test_a_checkpoint_with_another_key_is_not_used(broken):
    np.testing.assert_equal(draws(broken, "other data"), (EXPECTED, [0, 1, 2, 3, 4]))


@pytest.mark.parametrize("pattern", ["state", "*.npy"])
@pytest.mark.parametrize(
    "damage", [lambda x: b"", lambda x: x[:-9], lambda x: x[:-20] + b"?" + x[-19:], lambda x: b"[]"]
)
def test_a_damaged_checkpoint_is_named_and_the_job_starts_again(broken, pattern, damage, caplog):
    file = next(broken.glob(pattern))
    file.write_bytes(damage(file.read_bytes()))
    np.testing.assert_equal(draws(broken), (EXPECTED, [0, 1, 2, 3, 4]))
    assert f"{broken / 'state'} is damaged" in caplog.text


@pytest.mark.parametrize("record", [["os", "system"], ["macrobeliefs.storage.files", "write_text"]])
def test_a_checkpoint_can_name_no_function(broken, record, tmp_path):
    header = json.loads((broken / "state").read_bytes().partition(b"\n")[0])
    body = json.dumps([{"record": [*record, [str(tmp_path / "made"), ""]]}, True, {}]).encode()
    header["checksum"] = hashlib.sha256(body).hexdigest()[:32]
    (broken / "state").write_bytes(json.dumps(header).encode() + b"\n" + body)
    with pytest.raises(InputError, match=r"state: is damaged .* is no state of a loop"):
        draws(broken)
    assert not (tmp_path / "made").exists()


def test_a_full_disk_is_named_and_the_last_checkpoint_survives(broken, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = sorted(broken.iterdir())
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"job.*No space left"):
        patch.setattr("os.fsync", full)
        draws(broken)
    assert sorted(broken.iterdir()) == before
    np.testing.assert_equal(draws(broken), (EXPECTED, [3, 4]))
