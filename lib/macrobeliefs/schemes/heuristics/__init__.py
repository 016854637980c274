"""Heuristics: shares of agents use different rules, and may move to those that forecast well."""

from collections.abc import Mapping
from typing import ClassVar, Literal, get_args

import numpy as np
import pandas as pd
from pydantic import Field

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.heuristics.agents import SHARES, Plan, evaluate, run
from macrobeliefs.schemes.keys import ModelKeys, Setting
from macrobeliefs.schemes.shared.leads import OnLeads
from macrobeliefs.schemes.shared.learners.autoregression import autoregression_series
from macrobeliefs.schemes.shared.learners.layout import asked_of, held_as, places, prepared
from macrobeliefs.schemes.shared.learners.likelihood import Learner, LearnerLikelihood
from macrobeliefs.schemes.shared.learners.scheme import (
    check_range,
    check_unused,
    learners_start,
    value_places,
)

Heuristic = Literal["target", "naive", "trend", "learner", "rational"]  # in the kernels' order
_OWN_KEYS = {"naive": "persistence", "trend": "extrapolation", "learner": "gain"}
_SWITCHING_KEYS = ["intensity", "memory", "inertia"]


class Heuristics(OnLeads):
    """F x(+k) = Σᵢ nᵢ Fᵢ x(+k). With `switching`, each variable's shares follow the rules' losses:

        Uᵢ ← ω Uᵢ + (1 - ω) ((x - Fᵢ(-1) x) / σ)²,    nᵢ ← δ nᵢ + (1 - δ) e^(-χ Uᵢ) / Σⱼ e^(-χ Uⱼ),

    where σ is the standard deviation of the rational forecast error. See Brock and Hommes (1997), A
    rational route to randomness, and Branch and McGough (2009) for fixed shares.

    Attributes:
        rules: Any of "target", x̄; "naive", x̄ + ρᵏ⁺¹ (x(-1) - x̄); "trend", x(-1) + b Δx(-1);
            "learner", an AR(1) whose mean and autocorrelation are learned; and "rational".
        shares: Those of some rules, at first or for ever. The others divide the rest equally.
        intensity, memory, inertia: χ, ω and δ.
        persistence, extrapolation, gain: ρ, b, and the learners' gain.
        rational_agents: Whether they are "anchored" to the law of motion of a wholly rational
            economy, or "consistent" with the actual one.
    """

    name: ClassVar[str] = "heuristics"
    family: ClassVar[str] = "Rules of thumb"
    default_priors: ClassVar = {
        "switching_intensity": {"shape": "gamma", "mean": 1, "sd": 1, "start": 0.5},
        "switching_memory": {"shape": "beta", "mean": 0.5, "sd": 0.2},
        "extrapolation": {"shape": "beta", "mean": 0.5, "sd": 0.2},
        "learner_gain": {"shape": "gamma", "mean": 0.035, "sd": 0.015},
        **{f"{x}_share": {"shape": "uniform", "low": 0, "high": 1} for x in get_args(Heuristic)},
    }
    starts_from_rational: ClassVar[bool] = True
    replaced_whole: ClassVar[tuple[str, ...]] = ("shares",)

    rules: list[Heuristic] = Field(default=["target", "naive", "rational"], min_length=1)
    shares: dict[Heuristic, Setting] = {}
    switching: bool = True
    intensity: Setting = "switching_intensity"
    memory: Setting = "switching_memory"
    inertia: Setting = 0.0
    persistence: Setting = 1.0
    extrapolation: Setting = "extrapolation"
    gain: Setting = "learner_gain"
    rational_agents: Literal["anchored", "consistent"] = "anchored"

    def _settings(self) -> dict[str, Setting]:
        """In the kernels' order. One that has no effect is the number that says so."""
        own = {key: getattr(self, key) if x in self.rules else 0.0 for x, key in _OWN_KEYS.items()}
        if self.switching:
            return {key: getattr(self, key) for key in _SWITCHING_KEYS} | own
        return {"intensity": 0.0, "memory": 0.0, "inertia": 1.0} | own

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        named = self._settings() | {f"shares.{x}": share for x, share in self.shares.items()}
        return {tuple(key.split(".")): setting for key, setting in named.items()}

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        for rule, key in _OWN_KEYS.items():
            check_unused(self, [key] * (rule not in self.rules), f"'{rule}' among the 'rules'")
        if not self.switching:
            check_unused(self, ["inertia"], "'switching: true'")
        settings = {".".join(key): x for key, x in self.parameters().items() if x is not None}
        del settings["extrapolation"]
        check_range(self.name, {"intensity": settings.pop("intensity")}, np.inf)
        check_range(self.name, settings)
        with at_key(self.name, "shares"):
            self._check_shares()
        with at_key(self.name, "rational_agents"):
            if self.rational_agents == "consistent" and (self.switching or "learner" in self.rules):
                raise InputError(
                    "'consistent' agents need an economy that does not change: give "
                    "'switching: false', and no 'learner'."
                )
        return super().transform(model, keys)

    def _check_shares(self) -> None:
        for rule in self.shares.keys() - self.rules:
            raise InputError(f"'{rule}' is not among the 'rules'.")
        if self.shares.keys() == set(self.rules):
            raise InputError("leave one rule out, which then takes the rest.")
        if sum(x for x in self.shares.values() if isinstance(x, float)) > 1 + 1e-12:
            raise InputError("the shares sum to more than one.")

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> LearnerLikelihood:
        asked, every = asked_of(model, self.leads(model)), get_args(Heuristic)
        targets, lag = asked.own + asked.surveyed, 2 if "trend" in self.rules else 1
        ready = prepared(asked, lags=[(name, lag) for name in targets])
        given = dict(zip(self.shares, value_places(model, *self.shares.values()), strict=True))
        plan = Plan(
            value_places(model, *self._settings().values()),
            np.array([rule in self.rules for rule in every], dtype=np.int64),
            np.array([given.get(rule, -1) for rule in every], dtype=np.int64),
            places([held_as(name, lag) for name in targets], ready.state),
            self.rational_agents == "consistent",
        )
        series = autoregression_series(targets) if "learner" in self.rules else {}
        for i, name in enumerate(targets):
            series |= {f"share.{name}.{x}": (i, SHARES + every.index(x)) for x in self.rules}
        learner, sample = Learner(run, evaluate, series), keys.sample_of(model, data)
        return LearnerLikelihood(ready, sample, learner, plan, keys.chain(), keys.premixed)

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        keys = cls.preset(model, "Heuristic switching", "intensity", "memory")
        comment = "Agents choose among the steady state, the last value and the rational forecast."
        return {cls.name: Preset(keys | learners_start(model, training), comment, on_request=True)}
