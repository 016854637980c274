"""The keys of a variant that shape its model and likelihood, whatever its scheme."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import (
    BeforeValidator,
    FiniteFloat,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError, at_key
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.model.algebra.expressions import Expression, number, parameter
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import Prior, inverse_gamma_with_mode, make_prior
from macrobeliefs.solvers.regimes import Regime
from macrobeliefs.storage.sections import Name, Section

BASELINE = "rational"  # the expectations of a model file as it is written
CONTROLS = "Rational controls"  # the family of variants that keep rational expectations
CALM, TURBULENT = "calm", "turbulent"
SURVEY = "=survey"  # the tag of an equation that only records the agents' forecast
LONGEST_SURVEY = 120  # periods ahead


def _period(text: object) -> str:
    try:
        return str(parse_period(str(text)))
    except InputError as error:
        raise ValueError(error.cause) from None


Period = Annotated[str, BeforeValidator(_period)]
Setting = FiniteFloat | Name  # a number, or a parameter that `priors` or `calibrate` gives a value


def value_name(setting: Setting) -> str:
    """Its name among a model's values. Those that no user names start with "="."""
    return setting if isinstance(setting, str) else f"={float(setting)!r}"


def check_gains(scheme: str, gains: Mapping[tuple[str, ...], Setting | None]) -> None:
    for keys, gain in gains.items():
        with at_key(scheme, *keys):
            if isinstance(gain, float) and not 0 <= gain <= 1:
                raise InputError(f"a gain lies between 0 and 1, and cannot be {gain:g}.")


class Span(Section):
    start: Period
    end: Period

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        start, end = parse_period(self.start), parse_period(self.end)
        if start.freq != end.freq or start > end:
            raise ValueError(f"{self.start} to {self.end} is not a range of periods")
        return self

    @property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(parse_period(self.start), parse_period(self.end), name="period")


class PriorSpec(Section):
    """`low` and `high` place the support, as in Dynare; `lower` and `upper` cut it."""

    shape: str
    mean: FiniteFloat | None = None
    sd: float | None = None
    low: FiniteFloat | None = None
    high: FiniteFloat | None = None
    lower: FiniteFloat | None = None
    upper: FiniteFloat | None = None
    start: FiniteFloat | None = None
    mode: PositiveFloat | None = None  # with `freedom`, the other way to give an inverse gamma
    freedom: PositiveFloat | None = None

    def build(self) -> Prior:
        if self.mode or self.freedom:
            if not (self.mode and self.freedom) or {self.mean, self.sd, self.low} != {None}:
                raise InputError("give 'mode' and 'freedom' together, in place of 'mean' and 'sd'.")
            prior = inverse_gamma_with_mode(self.shape, self.mode, self.freedom)
            return prior.within(self.lower, self.upper)
        prior = make_prior(self.shape, self.mean, self.sd, self.low, self.high)
        return prior.within(self.lower, self.upper)


class RegimeSpec(Section):
    expectations: Name | None = None  # None: the variant's
    parameters: dict[str, Setting] = {}  # also shocks' deviations, under the shocks' names
    intercepts: dict[str, Setting] = {}  # the constant in an observable's own equation
    to: dict[Name, Setting] = {}  # the probability of moving to each other regime


class Volatility(Section):
    """A second Markov chain, in whose turbulent state each shock's deviation is multiplied."""

    scales: dict[str, Setting] | None = None  # by shock; without it, each has `scale_<shock>`
    to_turbulent: Setting = "p_to_turbulent"
    to_calm: Setting = "p_to_calm"


class Survey(Section):
    """survey = scale × the agents' forecast of a variable + bias + error.

    The survey of period t is Fₜ x(t+h) if its dating is "current", Fₜ₋₁ x(t+h) if "lagged", and
    Fₜ₋₁ x(t+h-1) if "shifted". An error that is a "shock" is also added to the forecasts in the
    model's equations, and so moves the economy.
    """

    variable: str
    horizon: PositiveInt | tuple[PositiveInt, PositiveInt] = (
        1  # or the first and last of an average
    )
    dating: Literal["current", "lagged", "shifted"] = "current"
    error: Literal["measurement", "shock"] = "measurement"
    scale: FiniteFloat = 1.0
    bias: Setting = 0.0
    observed: bool = True  # False leaves its data out, and its shock in

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.horizons or self.horizons[-1] > LONGEST_SURVEY:
            raise ValueError(f"horizons must rise, and end by {LONGEST_SURVEY}")
        if self.scale == 0:
            raise ValueError("the scale cannot be zero")
        return self

    @property
    def horizons(self) -> range:
        first, last = (self.horizon,) * 2 if isinstance(self.horizon, int) else self.horizon
        return range(first, last + 1)


def _switched_on(given: object) -> object:
    return {} if given is True else None if given is False else given


class ModelKeys(Section):
    expectations: str = BASELINE
    start_from: Name | None = None  # an earlier variant, whose mode gives starts and first beliefs
    sample: Span | None = None
    presample: NonNegativeInt = 0
    calibrate: dict[str, FiniteFloat] = {}
    priors: dict[str, PriorSpec] = {}
    initial_variance: NonNegativeFloat | None = None
    regimes: dict[Name, RegimeSpec] = {}
    filter: Literal["kim", "premixed"] = "kim"
    explosive: bool = False
    volatility: Annotated[Volatility | None, BeforeValidator(_switched_on)] = None
    surveys: dict[Name, Survey] = {}  # by observable

    @property
    def has_regimes(self) -> bool:
        return bool(self.regimes or self.volatility)

    @property
    def given(self) -> list[str]:
        """The names that have a prior or a fixed value here."""
        return [*self.priors, *self.calibrate]

    @property
    def premixed(self) -> bool:
        return self.filter == "premixed"

    def sample_of(self, model: Model, data: pd.DataFrame) -> Sample:
        variance = math.nan if self.initial_variance is None else self.initial_variance
        return Sample(data[list(model.observables)].to_numpy(), self.presample, variance)

    def weight(self, scheme: str) -> Expression:
        """For a scheme that may hold in some regimes only: one in those, and zero in the rest."""
        return parameter(f"={scheme}") if self.regimes else number(1)

    def chain(self) -> tuple[Regime, ...]:
        """The Markov chain's regimes. Without any there is one, named after the expectations."""
        regimes = self._first_chain()
        if not self.volatility:
            return regimes
        up, down = map(value_name, (self.volatility.to_turbulent, self.volatility.to_calm))
        states = (CALM, up, dict[str, str]()), (TURBULENT, down, {f"={TURBULENT}": value_name(1.0)})
        return tuple(
            Regime(
                f"{regime.name}_{state}" if self.regimes else state,
                {**regime.takes, **takes},
                {f"{to}_{state}": chance for to, chance in regime.exits.items()},
                flip,
            )
            for state, flip, takes in states
            for regime in regimes
        )

    def _first_chain(self) -> tuple[Regime, ...]:
        regimes = []
        for name, spec in (self.regimes or {self.expectations: RegimeSpec()}).items():
            takes = dict(spec.parameters)
            if self.regimes:
                takes[f"={spec.expectations or self.expectations}"] = 1.0
            for observable, intercept in spec.intercepts.items():
                takes |= {f"=replace {observable}": 1.0, f"=intercept {observable}": intercept}
            own, to = ({key: value_name(x) for key, x in part.items()} for part in (takes, spec.to))
            regimes.append(Regime(name, own, to))
        return tuple(regimes)
