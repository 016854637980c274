"""Dynare under Octave, asked for one posterior after another, or for a chain."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.reading import dynare_order
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import write_text
from macrobeliefs.storage.text import read_text

_ESTIMATION = "\nestimation(datafile='observed.m', plot_priors=0, {});\n"
_EXACT = "\noptions_.riccati_tol = 1e-14;"
_MARK = "macrobeliefs:"  # starts each line of our scripts among all that Dynare prints
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class DynareUnavailable(Exception):
    """Dynare is not installed, or it stopped."""


class Dynare:
    def __init__(self, octave: "subprocess.Popen[str]", model: Model) -> None:
        self._octave, self._order = octave, _order(model)
        self.version = _reply(self._octave)[0]

    def log_posterior(self, point: Floats, repeats: int = 1) -> tuple[float, float]:
        """The log posterior at a point in the order of the model's priors, and the CPU seconds."""
        numbers = [repeats, *point[self._order].tolist()]
        with suppress(BrokenPipeError):  # the reply then tells why Octave stopped
            print(*numbers, file=self._octave.stdin, flush=True)
        value, seconds = map(float, _reply(self._octave))
        return value, seconds


def _reply(octave: "subprocess.Popen[str]") -> list[str]:
    errors = []
    for line in octave.stdout or ():
        if line.startswith(_MARK):
            return line.split()[1:]
        if line.lower().startswith("error"):
            errors.append(line.strip())
    reason = errors[0] if errors else "Octave stopped"
    absent = "'dynare' undefined" in reason
    raise DynareUnavailable("Dynare is not installed" if absent else f"Dynare failed: {reason}")


def _order(model: Model) -> list[int]:
    """The places of Dynare's estimated parameters among the model's priors."""
    return [list(model.priors).index(name) for name in dynare_order(model)]


@contextmanager
def dynare_session(
    model: Model, data: pd.DataFrame, presample: int = 0, exact: bool = False
) -> Iterator[Dynare]:
    """Run the model's own file on the data. `exact` keeps the filter updating its gain."""
    options = f"mode_compute=0, mh_replic=0, presample={presample}"
    commands = (_EXACT if exact else "") + _ESTIMATION.format(options)
    with _octave("serve_posterior.m", model, data, commands) as (octave, _):
        yield Dynare(octave, model)


def dynare_chain(model: Model, data: pd.DataFrame, draws: int) -> tuple[Floats, Floats, float]:
    """One chain of its random walk, each draw's log posterior, and the CPU seconds with set-up."""
    scale = 2.38 / len(model.priors) ** 0.5
    options = f"mh_replic={draws}, mh_nblocks=1, mh_jscale={scale}, nodiagnostic"
    with _octave("sample_posterior.m", model, data, _ESTIMATION.format(options)) as (
        octave,
        folder,
    ):
        _reply(octave)
        rows, seconds = (
            np.loadtxt(folder / f"{x}.csv", delimiter=",") for x in ("draws", "seconds")
        )
    return rows[:, np.argsort(_order(model))], rows[:, -1], float(seconds)


@contextmanager
def _octave(
    script: str, model: Model, data: pd.DataFrame, commands: str
) -> Iterator[tuple["subprocess.Popen[str]", Path]]:
    program = shutil.which("octave-cli") or shutil.which("octave")
    if program is None:
        raise DynareUnavailable("Dynare is not installed: there is no Octave on the path")
    with tempfile.TemporaryDirectory() as folder:
        write_text(Path(folder, "peer.mod"), read_text(model.file) + commands)
        columns = (f"{name} = {values.tolist()}';\n" for name, values in data.items())
        write_text(Path(folder, "observed.m"), "".join(columns))  # a CSV needs Octave's package io
        with subprocess.Popen(
            [program, "--quiet", "--no-history", Path(__file__).with_name(script)],
            cwd=folder,
            env=os.environ | _ONE_THREAD,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as octave:
            try:
                yield octave, Path(folder)
            finally:
                octave.kill()
