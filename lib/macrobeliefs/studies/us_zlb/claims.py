"""What Özden and Wouters claim of their two models, for the scorecard."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd

from macrobeliefs.report.claims import (
    Claim,
    Comparison,
    above,
    across_modes,
    below,
    leads,
    without_search,
)
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.studies.us_zlb.gaps import cause_of_ranking
from macrobeliefs.studies.us_zlb.multipliers import multiplier_by_regime

_Mode = Mapping[str, Any]
_RULES = ("ar", "var", "msv")
_GROWTH = ("output_growth", "consumption_growth", "investment_growth")


def learnable(results: Results) -> list[Comparison]:
    table = pd.read_csv(results.folder / "tasks" / "e_stability.csv")
    rows = table[table["variant"] == "no_lags"].set_index("equilibrium")
    roots = rows[["intercepts", "slopes"]].max(axis=1).reindex(["bound", "restricted perceptions"])
    return without_search(
        above("At the bound alone", roots["bound"], 1.0),
        below("Over both regimes", roots["restricted perceptions"], 1.0),
    )


def multipliers(results: Results) -> list[Comparison]:
    def rise(variant: str, mode: _Mode) -> float:
        by_regime = multiplier_by_regime(results, variant, 8, mode["number"])
        return by_regime["bound"] / by_regime["normal"]

    def compare(rule: str, learning: _Mode, switching: _Mode) -> Comparison:
        return below(results.labels[rule], rise(rule, learning), rise("switching", switching))

    return [across_modes(results, [rule, "switching"], partial(compare, rule)) for rule in _RULES]


def pessimism(results: Results) -> list[Comparison]:
    def excess(variant: str, mode: _Mode, name: str) -> float:
        errors = by_period(pd.read_csv(results.folder / "tasks" / f"errors_{variant}.csv"))
        return errors[name][(errors["mode"] == mode["number"]) & (errors.index >= "2009Q1")].mean()

    def compare(name: str, ar: _Mode, switching: _Mode) -> Comparison:
        error = abs(excess("ar", ar, name))
        return below(results.title(name), error, excess("switching", switching, name))

    return [across_modes(results, ["ar", "switching"], partial(compare, name)) for name in _GROWTH]


def _ranks(text: str, rule: str, *pairs: tuple[str, str], enough: int | None = None) -> Claim:
    cause = partial(cause_of_ranking, pairs=pairs, enough=enough or len(pairs))
    return leads(text, rule, *pairs, enough=enough, cause=cause)


_FIT = [
    _ranks(
        "A regime for the lower bound improves the rational model's fit.",
        "Switching rational expectations have the higher marginal density.",
        ("switching", "rational"),
    ),
    _ranks(
        "Every learning model fits better than the rational one without regimes.",
        "Each of the three rules has the higher marginal density.",
        *((rule, "rational") for rule in _RULES),
    ),
    _ranks(
        "Learning mostly improves on switching rational expectations as well.",
        "At least two of the three rules have the higher marginal density.",
        *((rule, "switching") for rule in _RULES),
        enough=2,
    ),
    _ranks(
        "The AR(1) rule fits best of the three.",
        "It has a higher marginal density than both others.",
        ("ar", "var"),
        ("ar", "msv"),
    ),
]

CLAIMS = {
    "us_zlb_nkpc": [
        *_FIT,
        Claim(
            "A restricted-perceptions equilibrium can be learnt, though one regime is E-unstable.",
            "In the calibrated model without lags, the T-map's largest eigenvalue is above one at "
            "the bound, and below one over both regimes.",
            learnable,
            ["no_lags"],
        ),
    ],
    "us_zlb_smets_wouters": [
        *_FIT,
        Claim(
            "Fiscal multipliers rise less at the bound under learning.",
            "At the mode, the eight-quarter multiplier at the bound over that in normal times is "
            "lower under each rule than under switching rational expectations.",
            multipliers,
            ["switching", *_RULES],
        ),
        Claim(
            "Pessimistic beliefs cure the over-prediction of growth after the crisis.",
            "From 2009, at the mode, each growth rate's mean one-step error under AR(1) learning "
            "is smaller in size than the over-prediction under switching rational expectations.",
            pessimism,
            ["switching", "ar"],
        ),
    ],
}
