"""From the model of a file to the model of a variant."""

import math
from dataclasses import replace

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.estimation.surveys import survey_priors, with_surveys
from macrobeliefs.estimation.timelines.spec import with_structures
from macrobeliefs.estimation.variant import SECTIONS, Variant
from macrobeliefs.estimation.volatility import (
    volatility_priors,
    volatility_settings,
    with_volatility,
)
from macrobeliefs.model.algebra.expressions import number, parameter
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import registered
from macrobeliefs.schemes.keys import BASELINE, PriorSpec, value_name


def vary_model(model: Model, variant: Variant) -> Model:
    """Apply a variant's scheme of expectations, regimes, fixed values and priors."""
    _check_regimes(variant)
    _check_scheme(variant)
    scheme = variant.scheme
    variant = _with_default_priors(model, variant)
    if variant.timeline:
        model = with_structures(model, variant.timeline, variant.priors)
    model = with_surveys(_with_settings(model, variant), variant, scheme.forecasts_any_variable)
    model = with_volatility(_with_regimes(scheme.prepare(model, variant), variant), variant)
    for name, value in variant.calibrate.items():
        with at_key("calibrate", name):
            if name in variant.priors:
                raise InputError(f"'{name}' has both a fixed value and a prior.")
            model = model.calibrated({name: value})
    for name, prior in variant.priors.items():
        with at_key("priors", name):
            model = model.estimating(name, prior.build(), prior.start)
    with at_key("exogenous_var"):
        fitted = _first_stage_names(model, variant)
    model = model.calibrated({name: model.values[name] for name in fitted})
    if not variant.timeline and variant.method != "own":
        switching = [name for regime in variant.chain() for name in regime.takes]
        model = model.without_dead_lags([*switching, *fitted])
    if variant.regimes and scheme.by_regime:
        model = replace(model, values={**model.values, f"={scheme.name}": 0.0})
    model = scheme.transform(model, variant)
    with at_key("further_starts"):
        _check_starts(model, variant)
    return model


def _check_starts(model: Model, variant: Variant) -> None:
    for name, value in (pair for start in variant.further_starts for pair in start.items()):
        if name not in model.priors:
            raise InputError(f"'{name}' is not estimated.{did_you_mean(name, model.priors)}")
        if not (prior := model.priors[name]).lower < value < prior.upper:
            raise InputError(
                f"'{name}' cannot start at {value:g}. Choose a value between {prior.lower:g} and "
                f"{prior.upper:g}."
            )


def _with_default_priors(model: Model, variant: Variant) -> Variant:
    """For the parameters that keep their usual names, and have neither a prior nor a value."""
    scheme, known = variant.scheme, {*variant.given, *model.values}
    usual = {
        x: scheme.default_priors.get(x) for x in scheme.parameters().values() if isinstance(x, str)
    }
    usual |= volatility_priors(model, variant) | survey_priors(variant)
    added = {x: PriorSpec(**prior) for x, prior in usual.items() if prior and x not in known}
    return variant.model_copy(update={"priors": variant.priors | added})


def _check_scheme(variant: Variant) -> None:
    name = variant.scheme_name
    with at_key("expectations"):
        if (refusal := registered()[name].required) and not getattr(variant, name):
            raise InputError(refusal)
        if variant.timeline and (variant.has_regimes or name != BASELINE):
            raise InputError("a timeline needs rational expectations, and no regimes.")
    for key in SECTIONS:
        with at_key(key):
            if getattr(variant, key) and key != name:
                raise InputError(f"'{key}' has no effect without 'expectations: {key}'.")
    with at_key("explosive"):
        if variant.explosive and variant.initial_variance is None:
            raise InputError("an explosive model has no stationary start. Give 'initial_variance'.")


