"""Follow Snakemake's jobs, to tell the time left and, after Ctrl-C, how to resume."""

import atexit
import json
import logging
import os
import sys
from pathlib import Path
from typing import Any

from macrobeliefs.estimation.pace import job_step
from macrobeliefs.progress import Progress, Status, Step, shown_by
from macrobeliefs.workflow.console.interruption import HOW_TO_RESUME

RELAY = "MACROBELIEFS_RELAY_PROGRESS"  # set by `compare`, which has the display
_MARK = "progress: "
_START_OF_JOB = 1.5  # the cost of starting Python, beside those of the stages


def follow_jobs(engine: Any) -> None:
    """Call this once Snakemake knows which jobs it will run."""
    from snakemake.logging import logger

    if RELAY in os.environ or not engine.output_settings.quiet:
        jobs = [job for job in engine.dag.needrun_jobs() if job.is_script and job.log]
        logger.addHandler(_Follower(Progress({job.jobid: _step(job) for job in jobs})))


def relayed(line: str) -> Status | None:
    """The status in a line of Snakemake's output, if it has one."""
    try:
        return Status(*json.loads(line.removeprefix(_MARK))) if line.startswith(_MARK) else None
    except (ValueError, TypeError):  # a job wrote into the same line
        return None


def _step(job: Any) -> Step:
    """Named after the job's log, which lies in the folder of its variant or its study."""
    log, estimation = Path(job.log[0]), job.params.get("estimation")
    name, cost = job_step(job.rule.name, estimation) if estimation else Step(log.stem)
    is_variant = job.wildcards.get("variant") and RELAY not in os.environ
    place = "/".join(log.parts[-4 if is_variant else -3 : -2])
    return Step(f"{place}: {name}", cost + _START_OF_JOB)


def _write(status: Status | None) -> None:
    if status and RELAY in os.environ:
        sys.stderr.write(f"{_MARK}{json.dumps(status)}\n")
    elif status and status.is_new:
        sys.stderr.write(f"{status}\n")


class _Follower(logging.Handler):
    """It reads the events that Snakemake offers to its logger plug-ins."""

    def __init__(self, progress: Progress) -> None:
        super().__init__()
        self._progress, self._is_interrupted = progress, False

    def emit(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        event, job = fields.get("event"), fields.get("jobid", fields.get("job_id"))
        with shown_by(_write):
            if event == "job_info":
                self._progress.begin(job)
            elif event in ("job_finished", "job_error"):
                self._progress.end(job, succeeded=event == "job_finished")
        # Snakemake reports an interruption while it handles it, and has no event for it.
        if isinstance(sys.exception(), KeyboardInterrupt) and not self._is_interrupted:
            self._is_interrupted = True
            atexit.register(print, HOW_TO_RESUME, file=sys.stderr)
