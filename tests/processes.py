"""The settings of the processes that tests start. startup/sitecustomize.py acts on them."""

import os
from contextlib import suppress

import psutil

from common import ROOT

LIKE_WINDOWS = {"TESTS_IMITATE_WINDOWS": "1", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
EVERY_RULE = ["*"]


def environment(*libraries, spawned=()):
    """The jobs of the `spawned` rules get a process each, and the rest run inside Snakemake's.

    Starting Python costs two seconds, many times the work of a tiny job. The first run of
    workflow/test_runs.py spawns every job, and so do the runs of Snakemake in release_0_1/.
    """
    path = os.pathsep.join(map(str, [*libraries, ROOT / "tests" / "startup"]))
    return os.environ | {"PYTHONPATH": path, "TESTS_SPAWNED_RULES": " ".join(["-", *spawned])}


def family(process):
    """A process and all that it has started."""
    parent = psutil.Process(process.pid)
    return [parent, *parent.children(recursive=True)]


def kill_all(process):
    for member in family(process):
        with suppress(psutil.NoSuchProcess):
            member.kill()
