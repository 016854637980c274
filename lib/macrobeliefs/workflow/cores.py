"""Lend the cores that Snakemake has free to the jobs that are running on this machine.

A rule's `threads` would hold cores for a whole job, and make it wait until all were free. But the
count of threads changes no number, so a job can instead take more whenever few others run.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from macrobeliefs.numerics.threads import using_cores
from macrobeliefs.storage.locks import locked

_CORES = "MACROBELIEFS_SNAKEMAKE_CORES"
_SECONDS = 1  # between two looks at the other jobs
_FOLDER = Path(".snakemake", "running")  # a locked file for each job


def offer_cores(cores: int) -> None:
    """From Snakemake's main process, whose jobs inherit its environment."""
    os.environ[_CORES] = str(cores)


@contextmanager
def borrowing_cores(threads: int) -> Iterator[None]:
    """A job with `threads` of its own, and an equal share of any cores on offer."""
    cores, own = int(os.environ.get(_CORES, 1)), _FOLDER / str(os.getpid())
    share, next_look = threads, time.monotonic() + _SECONDS

    def available() -> int:
        nonlocal share, next_look
        if cores > threads and time.monotonic() > next_look:
            others = sum(_is_held(file) for file in _FOLDER.iterdir() if file != own)
            share, next_look = max(threads, cores // (1 + others)), time.monotonic() + _SECONDS
        return share

    if cores == 1:
        with using_cores(available):
            yield
        return
    _FOLDER.mkdir(parents=True, exist_ok=True)
    with locked(own), using_cores(available):
        yield
    with suppress(OSError):  # under Windows, while another job looks at it
        own.unlink()


def _is_held(file: Path) -> bool:
    """The file of a job that was killed is not, and goes."""
    try:
        with locked(file, wait=False), suppress(OSError):
            file.unlink()
    except TimeoutError:
        return True
    except OSError:  # under Windows, while it is being deleted
        pass
    return False
