"""Kalman-filter learning: agents take the coefficients of their rule to drift."""

from collections.abc import Mapping
from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import PositiveInt

from macrobeliefs.errors import at_key
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.kalman.agents import Plan, evaluate, run
from macrobeliefs.schemes.keys import ModelKeys, Setting
from macrobeliefs.schemes.shared.leads import OnLeads
from macrobeliefs.schemes.shared.learners.likelihood import Learner, LearnerLikelihood
from macrobeliefs.schemes.shared.learners.projection import Projection
from macrobeliefs.schemes.shared.learners.rules import Perceived, RuleDesign, perceive
from macrobeliefs.schemes.shared.learners.scheme import check_range, learners_start, value_places


class KalmanLearning(OnLeads):
    """Agents believe that x = Z' b + u, and that b reverts to b̄. After each period they revise

        K = P Z (Σ + Z' P Z)⁻¹,    b ← b + K (x - Z' b),    P ← P - K Z' P,
        b ← b̄ + ρ (b - b̄),         P ← ρ² P + σᵥ W.

    b̄ is the regression in the rational economy at the same parameters, Σ the covariance of its
    errors, and W = (E Z Σ⁻¹ Z')⁻¹. P starts at σ₀ W. See Slobodyan and Wouters (2012), Learning in
    a medium-scale DSGE model with expectations based on small forecasting models.

    Attributes:
        persistence, first_variance, drift_variance: ρ, σ₀ and σᵥ.
        rule, lags, regressors, shocks, intercept, timing, projection: As for least squares. An
            "ar" rule has two lags unless `lags` says otherwise.
    """

    name: ClassVar[str] = "kalman"
    family: ClassVar[str] = "Learning"
    default_priors: ClassVar = {
        "belief_persistence": {"shape": "uniform", "low": 0, "high": 1, "start": 0.9}
    }
    starts_from_rational: ClassVar[bool] = True

    persistence: Setting = "belief_persistence"
    first_variance: Setting = 0.03
    drift_variance: Setting = 0.003
    rule: Literal["ar", "var", "msv"] = "ar"
    lags: PositiveInt | None = None
    regressors: list[str] | None = None
    shocks: list[str] | None = None
    intercept: bool = True
    timing: Literal["current", "lagged"] = "current"
    projection: Projection = True

    def _perceived(self, model: Model) -> Perceived:
        lags = self.lags or (2 if self.rule == "ar" else 1)
        options = self.regressors, self.shocks, self.intercept, self.timing
        with at_key(self.name):
            return perceive(model, RuleDesign(self.rule, lags, *options), self.leads(model))

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        check_range(self.name, {"persistence": self.persistence})
        variances = {"first_variance": self.first_variance, "drift_variance": self.drift_variance}
        check_range(self.name, variances, np.inf)
        self._perceived(model)
        return model

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> LearnerLikelihood:
        perceived = self._perceived(model)
        places = value_places(model, self.persistence, self.first_variance, self.drift_variance)
        plan = Plan(perceived.rule, np.array(perceived.learned, dtype=np.int64), places)
        learner = Learner(run, evaluate, perceived.series, self.projection)
        sample = keys.sample_of(model, data)
        return LearnerLikelihood(perceived, sample, learner, plan, keys.chain(), keys.premixed)

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        keys = cls.preset(model, "Kalman-filter learning", "persistence", projection="smooth")
        comment = "The smooth projection facility leaves no jumps in the likelihood."
        figure = {"kind": "beliefs", "title": "Beliefs under Kalman-filter learning"}
        figures = {"beliefs_kalman": {**figure, "variant": cls.name}}
        return {cls.name: Preset(keys | learners_start(model, training), comment, figures, True)}
