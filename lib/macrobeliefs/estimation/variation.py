"""From the model of a file to the model of a variant."""

import math
import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.timelines.spec import with_structures
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.model.algebra.expressions import number, parameter
from macrobeliefs.model.incidence import exogenous_variables, forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import make_prior
from macrobeliefs.schemes.adaptive import with_adaptive_forecasts
from macrobeliefs.schemes.keys import LearningSpec, RegimeSpec, Setting
from macrobeliefs.schemes.learning.likelihood import shift_names
from macrobeliefs.schemes.learning.rules import RuleDesign, perceive
from macrobeliefs.schemes.rules import with_own_rules
from macrobeliefs.solvers.regimes import Regime

Placer = Callable[..., AbstractContextManager[None]]  # gives a refusal its place in a study file

# Values that no user names start with "=": fixed numbers, and switches that regimes turn on.
_ADAPTIVE = "=adaptive"


def value_name(setting: Setting) -> str:
    return setting if isinstance(setting, str) else f"={float(setting)!r}"


def rule_design(spec: LearningSpec) -> RuleDesign:
    return RuleDesign(
        spec.rule, spec.lags, spec.regressors, spec.shocks, spec.intercept, spec.timing
    )


def regimes_of(variant: Variant) -> tuple[Regime, ...]:
    """The variant's regimes. Without any, it has one, named after its expectations."""
    regimes = []
    for name, spec in (variant.regimes or {variant.expectations: RegimeSpec()}).items():
        takes = dict(spec.parameters)
        if variant.regimes and (spec.expectations or variant.expectations) == "adaptive":
            takes[_ADAPTIVE] = 1.0
        for observable, intercept in spec.intercepts.items():
            takes |= {f"=replace {observable}": 1.0, f"=intercept {observable}": intercept}
        takes_named = {key: value_name(setting) for key, setting in takes.items()}
        regimes.append(Regime(name, takes_named, {to: value_name(p) for to, p in spec.to.items()}))
    return tuple(regimes)


def vary_model(model: Model, variant: Variant, at: Placer = lambda *keys: nullcontext()) -> Model:
    """Apply a variant's scheme of expectations, regimes, fixed values and priors."""
    _check_scheme(variant, at)
    if variant.timeline:
        model = with_structures(model, variant.timeline, variant.priors, at)
    model = _with_settings(model, variant, at)
    with at("rules"):
        model = _with_rules(model, variant)
    model = _with_regimes(model, variant, at)
    for name, value in variant.calibrate.items():
        with at("calibrate", name):
            if name in variant.priors:
                raise InputError(f"'{name}' has both a fixed value and a prior.")
            model = model.calibrated({name: value})
    for name, prior in variant.priors.items():
        with at("priors", name):
            model = model.estimating(name, prior.build(), prior.start)
    with at("exogenous_var"):
        fitted = _first_stage_names(model, variant)
    model = model.calibrated({name: model.values[name] for name in fitted})
    if not variant.timeline and variant.method != "own":
        switching = [name for regime in regimes_of(variant) for name in regime.takes]
        model = model.without_dead_lags([*switching, *fitted])
    if _is_adaptive(variant):
        with at("adaptive"):
            model = _with_adaptive(model, variant)
    if variant.expectations == "learning" and variant.learning:
        with at("learning"):
            perceived = perceive(model, rule_design(variant.learning))
        for name in shift_names(perceived) if variant.learning.initial == "estimated" else ():
            model = replace(model, values={**model.values, name: 0.0})
            model = model.estimating(name, make_prior("normal", 0.0, variant.learning.initial_sd))
    return model


def _is_adaptive(variant: Variant) -> bool:
    schemes = [variant.expectations, *(regime.expectations for regime in variant.regimes.values())]
    return "adaptive" in schemes


