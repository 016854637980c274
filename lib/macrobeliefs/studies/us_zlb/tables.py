"""The tables that are this paper's own."""

import math
from typing import Any

import pandas as pd

from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.kinds import describe_prior
from macrobeliefs.report.tables.table import Table
from macrobeliefs.studies.us_zlb.gaps import laplace_values, nearest, published_laplace
from macrobeliefs.studies.us_zlb.multipliers import multiplier_by_regime
from macrobeliefs.studies.us_zlb.vintage import AuthorsData, Conventions

_STEPS = [
    ("0. Start", "each regime i", "s(i), P(i), Pr(i); beliefs Φ and moments R"),
    ("1. Predict", "each pair i, j", "s(i,j) = c(j) + T(j) s(i);  P(i,j) = T(j) P(i) T(j)' + Q(j)"),
    ("", "", "v = y − Z s(i,j);  F = Z P(i,j) Z';  K = P(i,j) Z' inv(F)"),
    ("2. Update", "each pair i, j", "s(i,j) += K v;  P(i,j) −= K F K'"),
    ("3. Weigh", "each pair i, j", "w(i,j) = Pr(i) p(i,j) N(v; 0, F)"),
    ("", "once", "density of y = Σ w(i,j);  w(i,j) /= density;  Pr(j) = Σ over i of w(i,j)"),
    (
        "4. Collapse",
        "each regime j",
        "s(j) = Σ over i of w(i,j) s(i,j) / Pr(j);  d = s(i,j) − s(j)",
    ),
    ("", "", "P(j) = Σ over i of w(i,j) (P(i,j) + d d') / Pr(j)"),
    ("5. Learn", "once", "s = Σ Pr(j) s(j), which gives the targets x and the regressors z"),
    ("", "", "R += γ (z z' − R);  Φ += γ (x − Φ z) z' inv(R)"),
    (
        "6. Project",
        "once",
        "new c(j), T(j), Q(j) from Φ; undo step 5 if their ergodic mean is unstable",
    ),
]


def filter_steps(results: Results) -> Table:
    """One period of Kim's filter with learning."""
    note = "i is last period's regime and j this period's, p(i,j) the chance of that move, and γ "
    return Table(pd.DataFrame(_STEPS, columns=["step", "for", "computes"]), [note + "the gain."])


def modes_by_variant(
    results: Results, variants: list[str], parameters: list[str] | None = None
) -> Table:
    """Each variant's best mode, the mode reached from the published values, and those values."""
    priors = {name: prior for v in variants for name, prior in results.models[v].priors.items()}
    names, first = parameters or list(priors), variants[0]
    rows = [*names, "Log posterior", "Laplace", "Log10 Bayes factor"]
    columns: dict[tuple[str, str], list] = {
        ("", "parameter"): rows,
        ("", "prior"): [describe_prior(priors[name]) for name in names] + [""] * 3,
    }
    quantities, notes = {}, []
    for variant in variants:
        label, best = results.labels[variant], results.mode(variant)
        found = {
            "best": (best, results.mode(first)),
            "nearest": (nearest(results, variant), nearest(results, first)),
        }
        for key, (mode, benchmark) in found.items():
            factor = (mode["laplace"] - benchmark["laplace"]) / math.log(10)
            values = [mode["parameters"].get(name) for name in names]
            columns[label, key] = [*values, mode["log_posterior"], mode["laplace"], factor]
            notes += [f"{label}, {key} mode: {note}." for note in mode["notes"]]
            if (excess := mode["log_posterior"] - best["log_posterior"]) > 0.1:
                notes.append(f"{label}: the search missed the nearest mode, {excess:.1f} higher.")
            if key == "best":
                columns[label, "sd"] = [best["deviations"].get(name) for name in names] + [None] * 3
                quantities[variant, "log10_bayes_factor"] = factor
        keys = [*(f"{name}.mode" for name in names), "", "mdd.laplace", "log10_bayes_factor"]
        columns[label, "published"] = [results.printed(variant, key) for key in keys]
    note = (
        "Best is the highest mode that the search found, and sd its standard deviations. Nearest "
        "is the mode that an optimiser run reaches from the published estimates. Bayes factors are "
        f"against {results.labels[first]}."
    )
    return Table(pd.DataFrame(columns), [note, *notes], quantities=quantities)


