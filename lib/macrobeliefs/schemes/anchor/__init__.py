"""A drifting anchor: agents know the rational dynamics, and learn only where they lead."""

from collections.abc import Mapping
from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import PositiveFloat

from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.linear import LinearLikelihood, Solver
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.anchor import agents, solver
from macrobeliefs.schemes.keys import ModelKeys, Setting
from macrobeliefs.schemes.shared.leads import OnLeads
from macrobeliefs.schemes.shared.learners.layout import asked_of, prepared
from macrobeliefs.schemes.shared.learners.likelihood import Learner, LearnerLikelihood
from macrobeliefs.schemes.shared.learners.scheme import (
    check_range,
    check_unused,
    learners_start,
    value_places,
)
from macrobeliefs.schemes.shared.linear import LinearScheme


class Anchor(LinearScheme):
    """F x(+k) = Tᵏ x + (I + T + … + Tᵏ⁻¹) a, where a(+1) = a + g (x - T x(-1) - a).

    T is the rational transition, so g = 0 is rational. With a `switch`, each variable's gain falls
    as 1/k while the error that agents make on average is small, and returns to ḡ when it is not.
    See Carvalho, Eusepi, Moench and Preston (2023), Anchored inflation expectations.

    Attributes:
        gain: g, or ḡ.
        switch: "sharp" or "logistic" for an endogenous gain.
        threshold: Of that average error, in standard deviations of the rational forecast error.
        steepness: Of the logistic switch, in the logarithm of the error.
        first_gain: The gain before the first period, if it is not ḡ.
    """

    name: ClassVar[str] = "anchor"
    family: ClassVar[str] = "Anchoring"
    default_priors: ClassVar = {
        "anchor_gain": {"shape": "gamma", "mean": 0.1, "sd": 0.05, "start": 0.02},
        "anchor_threshold": {"shape": "gamma", "mean": 0.05, "sd": 0.04},
    }

    gain: Setting = "anchor_gain"
    switch: Literal["sharp", "logistic"] | None = None
    threshold: Setting = "anchor_threshold"
    steepness: PositiveFloat = 4.0
    first_gain: Setting | None = None

    @property
    def starts_from_rational(self) -> bool:  # type: ignore[override]
        return bool(self.switch)

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        keys = ["gain", "threshold", "first_gain"] if self.switch else ["gain"]
        return {(key,): getattr(self, key) for key in keys}

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        check_range(self.name, {"gain": self.gain, "first_gain": self.first_gain or 0.0})
        if self.switch:
            check_range(self.name, {"threshold": self.threshold}, np.inf)
            return OnLeads.transform(self, model, keys)
        check_unused(self, ["threshold", "steepness", "first_gain"], "a 'switch'")
        return super().transform(model, keys)

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> ModelLikelihood:
        asked, sample = asked_of(model, self.leads(model)), keys.sample_of(model, data)
        ready, chain = prepared(asked, past=()), (keys.chain(), keys.premixed)
        if not self.switch:
            plan = solver.Plan(ready.layout, value_places(model, self.gain)[0])
            own = Solver(solver.solve, solver.evaluate, plan, [f"{x}(anchor)" for x in asked.own])
            return _Likelihood(
                ready.model, sample, ready.layout.affected, own, *chain, keys.explosive
            )
        series = {f"belief.{x}.1": (i, agents.ANCHOR) for i, x in enumerate(asked.own)}
        series |= {f"gain.{x}": (i, agents.GAIN) for i, x in enumerate(asked.own)}
        first = self.gain if self.first_gain is None else self.first_gain
        switch = agents.Plan(
            value_places(model, self.gain, self.threshold, first),
            np.inf if self.switch == "sharp" else float(self.steepness),
        )
        learner = Learner(agents.run, agents.evaluate, series)
        return LearnerLikelihood(ready, sample, learner, switch, *chain)

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        keys = cls.preset(model, "Endogenous gain", "gain", "threshold", switch="logistic")
        comment = "The logistic switch leaves no jumps in the likelihood."
        return {
            cls.name: Preset(cls.preset(model, "Drifting anchor", "gain")),
            "endogenous_gain": Preset(keys | learners_start(model, training), comment, {}, True),
        }


class _Likelihood(LinearLikelihood):
    def paths(self, point: Floats) -> dict[str, Floats]:
        """With each anchor after its update, given the data up to then."""
        trace, first = self.history(point).trace, len(self.program.lagged)
        anchors = np.einsum("th,thb->bt", trace.probabilities, trace.means[:, :, first:, 0])
        names = [f"belief.{name.removesuffix('(anchor)')}.1" for name in self.solver.states]
        beliefs = dict(zip(names, anchors[:, 1:], strict=True))
        return super().paths(point) | beliefs | {"projection": np.zeros(len(self.sample.data))}
