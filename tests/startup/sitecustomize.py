"""Python imports this at its start, in the processes that `processes.environment` sets up."""

import locale
import os
import runpy
import subprocess
import sys
import threading
import traceback


def imitate_windows():
    """File names are Unicode while text files are not, lines end in CR LF, and nothing forks."""
    locale.setlocale(locale.LC_CTYPE, "C")
    os.linesep = "\r\n"
    for name in ("fork", "killpg", "sched_getaffinity", "setsid", "symlink"):
        vars(os).pop(name, None)


def share_a_process(spawned):
    """Snakemake writes each job's script as ever, and then runs it without starting Python anew."""
    from unittest import mock

    from snakemake.script import PythonScript

    spawn, turn = PythonScript.execute_script, threading.Lock()

    def execute(script, file, edit=False):
        if script.rulename in spawned or "*" in spawned:
            return spawn(script, file, edit)
        try:
            with turn, mock.patch.object(sys, "path", [*sys.path]):  # which each script doubles
                runpy.run_path(file, run_name="__main__")
        except (Exception, SystemExit) as error:
            if isinstance(error, Exception):
                traceback.print_exc()
            raise subprocess.CalledProcessError(1, file) from None

    PythonScript.execute_script = execute


if "TESTS_IMITATE_WINDOWS" in os.environ and sys.platform != "win32":
    imitate_windows()
if "TESTS_SPAWNED_RULES" in os.environ and sys.orig_argv[1:3] == ["-m", "snakemake"]:
    share_a_process(os.environ["TESTS_SPAWNED_RULES"].split())
