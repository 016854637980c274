"""Adaptive learning: agents estimate their forecasting rule by recursive least squares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError, at_key
from macrobeliefs.model.incidence import exogenous_variables, forecast_variables, shadow_variables
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import make_prior
from macrobeliefs.schemes import Preset, Scheme, one_digit, typical_variances, unused_name
from macrobeliefs.schemes.keys import ModelKeys, Period, Setting, check_gains, value_name
from macrobeliefs.schemes.learning.likelihood import Learning, LearningLikelihood, shifted_beliefs
from macrobeliefs.schemes.shared.learners.layout import asked_of
from macrobeliefs.schemes.shared.learners.projection import Projection
from macrobeliefs.schemes.shared.learners.rules import RuleDesign, perceive

_LABELS = {"ar": "AR(1) learning", "var": "VAR(1) learning", "msv": "MSV learning"}


class LeastSquaresLearning(Scheme):
    """Agents believe that x = Φ z, and after each period revise

        R ← R + gain (z z' - R),        Φ' ← Φ' + gain R⁻¹ z (x - Φ z)'.

    See Evans and Honkapohja (2001), and Özden and Wouters (2019) for learning under regimes.

    Attributes:
        rule: The regressors z: each variable's own lags, the lags of all that agents forecast,
            or the minimum state variables.
        gain, gain_from: The gain, and those that take over at later dates.
        decreasing: Whether the gain of period t is gain / (1 + t gain).
        lags, regressors, shocks, intercept: Changes to z. `shocks` are exogenous variables.
        timing: Whether forecasts use this period's variables, guess them, or skip them.
        initial, initial_sd: The source of the first beliefs, and their prior if it is "estimated".
        projection: Whether an update is refused if it would make the economy explosive.
            With "smooth", it is instead scaled down as the largest root nears one.
        ridge: Added to the diagonal of R.
    """

    name: ClassVar[str] = "learning"
    family: ClassVar[str] = "Learning"
    required: ClassVar[str] = "learning needs the key 'learning', with a rule and a gain."
    starts_from_rational: ClassVar[bool] = True
    replaced_whole: ClassVar[tuple[str, ...]] = ("gain_from",)

    rule: Literal["ar", "var", "msv"] = "ar"
    gain: Setting = "gain"
    lags: PositiveInt = 1
    regressors: list[str] | None = None
    shocks: list[str] | None = None
    intercept: bool = True
    timing: Literal["current", "lagged", "direct"] = "current"
    decreasing: bool = False
    gain_from: dict[Period, Setting] = {}
    initial: Literal["rational", "each_draw", "training", "estimated", "first_pass"] = "rational"
    initial_sd: PositiveFloat = 0.25
    projection: Projection = True
    ridge: NonNegativeFloat = 1e-6

    @property
    def _design(self) -> RuleDesign:
        return RuleDesign(
            self.rule, self.lags, self.regressors, self.shocks, self.intercept, self.timing
        )

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        return {("gain",): self.gain, **{("gain_from", t): x for t, x in self.gain_from.items()}}

    def prepare(self, model: Model, keys: ModelKeys) -> Model:
        check_gains(self.name, self.parameters())
        with at_key(self.name, "initial"):
            if self.initial == "training" and not keys.presample:
                raise InputError("beliefs are trained on the presample, so give 'presample'.")
        with at_key(self.name, "gain_from"):
            for period in self.gain_from:
                if keys.sample and period not in keys.sample.periods.astype(str):
                    cause = f"the gain cannot break in {period}, which is not inside the sample."
                    raise InputError(cause)
        return model

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        with at_key(self.name):
            perceived = perceive(model, self._design)
        for name in shifted_beliefs(perceived) if self.initial == "estimated" else ():
            model = replace(model, values={**model.values, name: 0.0})
            model = model.estimating(name, make_prior("normal", 0.0, self.initial_sd))
        return model

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> LearningLikelihood:
        later = {
            parse_period(t).ordinal - parse_period(str(data.index[0])).ordinal: value_name(gain)
            for t, gain in self.gain_from.items()
            if len(data)
        }
        options = self.decreasing, self.initial, self.projection, self.ridge
        learning = Learning(self._design, value_name(self.gain), later, *options)
        sample = keys.sample_of(model, data)
        return LearningLikelihood(model, sample, learning, keys.chain(), keys.premixed, reference)

    def replaced_leads(self, model: Model) -> list[str]:
        return [name for name in asked_of(model).own if name in model.variables]

    def has_hindsight(self, keys: ModelKeys) -> bool:
        return self.initial == "first_pass" or (
            self.initial not in ("training", "each_draw") and bool(keys.start_from)
        )

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        gain, variances = unused_name("learning_gain", model), typical_variances(training)
        ridge = one_digit(1e-4 * float(np.median(variances)))
        regressors = _var_regressors(model)
        keys: dict[str, dict[str, object]] = {
            "ar": {
                "start_from": "rational",
                "expectations": cls.name,
                cls.name: {"rule": "ar", "gain": gain, "projection": False, "ridge": ridge},
                "initial_variance": one_digit(max(variances)),
                "priors": {gain: {"shape": "gamma", "mean": 0.035, "sd": 0.015, "start": 0.005}},
            },
            "var": {"like": "ar", cls.name: {"rule": "var", **regressors}},
            "msv": {"like": "ar", cls.name: {"rule": "msv"}},
        }
        comments = {
            "ar": "The rational estimate gives the first beliefs. There is no projection facility, "
            "since its jumps in the likelihood trap searches and chains.",
            "var": "Variables that no observable affects are no regressors." * bool(regressors),
        }
        presets = {}
        for name, label in _LABELS.items():
            figure = {"kind": "beliefs", "title": f"Beliefs under {label}", "variant": name}
            own = {"label": label, **keys[name]}
            presets[name] = Preset(own, comments.get(name, ""), {f"beliefs_{name}": figure})
        return presets


def _var_regressors(model: Model) -> dict[str, list[str]]:
    """The key that keeps a shadow economy out of the regressors, if the model has one.

    A shadow economy nearly repeats the real one. A regression on both gets huge coefficients of
    opposite signs, and an economy that forecasts with those explodes.
    """
    exogenous, shadow = exogenous_variables(model), shadow_variables(model)
    usual = [name for name in forecast_variables(model) if name not in exogenous]
    seen = [name for name in usual if name not in shadow]
    return {"regressors": seen} if seen and seen != usual else {}
