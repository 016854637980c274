"""The paper's tables of parameters, and the results of our Monte Carlo experiment."""

import math
from typing import Any

import pandas as pd
from scipy.special import chdtri

from macrobeliefs.inference.bootstrap import account, critical_value, succeeded
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import Prior
from macrobeliefs.report.replications import read_replications
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.maximum_likelihood import (
    ratio_statistic,
)
from macrobeliefs.report.tables.table import Table

_RIVALS = {"correct": "the true timeline", "surprise": "a surprise", "constant": "no change"}


def calibration(results: Results, variant: str) -> Table:
    """The values of each structure, the interest rates that they imply, and the timing."""
    model, mode = results.models[variant], results.mode(variant)
    timeline, values = mode["timeline"], {**model.values, **mode["truth"]["parameters"]}
    structures = timeline["structures"]
    added = {f"{name}_{structure}" for structure in structures for name in structures[structure]}
    names = [
        *model.shocks,
        *(n for n in values if n not in {*added, *model.shocks, *model.variables}),
    ]
    columns, quantities = {}, {}
    for structure, sources in structures.items():
        column = {name: values[sources.get(name, name)] for name in names}
        real_rate = column["g_bar"] - math.log(column["beta"])
        column["Nominal rate, π + g − ln β"] = column["pi_bar"] + real_rate
        column["Real rate, 400 (g − ln β)"] = 400 * real_rate
        quantities[variant, f"real_rate.{structure}"] = 400 * real_rate
        columns[f"{structure.capitalize()} structure"] = {n: f"{x:.4g}" for n, x in column.items()}
    frame = pd.DataFrame(columns).rename_axis("parameter").reset_index()
    notes = ["The parameters are the paper's calibration.", *_timing(timeline)]
    return Table(frame, notes, quantities=quantities)


def _timing(timeline: dict[str, Any]) -> list[str]:
    labels = timeline["labels"]

    def told(course: list) -> str:
        return ", and ".join(f"the {name} one from period {labels[t]}" for t, name in course)

    notes = [f"Of {timeline['periods']} periods, the structure is {told(timeline['reality'])}."]
    for outlook in timeline["beliefs"][1:]:
        adopted, expected = labels[outlook[0][0]], told(outlook[1:] or outlook)
        notes.append(f"In period {adopted}, agents come to expect {expected}.")
    return notes if notes[1:] else [*notes, "Agents always believe in the initial structure."]


def bias(results: Results, variants: list[str]) -> Table:
    """The median estimate less the true value, under the true timeline and two wrong ones."""
    rows, notes = [], []
    for variant in variants:
        label, truth = results.labels[variant], results.mode(variant)["truth"]["parameters"]
        replications = read_replications(results, variant, "monte_carlo")
        draws = succeeded(replications).select_dtypes("number")
        medians = draws.median()
        for name, value in truth.items():
            errors = [medians.get(f"{rival}.{name}", math.nan) - value for rival in _RIVALS]
            rows.append([label, name, value, *errors])
        heights = draws.reindex(columns=[f"{rival}.log_likelihood" for rival in _RIVALS])
        losses = heights.sub(heights.iloc[:, 0], axis=0).median()
        rows.append([label, "Log likelihood, less the true timeline's", math.nan, *losses])
        notes.append(f"{label}: {account(replications)}.")
        for rival, assumed in _RIVALS.items():
            if bounded := _at_bounds(results.models[variant], medians, rival):
                notes.append(f"Assuming {assumed}, a bound holds the median of {bounded}.")
    headers = [("", "example"), ("", "parameter"), ("", "true value")]
    headers += [("Median bias in simulated samples, assuming", name) for name in _RIVALS.values()]
    meaning = (
        "A surprise is a change that agents see when it occurs and expect to last: it ignores an "
        "announcement, or that a change went unnoticed. With no change, the one value estimated "
        "is compared with the initial one."
    )
    return Table(pd.DataFrame(rows, columns=headers), [meaning, *notes])


def _at_bounds(model: Model, medians: pd.Series, rival: str) -> str:
    def is_bounded(median: float, prior: Prior) -> bool:
        gap = min(median - prior.lower, prior.upper - median)
        return gap < 1e-3 * (prior.upper - prior.lower) < math.inf

    found = {name: medians.get(f"{rival}.{name}", math.nan) for name in model.priors}
    return ", ".join(name for name, x in found.items() if is_bounded(x, model.priors[name]))


def sampling_spread(results: Results, variants: list[str]) -> Table:
    """The paper's log likelihoods and ours, within their distribution over simulated samples."""
    implied = pd.read_csv(results.folder / "tasks" / "implied_gains.csv", index_col="variant")
    rows = []
    notes = [
        "The gain that estimates imply is their mean lead over the true values in samples drawn "
        "at those estimates. It needs no knowledge of the sample that gave them."
    ]
    for variant in variants:
        label, mode = results.labels[variant], results.mode(variant)
        columns = ["truth.log_likelihood", "correct.log_likelihood"]
        replications = read_replications(results, variant, "monte_carlo", columns)
        at_truth, at_peak = (succeeded(replications)[column] for column in columns)
        ours = mode["truth"]["log_likelihood"], mode["log_likelihood"]
        published = results.published.set_index(["variant", "quantity"])["published"]
        printed = [
            published.get((variant, f"log_likelihood.{k}"), math.nan) for k in ("true", "mle")
        ]
        for name, draws, own, paper in (
            ("Log likelihood at the true values", at_truth, ours[0], printed[0]),
            ("Log likelihood at the MLE", at_peak, ours[1], printed[1]),
            ("Gain at the MLE", at_peak - at_truth, ours[1] - ours[0], printed[1] - printed[0]),
        ):
            rows.append(
                [label, name, draws.mean(), draws.std(), draws.min(), draws.max(), own, paper]
            )
        rows.append(
            [label, "Gain that the estimates imply", *[math.nan] * 4, *implied.loc[variant]]
        )
        notes.append(f"{label}: {account(replications)}.")
    headers = [("", "example"), ("", "quantity")]
    headers += [("Over simulated samples", name) for name in ("mean", "sd", "least", "most")]
    headers += [("In one sample", "ours"), ("In one sample", "published")]
    return Table(pd.DataFrame(rows, columns=headers), notes)


def rejection_rates(results: Results, variant: str) -> Table:
    """The size of the test of no change, by χ² and by the bootstrap."""
    replications = read_replications(results, variant, "size", ["statistic", "bootstrap"])
    statistics, rows = succeeded(replications)["statistic"], []
    for level in (0.1, 0.05):
        row = {("", "nominal size"): level}
        for method, critical in (
            ("χ²", chdtri(ratio_statistic(results, variant)[1], level)),
            ("Bootstrap", critical_value(level, replications["bootstrap"].to_numpy())),
        ):
            rejected = math.nan if math.isnan(critical) else statistics.gt(critical).mean()
            row |= {(method, "critical value"): critical, (method, "share rejected"): rejected}
        rows.append(row)
    notes = [
        f"{results.labels[variant]}, simulated without its change: {account(replications)}.",
        "Each sample has one bootstrap replication, and together these give the critical values.",
        "A share of 0.1 has a simulation error of at least "
        f"{math.sqrt(0.1 * 0.9 / max(len(statistics), 1)):.2f}.",
    ]
    return Table(pd.DataFrame(rows), notes)
