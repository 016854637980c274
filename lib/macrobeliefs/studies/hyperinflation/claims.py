"""What Zha claims of the hyperinflation model, for the scorecard."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from macrobeliefs.report.claims import (
    Cause,
    Claim,
    Comparison,
    above,
    across_modes,
    below,
    higher_fit,
    modes_of_real_mass,
)
from macrobeliefs.report.results import Results
from macrobeliefs.studies.hyperinflation.stored import MODELS, Country, countries

_ALL = ["argentina", "bolivia", "brazil", "chile", "peru"]
_COMPARABLE = [name for name in _ALL if name != "bolivia"]
_WINS = {"ar_2": ["argentina", "chile", "peru"], "ar_2x2": []}  # of the model, in the paper


def _ranked_as_published(country: Country, rival: str, own: float, other: float) -> Comparison:
    found = higher_fit(country.label, own, other)
    agrees = found.holds == (country.name in _WINS[rival])
    return Comparison(found.evidence, None if found.holds is None else agrees, found.firm)


def _ranking(country: Country, rival: str) -> Comparison:
    """At the highest modes, and open if other modes of real mass reverse it."""
    modes = [modes_of_real_mass({"modes": country.modes(model)}) for model in ("model", rival)]
    found, *others = (
        _ranked_as_published(country, rival, own["score"], other["score"])
        for own, other in product(*modes)
    )
    for other in others:
        if other.holds != found.holds:
            return Comparison(f"{found.evidence} Reversed at other modes. {other.evidence}", None)
    return found


def rankings(rival: str, results: Results) -> list[Comparison]:
    return [_ranking(country, rival) for country in countries(results, _COMPARABLE)]


def ranking_cause(rival: str, results: Results) -> Cause:
    """For the first country that fails: do other modes, or other data, give the paper's order?"""
    country = next(x for x in countries(results, _COMPARABLE) if _ranking(x, rival).holds is False)
    printed = {model: country.published(model) for model in ("model", rival)}
    highest, adjusted = country.scores(), country.scores("adjusted")
    nearest = {
        model: min((x["score"] for x in country.modes(model)), key=lambda x: abs(x - value))
        for model, value in printed.items()
    }

    def pair(scores: dict[str, float]) -> str:
        return f"{scores['model']:.1f} against {scores[rival]:.1f}"

    def agrees(scores: dict[str, float]) -> bool | None:
        return _ranked_as_published(country, rival, scores["model"], scores[rival]).holds

    text = (
        f"In {country.label}, the model and the {MODELS[rival]} have {pair(highest)}, and in the "
        f"paper {pair(printed)}. The modes nearest to the paper's values have {pair(nearest)}. "
        f"Seasonally adjusted prices give {pair(adjusted)}."
    )
    if agrees(nearest):
        return Cause("a mode", text)
    return Cause("data vintage" if agrees(adjusted) else "unknown", text)


def _in_each_country(
    compare: Callable[[str, dict[str, Any]], Comparison], results: Results
) -> list[Comparison]:
    return [across_modes(results, [x], partial(compare, results.labels[x])) for x in _ALL]


def _escapes(label: str, mode: dict[str, Any]) -> Comparison:
    return above(f"{label}, around {mode['worst_month']}", mode["largest_escape"], 0.5)


def _calm(label: str, mode: dict[str, Any]) -> Comparison:
    return above(label, mode["late_calm"], 0.5)


def _near_rational(label: str, mode: dict[str, Any]) -> Comparison:
    gap = mode["gap_to_rational"]
    return below(label, math.nan if gap is None else gap, mode["mean_error"])


CLAIMS = {
    "hyperinflation": [
        Claim(
            "The model beats a 2-state AR(2) in Argentina, Chile and Peru, but not in Brazil.",
            "Its log likelihood with Schwarz's adjustment is the higher in those three, and the "
            "lower in Brazil.",
            partial(rankings, "ar_2"),
            _COMPARABLE,
            cause=partial(ranking_cause, "ar_2"),
        ),
        Claim(
            "It loses to a 2×2-state AR(2) in all four.",
            "That log likelihood is the lower in each.",
            partial(rankings, "ar_2x2"),
            _COMPARABLE,
            cause=partial(ranking_cause, "ar_2x2"),
        ),
        Claim(
            "In Bolivia it lies between the two autoregressions.",
            "Our prices start in 1970, later than those of the published sample.",
        ),
        Claim(
            "Beliefs that escape help to explain the big inflations.",
            "In most of the five countries, the probability of an escape passes one half within a "
            "year of the month of highest inflation.",
            partial(_in_each_country, _escapes),
            _ALL,
            enough=3,
        ),
        Claim(
            "Inflation ends for good in the regime of low and steady deficits.",
            "In each country, that regime's probability averages above one half in the sample's "
            "last five years.",
            partial(_in_each_country, _calm),
            _ALL,
        ),
        Claim(
            "Adaptive beliefs often come close to rational expectations.",
            "In most countries, the lowest self-confirming belief and the lowest rational forecast "
            "differ by less than the model's mean absolute one-step error, in percent a month.",
            partial(_in_each_country, _near_rational),
            _ALL,
            enough=3,
        ),
    ]
}
