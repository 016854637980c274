"""Measure how many public Dynare files load, and how many agree with Dynare's own numbers.

    python tests/public_models.py REFERENCE CHECKOUTS [load] [solved]

REFERENCE has files.csv, solved.csv and a JSON file for each solved model. CHECKOUTS has each
repository of REFERENCE/repos.csv as <owner>/<name>. Neither is part of this project.
"""

import json
import logging
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs import InputError, load_model


def refusal(path, **keys):
    try:
        load_model(path, **keys)
    except InputError as error:
        return error.cause
    return ""


def measure_loading(reference, checkouts):
    files = pd.read_csv(reference / "files.csv")
    alone, with_folder = [], []
    for row in files.itertuples():
        path, folder = checkouts / row.repo / row.path, checkouts / row.repo
        alone.append(cause := refusal(path))
        with_folder.append(refusal(path, include=[folder]) if "--include" in cause else cause)
    for title, causes in (("as they are", alone), ("with --include REPOSITORY", with_folder)):
        loads = pd.Series(causes) == ""
        for name, part in (("all", loads), ("estimated", loads[files["estimated"]])):
            print(f"{title}, {name}: {part.sum()} of {len(part)} load ({part.mean():.1%})")
    for cause, count in Counter(x.split(". ")[0] for x in with_folder if x).most_common(8):
        print(f"{count:5} {cause}")
    for row, cause in zip(files.itertuples(), with_folder, strict=True):
        if cause and row.read_by_0_1_0 and "policy_param" not in cause:
            print(f"read by 0.1.0, and now refused: {row.path}: {cause}")


def errors(path, expected):
    """Each as a share of what is allowed. Dynare's steady state is only so exact."""
    model, residual = load_model(path, at_command=1), expected["max_static_residual"]
    found = {}
    levels = pd.Series(expected["steady_state"])
    if not expected["unit_root"]:
        gaps = (model.steady_state()[levels.index] - levels) / (1 + abs(levels))
        found["steady state"] = abs(gaps).max(skipna=False) / (1e-6 + min(1e4 * residual, 1e-4))
    responses = model.impulse_responses(horizon=7)
    for shock, paths in expected["irf"].items():
        theirs = pd.DataFrame(paths)
        gap = np.abs(responses[shock][theirs.columns].to_numpy() - theirs.to_numpy()).max()
        scale = abs(theirs).max(axis=None) * (1e-6 + 1e-14 / expected["shock_sd"][shock] ** 2)
        found["responses"] = max(found.get("responses", 0), gap / (3 * scale + 1e-10))
    if own := expected.get("estimation"):
        model, values = load_model(path), own.get("initial_values")
        if model._equations.options.datafile:
            value = model.log_likelihood(parameters=values)
        else:  # its `estimation` is a comment
            name = own["options"][0].removeprefix("datafile=")
            value = model.log_likelihood(next(path.parent.glob(f"{name}.m*")), values)
        found["likelihood"] = abs(value - own["log_likelihood_exact_filter"]) / 1e-4
    return found


def measure_agreement(reference, checkouts):
    verdicts = Counter()
    for row in pd.read_csv(reference / "solved.csv").itertuples():
        expected = json.loads((reference / f"{row.id}.json").read_text())
        try:
            found = errors(checkouts / row.repo / row.path, expected)
            verdict = "agrees" if all(x <= 1 for x in found.values()) else "DIFFERS"
            detail = ", ".join(f"{name} {x:.2g}" for name, x in found.items())
        except InputError as error:
            verdict, detail = "refused", str(error)
        verdicts[verdict] += 1
        print(f"{row.id:42} {verdict:8} {detail}")
    print(dict(verdicts))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    reference, checkouts, *parts = sys.argv[1:]
    for name, measure in (("load", measure_loading), ("solved", measure_agreement)):
        if name in parts or not parts:
            measure(Path(reference), Path(checkouts))
