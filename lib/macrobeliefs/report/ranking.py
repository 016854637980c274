"""Variants in the order of their marginal data densities, and reasons for doubting that order."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import softmax

from macrobeliefs.inference.evidence.estimators import is_simulated
from macrobeliefs.report.results import WITHOUT_SURVEY, Results
from macrobeliefs.report.tables.table import Table

_SECOND_MODE = 0.05  # the share of the mass from which another mode is worth a warning
_LIKE_THE_PRIOR = 0.08  # the largest gap between the two distribution functions
_ENOUGH_TO_TELL = 100
_WITHOUT_SOLUTION = 0.1
_WEAK_LEAD = 1.0
_APART = "It cannot take the survey, so it is not ranked. Compare it on the macro data alone."


def rivals(results: Results) -> tuple[list[str], list[str]]:
    """The variants that are ranked together, and those that lack the survey which these take."""
    companions = {f"{name}{WITHOUT_SURVEY}" for name in results.labels}
    listed = [name for name in results.sampled if name not in {*companions, *results.unranked}]
    surveyed = [name for name in listed if f"{name}{WITHOUT_SURVEY}" in results.sampled]
    return surveyed or listed, [name for name in listed if surveyed and name not in surveyed]


def ranked(results: Results, variants: Sequence[str] | None = None) -> pd.DataFrame:
    """Best first. Probabilities start from equal odds, and leave out disputed densities."""
    rows = []
    for name in variants or rivals(results)[0]:
        best, has_forecasts = results.best_mdd(name), name in results.forecasting
        scores = (
            results.forecasts(name)["joint_log_score"] if has_forecasts else pd.Series([np.nan])
        )
        rows.append((name, best["log_mdd"], best["standard_error"], scores.mean()))
    table = pd.DataFrame(rows, columns=["variant", "log_mdd", "standard_error", "forecast_score"])
    usable = table["log_mdd"][[not results.is_disputed(name) for name in table["variant"]]]
    shares = softmax(usable.fillna(-np.inf)) if len(usable) else []
    table.insert(3, "probability", pd.Series(shares, usable.index, dtype=float))
    table["converged"] = [results.converged(name) for name in table["variant"]]
    return table.sort_values("log_mdd", ascending=False, kind="stable", ignore_index=True)


def described(results: Results, variants: Sequence[str] | None = None) -> pd.DataFrame:
    """The ranking with each variant's family and scheme. Those that lack the survey come last."""
    apart = [] if variants else rivals(results)[1]
    table = ranked(results, variants).astype({"converged": object}).set_index("variant")
    table = table.reindex([*table.index, *apart])
    table["converged"] = [results.converged(name) for name in table.index]
    table["family"] = [results.families.get(name, "") for name in table.index]
    table["replaced_leads"] = [", ".join(results.replaced_leads.get(x, ())) for x in table.index]
    table["prior_share_with_solution"] = [
        1 - results.mdd(name)["prior_share_without_solution"].iloc[0]
        if name in results.models
        else np.nan
        for name in table.index
    ]
    macro = {name: name if name in apart else f"{name}{WITHOUT_SURVEY}" for name in table.index}
    macro = {name: twin for name, twin in macro.items() if twin in results.sampled}
    if macro:
        densities = {name: results.best_mdd(twin)["log_mdd"] for name, twin in macro.items()}
        table["log_mdd_macro"] = pd.Series(densities)
        table["log_survey_given_macro"] = table["log_mdd"] - table["log_mdd_macro"]
    return table.reset_index()


def cautions(results: Results, variants: Sequence[str] | None = None) -> list[tuple[str, str]]:
    """Pairs of a variant and a sentence."""
    table = ranked(results, variants)
    found = [(name, f"It failed: {cause}") for name, cause in results.failed.items()]
    found += [(table["variant"][0], text) for text in _of_the_lead(results, table)]
    found += [(name, _APART) for name in rivals(results)[1] if not variants]
    others = [
        name for name in results.sampled if not variants and name not in set(table["variant"])
    ]
    names = [*table["variant"], *others]
    return found + [(name, text) for name in names for text in _of(results, name)]


def _of_the_lead(results: Results, table: pd.DataFrame) -> Iterator[str]:
    if len(table) < 2:
        return
    yield from _of_the_data(results, table)
    lead, error = -table["log_mdd"].diff()[1], np.hypot(*table["standard_error"][:2])
    start = f"Its lead of {lead:.2f} over {table['variant'][1]} is"
    if not lead > 2 * error:
        yield f"{start} within twice its simulation error of {error:.2f}: the order may be chance."
    elif lead < _WEAK_LEAD:
        yield f"{start} weak evidence: the odds are below 3 to 1."
    if (best := table["variant"][0]) in results.hindsight:
        yield (
            f"The first beliefs of {best} rest on the whole sample, which flatters its density. "
            "The key 'initial: each_draw' avoids this."
        )


def _of_the_data(results: Results, table: pd.DataFrame) -> Iterator[str]:
    best, *rest = table["variant"]
    if others := [name for name in rest if not results.same_data(best, name)]:
        yield (
            f"The data of {best} differ from those of {', '.join(others)}, so their densities "
            "cannot be compared and the probabilities mean nothing."
        )


