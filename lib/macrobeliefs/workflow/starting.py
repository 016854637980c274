"""How Snakemake starts the script of a job.

Importing the libraries takes two seconds, which is more than the work of most jobs. Under Linux,
local jobs are therefore forked from a server that has imported them once. Each is still a process
of its own. Elsewhere, in a conda environment and on a cluster, each starts Python anew.

This builds on an internal method of Snakemake, and does nothing if that has gone.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import threading
from collections.abc import Mapping
from functools import cache
from multiprocessing.connection import wait
from typing import Any

_RUNS_A_SCRIPT = "{py_exec} {fname:q}"
_PRELOADED = ["snakemake.cli", "snakemake.script", "macrobeliefs.workflow.preloaded"]
# Starting a process also collects the exit status of any that has ended. If its own thread reads
# that status at the same moment, one of the two finds none, and reports a failure.
_TURN = threading.Lock()


@cache
def take_over_starts(warm: bool) -> None:
    from snakemake.script import PythonScript

    if not (execute := getattr(PythonScript, "_execute_cmd", None)):
        return

    def start(script: Any, command: str, **options: Any) -> Any:
        if command != _RUNS_A_SCRIPT:
            return execute(script, command, **options)
        is_plain = not (script.conda_env or script.container_img or script.env_modules)
        if warm and is_plain and not script.bench_record and _forked(options["fname"]):
            return None
        return execute(script, "{py_exec:q} {fname:q}", **options)  # its path may have a space

    PythonScript._execute_cmd = start  # type: ignore[method-assign,assignment]


def _forked(file: str) -> bool:
    """Whether the script could be started so. It has then run to its end."""
    if sys.platform != "linux" or not hasattr(os, "fork"):
        return False
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    process = context.Process(target=_run, args=(file, dict(os.environ)))
    try:
        with _TURN:
            process.start()
    except (OSError, EOFError):  # as when the path of the server's socket is too long
        return False
    wait([process.sentinel])
    with _TURN:
        process.join()
    if process.exitcode:
        raise subprocess.CalledProcessError(process.exitcode, file)
    return True


def _run(file: str, environment: Mapping[str, str]) -> None:
    os.environ.update(environment)
    runpy.run_path(file, run_name="__main__")
