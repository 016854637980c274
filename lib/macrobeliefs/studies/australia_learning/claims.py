"""What Jääskelä and McKibbin claim, for the scorecard."""

import math

from macrobeliefs.report.claims import Claim, Comparison, above, leads
from macrobeliefs.report.results import Results
from macrobeliefs.studies.australia_learning.stored import NAMES, stored_responses

_BOTH = ["rational", "var"]


def frictions(results: Results) -> list[Comparison]:
    rational, learning = map(results.summary, _BOTH)
    return [
        above(what, learning.at[name, "mean"], rational.at[name, "q05"])
        for name, what in (("eta", "Habit"), ("omega", "Share of firms that index"))
    ]


def _half_life(results: Results, variant: str, variable: str) -> tuple[int, bool]:
    """The quarter in which a response to a tightening has halved, and whether it ever does."""
    size = stored_responses(results, variant, "e_r").loc[variable]["median"].abs()
    later = size.loc[size.idxmax() :]
    halved = later.index[later < size.max() / 2]
    return (int(halved[0]), True) if len(halved) else (int(size.index[-1]) + 1, False)


def _lasts_longer(results: Results, variable: str) -> Comparison:
    (rational, ends), (learning, also_ends) = (_half_life(results, v, variable) for v in _BOTH)
    evidence = (
        f"{NAMES[variable]}: halved in quarter {learning}{'' if also_ends else ' or later'} under "
        f"learning, and {rational}{'' if ends else ' or later'} under rational expectations."
    )
    return Comparison(evidence, learning > rational + 1 if ends or also_ends else None)


def exchange_rate(results: Results) -> list[Comparison]:
    return [_lasts_longer(results, "dq")]


def propagation(results: Results) -> list[Comparison]:
    return [_lasts_longer(results, variable) for variable in ("y", "c", "pi")]


def lower_gain(results: Results) -> list[Comparison]:
    draws = results.draws("var_break")
    share = float((draws["gain_2"] < draws["gain"]).mean())
    size = results.summary("var_break").loc[["gain", "gain_2"], "ess_bulk"].min()
    error = math.sqrt(share * (1 - share) / max(size, 1))
    return [above("Probability that the later gain is lower", share, 0.9, error)]


CLAIMS = {
    "australia_learning": [
        Claim(
            "Learning does not replace habits and indexation.",
            "For each of the two, the posterior mean under VAR learning is above the 5% quantile "
            "under rational expectations.",
            frictions,
            _BOTH,
        ),
        Claim(
            "Learning prolongs the real exchange rate's response to monetary policy.",
            "The median response to a tightening falls to half its peak later under VAR learning, "
            "by more than the one quarter that rounding can give.",
            exchange_rate,
            _BOTH,
        ),
        Claim(
            "Output, consumption and inflation respond for longer too.",
            "The same holds for most of these three.",
            propagation,
            _BOTH,
            enough=2,
        ),
        leads(
            "Learning fits somewhat better than rational expectations.",
            "VAR learning has the higher marginal density. Our world series are not the paper's "
            "unpublished G7 aggregates.",
            ("var", "rational"),
        ),
        Claim(
            "The gain is lower after 1993: under inflation targeting, agents use a longer history.",
            "With a gain that breaks in 1993, the later one is lower with a posterior probability "
            "above 0.9. The likelihood is the proper one, and not equation (22).",
            lower_gain,
            ["var_break"],
        ),
    ]
}
