"""What Özden and Wouters claim of their two models, for the scorecard."""

import pandas as pd

from macrobeliefs.report.claims import Claim, Comparison, above, below, leads
from macrobeliefs.report.results import Results
from macrobeliefs.studies.us_zlb.multipliers import multiplier_by_regime

_RULES = ("ar", "var", "msv")
_GROWTH = ("output_growth", "consumption_growth", "investment_growth")


def learnable(results: Results) -> list[Comparison]:
    table = pd.read_csv(results.folder / "tasks" / "e_stability.csv")
    rows = table[table["variant"] == "no_lags"].set_index("equilibrium")
    roots = rows[["intercepts", "slopes"]].max(axis=1).reindex(["bound", "restricted perceptions"])
    return [
        above("At the bound alone", roots["bound"], 1.0),
        below("Over both regimes", roots["restricted perceptions"], 1.0),
    ]


def multipliers(results: Results) -> list[Comparison]:
    def rise(variant: str) -> float:
        by_regime = multiplier_by_regime(results, variant, 8)
        return by_regime["bound"] / by_regime["normal"]

    return [below(results.labels[rule], rise(rule), rise("switching")) for rule in _RULES]


def pessimism(results: Results) -> list[Comparison]:
    def excess(variant: str, name: str) -> float:
        errors = results.paths(variant)[f"predicted.{name}"] - results.observables(variant)[name]
        return errors[errors.index.year >= 2009].mean()

    return [
        below(results.title(name), abs(excess("ar", name)), excess("switching", name))
        for name in _GROWTH
    ]


_FIT = [
    leads(
        "A regime for the lower bound improves the rational model's fit.",
        "Switching rational expectations have the higher marginal density.",
        ("switching", "rational"),
    ),
    leads(
        "Every learning model fits better than the rational one without regimes.",
        "Each of the three rules has the higher marginal density.",
        *((rule, "rational") for rule in _RULES),
    ),
    leads(
        "Learning mostly improves on switching rational expectations as well.",
        "At least two of the three rules have the higher marginal density.",
        *((rule, "switching") for rule in _RULES),
        enough=2,
    ),
    leads(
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
