"""A copy of the workflow in a temporary folder, with a tiny study of its own."""

import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from common import AUTOREGRESSION, ROOT, SMALLEST_SETTINGS, changed
from processes import environment

TINY = """\
title: A tiny study
model: tiny
observables: {y: demean(X)}
variants:
  early:
    sample: {start: 2000Q1, end: 2004Q4}
    forecasts: {start: 2005Q1, end: 2005Q1}
  late:
    sample: {start: 2005Q1, end: 2009Q4}
    priors:
      rho: {shape: beta, mean: 0.4, sd: 0.1}
tables:
  table_1: {kind: estimates, title: Estimates, variant: early}
figures:
  figure_1: {kind: data, title: Data, variant: late}
"""

LACKING = """\
title: A study without its data
model: tiny
sample: {start: 2000Q1, end: 2004Q4}
observables: {y: UNRATE - OWN}
series:
  OWN: {source: user}
variants: {only: {}}
"""


@dataclass
class Run:
    status: int
    text: str

    @property
    def jobs(self):
        """Each job that ran, or would in a dry run, as `folder/name` of its log."""
        assert self.status == 0, self.text
        logs = re.findall(r"^\s+log: \S*/(\w+)/logs/(\w+)\.log", self.text, re.MULTILINE)
        return {f"{folder}/{name}" for folder, name in logs}


@dataclass
class Project:
    root: Path

    @staticmethod
    def of_shipped_studies(root):
        shutil.copy(ROOT / "Snakefile", root)
        for folder in ("workflow", "profiles", "config"):
            shutil.copytree(ROOT / folder, root / folder)
        return Project(root)

    @staticmethod
    def tiny(root):
        """It has no snapshot: its one series is in the user's folder."""
        shutil.copy(ROOT / "Snakefile", root)
        for folder in ("workflow", "profiles"):
            shutil.copytree(ROOT / folder, root / folder)
        config = {"effort": "draft", "studies": ["tiny", "lacking"], "data_dir": "mine"}
        project = Project(root)
        project.write("config/config.yaml", yaml.dump(config | {"settings": SMALLEST_SETTINGS}))
        project.write("config/models/tiny.mod", AUTOREGRESSION)
        project.write("config/studies/tiny.yaml", TINY)
        project.write("config/studies/lacking.yaml", LACKING)
        periods = pd.period_range("1999Q1", "2010Q4", freq="Q", name="period")
        values = np.random.default_rng(0).standard_normal(len(periods)).round(2)
        project.write("mine/x.csv", pd.Series(values, periods, name="X").to_csv())
        return project

    def read(self, file):
        return (self.root / file).read_text("utf-8")

    def write(self, file, text):
        (self.root / file).parent.mkdir(parents=True, exist_ok=True)
        (self.root / file).write_text(text, "utf-8")

    def edit(self, file, old, new):
        self.write(file, changed(self.read(file), old, new))

    def set_value(self, period, value):
        series = pd.read_csv(self.root / "mine" / "x.csv", index_col="period")
        series.loc[period] = value
        self.write("mine/x.csv", series.to_csv())

    def edit_library(self, *files):
        """From now on, use a copy of the library in which these files have changed."""
        ignored = shutil.ignore_patterns("*.pyc.*", "*.egg-info")  # bytecode saves compiling it
        shutil.copytree(ROOT / "lib", self.root / "lib", ignore=ignored)
        for file in files:
            self.write(
                f"lib/macrobeliefs/{file}", self.read(f"lib/macrobeliefs/{file}") + "X = 1\n"
            )

    def started(self, *arguments, spawned=(), **variables):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores", "1", *arguments],
            cwd=self.root,
            env=environment(self.root / "lib", ROOT / "lib", spawned=spawned) | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def snakemake(self, *arguments, spawned=()):
        with self.started(*arguments, spawned=spawned) as process:
            text = process.stdout.read()
        return Run(process.returncode, text)
