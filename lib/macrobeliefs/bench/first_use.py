"""What a new user waits for: the first likelihood, with nothing compiled yet."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from macrobeliefs.bench.timing import Contest
from macrobeliefs.errors import InputError
from macrobeliefs.workflow.project import shipped_root


@contextmanager
def first_use() -> Iterator[Contest]:
    """The CPU time of `loglik` on the three-equation model, in a new process and an empty cache."""
    root = shipped_root()
    files = root / "config" / "models" / "nkpc.mod", root / "examples" / "us_data.csv"
    command = [sys.executable, "-c", "from macrobeliefs.cli import main; main()", "loglik", *files]
    with tempfile.TemporaryDirectory() as cache:
        environment, started = os.environ | {"NUMBA_CACHE_DIR": cache}, _seconds_of_children()
        run = subprocess.run(
            list(map(str, command)), env=environment, capture_output=True, text=True
        )
    if run.returncode:
        raise InputError(f"first_use: 'loglik' failed. {run.stderr.strip()}")
    seconds = _seconds_of_children() - started
    yield Contest(lambda _: (0.0, seconds), None, note="imports and compiling", measured=True)


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
