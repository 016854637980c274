"""Variants that follow from those of a study file, and need no entry in it.

`<name>_volatility` is a variant with switching volatility added. `<name>_without_survey` is the
same model on the macroeconomic data alone, which gives log p(survey | macro data) as a difference.
"""

from collections.abc import Collection, Mapping

from macrobeliefs.estimation.surveys import error_name
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.report.results import WITHOUT_SURVEY, with_volatility
from macrobeliefs.schemes.keys import Volatility


def with_companions(variants: Mapping[str, Variant], asked: Collection[str]) -> dict[str, Variant]:
    """The volatility companions that are asked for, and a macro companion for each survey."""
    every = dict(variants)
    for name in can_add_volatility(variants):
        if (companion := with_volatility(name)) in asked:
            every.setdefault(companion, _with_volatility(name, variants[name]))
    found = {}
    for name, variant in every.items():
        if variant.has_survey and variant.method == "bayesian":
            if f"{variant.start_from}{WITHOUT_SURVEY}" in found:  # so that both share first beliefs
                parent = {"start_from": f"{variant.start_from}{WITHOUT_SURVEY}"}
                variant = variant.model_copy(update=parent)
            found[f"{name}{WITHOUT_SURVEY}"] = _without_survey(name, variant)
        found[name] = variant
    return found


def can_add_volatility(variants: Mapping[str, Variant]) -> list[str]:
    return [
        name
        for name, variant in variants.items()
        if variant.method == "bayesian" and not (variant.volatility or variant.timeline)
    ]


def _with_volatility(name: str, variant: Variant) -> Variant:
    """It keeps the variant's first beliefs, and so the estimate that these come from."""
    keeps_start = variant.scheme.starts_from_rational
    keys = {
        "label": f"{variant.label or name} + volatility",
        "volatility": Volatility(),
        "start_from": variant.start_from if keeps_start else name,
        "forecasts": None,
        "on_request": True,
    }
    return variant.model_copy(update=keys)


def _without_survey(name: str, variant: Variant) -> Variant:
    surveys = variant.surveys
    gone = {error_name(x, survey) for x, survey in surveys.items() if survey.error != "shock"}
    gone |= {survey.bias for survey in surveys.values() if isinstance(survey.bias, str)}
    unseen = {"observed": False, "bias": 0.0}
    keys = {
        "label": f"{variant.label or name}, without the survey",
        "surveys": {x: survey.model_copy(update=unseen) for x, survey in surveys.items()},
        "observables": {x: text for x, text in variant.observables.items() if x not in surveys},
        "priors": {x: prior for x, prior in variant.priors.items() if x not in gone},
        "calibrate": {x: value for x, value in variant.calibrate.items() if x not in gone},
        "forecasts": None,
    }
    return variant.model_copy(update=keys)
