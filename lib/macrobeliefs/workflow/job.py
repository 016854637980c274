"""What surrounds every script of the workflow: its log, its checkpoint and its cost."""

import gc
import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from macrobeliefs.estimation.digests import checkpoint_key
from macrobeliefs.storage.checkpoints import checkpointing
from macrobeliefs.storage.locks import locked
from macrobeliefs.workflow.cores import borrowing_cores
from macrobeliefs.workflow.running import running

log = logging.getLogger(__name__)


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """The checkpoint lies beside the logs, where Snakemake deletes nothing."""
    gc.freeze()  # or each collection would go through all that was imported
    file = Path(snakemake.log[0])
    folders = file.parts[-4 if snakemake.wildcards.get("variant") else -3 : -2]
    name = "/".join([*folders, file.stem])
    key = checkpoint_key(snakemake.params.get("digest", ""), snakemake.input)
    # A job outlives a Snakemake that is killed alone. Its successor then waits for it.
    with locked(file.with_name(f".{file.stem}.lock")), running(name, file):
        checkpoint = file.parents[1] / "checkpoints" / file.stem
        with borrowing_cores(snakemake.threads), checkpointing(checkpoint, key):
            yield
        log.info("done in %.1f s of CPU and %s MB", time.process_time(), peak_megabytes() or "?")
    gc.freeze()


def peak_megabytes() -> int | None:
    """Of this process, on Linux. `getrusage` would count the parent that started it."""
    if sys.platform != "linux":
        return None
    lines = Path("/proc/self/status").read_text("utf-8", "replace").splitlines()
    status = dict(line.split(":", 1) for line in lines)
    return int(status["VmHWM"].split()[0]) // 1024
