"""Each model's lead over a baseline: its size, where it comes from, and how priors change it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrobeliefs.analysis.checks.densities import DENSITIES_FILE
from macrobeliefs.analysis.checks.sensitivity import FACTORS, Reweighted, rescaled, reweighted
from macrobeliefs.analysis.responses import UNCERTAIN
from macrobeliefs.report.ranking import ranked, rivals
from macrobeliefs.report.results import Results, by_period

IDENTIFICATION_FILE = "identification.csv"  # in a study's folder
TOO_FEW = "This needs two models that were estimated on the same data."


class Leads(NamedTuple):
    baseline: str  # empty if no model has a marginal data density
    table: (
        pd.DataFrame
    )  # by variant, best first, with `lead` and its `error`, and those of `ranked`
    models: list[str]  # the rows that are no VAR

    @property
    def others(self) -> list[str]:
        return [name for name in self.models if name != self.baseline]


def leads(results: Results, variants: Sequence[str] | None, against: str | None) -> Leads:
    """Among the variants with the baseline's data. By default that is the first of the models."""
    listed = list(variants or rivals(results)[0])
    table = ranked(results, list(dict.fromkeys([*listed, against] if against else listed)))
    table = table[np.isfinite(table["log_mdd"])].set_index("variant")
    models = [x for x in variants or results.sampled if x in table.index and x in results.models]
    baseline = against or next(iter(models), "")
    if baseline not in table.index:
        return Leads("", table[:0].assign(lead=0.0, error=0.0), [])
    table = table[[results.same_data(baseline, name) for name in table.index]]
    table["lead"] = table["log_mdd"] - table["log_mdd"][baseline]
    table["error"] = np.hypot(table["standard_error"], table["standard_error"][baseline])
    table.loc[baseline, "error"] = 0.0
    return Leads(baseline, table, [name for name in table.index if name in results.models])


def few_that_matter(results: Results, variants: Sequence[str], most: int | None) -> list[str]:
    """The first variant, the first VAR, and as many of the best as make `most`, in their order."""
    if not most or len(variants) <= most:
        return list(variants)
    together = rivals(results)[0]
    best = sorted(ranked(results, variants)["variant"], key=lambda name: name not in together)
    benchmarks = [name for name in variants if name not in results.models]
    kept = list(dict.fromkeys([best[0], variants[0], *benchmarks[:1], *best]))[:most]
    return [name for name in variants if name in kept]


def gains(results: Results, variant: str, baseline: str) -> pd.DataFrame:
    """By period, the difference in mean log predictive density, in all and in its parts."""
    own, other = (by_period(results.from_draws(x, DENSITIES_FILE)) for x in (variant, baseline))
    shared = [name for name in other if name in own]
    return own[shared] - other[shared]


def densest_span(values: pd.Series, share: float = 0.5) -> pd.Series:
    """The shortest run of periods that holds this share of the sum, which must be positive."""
    sums = np.append(0, values.cumsum())
    for length in range(1, len(values) + 1):
        runs = sums[length:] - sums[:-length]
        if runs.max() >= share * sums[-1]:
            return values.iloc[runs.argmax() :].iloc[:length]
    return values


def under_other_priors(
    results: Results, variant: str, parameters: Sequence[str]
) -> dict[str, Reweighted]:
    """With the priors of all these parameters tighter, and with all of them wider."""
    draws, priors = results.draws(variant), results.models[variant].priors
    effective = results.summary(variant)["ess_bulk"][list(parameters)].min()
    return {
        name: reweighted(
            draws,
            priors,
            {x: rescaled(priors[x], factor) for x in parameters},
            effective if math.isfinite(effective) else 0.0,
        )
        for name, factor in FACTORS.items()
    }


def overall_responses(results: Results, variant: str) -> pd.DataFrame:
    """Its impulse responses, along uncertain regimes if it has several."""
    table = results.from_draws(variant, "impulse_responses.csv")
    return table[table["regime"] == UNCERTAIN] if table["regime"].nunique() > 1 else table