def _check_regimes(variant: Variant) -> None:
    switchable = [BASELINE, *(name for name, scheme in registered().items() if scheme.by_regime)]
    for name, regime in variant.regimes.items():
        with at_key("regimes", name):
            if (own := regime.expectations) and variant.expectations not in switchable:
                raise InputError(
                    f"'expectations: {variant.expectations}' holds in every regime. Let its "
                    "parameters switch instead."
                )
            if own and own not in switchable:
                raise InputError(
                    f"a regime's expectations cannot be '{own}', but only "
                    f"{' or '.join(switchable)}.{did_you_mean(own, switchable)}"
                )
            if own not in (None, BASELINE, variant.scheme_name):
                raise InputError(f"regimes cannot switch between {variant.scheme_name} and {own}.")
            others = [other for other in variant.regimes if other != name]
            for target in regime.to:
                if target not in others:
                    raise InputError(
                        f"'{target}' is not another regime.{did_you_mean(target, others)}"
                    )
            chances = [
                variant.calibrate.get(p, 0.0) if isinstance(p, str) else p
                for p in regime.to.values()
            ]
            if min(chances, default=0) < 0 or sum(chances) > 1:
                raise InputError("probabilities of leaving must be positive, and sum to 1 at most.")
            if others and not any(name in other.to for other in variant.regimes.values()):
                raise InputError(f"no regime leads to '{name}'. Name it under another's 'to'.")


def _with_settings(model: Model, variant: Variant) -> Model:
    """Add the numbers and the new parameters that the scheme and the regimes name."""
    found = {(variant.scheme_name, *keys): x for keys, x in variant.scheme.parameters().items()}
    for name, regime in variant.regimes.items():
        for key in ("parameters", "intercepts", "to"):
            found |= {("regimes", name, key, x): y for x, y in getattr(regime, key).items()}
    found |= volatility_settings(model, variant)
    found |= {("surveys", name, "bias"): survey.bias for name, survey in variant.surveys.items()}
    values = {**model.values, **({value_name(1.0): 1.0} if variant.has_regimes else {})}
    for keys, setting in found.items():
        if isinstance(setting, str):
            with at_key(*keys):
                if setting not in (known := [*variant.given, *model.values]):
                    hint = did_you_mean(setting, known)
                    raise InputError(
                        f"'{setting}' needs an entry in 'priors' or 'calibrate'.{hint}"
                    )
            values.setdefault(setting, math.nan)
        elif setting is not None:
            values[value_name(setting)] = setting
    return replace(model, values=values)


def _with_regimes(model: Model, variant: Variant) -> Model:
    """Check the parameters that switch, and let the observables' intercepts switch too."""
    values, equations = dict(model.values), list(model.equations)
    for name, regime in variant.regimes.items():
        with at_key("regimes", name, "parameters"):
            model.check_names(regime.parameters)
        for observable in regime.intercepts:
            rows = [
                i for i, row in enumerate(equations) if any(x == observable for x, _ in row.terms)
            ]
            with at_key("regimes", name, "intercepts", observable):
                if observable not in model.observables or len(rows) != 1:
                    hint = did_you_mean(observable, set(model.observables) - {observable})
                    raise InputError(f"'{observable}' is not an observable in one equation.{hint}")
            switch, intercept = f"=replace {observable}", f"=intercept {observable}"
            if switch not in values:
                values |= {switch: 0.0, intercept: 0.0}
                row = equations[rows[0]]
                kept = row.constant * (number(1) - parameter(switch))
                own = row.terms[observable, 0] * parameter(intercept)
                equations[rows[0]] = Linear(kept - own, row.terms)
    return replace(model, values=values, equations=tuple(equations))


def _first_stage_names(model: Model, variant: Variant) -> list[str]:
    block = variant.exogenous_var
    if not block:
        return []
    size = len(block.observables)
    if {len(block.shocks), len(block.coefficients), *map(len, block.coefficients)} != {size}:
        raise InputError(f"{size} observables need {size} shocks and {size} × {size} coefficients.")
    for name in block.observables:
        if name not in model.observables:
            raise InputError(f"'{name}' is not observed.{did_you_mean(name, model.observables)}")
    names = [*(name for row in block.coefficients for name in row), *block.shocks]
    model.check_names(names)
    pairs = [f"corr_{a}_{b}" for a in block.shocks for b in block.shocks]
    return names + [name for name in pairs if name in model.values]
