"""What a study file can say about expectations and regimes."""

from typing import Annotated, Literal

from pydantic import (
    BeforeValidator,
    Field,
    FiniteFloat,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
)

from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError
from macrobeliefs.storage.sections import Name, Section


def _period(text: object) -> str:
    try:
        return str(parse_period(str(text)))
    except InputError as error:
        raise ValueError(error.cause) from None


Period = Annotated[str, BeforeValidator(_period)]
Setting = FiniteFloat | Name  # a number, or a parameter that `priors` or `calibrate` gives a value
Formula = Annotated[str, BeforeValidator(lambda x: str(x) if isinstance(x, int | float) else x)]


class AdaptiveSpec(Section):
    gains: dict[str, Setting] = {}  # by forecast variable
    gain: Setting | None = None  # of every other one that is neither exogenous nor `rational`
    rational: list[str] = []


class RegimeSpec(Section):
    expectations: Literal["rational", "adaptive"] | None = None  # None: the variant's
    parameters: dict[str, Setting] = {}  # also shocks' deviations, under the shocks' names
    intercepts: dict[str, Setting] = {}  # the constant in an observable's own equation
    to: dict[Name, Setting] = {}  # the probability of moving to each other regime


class LearningSpec(Section):
    rule: Literal["ar", "var", "msv"] = "ar"
    gain: Setting = "gain"
    lags: PositiveInt = 1
    regressors: list[str] | None = None  # variables whose lags are used; None: the rule's own
    shocks: list[str] | None = None  # exogenous variables seen at once; None: the rule's own
    intercept: bool = True
    timing: Literal["current", "lagged", "direct"] = "current"
    decreasing: bool = False
    gain_from: dict[Period, Setting] = {}
    initial: Literal["rational", "training", "estimated", "first_pass"] = "rational"
    initial_sd: PositiveFloat = 0.25
    projection: bool = True
    ridge: NonNegativeFloat = 1e-6


class RulesSpec(Section):
    """Expressions in the language of the model."""

    forecasts: dict[str, Formula] = Field(min_length=1)  # in the place of each variable's lead
    variables: dict[Name, Formula] = {}  # new ones, each equal to its expression


class ExogenousVarSpec(Section):
    """A VAR(1) without a constant, fitted by least squares before the rest of the model."""

    observables: list[Name]
    coefficients: list[list[Name]]  # parameters: a row for each equation, a column for each lag
    shocks: list[Name]