def _of(results: Results, name: str) -> Iterator[str]:
    summary, densities = results.summary(name), results.mdd(name)
    if not results.converged(name):
        yield (
            f"The chains have not converged (R-hat up to {summary['r_hat'].max():.3f}, effective "
            f"draws down to {summary['ess_bulk'].min():.0f}), so its estimates may change."
        )
    if not np.isfinite(results.best_mdd(name)["log_mdd"]):
        yield "It has no marginal data density, since its chains and proposal hardly overlap."
    elif results.is_disputed(name):
        doubt = results.best_mdd(name)["warning"]
        yield f"Its marginal data density is in dispute, and no verdict should rest on it: {doubt}."
    elif doubt := densities["warning"].get("bridge"):
        yield f"Its marginal data density may be wrong by more than its stated error: {doubt}."
    elif densities["warning"][densities.index.map(is_simulated)].any():
        spread = np.ptp(densities["log_mdd"][densities.index.map(is_simulated)].dropna())
        yield f"The estimators of its density differ by {spread:.1f}, beyond their stated errors."
    if name in results.failed_forecasts:
        yield f"Its forecasts failed: {results.failed_forecasts[name]}"
    if name not in results.models:
        return
    if names := results.mode(name).get("unit_roots"):
        yield (
            f"It replaces the forecasts of {', '.join(names)}, which have a unit root. The result "
            "then depends on whether the model is written in levels or in changes."
        )
    masses = [mode.get("mass", 0) for mode in results.mode(name).get("modes", ())]
    if len(heavy := [mass for mass in masses if mass > _SECOND_MODE]) > 1:
        shares = ", ".join(f"{mass:.0%}" for mass in heavy)
        yield f"The posterior has several modes, with about {shares} of its mass. Means mix them."
    for parameter, prior in results.models[name].priors.items():
        if prior.is_unbounded:
            yield (
                f"The prior of {parameter} is unbounded at an edge of its support, so its mode is "
                "that of the unbounded coordinates."
            )
    if unmoved := _like_their_priors(results, name):
        yield f"The posterior equals the prior for {', '.join(unmoved)}: the data say little."
    if (share := densities["prior_share_without_solution"].iloc[0]) > _WITHOUT_SOLUTION:
        cost = f", which lowers its log density by {-np.log1p(-share):.2f}" if share < 1 else ""
        yield f"{share:.0%} of its prior draws have no unique stable solution{cost}."


def _like_their_priors(results: Results, variant: str) -> list[str]:
    """Among the parameters with enough effective draws to tell."""
    sizes = results.summary(variant)["ess_bulk"]
    shares, priors = np.linspace(0.05, 0.95, 19), results.models[variant].priors
    gaps = {
        name: (draws.reshape(-1, 1) <= priors[name].quantile(shares)).mean(axis=0) - shares
        for name, draws in results.draws(variant).items()
        if name in priors and sizes[name] >= _ENOUGH_TO_TELL
    }
    return [name for name, gap in gaps.items() if np.abs(gap).max() < _LIKE_THE_PRIOR]


def model_probabilities(
    results: Results, variants: list[str] | None = None, by_family: bool = False
) -> Table:
    """The ranking. With `by_family`, families follow each other in the order of their best."""
    table = described(results, variants)
    shares = ["in dispute" if np.isnan(x) else f"{x:.3f}" for x in table["probability"]]
    frame = pd.DataFrame(
        {
            "variant": table["variant"],
            "scheme": [results.labels[name] for name in table["variant"]],
            "log marginal density": table["log_mdd"],
            "s.e.": table["standard_error"],
            "probability": pd.Series(shares).mask(table["variant"].isin(rivals(results)[1]), ""),
            "forecast score": table["forecast_score"],
            "converged": ["yes" if value else "no" for value in table["converged"]],
        }
    )
    if "log_mdd_macro" in table:
        frame.insert(4, "macro data alone", table["log_mdd_macro"])
        frame.insert(5, "survey given macro", table["log_survey_given_macro"])
    if by_family:
        places = [n if np.isfinite(x) else None for n, x in enumerate(table["log_mdd"], start=1)]
        frame.insert(0, "rank", pd.Series(places, dtype=object))
        frame.insert(0, "family", table["family"])
        frame = pd.concat(rows for _, rows in frame.groupby("family", sort=False))
    notes = ["Probabilities start from equal odds, and depend on each variant's priors."]
    notes += _of_the_data(results, ranked(results, variants))
    if "log_mdd_macro" in table:
        notes += [
            "The density of all the data is that of the macro data alone, times that of the survey "
            "given them. A variant that cannot take the survey is not ranked."
        ]
    notes += [
        f"{check.small} is {check.large} at {check.at}. Savage and Dickey's ratio gives it a lead "
        f"of {check.log_ratio:.2f} ± {check.standard_error:.2f}, which {check.outcome}."
        for check in results.nesting_checks().itertuples()
        if check.outcome != "out of reach"
    ]
    if table["forecast_score"].isna().all():
        return Table(frame.drop(columns="forecast score"), notes)
    notes += ["The forecast score is the mean log density of recursive one-step forecasts."]
    return Table(frame, notes)


def schemes(results: Results, variants: list[str] | None = None) -> Table:
    """The leads that each scheme replaced, and the share of its prior that has a solution."""
    table = described(results, variants).dropna(subset="prior_share_with_solution")
    frame = pd.DataFrame(
        {
            "scheme": [results.labels[name] for name in table["variant"]],
            "forecasts replaced": [text or "none" for text in table["replaced_leads"]],
            "prior with a solution": [f"{x:.1%}" for x in table["prior_share_with_solution"]],
        }
    )
    note = (
        "All other forecasts are rational. Priors are not renormalised, so part of a lead may come "
        "from a wider region of parameters with a unique stable solution."
    )
    return Table(frame, [note])


def warnings(results: Results, variants: list[str] | None = None) -> Table:
    """What a reader must know before trusting the ranking."""
    rows = cautions(results, variants) or [("", "None of the checks found a cause for doubt.")]
    return Table(pd.DataFrame(rows, columns=["variant", "warning"]))
