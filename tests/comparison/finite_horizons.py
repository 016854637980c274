"""The lead of finite horizons in Gust, Herbst and López-Salido's model. It is no part of the tests.

python tests/comparison/finite_horizons.py [SEED ...]
"""

import sys
from pathlib import Path

import pandas as pd

import macrobeliefs as mb
from macrobeliefs.data.formulas import build_observables, series_names
from macrobeliefs.data.readers.reader import read_series

SNAPSHOT = Path(__file__).parents[2] / "data" / "us_snapshot"
FORMULAS = {
    "growth": "100 * diff(log(GDPC1 / CNP16OV))",
    "inflation": "400 * diff(log(GDP / GDPC1))",
    "rate": "FEDFUNDS",
}


def main(*seeds):
    codes = {code for formula in FORMULAS.values() for code in series_names(formula)}
    series = {code: read_series(SNAPSHOT / f"{code}.csv", code) for code in codes}
    data = build_observables(FORMULAS, series, pd.Period("1966Q1"), pd.Period("2007Q4"))
    model = mb.load_model(Path(__file__).with_suffix(".mod"))
    for seed in map(int, seeds or [1]):
        for scheme in ("rational", "horizons"):
            fit = model.under(scheme).estimate(data, seed=seed)
            print(f"{scheme}, seed {seed}: {fit}")
            print(fit.summary[["mean", "sd"]].T.round(2).to_string(), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
