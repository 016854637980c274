"""The study's tables."""

import math
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import accuracy
from macrobeliefs.errors import InputError
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.studies.us_inflation.printed import RESCALING, SCALARS, entry_name
from macrobeliefs.studies.us_inflation.stored import (
    ECONOMIES,
    at_mode,
    monthly,
    omitted_constant,
    over_posterior,
    rival_schwarz,
    rmse,
)

_TERMS = ("π", "π(−1)", "u(−1)", "π(−2)", "u(−2)", "constant")
_SAME_MODE = 0.1  # log points between the ends of two searches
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
    notes = ["q16 to q84 is the 68% interval, and q05 to q95 the 90% interval."]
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
    note = (
        "Ours are at the mode, where P has rank {} and V rank {}. The data say little about the "
        "scale of V, and very different matrices fit almost equally well, so single entries say "
        "little."
    ).format(*mode["ranks"])
    return Table(pd.DataFrame(rows, columns=headers), [note], quantities=quantities)


def model_comparison(
    results: Results, variant: str = "learning", benchmark: str = "bvar", full: str | None = None
) -> Table:
    """Log likelihoods, Schwarz's criterion and marginal densities, with the log odds.

    `full` names a variant with other ranks of P and V, whose mode is compared too.
    """
    own, var = results.mode(variant), results.mode(benchmark)
    densities = [results.best_mdd(name) for name in (variant, benchmark)]
    rows: dict[str, tuple] = {}
    for name in (variant, *filter(None, [full])):
        if name not in results.labels:
            raise InputError(f"'{results.exhibit}' names '{name}', which is not a variant.")
        mode = results.mode(name)
        size, best = f"{len(mode['parameters'])} parameters", mode["log_likelihood"]
        rows[f"Log likelihood, {size}"] = "", best, var.get("maximum_log_likelihood", math.nan)
        rows[f"Schwarz criterion, {size}"] = "schwarz", best, rival_schwarz(mode, var)
    size = f"{len(own['parameters'])} parameters"
    rows[f"Log marginal data density, {size}"] = "mdd.chib", *(x["log_mdd"] for x in densities)
    cells = []
    quantities: dict[tuple[str, str], float] = {}
    for label, (key, *ours) in rows.items():
        theirs = [results.printed(name, key) for name in (variant, benchmark)]
        cells.append([label, *ours, ours[0] - ours[1], *theirs, theirs[0] - theirs[1]])
        quantities = {(variant, key): ours[0], (benchmark, key): ours[1]} | quantities
    labels = results.labels[variant], results.labels[benchmark], "log odds"
    headers = [("", "measure"), *((s, label) for s in ("Ours", "Published") for label in labels)]
    notes = [
        f"Both models explain the same {own['periods']} months. Positive odds favour the learning "
        f"model, whose likelihood is taken at its mode. The VAR has {var['free_parameters']} "
        "parameters, and Schwarz's criterion charges it for those beyond the model's. The "
        "published figures are for P and V of full rank.",
        "The model's marginal density is by bridge sampling, with an error of {:.2f}. The VAR's is "
        "by Chib's method, with an error of {:.2f}.".format(
            *(x["standard_error"] for x in densities)
        ),
        f"The likelihood (36) as printed has half of its constant, which would add "
        f"{omitted_constant(own['periods']):.1f} to each figure of the learning model.",
    ]
    for name, density in zip((variant, benchmark), densities, strict=True):
        if density["warning"]:
            notes.append(f"{results.labels[name]}, marginal density: {density['warning']}.")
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
    }
    others = {
        "P and V from the government's regression alone": {
            "inflation_forecast": "unrestricted_forecast"
        },
        "Published estimates": {f"{x}_forecast": f"published.{x}_forecast" for x in earlier},
        f"Published P and V, times {RESCALING}": {
            "inflation_forecast": "rescaled.inflation_forecast"
        },
    }
    for label, columns in others.items():
        if columns["inflation_forecast"] in own:
            paths = pd.DataFrame({name: own[column] for name, column in columns.items()})
            rivals[label] = paths.reindex(columns=walk.columns)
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
    note = (
        "Percentage points, one month ahead unless stated. The learning model forecasts over its "
        "posterior: by the mean for one month, and by the median for two years."
    )
    return Table(pd.DataFrame(rows), [note])


def out_of_sample(results: Results, variants: list[str]) -> Table:
    """The months that all these variants forecast, and a random walk's forecasts of them."""
    tables = {name: over_posterior(results, name, "forecasts.csv") for name in variants}
    months = sorted(set.intersection(*(set(table["period"]) for table in tables.values())))
    rows = {}
    for name, table in tables.items():
        table = table.assign(mean=table.get("median", table["mean"]))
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
        "The learning model is estimated once, while its government goes on learning. The VAR and "
        "the random walk's variance are estimated anew each month.",
    ]
    for name in variants:
        if searched := results.mode(name).get("searches"):
            seen = "printed" in {found["start"] for found in searched}
            start = "the printed P and V, which have seen the later data" if seen else "P = V = 0"
            where = "medians over its posterior" if name in results.sampled else "at its mode"
            label = results.labels[name]
            notes.append(f"{label}: forecasts are {where}, and searches started from {start}.")
    return Table(frame, notes)


def searches(results: Results, variants: list[str]) -> Table:
    """A row for each kind of start and each mode that it led to."""
    rows: list[dict[str, Any]] = []
    for name in variants:
        mode = results.mode(name)
        ends = pd.DataFrame(mode["searches"])
        ends["mode"] = (ends["log_posterior"].diff() < -_SAME_MODE).cumsum()
        for (number, start), own in ends.groupby(["mode", "start"]):
            best, known = own.iloc[0], mode["modes"][number : number + 1]
            mass = known[0].get("mass") if known else None
            rows.append(
                {
                    "variant": results.labels[name],
                    "mode": number + 1,
                    "start": start,
                    "searches": len(own),
                    "inflation RMSE at the start": best["rmse_at_start"],
                    "at the end": f"{best['rmse']:.4f}",
                    "log likelihood": best["log_likelihood"],
                    "log posterior": best["log_posterior"],
                    "share of the mass": "" if mass is None else f"{mass:.2%}",
                }
            )
    notes = [
        "The neutral start is P = V = 0. The printed start is the published P and V, cut to the "
        "variant's ranks. Shares of the mass are by Laplace's approximation.",
        "Log posteriors of different variants are not comparable.",
    ]
    return Table(pd.DataFrame(rows), notes)


def equilibria(results: Results, variant: str = "learning") -> Table:
    labels = {
        **{name: name for name in SCALARS[:4]},
        "ramsey": "Ramsey",
        "printed_nash": "Nash by (35)",
        "open_loop_nash": "Nash, expectations fixed in advance",
        "nash": "Nash, expectations follow the government's rule",
        "self_confirming": "Self-confirming equilibrium",
        "largest_eigenvalue": "Largest eigenvalue of its mean dynamics, under a constant gain",
    }
    found = at_mode(results, variant, "equilibria.csv").set_index("economy").rename(ECONOMIES)
    frame = found[list(labels)].T.rename(labels).rename_axis("quantity").reset_index()
    notes = [
        "All rates are computed here. Of the published column, only the parameters are printed.",
        "An empty cell: no such equilibrium was found. A negative eigenvalue means stable.",
    ]
    return Table(frame, notes)