def ranking(results: Results, variants: list[str]) -> Table:
    """The variants in order, by each measure of the marginal data density."""
    measures = {
        "Published": published_laplace(results).reindex(variants).tolist(),
        "Nearest mode": [nearest(results, v)["laplace"] for v in variants],
        "Best mode": [results.mode(v)["laplace"] for v in variants],
        "Bridge": [results.mdd(v)["log_mdd"]["bridge"] for v in variants],
    }
    columns: dict[tuple[str, str], Any] = {("", "variant"): [results.labels[v] for v in variants]}
    ranks = {
        name: pd.Series(x).rank(ascending=False, method="first").astype("Int64")
        for name, x in measures.items()
    }
    for name, values in measures.items():
        columns[name, "log density"], columns[name, "rank"] = values, ranks[name]
    notes = [
        f"{name}: the order is {'' if order.equals(ranks['Published']) else 'not '}as published."
        for name, order in list(ranks.items())[1:]
    ]
    return Table(
        pd.DataFrame(columns), ["The first three are Laplace's approximation at one mode.", *notes]
    )


def vintage(
    results: Results, variants: list[str], conventions: Conventions, authors: AuthorsData
) -> Table:
    """Each gap to the published Laplace value, split into conventions, vintage and the rest."""
    values = laplace_values(results, variants, results.exhibit)
    steps = values.diff(axis="columns").round(2)
    columns = {
        ("", "variant"): pd.Series(results.labels).reindex(variants),
        ("Laplace", "this study"): values["study"],
        ("Laplace", "authors' conventions"): values["ours"],
        ("Laplace", "and authors' data"): values["theirs"],
        ("Laplace", "published"): values["published"],
        ("Published less this study", "in all"): (values["published"] - values["study"]).round(2),
        ("Published less this study", "conventions"): steps["ours"],
        ("Published less this study", "vintage"): steps["theirs"],
        ("Published less this study", "unexplained"): steps["published"],
    }
    notes = [
        "Each value is at the mode nearest to the published estimates.",
        f"The authors' conventions are inferred from their files. {conventions.description}",
    ]
    if results.marks:
        notes.append("The experiment is left out of drafts, and of runs on simulated data.")
    elif values["theirs"].isna().any():
        notes.append(f"To measure the vintage, put the authors' {authors.file} in 'data_dir'.")
    sources = {"ours": "today's data", "theirs": "the authors' data"}
    for row in results.task_table().dropna(subset="notes").itertuples():
        notes.append(f"{results.labels[row.variant]}, on {sources[row.data]}: {row.notes}.")
    return Table(pd.DataFrame(columns), notes)


def regime_spells(results: Results, variants: list[str]) -> Table:
    """When each variant is at the lower bound, and how often its projection facility binds."""
    rows = []
    for variant in variants:
        paths = results.paths(variant)
        refused = paths.get("projection")
        at_bound = paths["smoothed.bound"] > 0.5
        spells = [run.index for _, run in at_bound[at_bound].groupby((~at_bound).cumsum())]
        rows.append(
            {
                "variant": results.labels[variant],
                "at the bound": ", ".join(f"{spell[0]}–{spell[-1]}" for spell in spells) or "never",
                "expected quarters there": 1 / results.mode(variant)["parameters"]["p_leave"],
                "updates refused": None if refused is None else int((refused > 0.5).sum()),
            }
        )
    frame = pd.DataFrame(rows).astype({"updates refused": "Int64"})
    note = (
        "At the best mode. At the bound means a smoothed probability above one half. An update of "
        "beliefs counts as refused if the projection facility takes less than half of it."
    )
    return Table(frame, [note])


def e_stability(results: Results, variants: list[str]) -> Table:
    """E-stability of each regime's own equilibrium, and of the restricted-perceptions one."""
    table = results.task_table()
    table["variant"] = table["variant"].map(results.labels)
    table["E-stable"] = table.pop("e_stable").map({True: "yes", False: "no"})
    note = "Calibrated economies. Figures are the largest real part among the T-map's eigenvalues, "
    return Table(
        table, [note + "for each block of coefficients. E-stability needs them below one."]
    )


def multipliers(results: Results, variants: list[str], quarters: int = 8) -> Table:
    """Output over spending, summed over the first quarters after a spending shock."""
    rows = {}
    for variant in variants:
        by_regime = multiplier_by_regime(results, variant, quarters)
        rows[results.labels[variant]] = {
            **by_regime,
            "ratio": by_regime["bound"] / by_regime["normal"],
        }
    frame = pd.DataFrame(rows).T.rename_axis("variant").reset_index()
    note = (
        f"Over {quarters} quarters, at the best mode, if the regime holds throughout. Learning is "
    )
    return Table(
        frame, [note + "averaged over the beliefs of the dates since 2002 in each regime."]
    )
