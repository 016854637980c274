"""Tables that set variants side by side."""

import math

import pandas as pd

from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.report.unfinished import LEFT_OUT, has_finished_laplace


def posterior_means(
    results: Results, variants: list[str], parameters: list[str] | None = None
) -> Table:
    """Posterior means and deviations of several variants, and their marginal data densities."""
    columns = {}
    for variant in variants:
        summary, bridge = results.summary(variant), results.best_mdd(variant)
        for key, last in (("mean", "log_mdd"), ("sd", "standard_error")):
            columns[results.labels[variant], key] = {
                **summary[key],
                "Log marginal density": bridge[last],
            }
    names = dict.fromkeys(parameters or (x for v in variants for x in results.models[v].priors))
    frame = pd.DataFrame(columns).reindex([*names, "Log marginal density"])
    frame.insert(0, ("", "parameter"), frame.index)
    return Table(frame, ["The last row has the bridge estimate and its standard error."])


def sensitivity(results: Results, columns: list[str], rows: dict[str, list[str | None]]) -> Table:
    """Laplace's value for a grid of variants, and its change from the first row."""
    notes, values = [], {}
    unfinished: list[str] = []
    for label, variants in rows.items():
        modes = {variant: results.mode(variant) for variant in variants if variant}
        usable = {v: mode for v, mode in modes.items() if has_finished_laplace(mode)}
        values[label] = [
            usable[v]["laplace_all_modes"] if v in usable else math.nan for v in variants
        ]
        notes += [f"{v}: {note}." for v, mode in usable.items() for note in mode["notes"]]
        unfinished += [v for v in modes if v not in (*usable, *unfinished)]
    if unfinished:
        notes.append(f"{', '.join(unfinished)}: {LEFT_OUT}")
    levels = pd.DataFrame.from_dict(values, orient="index", columns=columns)
    changes = (levels - levels.iloc[0]).round(2).iloc[1:]
    frame = pd.concat({"Laplace": levels, "Change": changes}, axis=1)
    frame.insert(0, ("", "reading"), frame.index)
    return Table(frame, ["Each value sums over the modes that were found.", *notes])
