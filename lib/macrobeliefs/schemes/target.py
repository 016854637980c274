"""Rational expectations with an inflation target that drifts: a control, not a rival scheme."""

import math
import re
from dataclasses import replace
from typing import ClassVar

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.model.algebra.expressions import parameter
from macrobeliefs.model.definitions import definitions
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import value_vector
from macrobeliefs.model.tape import play, record
from macrobeliefs.schemes import Preset, Scheme, one_digit
from macrobeliefs.schemes.keys import CONTROLS, ModelKeys, Setting, value_name

_TARGET, _SHOCK = "inflation_target", "target_shock"
_INFLATION = r"(pi|pie|pii|ppi|pai|pinf|pic|infl?|inflation|dp)(_?hat|_?t)?", r"inflation"
_RATE = r"(r|i|ii|rn|r_?nom|i_?nom|ffr|int|interest)(_?hat|_?t)?", r"policy rate|nominal interest"


class Target(Scheme):
    """The policy rule responds to π - π* in place of π, where π* = ρ π*(-1) + `target_shock`.

    Agents know the target. It gives a rational model the slow movements in inflation and in its
    forecasts that other schemes owe to beliefs. See Del Negro and Eusepi (2011), Fitting observed
    inflation expectations.

    Attributes:
        inflation: The variable π.
        rule: A tag of the policy rule's equation, or else the variable that it sets.
        persistence: ρ.
    """

    name: ClassVar[str] = "target"
    family: ClassVar[str] = CONTROLS
    required: ClassVar[str] = (
        "a drifting target needs the key 'target', with 'inflation' and 'rule'."
    )
    default_priors: ClassVar = {"target_persistence": {"shape": "beta", "mean": 0.95, "sd": 0.025}}
    forecasts_any_variable: ClassVar[bool] = True

    inflation: str
    rule: str
    persistence: Setting = "target_persistence"

    def prepare(self, model: Model, keys: ModelKeys) -> Model:
        with at_key(self.name):
            row = _policy_rule(model, self.inflation, self.rule)
            for name in {_TARGET, _SHOCK} & {*model.variables, *model.values}:
                raise InputError(f"'{name}' is already a name in {model.file}.")
            if _SHOCK not in keys.given:
                raise InputError(f"'{_SHOCK}' needs an entry in 'priors' or 'calibrate'.")

        def gap(name: str, shift: int) -> Linear:
            return Linear.of(name, shift) - (
                Linear.of(_TARGET) if name == self.inflation else Linear()
            )

        equations = list(model.equations)
        equations[row] = equations[row].substitute(gap)
        drift = Linear.of(_TARGET, -1) * parameter(value_name(self.persistence)) + Linear.of(_SHOCK)
        return replace(
            model,
            variables=(*model.variables, _TARGET),
            shocks=(*model.shocks, _SHOCK),
            equations=(*equations, Linear.of(_TARGET) - drift),
            values={**model.values, _SHOCK: math.nan},
            long_names={
                **model.long_names,
                _TARGET: "Inflation target",
                _SHOCK: "Inflation target",
            },
        )

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        """Only where the names in the file leave no doubt about inflation and the rule."""
        found = [
            (inflation, rate)
            for inflation in _named(model, *_INFLATION)
            for rate in _named(model, *_RATE)
            if len(_rules(model, inflation, rate)) == 1
        ]
        if len(found) != 1:
            return {}
        ((inflation, rate),) = found
        keys = cls.preset(
            model, "Rational, drifting target", "persistence", inflation=inflation, rule=rate
        )
        size = one_digit(0.1 * _deviation(model, inflation, training))
        keys["priors"][_SHOCK] = {"shape": "gamma", "mean": size, "sd": size / 2}
        comment = f"Check that '{inflation}' is inflation, and that the policy rule sets '{rate}'."
        return {cls.name: Preset(keys, comment, on_request=True)}


def _named(model: Model, names: str, long_names: str) -> list[str]:
    defined = definitions(model)
    own = [name for name in model.variables if name not in defined]
    by_name = [name for name in own if re.fullmatch(names, name, re.IGNORECASE)]
    described = [
        x for x in own if re.search(long_names, model.long_names.get(x, ""), re.IGNORECASE)
    ]
    return [name for name in by_name if name in described] or by_name or described


def _rules(model: Model, inflation: str, rate: str) -> list[int]:
    """Equations with the rate and inflation. If there are several, those that have no lead."""
    rows = {i: row.terms for i, row in enumerate(model.equations) if (rate, 0) in row.terms}
    rows = {i: terms for i, terms in rows.items() if any(x == inflation for x, _ in terms)}
    return [i for i, terms in rows.items() if all(shift <= 0 for _, shift in terms)] or list(rows)


def _policy_rule(model: Model, inflation: str, rule: str) -> int:
    if inflation not in model.variables:
        hint = did_you_mean(inflation, model.variables)
        raise InputError(f"'{inflation}' is not a variable of {model.file}.{hint}")
    tagged = [row for row, tags in model.tags.items() if rule in tags]
    rows = [i for i in tagged if any(x == inflation for x, _ in model.equations[i].terms)]
    if len(rows := rows if tagged else _rules(model, inflation, rule)) != 1:
        raise InputError(
            f"{len(rows)} equations have both '{rule}' and '{inflation}', so the policy rule is "
            "unknown. Write a tag such as [name='policy'] before it, and give that as 'rule'."
        )
    return rows[0]


def _deviation(model: Model, inflation: str, training: pd.DataFrame) -> float:
    """That of observed inflation, in the units of the model's variable. One if it is not known."""
    forms = {inflation: Linear.of(inflation), **definitions(model)}
    for name in (name for name in training if name in forms):
        if slope := forms[name].terms.get((inflation, 0)):
            (scale,) = play(record([slope], list(model.values)), value_vector(model))
            if 0 < (size := training[name].std() / abs(scale)) < np.inf:
                return size
    return 1.0
