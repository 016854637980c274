"""Run a comparison's workflow, and find out which variants failed and why."""

import json
import logging
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from macrobeliefs.errors import InputError
from macrobeliefs.numerics.kernel_cache import NOTICE, announce_compiling
from macrobeliefs.progress import show
from macrobeliefs.storage.documents import Document
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.comparison.compiling import compiling_ahead
from macrobeliefs.workflow.console.snakemake_progress import RELAY, relayed
from macrobeliefs.workflow.planning.plan import Plan, make_plan
from macrobeliefs.workflow.planning.study import StudyPlan

log = logging.getLogger(__name__)

STUDY = "comparison"
_LOG = "snakemake.log"
_OPTIONS = ".snakemake/options.json"
_NEWS = re.compile(
    rf"{STUDY}/\w+/\w+: (?:draw |log marginal|\d+ draws|the replicates|resuming)"
    rf"|{STUDY}/identification: \w+ is not identified"
)
_SECONDS_TO_STOP = 5  # in which interrupted jobs write their checkpoints
_FAILED_JOB = re.compile(r"^Error in rule .*\n(?:\s.*\n)*?\s+log: (\S+)", re.MULTILINE)


class Failures(NamedTuple):
    """Causes by variant."""

    variants: dict[str, str]
    forecasts: dict[str, str]


def plan_of(folder: Path, options: dict[str, Any]) -> Plan:
    config = Document(folder / "config" / "config.yaml").content | options
    config["data_dir"] = folder / config["data_dir"] if config.get("data_dir") else None
    plan = make_plan(config, [STUDY], folder)
    for sentences in plan.missing.values():
        raise InputError(" ".join(sentences))
    return plan


def refusals(folder: Path, options: dict[str, Any], variants: Sequence[str]) -> dict[str, str]:
    """The variants that cannot even start. If none can, the fault is the study's."""
    try:
        plan_of(folder, options | {"variants": variants})
    except InputError:
        refused = {}
        for name in variants:
            try:
                plan_of(folder, options | {"variants": [name]})
            except InputError as error:
                refused[name] = str(error)
        if not 0 < len(refused) < len(variants):
            raise
        return refused
    return {}


def run_workflow(
    folder: Path, options: dict[str, Any], cores: int, targets: Sequence[str] = ()
) -> Failures | None:
    """What failed, if anything. Snakemake's own output goes to a log."""
    write_text(folder / _OPTIONS, json.dumps(options))
    study = plan_of(folder, options).studies[STUDY]
    with (
        compiling_ahead(study.estimations.values() if cores > 1 else ()),
        (folder / _LOG).open("w", encoding="utf-8") as file,
        _snakemake(folder, *targets, "--cores", str(cores)) as process,
    ):
        lines = []
        for line in process.stdout or ():
            if status := relayed(line):
                show(status)
                continue
            lines.append(line)
            file.write(line)
            if NOTICE in line:
                announce_compiling()
            elif _NEWS.match(line):
                log.info("%s", line.strip().removeprefix(f"{STUDY}/"))
    if process.returncode == 0:
        return None
    failures = _failures(folder, study, "".join(lines))
    if failures.variants or failures.forecasts:
        return failures
    raise InputError("the workflow failed. Its last words:\n" + "".join(lines[-12:]), folder / _LOG)


@contextmanager
def _snakemake(folder: Path, *arguments: str) -> Iterator["subprocess.Popen[str]"]:
    """Neither it nor any of its jobs outlives the block."""
    with subprocess.Popen(
        [sys.executable, "-m", "snakemake", *arguments, "--configfile", _OPTIONS],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", RELAY: "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            yield process
        except BaseException:
            _stop(process)
            raise
        finally:
            show(None)


def _stop(process: "subprocess.Popen[str]") -> None:
    """Ctrl-C in a terminal has reached them all. In a notebook it may reach this process alone."""
    try:
        process.communicate(timeout=_SECONDS_TO_STOP)
    except (subprocess.TimeoutExpired, KeyboardInterrupt):
        with suppress(psutil.NoSuchProcess):
            snakemake = psutil.Process(process.pid)
            for member in [snakemake, *snakemake.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()


def _failures(folder: Path, study: StudyPlan, output: str) -> Failures:
    """A job's log lies in its variant's folder, or else begins with that variant's name."""
    failed, forecasts = {}, {}
    for file in (folder / found for found in _FAILED_JOB.findall(output)):
        place, job = file.parts[-3], file.stem
        own = [name for name in study.benchmarks if re.fullmatch(f"{name}(_[a-z]+)?", job)]
        for name in [place] if place in study.variants else own[-1:]:
            text = file.read_text("utf-8") if file.exists() else ""
            causes = re.findall(r" ERROR (.*)", text) or ["it was killed, as when memory runs out."]
            if job in ("forecasts", f"{name}_forecasts"):
                forecasts[name] = causes[-1]
            else:
                failed[name] = f"in the job '{job}', {causes[-1]}"
    modeless = {name for name in failed if not (study.folder / name / "mode.json").exists()}
    for name, variant in study.variants.items():
        if variant.start_from in modeless:
            failed[name] = f"it starts from '{variant.start_from}', which failed."
            modeless.add(name)
    return Failures(failed, forecasts)
