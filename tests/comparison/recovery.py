"""Which scheme wins on data that each scheme has generated. It is no part of the tests.

python tests/comparison/recovery.py FILE.csv [SEEDS]

The file gains a row for each estimate, and a second run goes on where the first stopped.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logsumexp

import macrobeliefs as mb
from macrobeliefs.inference.optimise.search import search_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings

MODEL = Path(__file__).parents[2] / "config" / "models" / "nkpc.mod"
SCHEMES = ["rational", "discounting", "horizons", "diagnostic", "sticky"]
SCHEMES += ["kalman", "equilibrium", "anchor", "heuristics"]
SURVEYS = {"no": {}, "yes": {"survey": {"variable": "pi_obs"}}}
SEARCH = SearchSettings(starts=0, hops=0, steps=150)
COLUMNS = ["truth", "seed", "survey", "scheme", "laplace"]


def sample(model, rng):
    """200 quarters at a draw from the prior, of all parameters, under which they can be had."""
    likelihood = model._at({}, model._blank(0))[0]
    while True:
        values = {x: prior.quantile(rng.random(1))[0] for x, prior in likelihood.priors.items()}
        try:
            data = model.simulate(200, values, seed=rng.integers(2**31))
        except mb.InputError:
            continue
        if (data.abs() < 100).all(axis=None):
            return data


def estimates(model, data, rng):
    """Each scheme is searched from the rational mode, which never sees the true values."""
    start = {}
    for scheme in SCHEMES:
        likelihood, point = model.under(scheme)._at(start, data)
        posterior = Posterior(likelihood)
        likelihood.model.starts.update(zip(posterior.names, point, strict=True))
        search = SEARCH.model_copy(update={"starts": 2, "hops": 4}) if not start else SEARCH
        try:
            modes = search_modes(posterior, search, rng).modes
        except mb.InputError:
            yield scheme, -np.inf
            continue
        start = start or dict(zip(posterior.names, modes[0].point, strict=True))
        yield scheme, logsumexp([mode.fit.laplace for mode in modes if mode.fit])


def main(file, seeds=3):
    table = pd.read_csv(file) if Path(file).exists() else pd.DataFrame(columns=COLUMNS)
    rows, model = table.to_numpy().tolist(), mb.load_model(MODEL)
    for seed in range(1, int(seeds) + 1):
        for number, truth in enumerate(SCHEMES):
            if [truth, seed] in [row[:2] for row in rows]:
                continue
            rng = np.random.default_rng([seed, number])
            data = sample(model.under(truth, surveys=SURVEYS["yes"]), rng)
            for answer, surveys in SURVEYS.items():
                found = estimates(model.under(surveys=surveys), data, rng)
                rows += [[truth, seed, answer, *pair] for pair in found]
            pd.DataFrame(rows, columns=COLUMNS).to_csv(file, index=False)
    print(summary(pd.DataFrame(rows, columns=COLUMNS)).to_string())


def summary(table):
    """The winner of each sample, with its lead over the true scheme, or else over the next."""
    values = table.pivot(index=["truth", "survey", "seed"], columns="scheme", values="laplace")

    def winner(row):
        best, truth = row.idxmax(), row.name[0]
        return f"{best} ({row[best] - (row.drop(best).max() if best == truth else row[truth]):.1f})"

    return values.apply(winner, axis=1).unstack("seed").loc[SCHEMES]


if __name__ == "__main__":
    main(*sys.argv[1:])
