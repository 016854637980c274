"""Run the installed release as a user would, and open what 0.1.0 wrote."""

import io
import json
import os
import re
import subprocess
import sys
import tarfile
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pandas as pd

import macrobeliefs as mb

INPUTS = Path(__file__).parent / "inputs"
RECORDED = Path(__file__).parent / "recorded"
SMALL_MODEL, SMALL_DATA = INPUTS / "small.mod", INPUTS / "small.csv"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def succeeded(self):
        assert self.status == 0, self.out[-3000:] + self.err[-3000:]
        return self

    def table(self):
        return pd.read_csv(io.StringIO(self.succeeded().out))


def environment():
    """Makes other processes import the library that this one has, in whichever folder they run."""
    library = Path(mb.__file__).resolve().parents[1]
    return {"PYTHONPATH": str(library), "MACROBELIEFS_OFFLINE": "1", "COLUMNS": "200"}


def macrobeliefs(*arguments):
    """The installed command, run in this process to save its imports."""
    (script,) = entry_points(group="console_scripts", name="macrobeliefs")
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch("sys.argv", ["macrobeliefs", *map(str, arguments)]),
        mock.patch.dict(os.environ, environment()),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            script.load()()
        except SystemExit as ending:
            status = ending.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())


def snakemake(folder, *arguments):
    """Its whole output is in `out`."""
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "1", *map(str, arguments)],
        cwd=folder,
        env=os.environ | environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    return Outcome(done.returncode, done.stdout, "")


def jobs(outcome):
    """By rule, the lines that Snakemake printed about its jobs."""
    found, text = {}, outcome.succeeded().out
    for rule, lines in re.findall(r"^(?:local)?rule (\w+):\n((?: .*\n)+)", text, re.MULTILINE):
        found[rule] = found.get(rule, "") + lines
    return found


def outputs(outcome):
    """The files that the jobs write."""
    lines = re.findall(r"^ +output: (.*)", "".join(jobs(outcome).values()), re.MULTILINE)
    return {file for line in lines for file in line.split(", ")}


def unpack(name, folder):
    """Restore `recorded/<name>.tar.xz` as `folder`."""
    with tarfile.open(RECORDED / f"{name}.tar.xz") as archive:
        archive.extractall(folder, **{"filter": "data"} if hasattr(tarfile, "data_filter") else {})
    return Path(folder)


@cache
def recorded(name):
    return json.loads((RECORDED / f"{name}.json").read_text("utf-8"))


def files_in(folder):
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


def edit(file, old, new):
    text = file.read_text("utf-8")
    assert old in text
    file.write_text(text.replace(old, new), "utf-8")
