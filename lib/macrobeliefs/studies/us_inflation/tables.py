"""The study's tables."""

import math

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import accuracy
from macrobeliefs.inference.optimise.maximum_likelihood import schwarz
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.studies.us_inflation.stored import ECONOMIES, at_mode, monthly, rmse
from macrobeliefs.studies.us_inflation.variants import SCALARS, entry_name

_TERMS = ("π", "π(−1)", "u(−1)", "π(−2)", "u(−2)", "constant")
_ENDS = {"q16": 0.16, "q84": 0.84, "q05": 0.05, "q95": 0.95}


def intervals(results: Results, variant: str = "learning") -> Table:
    """The mode with the ends of the 68% and 90% intervals."""
    mode, draws, summary = results.mode(variant), results.draws(variant), results.summary(variant)
    ours = {"mode": [{**mode, **mode["parameters"]}[name] for name in SCALARS]}
    ours |= {end: [np.quantile(draws[n], share) for n in SCALARS] for end, share in _ENDS.items()}
    columns: dict[tuple[str, str], list] = {("", "parameter"): list(SCALARS)}
    columns |= {("Ours", key): values for key, values in ours.items()}
    columns["Ours", "R-hat"] = [f"{summary['r_hat'][name]:.3f}" for name in SCALARS]
    for key in ours:
        columns["Published", key] = [results.printed(variant, f"{n}.{key}") for n in SCALARS]
    quantities = {
        (variant, f"{name}.{key}"): value
        for key, values in ours.items()
        for name, value in zip(SCALARS, values, strict=True)
    }
    notes = [
        "q16 to q84 is the 68% interval, and q05 to q95 the 90% interval.",
        "A good R-hat here does not vouch for the 42 belief parameters, on which these depend.",
    ]
    return Table(pd.DataFrame(columns), notes, quantities=quantities)


def belief_covariances(results: Results, variant: str = "learning") -> Table:
    """The first covariance P of the government's coefficients, and V, that of their drift."""
    mode, rows = results.mode(variant), []
    quantities: dict[tuple[str, str], float] = {}
    for matrix in "PV":
        for i, values in enumerate(mode[matrix]):
            names = [f"{entry_name(matrix, i, j)}.mode" for j in range(len(values))]
            rows.append([matrix, _TERMS[i], *values, *(results.printed(variant, n) for n in names)])
            quantities |= {(variant, n): x for n, x in zip(names, values, strict=True)}
    headers = [("", "matrix"), ("", "term")]
    headers += [(source, term) for source in ("Ours", "Published") for term in _TERMS]
    note = "Very different matrices fit almost equally well, so single entries say little."
    return Table(pd.DataFrame(rows, columns=headers), [note], quantities=quantities)


def model_comparison(results: Results, variant: str = "learning", benchmark: str = "bvar") -> Table:
    """Log likelihoods, Schwarz's criterion and marginal densities, with the log odds."""
    own, var = results.mode(variant), results.mode(benchmark)
    own_mdd, var_mdd = results.mdd(variant), results.mdd(benchmark).loc["chib"]
    best, months = var.get("maximum_log_likelihood", math.nan), own["periods"]
    extra = var["free_parameters"] - len(own["parameters"])
    rows = {
        "Log likelihood": ("", own["log_likelihood"], best),
        "Schwarz criterion": ("schwarz", own["log_likelihood"], schwarz(best, extra, months)),
        "Log MDD, Chib": ("mdd.chib", own_mdd["log_mdd"]["chib"], var_mdd["log_mdd"]),
        "Log MDD, Laplace against Chib": ("", own_mdd["log_mdd"]["laplace"], var_mdd["log_mdd"]),
    }
    cells = []
    quantities: dict[tuple[str, str], float] = {}
    for label, (key, *ours) in rows.items():
        theirs = [results.printed(name, key) for name in (variant, benchmark)]
        mark = " (unreliable)" if "MDD" in label and own_mdd["warning"]["chib"] else ""
        cells.append([label + mark, *ours, ours[0] - ours[1], *theirs, theirs[0] - theirs[1]])
        quantities |= {(variant, key): ours[0], (benchmark, key): ours[1]}
    labels = results.labels[variant], results.labels[benchmark], "log odds"
    headers = [("", "measure"), *((s, label) for s in ("Ours", "Published") for label in labels)]
    notes = [
        f"Both models explain the same {months} months. Positive odds favour the learning model, "
        f"whose likelihood is taken at its mode. The VAR has {extra} more parameters.",
        f"The likelihood (36) as printed has half of its constant, which would add "
        f"{months / 2 * math.log(2 * math.pi):.1f} to each figure of the learning model.",
    ]
    for name in (variant, benchmark):
        if warning := results.mdd(name)["warning"]["chib"]:
            notes.append(f"{results.labels[name]}, Chib: {warning}.")
    return Table(pd.DataFrame(cells, columns=headers), notes, quantities=quantities)


