"""Tables of variants that were estimated by maximum likelihood."""

import math
from typing import Any

import pandas as pd
from scipy.special import chdtrc, chdtri

from macrobeliefs.errors import InputError
from macrobeliefs.inference.bootstrap import account, critical_value, p_value, succeeded
from macrobeliefs.inference.optimise.barrier_search import EDGE
from macrobeliefs.report.replications import read_replications
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table

_HEIGHT = "log_likelihood"


def likelihood_estimates(results: Results, variant: str) -> Table:
    """Estimates with bootstrap standard errors, beside any true values and published figures."""
    mode = results.mode(variant)
    estimates = _values(mode)
    replications = read_replications(results, variant, "bootstrap", estimates.index)
    kept = succeeded(replications)
    draws, limits = kept[estimates.index].astype(float), kept["limits"].str.split()
    ours = pd.DataFrame({"mle": estimates, "se": draws.std()})
    ours["q05"], ours["q95"] = draws.quantile(0.05), draws.quantile(0.95)
    reached = limits.explode().value_counts()

    group = "Ours, simulated sample" if "truth" in mode else "Ours"
    columns: dict[tuple[str, str], Any] = {
        ("", "parameter"): [*mode["parameters"], "Log likelihood"]
    }
    if "truth" in mode:
        ours["true"] = columns["", "true value"] = _values(mode["truth"])
    headers = {"mle": "MLE", "se": "s.e.", "q05": "5%", "q95": "95%"}
    columns |= {(group, header): ours[key] for key, header in headers.items()}
    columns[group, "on a bound"] = reached.reindex(list(mode["parameters"]), fill_value=0).astype(
        object
    )
    for key, header in (("mle", "MLE"), ("se", "s.e.")):
        printed = estimates.index.map(lambda name, k=key: results.printed(variant, f"{name}.{k}"))
        if printed.notna().any():
            columns["Published", header] = printed
    frame = pd.DataFrame(columns, estimates.index)

    notes = [
        f"Standard errors and quantiles are from a parametric bootstrap: {account(replications)}.",
        "The column of counts says how many replications ended on a bound of each parameter. "
        f"On the edge of determinacy: {reached.get(EDGE, 0)}.",
        *_date_note(mode, kept["date"]),
    ]
    if bounded := [name for name in mode["limits"] if name != EDGE]:
        notes.append(f"The estimate is on a bound of {', '.join(bounded)}.")
    if EDGE in mode["limits"]:
        notes.append("The estimate is on the edge of determinacy.")
    if "truth" in mode and "Published" in dict(list(columns)):
        notes.append("The published figures come from another simulated sample.")
    quantities = {(variant, f"{n}.{key}"): x for key in ours for n, x in ours[key].items()}
    return Table(frame, notes, quantities=quantities)


def tests_of_no_change(results: Results, variants: list[str]) -> Table:
    """The likelihood ratio against χ², if the dates are known, and against its bootstrap."""
    columns, notes = {}, []
    for variant in variants:
        mode, label = results.mode(variant), results.labels[variant]
        statistic, restrictions = ratio_statistic(results, variant)
        replications = read_replications(results, variant, "test", ["statistic"])
        simulated = replications["statistic"].to_numpy(dtype=float)
        cells: dict[str, Any] = {"Likelihood ratio": statistic, "Restrictions": restrictions}
        if "dates" not in mode:
            usual = chdtri(restrictions, 0.05)
            cells |= {
                "χ²: p-value": chdtrc(restrictions, statistic),
                "χ²: 5% critical value": usual,
            }
            cells["χ²: share rejected under the null"] = (
                succeeded(replications)["statistic"].gt(usual).mean()
            )
        cells["Bootstrap: p-value"] = p_value(statistic, simulated) if len(simulated) else math.nan
        for level in (0.1, 0.05, 0.01):
            cells[f"Bootstrap: {level:.0%} critical value"] = critical_value(level, simulated)
        cells["Replications"] = len(replications)
        cells["Failed"] = len(replications) - len(succeeded(replications))
        columns[label + (", simulated" if "truth" in mode else "")] = pd.Series(cells, dtype=object)
        if cells["Failed"]:
            notes.append(f"{label}: {account(replications)}. Those count in favour of the null.")
        if "dates" in mode:
            notes.append(f"{label}: the ratio is the largest over all dates, so χ² does not apply.")
    frame = pd.concat(columns, axis=1, sort=False).rename_axis("quantity").reset_index()
    general = "The bootstrap draws its samples from the estimate without a change."
    return Table(frame, [general, *notes])


def ratio_statistic(results: Results, variant: str) -> tuple[float, int]:
    """Twice the gain in log likelihood from the changes, and the count of parameters they add."""
    mode = results.mode(variant)
    if "no_change" not in mode:
        raise InputError(f"{results.exhibit} needs 'test' in the options of '{variant}'.")
    null = mode["no_change"]
    return 2 * (mode[_HEIGHT] - null[_HEIGHT]), len(mode["parameters"]) - len(null["parameters"])


def _values(fit: dict[str, Any]) -> pd.Series:
    return pd.Series({**fit["parameters"], _HEIGHT: fit[_HEIGHT]})


def _date_note(mode: dict[str, Any], drawn: pd.Series) -> list[str]:
    if "dates" not in mode:
        return []
    dates = list(mode["dates"])
    note = f"The date is estimated as {mode['date']}, among {dates[0]} to {dates[-1]}."
    if len(drawn):
        places = drawn.map(dates.index)
        low, high = places.quantile(0.05, "lower"), places.quantile(0.95, "higher")
        note += f" Each replication estimates it anew: 90% lie in {dates[low]} to {dates[high]}."
    return [note]
