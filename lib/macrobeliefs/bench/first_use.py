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

# The process reports its own time, since Windows does not count that of children.
_TIMED_COMMAND = """
import atexit, time
from macrobeliefs.cli import main
atexit.register(lambda: print(time.process_time()))
main()
"""


@contextmanager
def first_use() -> Iterator[Contest]:
    """The CPU time of `loglik` on the three-equation model, in a new process and an empty cache."""
    root = shipped_root()
    files = root / "config" / "models" / "nkpc.mod", root / "examples" / "us_data.csv"
    command = [sys.executable, "-c", _TIMED_COMMAND, "loglik", *files]
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        run = subprocess.run(
            list(map(str, command)), env=environment, capture_output=True, encoding="utf-8"
        )
    if run.returncode:
        raise InputError(f"first_use: 'loglik' failed. {run.stderr.strip()}")
    seconds = float(run.stdout.split()[-1])
    yield Contest(lambda _: (0.0, seconds), None, note="imports and compiling", measured=True)
