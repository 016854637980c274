"""Forecasting rules that agents estimate: which variables are regressed on which.

The regressors are z = [1; s(-1)[lags]; s[shocks]], where s is the state. Agents believe that each
target is Φ z. Their forecast of next period's targets depends on the timing:

    current   Φ E z(+1), having seen this period's variables
    lagged    the same, with this period's variables first guessed by the rule itself
    direct    Φ z, where Φ comes from regressing each target on the previous period's z
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.algebra.expressions import number
from macrobeliefs.model.incidence import exogenous_variables, forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import first_order
from macrobeliefs.numerics.compiled import Integers


class Rule(NamedTuple):
    """m targets, K regressors. The variables with a lead are the first targets, in their order."""

    targets: Integers  # (m,), places in the state, as are the next two
    lags: Integers
    shocks: Integers
    guessed: Integers  # (lags,): the target whose rule guesses each one's current value, or -1
    columns: Integers  # (regressions, width): the regressors of each regression
    regression: Integers  # (m,): each target's; -1 for an exogenous one, whose law agents know
    exogenous: Integers  # places in the state, or -1
    direct: bool
    states: int  # their number


@dataclass(frozen=True)
class RuleDesign:
    """`kind` is "ar", "var" or "msv", and supplies the regressors and shocks that are None."""

    kind: str
    lags: int = 1
    regressors: Sequence[str] | None = None
    shocks: Sequence[str] | None = None
    intercept: bool = True
    timing: str = "current"


@dataclass(frozen=True)
class Perceived:
    """A model prepared for learning: first-order, with all that agents track in its state."""

    model: Model
    rule: Rule
    targets: list[str]
    regressors: list[str]  # "1", then "x(-1)", then exogenous variables

    @property
    def learned(self) -> list[tuple[int, int]]:
        """The entries of Φ that agents estimate."""
        rows = [(i, g) for i, g in enumerate(self.rule.regression) if g >= 0]
        return [(i, int(j)) for i, g in rows for j in self.rule.columns[g]]


def perceive(model: Model, design: RuleDesign) -> Perceived:
    plain = first_order(model)
    exogenous, leading = exogenous_variables(plain), forecast_variables(plain)
    forecast = [name for name in leading if name not in exogenous]
    if not forecast:
        raise InputError(f"{model.file} has no endogenous variable with a lead to learn about.")
    lagged = [x for x in plain.variables if any((x, -1) in row.terms for row in plain.equations)]
    regressors, shocks = _choose(plain, design, forecast, lagged, exogenous)

    pairs = [(name, lag) for lag in range(1, design.lags + 1) for name in regressors]
    guessing = regressors if design.timing == "lagged" else []
    targets = list(dict.fromkeys([*leading, *guessing]))
    tracked = Linear(terms={(x, -1): number(0) for x in targets + shocks})
    tracked += Linear(terms={(name, -lag): number(0) for name, lag in pairs})
    plain = first_order(
        replace(plain, equations=(plain.equations[0] + tracked, *plain.equations[1:]))
    )
    state = [x for x in plain.variables if any((x, -1) in row.terms for row in plain.equations)]

    own = [name for name in targets if name not in exogenous or name not in leading]
    extras = list(range(1 + len(pairs), 1 + len(pairs) + len(shocks)))
    columns = [
        [0] * design.intercept + [1 + i for i, (x, _) in enumerate(pairs) if x in used] + extras
        for used in ([[name] for name in own] if design.kind == "ar" else [regressors])
    ]
    if not columns[0]:
        raise InputError("the forecasting rule has no regressor.")

    def places(names: Sequence[str], among: Sequence[str]) -> Integers:
        return np.array([among.index(x) if x in among else -1 for x in names], dtype=np.int64)

    rule = Rule(
        places(targets, state),
        places([name if lag == 1 else f"{name}({1 - lag})" for name, lag in pairs], state),
        places(shocks, state),
        places([name if lag == 1 and guessing else "" for name, lag in pairs], targets),
        np.array(columns, dtype=np.int64),
        places(targets, own).clip(max=len(columns) - 1),
        places(exogenous, state),
        design.timing == "direct",
        len(state),
    )
    return Perceived(plain, rule, targets, ["1", *(f"{x}(-{lag})" for x, lag in pairs), *shocks])


def _choose(
    model: Model, design: RuleDesign, forecast: list[str], lagged: list[str], exogenous: list[str]
) -> tuple[list[str], list[str]]:
    """The variables whose lags are regressors, and the exogenous ones that agents see at once."""
    if design.kind == "ar" and design.regressors is not None:
        raise InputError("an 'ar' rule uses each variable's own lags, and takes no 'regressors'.")
    is_msv = design.kind == "msv"
    # For x(+2), the model has gained a variable `x(+1)` that holds the agents' own forecast of x. A
    # regression on it would return that forecast unchanged, and so leave it undetermined.
    outcomes = [name for name in forecast if design.kind == "ar" or "(+" not in name]
    usual = [name for name in lagged if name not in exogenous] if is_msv else outcomes
    seen = [name for name in lagged if name in exogenous] if is_msv else []
    regressors = list(dict.fromkeys(usual if design.regressors is None else design.regressors))
    shocks = list(dict.fromkeys(seen if design.shocks is None else design.shocks))
    for names, known, what in (
        (regressors, model.variables, "a variable"),
        (shocks, exogenous, "an exogenous variable"),
    ):
        for name in names:
            if name not in known:
                raise InputError(
                    f"'{name}' is not {what} of {model.file}.{did_you_mean(name, known)}"
                )
    return regressors, shocks
