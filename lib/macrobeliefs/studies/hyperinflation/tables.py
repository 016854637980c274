"""The study's tables. Each shows all countries, unless `variants` names some."""

import math
from typing import Any, Literal

import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.studies.hyperinflation.stored import CASES, MODELS, countries, percent

_SYMBOLS = {"lambda": r"\lambda", "gain": "g", "sigma": r"\sigma", "sigma_reset": r"\sigma_\pi"} | {
    f"{stem}_{state}": tex.replace("#", state)
    for state in ("high", "low")
    for stem, tex in {
        "deficit": r"\bar{d}_{#}",
        "sigma": r"\sigma_{#}",
        "constant": "c_{#}",
        "lag1": "a_{1,#}",
        "lag2": "a_{2,#}",
        "stay_deficit": "q_{d,#}",
        "stay_mean": "q_{c,#}",
        "stay_sigma": r"q_{\sigma,#}",
    }.items()
}


def likelihoods(results: Results, variants: list[str] | None = None) -> Table:
    """Table 1, beside the published one."""
    shown, rows = countries(results, variants), []
    quantities: dict[tuple[str, str], float] = {}
    for country in shown:
        mode, scores = country.mode, country.scores()
        quantities |= {(country.name, f"schwarz.{model}"): x for model, x in scores.items()}
        row: dict[tuple[str, str], Any] = {("", "country"): country.label}
        row["", "sample"] = f"{mode['first']} to {mode['last']}"
        row |= {("Ours", MODELS[model]): score for model, score in scores.items()}
        for model, label in MODELS.items():
            row["Published", label] = results.printed(country.name, f"schwarz.{model}")
        rows.append(row)
    sizes = [len(shown[0].fit(model)["parameters"]) for model in MODELS]
    notes = [
        "All three are densities of gross monthly inflation in the months shown. Prices are not "
        "seasonally adjusted.",
        "The models have {}, {} and {} parameters. ".format(*sizes)
        + f"Each parameter beyond {sizes[0]} costs half the log of the number of months.",
    ]
    printed = results.published[results.published["exhibit"] == results.exhibit]
    for country in shown:
        remarks = printed["note"][printed["variant"] == country.name].unique()
        notes += [f"{country.label}. {remark}." for remark in remarks if remark]
    return Table(pd.DataFrame(rows), notes, quantities=quantities)


def seasonality(results: Results, variants: list[str] | None = None) -> Table:
    """How far Table 1 moves when prices are seasonally adjusted."""
    rows = []
    for country in countries(results, variants):
        given, adjusted = country.scores(), country.scores("adjusted")
        row: dict[tuple[str, str], Any] = {("", "country"): country.label}
        row |= {("Adjusted prices", MODELS[model]): adjusted[model] for model in MODELS}
        row |= {("Change", MODELS[model]): adjusted[model] - given[model] for model in MODELS}
        for prices, scores in (("unadjusted", given), ("adjusted", adjusted)):
            row["Best model", prices] = MODELS[max(scores, key=scores.__getitem__)]
        rows.append(row)
    note = (
        "Log likelihoods with Schwarz's adjustment. Each calendar month loses its median distance "
        "from a 13-month moving median of log inflation, and every model is estimated again."
    )
    return Table(pd.DataFrame(rows), [note])


def maximum_likelihood(
    results: Results,
    model: Literal["model", "ar_2", "ar_2x2"] = "model",
    prices: Literal["unadjusted", "adjusted"] = "unadjusted",
    variants: list[str] | None = None,
) -> Table:
    """One model's estimates, with standard errors."""
    columns = {}
    notes = [
        "q is the probability of staying in a state. Standard errors come from the outer product "
        "of gradients. They describe the highest mode only, and take a parameter without one as "
        "known."
    ]
    for country in countries(results, variants):
        fit = country.fit(model, prices)
        estimates = {**fit["parameters"], "Log likelihood": fit["log_likelihood"]}
        columns[country.label, "estimate"] = pd.Series(estimates)
        columns[country.label, "s.e."] = pd.Series(fit["deviations"]).reindex(estimates)
        notes += [f"{country.label}: {'; '.join(fit['notes'])}."] if fit["notes"] else []
    frame = pd.DataFrame(columns)
    frame.insert(0, ("", "parameter"), frame.index)
    return Table(frame, notes, _SYMBOLS)


def peaks(results: Results, variants: list[str] | None = None, most: PositiveInt = 4) -> Table:
    """The highest modes of the hyperinflation model, and how often each was reached."""
    rows = []
    notes = [
        "Optimiser runs that end within 0.1 of a mode's log likelihood are counted with it. The "
        "mass is its share among the ten highest modes, by Laplace's approximation."
    ]
    for country in countries(results, variants):
        for mode in country.mode["peaks"][:most]:
            shown = {name: x for name, x in mode["parameters"].items() if "stay" not in name}
            found = {"log likelihood": mode["log_likelihood"], "runs": mode["climbs"]}
            rows.append({"country": country.label, **found, "mass": f"{mode['mass']:.0%}", **shown})
        deficits = country.paths["implied_deficit"].loc[lambda deficit: deficit > 0]
        notes.append(
            f"{country.label}: {country.mode['starts']} runs. At the highest mode, the smallest "
            f"positive deficit that a month implies is {deficits.min():.1e} ({deficits.idxmin()})."
        )
    return Table(pd.DataFrame(rows), notes, _SYMBOLS)


def equilibria(results: Results, variants: list[str] | None = None) -> Table:
    """Steady states, self-confirming beliefs and rational forecasts, at the estimates."""
    rows, counts = [], []
    for country in countries(results, variants):
        found = country.equilibria
        counts.append(f"{country.label} {len(found['rational'])}")
        for case, label in CASES.items():
            resting = found["self_confirming"][case]
            stable = [point["belief"] for point in resting if point["stable"]]
            unstable = [point["belief"] for point in resting if not point["stable"]]
            forecasts = [equilibrium[case] for equilibrium in found["rational"]]
            beliefs = {
                ("Steady state", "low"): found["steady_states"]["low"].get(case, math.nan),
                ("Steady state", "high"): found["steady_states"]["high"].get(case, math.nan),
                ("Self-confirming", "lowest"): min(stable, default=math.nan),
                ("Self-confirming", "unstable"): min(unstable, default=math.nan),
                ("Self-confirming", "highest"): max(stable[1:], default=math.nan),
                ("Rational", "lowest"): forecasts[0] if forecasts else math.nan,
                ("Rational", "highest"): forecasts[-1] if forecasts[1:] else math.nan,
            }
            row = {("", "country"): country.label, ("", "regime"): label}
            row["", "ergodic probability"] = found["ergodic"].get(case, math.nan)
            rows.append(row | {key: percent(belief) for key, belief in beliefs.items()})
    notes = [
        "100 times the log of gross monthly inflation. Beliefs above the unstable self-confirming "
        "one escape, until resets hold them at the highest. An empty cell: none was found.",
        f"Rational equilibria found, ranked by their unconditional mean: {', '.join(counts)}.",
    ]
    return Table(pd.DataFrame(rows), notes)