def _check_scheme(variant: Variant, at: Placer) -> None:
    with at("expectations"):
        if _is_adaptive(variant) and not variant.adaptive:
            raise InputError("adaptive expectations need the key 'adaptive', with their gains.")
        if variant.expectations == "learning" and not variant.learning:
            raise InputError("learning needs the key 'learning', with a rule and a gain.")
        if variant.expectations == "rules" and not variant.rules:
            raise InputError("rules of your own need the key 'rules', with their 'forecasts'.")
        if variant.timeline and (variant.regimes or variant.expectations != "rational"):
            raise InputError("a timeline needs rational expectations, and no regimes.")
    for key, used in (
        ("adaptive", _is_adaptive(variant)),
        ("learning", variant.expectations == "learning"),
        ("rules", variant.expectations == "rules"),
    ):
        with at(key):
            if getattr(variant, key) and not used:
                raise InputError(f"'{key}' has no effect without 'expectations: {key}'.")
    with at("explosive"):
        if variant.explosive and variant.initial_variance is None:
            raise InputError("an explosive model has no stationary start. Give 'initial_variance'.")
    with at("learning", "initial"):
        if variant.learning and variant.learning.initial == "training" and not variant.presample:
            raise InputError("beliefs are trained on the presample, so give 'presample'.")
    for name, regime in variant.regimes.items():
        with at("regimes", name):
            if regime.expectations and variant.expectations == "learning":
                raise InputError("agents who learn do so in every regime.")
            if regime.expectations and variant.expectations == "rules":
                raise InputError("rules hold in every regime. Let their parameters switch instead.")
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


def _with_settings(model: Model, variant: Variant, at: Placer) -> Model:
    """Add the numbers and the new parameters that the scheme names."""
    found: list[tuple[tuple[str, ...], Setting | None]] = [((), 1.0)] * bool(variant.regimes)
    if variant.adaptive:
        found += [(("adaptive", "gains", x), gain) for x, gain in variant.adaptive.gains.items()]
        found.append((("adaptive", "gain"), variant.adaptive.gain))
    if variant.learning:
        gains = [variant.learning.gain, *variant.learning.gain_from.values()]
        found += [(("learning", "gain"), gain) for gain in gains]
    for name, regime in variant.regimes.items():
        for key in ("parameters", "intercepts", "to"):
            found += [(("regimes", name, key, x), y) for x, y in getattr(regime, key).items()]
    values, given = dict(model.values), [*variant.priors, *variant.calibrate]
    for keys, setting in found:
        with at(*keys):
            if isinstance(setting, str) and setting not in given and setting not in model.values:
                hint = did_you_mean(setting, [*given, *model.values])
                raise InputError(f"'{setting}' needs an entry in 'priors' or 'calibrate'.{hint}")
            if (
                isinstance(setting, float)
                and keys[1:2] in (("gain",), ("gains",))
                and not 0 <= setting <= 1
            ):
                raise InputError(f"a gain lies between 0 and 1, and cannot be {setting:g}.")
        if setting is not None:
            values.setdefault(
                value_name(setting), math.nan if isinstance(setting, str) else setting
            )
    return replace(model, values=values)


def _with_rules(model: Model, variant: Variant) -> Model:
    """A name in a rule becomes a parameter if it has a prior or a fixed value."""
    if not (rules := variant.rules):
        return model
    words = re.findall(r"\w+", " ".join([*rules.forecasts.values(), *rules.variables.values()]))
    new = [
        x for x in (*variant.priors, *variant.calibrate) if x in words and x not in model.variables
    ]
    model = replace(
        model, values=dict(model.values) | {x: model.values.get(x, math.nan) for x in new}
    )
    return with_own_rules(model, rules.forecasts, rules.variables)


def _with_regimes(model: Model, variant: Variant, at: Placer) -> Model:
    """Check the parameters that switch, and let the observables' intercepts switch too."""
    values, equations = dict(model.values), list(model.equations)
    for name, regime in variant.regimes.items():
        with at("regimes", name, "parameters"):
            model.check_names(regime.parameters)
        for observable in regime.intercepts:
            rows = [
                i for i, row in enumerate(equations) if any(x == observable for x, _ in row.terms)
            ]
            with at("regimes", name, "intercepts", observable):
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


def _with_adaptive(model: Model, variant: Variant) -> Model:
    spec, leading = variant.adaptive, forecast_variables(model)
    assert spec
    for name in spec.rational:
        if name not in leading or name in spec.gains:
            hint = did_you_mean(name, set(leading) - {name})
            raise InputError(f"'{name}' must have a lead and no gain to stay rational.{hint}")
    gains = dict(spec.gains)
    if spec.gain is not None:
        apart = [*spec.gains, *spec.rational, *exogenous_variables(model)]
        gains |= {name: spec.gain for name in leading if name not in apart}
    if not gains:
        raise InputError("no forecast variable has a gain.")
    if variant.regimes:
        model = replace(model, values={**model.values, _ADAPTIVE: 0.0})
    weight = parameter(_ADAPTIVE) if variant.regimes else number(1)
    return with_adaptive_forecasts(
        model, {x: value_name(gain) for x, gain in gains.items()}, weight
    )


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
