"""The scripts of the installed rules count by their content, and not by their dates.

Snakemake repeats a job whose script is newer than its results. Installing the package gives every
script a new date, so each installation would repeat every estimate, even with the same code.

This builds on an internal method of Snakemake. If that has gone, the dates count again.
"""

from collections.abc import AsyncIterator
from functools import cache
from pathlib import Path
from typing import Any

from macrobeliefs.storage.fingerprint import content_digest
from macrobeliefs.workflow.project import installed_rules, shipped_root

_BY_DATE = "outputs_older_than_script_or_notebook"


@cache
def script_digest(name: str) -> str:
    """For the `params` of each rule that runs this script."""
    return content_digest((shipped_root() / "workflow/scripts" / f"{name}.py").read_text("utf-8"))


@cache
def ignore_script_dates() -> None:
    """Rules that users have added are left as they are."""
    from snakemake.jobs import Job

    if not (by_date := getattr(Job, _BY_DATE, None)):
        return
    installed = Path(installed_rules()).parent

    async def outdated(job: Any) -> AsyncIterator[Any]:
        if Path(job.rule.snakefile).parent != installed:
            async for file in by_date(job):
                yield file

    setattr(Job, _BY_DATE, outdated)
