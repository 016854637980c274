"""What a study file can say about one variant."""

from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import (
    BeforeValidator,
    FiniteFloat,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    model_validator,
)

from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.timelines.spec import TimelineSpec
from macrobeliefs.inference.settings import Effort
from macrobeliefs.model.priors import Prior, inverse_gamma_with_mode, make_prior
from macrobeliefs.schemes.keys import (
    AdaptiveSpec,
    ExogenousVarSpec,
    LearningSpec,
    Period,
    RegimeSpec,
    RulesSpec,
)
from macrobeliefs.storage.sections import Name, Section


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


class Variant(Section):
    """Each key may stand at the top of a study file, for all variants, or in one variant."""

    like: Name | None = None  # an earlier variant, from which this one differs
    label: str | None = None
    method: Literal["bayesian", "mode", "own", "bvar"] = "bayesian"  # "own": by the study's code
    start_from: Name | None = None  # an earlier variant, whose mode gives starts and first beliefs

    observables: Annotated[dict[Name, str], BeforeValidator(lambda given: given or {})] = {}
    sample: Span | None = None
    presample: NonNegativeInt = 0
    forecasts: Span | None = None

    model: Name | None = None
    calibrate: dict[str, FiniteFloat] = {}
    priors: dict[str, PriorSpec] = {}
    symbols: dict[str, str] = {}
    initial_variance: NonNegativeFloat | None = None
    exogenous_var: ExogenousVarSpec | None = None

    expectations: Literal["rational", "adaptive", "learning", "rules"] = "rational"
    adaptive: AdaptiveSpec | None = None
    learning: LearningSpec | None = None
    rules: RulesSpec | None = None
    regimes: dict[Name, RegimeSpec] = {}
    filter: Literal["kim", "premixed"] = "kim"
    explosive: bool = False
    timeline: TimelineSpec | None = None
    likelihood: Name | None = None  # a function in the study's own `likelihoods` module

    bvar: BvarSpec = BvarSpec()

    settings: dict[Effort, dict[str, Any]] = {}
    options: dict[str, Any] = {}  # for the study's own code, which checks them

    @property
    def lags(self) -> int:
        """How many periods a VAR needs before the sample."""
        is_var = self.method == "bvar"
        return self.bvar.lags_at(self.sample.periods.freqstr) if is_var and self.sample else 0

    @property
    def has_hindsight(self) -> bool:
        """Whether the first beliefs of agents who learn have seen the sample."""
        initial = self.learning.initial if self.learning else "training"
        return initial == "first_pass" or (initial != "training" and bool(self.start_from))

    def without_model(self) -> "Variant":
        """Only the keys that a VAR reads."""
        kept = ("label", "method", "observables", "sample", "presample", "forecasts", "bvar")
        return Variant(**{key: getattr(self, key) for key in kept})
