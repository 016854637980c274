"""How often `compare` ranks the true scheme first. It is not part of `make test`.

python tests/comparison/recovery.py FOLDER [SEEDS [EFFORT]]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import macrobeliefs as mb
from macrobeliefs.model.dynare.reader import read_model

MODEL = Path(__file__).parents[2] / "config" / "models" / "nkpc.mod"
MEANS = {name: prior.mean for name, prior in read_model(MODEL).priors.items()}
FURTHER = {"ar": {"learning_gain": 0.035}}  # the others start at their means


def main(folder, seeds=5, effort="standard"):
    """Data are 200 quarters at the means of all priors."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    rows = []
    for seed in range(1, int(seeds) + 1):
        for truth in ("rational", "ar", "switching"):
            out = Path(folder, f"{truth}_{seed}")
            data = out.with_suffix(".csv")
            mb.load_model(MODEL).under(truth).simulate(
                200, MEANS | FURTHER.get(truth, {}), seed=seed
            ).to_csv(data)
            ranking = mb.compare(MODEL, data, out, effort=effort, forecasts=0)
            own, rival = ranking.loc[truth], ranking.drop(truth).iloc[0]
            error = np.hypot(own["standard_error"], rival["standard_error"])
            rows.append((truth, seed, rival.name, own["log_mdd"] - rival["log_mdd"], error))
            print(*rows[-1], file=sys.stderr)
    table = pd.DataFrame(rows, columns=["truth", "seed", "best rival", "lead", "error"])
    print(table.sort_values(["truth", "seed"]).to_string(index=False, float_format="%.2f"))


if __name__ == "__main__":
    main(*sys.argv[1:])
