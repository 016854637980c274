"""Forecasting rules that agents estimate: which variables are regressed on which.

The regressors are z = [1; s(-1)[lags]; s[shocks]], where s is the state. Agents believe that each
target is Φ z. Their forecast of next period's targets depends on the timing:

    current   Φ E z(+1), having seen this period's variables
    lagged    the same, with this period's variables first guessed by the rule itself
    direct    Φ z, where Φ comes from regressing each target on the previous period's z

To look further ahead they iterate the rule, and so need one for each regressor too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.incidence import exogenous_variables, forecast_variables
from macrobeliefs.model.model import Model
from macrobeliefs.schemes.shared.leads import Lead
from macrobeliefs.schemes.shared.learners.layout import (
    Asked,
    Prepared,
    asked_of,
    held_as,
    places,
    prepared,
)
from macrobeliefs.schemes.shared.learners.regression import Rule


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
class Perceived(Prepared):
    """A model prepared for agents who estimate a rule."""

    rule: Rule
    regressors: list[str]  # "1", then "x(-1)", then exogenous variables

    @property
    def learned(self) -> list[tuple[int, int]]:
        """The entries of Φ that agents estimate."""
        rows = [(i, g) for i, g in enumerate(self.rule.regression) if g >= 0]
        return [(i, int(j)) for i, g in rows for j in self.rule.columns[g]]

    @property
    def series(self) -> dict[str, tuple[int, int]]:
        return {f"belief.{self.targets[i]}.{self.regressors[j]}": (i, j) for i, j in self.learned}


def perceive(model: Model, design: RuleDesign, leads: Sequence[Lead] | None = None) -> Perceived:
    """Without `leads`, agents learn about every endogenous variable with a lead."""
    asked = asked_of(model, leads)
    if not asked.own:
        raise InputError(f"{model.file} has no endogenous variable with a lead to learn about.")
    exogenous = exogenous_variables(asked.economy)
    regressors, shocks = _choose(asked.economy, design, asked.own, exogenous)
    leading = forecast_variables(asked.economy) if leads is None else asked.own
    own, further = _targets(asked, design, leading, regressors)
    targets, known = own + further, set(leading) - set(asked.own)

    regressors = regressors + further if design.kind == "ar" else regressors
    pairs = [(name, lag) for lag in range(1, design.lags + 1) for name in regressors]
    fitted = [name for name in targets if name not in known]
    extras = list(range(1 + len(pairs), 1 + len(pairs) + len(shocks)))
    columns = [
        [0] * design.intercept + [1 + i for i, (x, _) in enumerate(pairs) if x in used] + extras
        for used in ([[name] for name in fitted] if design.kind == "ar" else [regressors])
    ]
    if not columns[0]:
        raise InputError("the forecasting rule has no regressor.")

    lags, follows_known = [held_as(*pair) for pair in pairs], bool(shocks or known & {*regressors})
    past, present = ([], lags) if design.timing == "current" else (lags, [])
    present = present + exogenous * follows_known
    heeded = [held_as(x, lag) for x, lag in pairs if design.kind != "ar" or x not in further]
    tracked = pairs + [(name, 1) for name in shocks]
    ready = prepared(asked, own, further, tracked, past, present, heeded + shocks)
    is_guessed = design.timing == "lagged"
    rule = Rule(
        ready.layout.targets,
        places(lags, ready.state),
        places(shocks, ready.state),
        places([name if lag == 1 and is_guessed else "" for name, lag in pairs], targets),
        places(["" if name in known else name for name in regressors], targets),
        np.array(columns, dtype=np.int64),
        places(targets, fitted).clip(max=len(columns) - 1),
        ready.layout.exogenous,
        design.timing == "direct",
        is_guessed,
        follows_known,
        len(ready.state),
    )
    names = ["1", *(f"{x}(-{lag})" for x, lag in pairs), *shocks]
    return Perceived(ready.model, ready.layout, ready.state, targets, rule, names)


def _targets(
    asked: Asked, design: RuleDesign, leading: list[str], regressors: list[str]
) -> tuple[list[str], list[str]]:
    """Those that the model's equations need, and those that only surveys do."""
    far = [term for term in asked.terms if term.is_replaced and term.horizon > 1]
    if far and design.timing == "direct":
        raise InputError(
            f"a survey asks for '{far[0].name}' {far[0].horizon} periods ahead, but a rule with "
            "'timing: direct' forecasts only one. Use 'current' or 'lagged'."
        )
    iterates = design.timing == "lagged" or any(x.forecast < len(asked.columns) for x in far)
    own = list(dict.fromkeys([*leading, *regressors * iterates]))
    further = dict.fromkeys([*asked.surveyed, *regressors * bool(far)])
    return own, [name for name in further if name not in own]


def _choose(
    model: Model, design: RuleDesign, forecast: list[str], exogenous: list[str]
) -> tuple[list[str], list[str]]:
    """The variables whose lags are regressors, and the exogenous ones that agents see at once."""
    if design.kind == "ar" and design.regressors is not None:
        raise InputError("an 'ar' rule uses each variable's own lags, and takes no 'regressors'.")
    is_msv = design.kind == "msv"
    lagged = [x for x in model.variables if any((x, -1) in row.terms for row in model.equations)]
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
