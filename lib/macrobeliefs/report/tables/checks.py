"""Tables on whether to believe a ranking."""

import math

import pandas as pd

from macrobeliefs.analysis.checks.densities import COMOVEMENT, TOTAL
from macrobeliefs.analysis.checks.identification import defects
from macrobeliefs.analysis.checks.replications import CHECKS_FILE, STATISTICS
from macrobeliefs.report.description import own_parameters
from macrobeliefs.report.leads import (
    IDENTIFICATION_FILE,
    TOO_FEW,
    densest_span,
    gains,
    leads,
    under_other_priors,
)
from macrobeliefs.report.ranking import ranked
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table, only_a_note

_EXTREME = 0.025


def identification(results: Results, variants: list[str] | None = None) -> Table:
    """The rank test of each model at draws of its prior."""
    table = pd.read_csv(results.folder / IDENTIFICATION_FILE, index_col="parameter")
    rows = [
        {
            "scheme": results.labels[str(name)],
            "test of": own["method"].fillna("").iloc[0],
            "draws": int(own["draws"].iloc[0]),
            "finding": "; ".join(defects(own)) or f"All {len(own)} parameters are identified"
            if own["draws"].iloc[0]
            else "Not tested, since no draw had a stable solution and a smooth likelihood",
        }
        for name, own in table.groupby("variant", sort=False)
        if not variants or name in variants
    ]
    note = (
        "Iskrev's test asks whether the Jacobian of the observables' means and autocovariances has "
        "full rank at draws of the prior. Where the law of motion changes or has a unit root, the "
        "scores of simulated data take their place. It is local, and says nothing of strength."
    )
    return Table(pd.DataFrame(rows), [note]) if rows else only_a_note("No model was estimated.")


def prior_sensitivity(
    results: Results,
    variants: list[str] | None = None,
    against: str | None = None,
    parameters: list[str] | None = None,
) -> Table:
    """Each lead if the priors of the variant's own parameters were tighter or wider."""
    found, rows, doubts = leads(results, variants, against), [], []
    for name in found.others:
        model, label, lead = results.models[name], results.labels[name], found.table["lead"][name]
        if not (own := [x for x in parameters or own_parameters(model) if x in model.priors]):
            continue
        row = {("", "scheme"): label, ("As estimated", "lead"): lead}
        row["As estimated", "s.e."] = found.table["error"][name]
        for kind, other in under_other_priors(results, name, own).items():
            group = f"{kind.capitalize()} priors"
            row[group, "lead"] = lead + other.change
            row[group, "s.e."] = math.hypot(found.table["error"][name], other.standard_error)
            doubts += [f"{label}, {kind}: {other.doubt}."] if other.doubt else []
        rows.append(row | {("", "parameters"): ", ".join(own)})
    if not rows:
        return only_a_note("No variant adds parameters." if found.others else TOO_FEW)
    notes = [
        f"Leads in log marginal data density over {results.labels[found.baseline]}, whose priors "
        "stay as they are. Tighter priors have half the standard deviation, and wider ones twice, "
        "or as much as leaves the density finite. The means stay. The figures come from "
        "reweighting the draws."
    ]
    if doubts:
        notes += [" ".join(["Where a cell is empty, reweighting is unreliable.", *doubts])]
    return Table(pd.DataFrame(rows), notes)


def lead_sources(
    results: Results, variants: list[str] | None = None, against: str | None = None
) -> Table:
    """Each lead as a gain in fit less a cost of parameters, and the gain by observable and time."""
    found, rows = leads(results, variants, against), []
    for name in found.others:
        table, lead = gains(results, name, found.baseline), found.table["lead"][name]
        total = table[TOTAL]
        row = {("", "scheme"): results.labels[name], ("", "lead"): lead}
        row |= {("", "gain in fit"): total.sum(), ("", "cost of parameters"): total.sum() - lead}
        for part, value in table.drop(columns=TOTAL).sum().items():
            row["Gain from", part_title(results, str(part))] = value
        sign = 1 if total.sum() > 0 else -1
        span, top = densest_span(sign * total).index, (sign * total).idxmax()
        row |= {("Largest period", "date"): str(top), ("Largest period", "gain"): total[top]}
        row["", "half of it in"] = " to ".join(dict.fromkeys(map(str, span[[0, -1]])))
        rows.append(row)
    if not rows:
        return only_a_note(TOO_FEW)
    note = (
        f"All are differences from {results.labels[found.baseline]}, in log points. Fit is the sum "
        "of the one-step log predictive densities, averaged over the posterior. The cost of the "
        "parameters is the divergence of the posterior from the prior. Comovement is what the "
        "observables' own densities leave of the joint one. Where fit is lost, the last columns "
        "locate the loss."
    )
    return Table(pd.DataFrame(rows), [note], decimals=1)


def part_title(results: Results, part: str) -> str:
    return {TOTAL: "All observables", COMOVEMENT: "Comovement"}.get(part) or results.title(part)


def stored_checks(results: Results, variants: list[str] | None) -> pd.DataFrame:
    """Those of each model, best first unless `variants` gives the order."""
    names = [x for x in variants or ranked(results)["variant"] if x in results.models]
    tables = {name: results.from_draws(name, CHECKS_FILE) for name in names}
    return pd.concat(tables, names=["variant"]).reset_index(0) if tables else pd.DataFrame()


def predictive_checks(results: Results, variants: list[str] | None = None) -> Table:
    """Standard deviations and autocorrelations of the data, against those of simulated samples."""
    if (table := stored_checks(results, variants)).empty:
        return only_a_note("No model was estimated.")
    shown: dict[str, dict[tuple[str, str], str]] = {}
    for row in table[table["statistic"].isin(STATISTICS[:2])].to_dict("records"):
        column = row["statistic"].capitalize(), results.title(row["variable"])
        is_extreme = abs(row["p_value"] - 0.5) > 0.5 - _EXTREME
        text = "" if math.isnan(row["p_value"]) else f"{row['p_value']:.2f}" + "*" * is_extreme
        shown.setdefault(row["variant"], {("", "scheme"): results.labels[row["variant"]]})
        shown[row["variant"]][column] = text
    notes = [
        "The share of simulated samples in which the statistic is at least the data's. A star "
        f"marks one within {_EXTREME} of zero, where the model gives too little, or of one, "
        "where it gives too much. The CSV file has the statistics themselves, and lag 4 too."
    ]
    notes += [
        f"{results.labels[str(name)]}: {share:.0%} of the simulated economies explode."
        for name, share in table.groupby("variant", sort=False)["exploded"].first().items()
        if share > 0
    ]
    return Table(table, notes, shown=pd.DataFrame(shown.values()))
