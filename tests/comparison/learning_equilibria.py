"""The ranking of Hommes, Mavromatis, Özden and Zhu (2023), redone. It is no part of the tests.

python tests/comparison/learning_equilibria.py DATA.mat [RUNS [VARIANT ...]]

The file is `main_databases/slobodyan_dataset.mat` in tolgaozden/Replication_HMOZ_2023_QE on GitHub.
Each search starts at the modes of `rational`, `ar2` and `equilibrium`, if these came earlier, and
then makes RUNS optimiser runs from the prior and as many from disturbed modes.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.inference.optimise.search import search_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.model.dynare.reader import parse_model

MODEL = Path(__file__).parents[2] / "config" / "models" / "smets_wouters_learning.mod"
# Their risk premium is in the units of the interest rate.
RESCALED = {"pi(+1)) + e_b;": "pi(+1)) + c3*e_b;", "+ e_b/c3;": "+ e_b;"}
COLUMNS = {
    "dy": "output_growth",
    "dc": "consumption_growth",
    "dinve": "investment_growth",
    "dw": "wage_growth",
    "labobs": "hours",
    "cpi_quarterly": "inflation",
    "robs": "interest_rate",
}
# As in their filter, the states have a variance of 10 in 1965Q1, and the sample counts from 1966Q1.
FIRST, QUARTERS = "1965Q2", 246
COMMON = {"presample": 3, "initial_variance": 10}
GAIN = {"gain": {"shape": "gamma", "mean": 0.035, "sd": 0.015, "start": 0.01}}
STATES = ["c", "i", "y", "pi", "w", "r", "k"]
SEEN = ["e_a", "e_b", "e_g", "e_r", "e_p", "e_w"]


def least_squares(**keys):
    own = {"timing": "lagged", "projection": False, **keys}
    return {"expectations": "learning", "learning": own, "priors": GAIN}


VARIANTS = {
    "rational": {},
    "rational_their_model": {"calibrate": {"rho_ga": 0}},
    "ar2": least_squares(rule="ar", lags=2),
    "var": least_squares(rule="var", regressors=STATES),
    "msv": least_squares(rule="msv", regressors=STATES, shocks=SEEN),
    "equilibrium": {"expectations": "equilibrium"},
    "equilibrium_their_prior": {
        "expectations": "equilibrium",
        "priors": {"xi_p": {"shape": "beta", "mean": 0.75, "sd": 0.05}},
    },
    "autocorrelation": {
        "expectations": "equilibrium",
        "equilibrium": {"learning": True, "gain": "gain"},
        "priors": GAIN,
    },
}


def read_data(file):
    stored = loadmat(file, simplify_cells=True, variable_names=list(COLUMNS))
    if any(len(stored.get(name, ())) != QUARTERS for name in COLUMNS):
        sys.exit(f"{file} must have {', '.join(COLUMNS)} for 1947Q3 to 2008Q4.")
    periods = pd.period_range("1947Q3", periods=QUARTERS, freq="Q").astype(str)
    return pd.DataFrame({new: stored[old] for old, new in COLUMNS.items()}, periods).loc[FIRST:]


def posterior_of(name, data, reference):
    text, variant = MODEL.read_text(), Variant.model_validate(COMMON | VARIANTS[name])
    for old, new in RESCALED.items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    model = vary_model(parse_model(text), variant)
    return Posterior(build_likelihood(model, variant, data, reference))


def main(file, runs=0, *names):
    data, modes = read_data(file), {}
    settings = SearchSettings(starts=int(runs), hops=int(runs))
    print(f"{len(data) - COMMON['presample']} quarters to {data.index[-1]}")
    print("variant,log posterior,Laplace,xi_p,gain,notes")
    for name in dict.fromkeys(["rational", *(names or VARIANTS)]):
        posterior = posterior_of(name, data, modes.get("rational", {}))
        start = dict(zip(posterior.names, posterior.likelihood.start, strict=True))
        earlier = [start | modes[x] for x in ("ar2", "equilibrium") if x in modes]
        hints = [np.array([values[x] for x in start]) for values in earlier]
        best = search_modes(posterior, settings, np.random.default_rng(1), hints).modes[0]
        mode = modes[name] = dict(zip(posterior.names, best.point, strict=True))
        numbers = best.log_posterior, best.fit.laplace, mode["xi_p"], mode.get("gain", np.nan)
        print(name, *(f"{x:.3f}" for x in numbers), "; ".join(best.fit.notes), sep=",", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
