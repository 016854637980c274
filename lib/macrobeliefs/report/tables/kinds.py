"""The tables that any study can ask for, by `kind`."""

import math

import pandas as pd

from macrobeliefs.model.priors import Prior
from macrobeliefs.report.controls import controls
from macrobeliefs.report.findings import findings
from macrobeliefs.report.ranking import model_probabilities, schemes, warnings
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.checks import (
    identification,
    lead_sources,
    predictive_checks,
    prior_sensitivity,
)
from macrobeliefs.report.tables.comparisons import posterior_means, sensitivity
from macrobeliefs.report.tables.forecasts import accuracy_by_horizon, forecast_accuracy
from macrobeliefs.report.tables.maximum_likelihood import likelihood_estimates, tests_of_no_change
from macrobeliefs.report.tables.shares import variance_shares
from macrobeliefs.report.tables.surveys import survey_revisions
from macrobeliefs.report.tables.table import Table, turned
from macrobeliefs.report.unfinished import LEFT_OUT, has_finished_laplace, is_finished

__all__ = [
    "accuracy_by_horizon",
    "controls",
    "findings",
    "forecast_accuracy",
    "identification",
    "lead_sources",
    "likelihood_estimates",
    "model_probabilities",
    "posterior_means",
    "predictive_checks",
    "prior_sensitivity",
    "schemes",
    "sensitivity",
    "survey_revisions",
    "tests_of_no_change",
    "variance_shares",
    "warnings",
]

METHODS = {
    "laplace": "Laplace",
    "laplace_mcmc": "Laplace from the draws",
    "mhm": "Modified harmonic mean",
    "chib_jeliazkov": "Chib–Jeliazkov",
    "reciprocal_importance": "Reciprocal importance",
    "bridge": "Bridge",
    "smc": "Sequential Monte Carlo",
    "chib": "Chib",
}
_SHAPES = {"inv_gamma1": "Inv. gamma", "inv_gamma2": "Inv. gamma 2"}


def describe_prior(prior: Prior) -> str:
    """The shape with its mean and deviation; a uniform with its ends."""
    if prior.shape == "uniform":
        return f"Uniform [{prior.lower:g}, {prior.upper:g}]"
    if prior.mode:
        return f"{_SHAPES[prior.shape]} (mode {prior.mode:g}, {2 * prior.a:g} d.f.)"
    deviation = "∞" if math.isinf(prior.sd) else f"{prior.sd:g}"
    return f"{_SHAPES.get(prior.shape, prior.shape.capitalize())} ({prior.mean:g}, {deviation})"


def estimates(results: Results, variant: str, parameters: list[str] | None = None) -> Table:
    """Prior, mode and posterior of one variant, beside whatever the paper prints of them."""
    summary, mode = results.summary(variant), results.mode(variant)
    names, priors = parameters or list(summary.index), results.models[variant].priors
    notes = ["Priors show their mean and standard deviation."]
    columns = {
        ("", "parameter"): names,
        ("", "prior"): [describe_prior(priors[name]) for name in names],
        ("Ours", "mode"): [mode["parameters"][name] for name in names],
    }
    if not is_finished(mode):
        columns["Ours", "mode"] = [math.nan] * len(names)
        notes.append(f"The mode: {LEFT_OUT}")
    columns |= {("Ours", key): list(summary[key][names]) for key in ("mean", "sd", "q05", "q95")}
    columns["Ours", "R-hat"] = [f"{value:.3f}" for value in summary["r_hat"][names]]
    columns["Ours", "ESS"] = [round(value) for value in summary["ess_bulk"][names]]
    for key in ("mode", "mode_sd", "mean", "sd", "q05", "q95"):
        printed = [results.printed(variant, f"{name}.{key}") for name in names]
        if not all(map(math.isnan, printed)):
            columns["Published", key] = printed
    return Table(pd.DataFrame(columns), notes)


def modes(results: Results, variant: str, most: int = 6) -> Table:
    """The highest modes that the search found."""
    stored = results.mode(variant)
    found, has_shares = stored["modes"], has_finished_laplace(stored)
    columns = {
        f"mode {number}": pd.Series(
            {
                **mode["parameters"],
                "Log posterior": mode["log_posterior"],
                "Laplace": mode.get("laplace"),
                "Share of the mass": mode.get("mass") if has_shares else None,
                "Optimiser runs that ended here": mode["climbs"],
            },
            dtype=object,
        )
        for number, mode in enumerate(found[:most], start=1)
    }
    notes = [
        f"Distinct modes found: {len(found)}. Shares of the mass follow from Laplace's values."
    ]
    if not (has_shares and all(map(is_finished, found[:most]))):
        notes.append(f"The modes: {LEFT_OUT}")
    for number, mode in enumerate(found[:most], start=1):
        if not is_finished(mode):
            columns[f"mode {number}"].iloc[:-1] = None
        notes += [f"Mode {number}: {note}." for note in mode["notes"]]
        if mode["from_start"]:
            notes.append(f"The optimiser run from the initial values ends at mode {number}.")
    return Table(pd.DataFrame(columns).rename_axis("quantity").reset_index(), notes)


def marginal_densities(results: Results, variants: list[str] | None = None) -> Table:
    """Each variant's log marginal data density by every method."""
    columns, notes, shares = {}, [], []
    for variant in variants or results.sampled:
        table, label = results.mdd(variant), results.labels[variant]
        if "laplace" in table.index and not has_finished_laplace(results.mode(variant)):
            table.loc["laplace", ["log_mdd", "warning"]] = math.nan, LEFT_OUT.rstrip(".")
        columns[label, "ours"] = table["log_mdd"]
        columns[label, "s.e."] = table["standard_error"]
        printed = table.index.to_series().map(lambda m, v=variant: results.printed(v, f"mdd.{m}"))
        if printed.notna().any():
            columns[label, "published"] = printed
        warned = table["warning"][table["warning"] != ""]
        notes += [
            f"{label}, {METHODS.get(method, method)}: {text}." for method, text in warned.items()
        ]
        share = table["prior_share_without_solution"].iloc[0]
        if variant in results.models:
            shares.append(f"{label} {share:.1%}")
    frame = pd.DataFrame(columns)
    frame = frame.loc[
        [method for method in {**METHODS, **dict.fromkeys(frame.index)} if method in frame.index]
    ]
    frame.insert(0, ("", "method"), [METHODS.get(method, method) for method in frame.index])
    if shares:
        notes.append(
            f"The share of the prior without a unique stable solution: {'; '.join(shares)}. The "
            "prior is not renormalised for it."
        )
    return Table(frame, notes, shown=turned(frame))


def convergence(results: Results, variants: list[str] | None = None) -> Table:
    """The worst R-hat and effective sample sizes of each variant."""
    summaries = {name: results.summary(name) for name in variants or results.sampled}
    rows = [
        {
            "variant": name,
            "largest R-hat": f"{summary['r_hat'].max():.3f}",
            "smallest bulk ESS": round(summary["ess_bulk"].min()),
            "smallest tail ESS": round(summary["ess_tail"].min()),
            "converged": "yes" if results.converged(name) else "no",
            "modes found": len(results.mode(name).get("modes", ())) or "",
        }
        for name, summary in summaries.items()
    ]
    return Table(pd.DataFrame(rows), ["Converged means R-hat ≤ 1.01 and a bulk ESS ≥ 400."])