def fit(results: Results, variant: str = "learning", benchmark: str = "bvar") -> Table:
    """Errors of forecasts whose parameters have seen the whole sample."""
    own = monthly(results, variant)
    earlier = results.observables(variant)
    walk = earlier.shift().add_suffix("_forecast")
    walk["two_year_forecast"] = earlier["inflation"].shift(24)
    rivals = {
        results.labels[variant]: own,
        results.labels[benchmark]: monthly(results, benchmark),
        "Random walk": walk,
        "P and V from the government's regression alone": pd.DataFrame(
            {"inflation_forecast": own["unrestricted_forecast"]}, columns=walk.columns
        ),
    }
    later = own["inflation"][own["two_year_forecast"].notna()]
    rows = [
        {
            "model": label,
            "inflation": rmse(own["inflation"] - paths["inflation_forecast"]),
            "unemployment": rmse(own["unemployment"] - paths["unemployment_forecast"]),
            "inflation in two years": rmse(later - paths["two_year_forecast"]),
        }
        for label, paths in rivals.items()
    ]
    return Table(pd.DataFrame(rows), ["Percentage points, one month ahead unless stated."])


def out_of_sample(results: Results, variants: list[str]) -> Table:
    """The months that all these variants forecast, and a random walk's forecasts of them."""
    tables = {name: at_mode(results, name, "forecasts.csv") for name in variants}
    months = sorted(set.intersection(*(set(table["period"]) for table in tables.values())))
    rows = {}
    for name, table in tables.items():
        scores = accuracy(table[table["period"].isin(months)])
        rows[results.labels[name]] = scores[["rmse", "log_score", "coverage"]].stack()
    changes = results.observables(variants[0]).diff()
    spread = np.sqrt((changes**2).expanding().mean()).shift()
    scored = (changes / spread)[changes.index.astype(str).isin(months)]
    walk = {
        "rmse": (scored * spread).apply(rmse),
        "log_score": (-(scored**2) / 2 - np.log(np.sqrt(2 * np.pi) * spread)).mean(),
        "coverage": (scored.abs() < 1.6449).mean(),
    }
    rows["Random walk"] = pd.DataFrame(walk).stack()
    frame = pd.DataFrame(rows).T.rename(
        columns={"rmse": "RMSE", "log_score": "log score", "coverage": "in 90% band"}
    )
    frame.insert(0, ("", "model"), frame.index)
    notes = [
        f"{months[0]} to {months[-1]}. Log scores are means: higher is better.",
        "The learning model keeps the parameters of its mode, while its government goes on "
        "learning. The VAR and the random walk's variance are estimated anew each month.",
    ]
    for name in variants:
        if searched := results.mode(name).get("searches"):
            seen = "printed" in {found["start"] for found in searched}
            start = "the printed P and V, which have seen the later data" if seen else "P = V = 0"
            notes.append(f"{results.labels[name]}: the search started from {start}.")
    return Table(frame, notes)


def searches(results: Results, variants: list[str]) -> Table:
    rows = [
        {
            "variant": results.labels[name],
            "start": found["start"],
            "inflation RMSE at the start": found["rmse_at_start"],
            "at the end": f"{found['rmse']:.4f}",
            "height": found["height"],
        }
        for name in variants
        for found in results.mode(name)["searches"]
    ]
    note = (
        "The height is the log likelihood of inflation plus the log prior of P and V over its peak."
    )
    return Table(pd.DataFrame(rows), [note, "The neutral start is P = V = 0, the prior's centre."])


def equilibria(results: Results, variant: str = "learning") -> Table:
    labels = {
        **{name: name for name in SCALARS[:4]},
        "ramsey": "Ramsey",
        "printed_nash": "Nash by (35)",
        "open_loop_nash": "Nash, expectations fixed in advance",
        "nash": "Nash, expectations follow the government's rule",
        "self_confirming": "Self-confirming equilibrium",
        "largest_eigenvalue": "Largest eigenvalue of its mean dynamics",
    }
    found = at_mode(results, variant, "equilibria.csv").set_index("economy").rename(ECONOMIES)
    frame = found[list(labels)].T.rename(labels).rename_axis("quantity").reset_index()
    notes = [
        "All rates are computed here. Of the published column, only the parameters are printed.",
        "An empty cell: no such equilibrium was found. A negative eigenvalue means stable.",
    ]
    return Table(frame, notes)
