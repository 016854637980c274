"""The real workflow, killed without warning and started again with the same command."""

import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

from common import SMALLEST_SETTINGS
from macrobeliefs.inference.netcdf import load_draws
from macrobeliefs.storage.locks import locked
from processes import family, kill_all
from projects import Project

pytestmark = pytest.mark.xdist_group("crashes")

STUDY = """\
title: Two variants
model: tiny
observables: {y: demean(X)}
sample: {start: 2000Q1, end: 2009Q4}
variants:
  hopeless:
    method: mode
    priors: {rho: {shape: uniform, low: 2, high: 3, start: 2.5}}
  sound: {}
"""
LONG = {
    "search": {"starts": 100, "hops": 0},
    "chains": {"count": 2, "draws": 30_000, "burn_in": 100, "target_ess": 0},
}
VARIANT = "results/draft/tiny/sound"
TARGET = f"{VARIANT}/mdd.csv"
SPAWNED = ["mode", "chains"]  # the jobs that are killed, and that borrow cores


def project_in(root):
    project = Project.tiny(root)
    config = {"effort": "draft", "studies": ["tiny"], "data_dir": "mine"}
    project.write("config/config.yaml", yaml.dump(config | {"settings": SMALLEST_SETTINGS | LONG}))
    project.write("config/studies/tiny.yaml", STUDY)
    return project


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    project = project_in(tmp_path_factory.mktemp("unbroken"))
    return project, project.snakemake("--cores", "2", spawned=SPAWNED)


def kill_during(project, job, blocks, kill=kill_all):
    folder = project.root / VARIANT / "checkpoints" / job
    with project.started(TARGET, spawned=SPAWNED, MACROBELIEFS_CHECKPOINT_SECONDS="0") as process:
        while not ((folder / "state").exists() and len(list(folder.glob("*.npy"))) >= blocks):
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.005)
        kill(process)
        return process.stdout.read()


def test_a_failed_variant_is_named_and_does_not_stop_the_other(unbroken):
    project, run = unbroken
    assert run.status != 0
    assert f"hopeless/mode: {Path('config/models/tiny.mod')}: there is no likelihood" in run.text
    assert (project.root / TARGET).exists()


def test_a_killed_search_and_killed_chains_on_one_core_end_as_unbroken_ones_on_two(
    unbroken, tmp_path
):
    project = project_in(tmp_path)
    kill_during(project, "mode", 0)
    assert not (project.root / VARIANT / "mode.json").exists()
    assert "mode: resuming from" in kill_during(project, "chains_1", 3)
    assert not list((project.root / VARIANT / "chains").glob("part_*"))
    last = project.snakemake(TARGET, f"{VARIANT}/summary.csv", spawned=SPAWNED)
    assert "chains_1: resuming from" in last.text
    assert last.jobs == {"sound/chains_1", "sound/mdd", "sound/summary"}
    for name in ("mode.json", "summary.csv", "mdd.csv", "impulse_responses.csv"):
        assert project.read(f"{VARIANT}/{name}") == unbroken[0].read(f"{VARIANT}/{name}")
    ours, theirs = (load_draws(p.root / VARIANT / "posterior.nc") for p in (project, unbroken[0]))
    np.testing.assert_equal(ours, theirs)
    assert not (project.root / VARIANT / "checkpoints").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C would reach pytest too")
def test_ctrl_c_says_how_to_resume(tmp_path):
    def press_ctrl_c(process):
        for member in family(process):
            member.send_signal(signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # if it was ignored
    try:
        text = kill_during(project_in(tmp_path), "mode", 0, press_ctrl_c)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert "Run the same command again" in text.splitlines()[-1] and "Traceback" not in text


def test_a_second_run_is_refused_while_the_first_is_alive(tmp_path):
    project = project_in(tmp_path)
    with locked(tmp_path / "results/draft/tiny/logs/.lock"):
        run = project.snakemake()
    assert run.status != 0 and "another run is writing here" in run.text
    assert not (tmp_path / VARIANT).exists()
