"""Behavioural learning equilibrium: agents forecast each variable by the AR(1) that fits it."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.linear import LinearLikelihood, Solver, deviations
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes import Preset
from macrobeliefs.schemes.equilibrium import agents, solver
from macrobeliefs.schemes.keys import ModelKeys, Setting
from macrobeliefs.schemes.shared.leads import OnLeads
from macrobeliefs.schemes.shared.learners.autoregression import autoregression_series
from macrobeliefs.schemes.shared.learners.layout import asked_of, prepared
from macrobeliefs.schemes.shared.learners.likelihood import Learner, LearnerLikelihood
from macrobeliefs.schemes.shared.learners.projection import Projection
from macrobeliefs.schemes.shared.learners.scheme import (
    check_range,
    check_unused,
    learners_start,
    value_places,
)
from macrobeliefs.schemes.shared.linear import LinearScheme


class BehaviouralEquilibrium(LinearScheme):
    """F x(+k) = x̄ + βᵏ⁺¹ (x(-1) - x̄), where β is the first autocorrelation that x then has.

    See Hommes, Mavromatis, Özden and Zhu (2023), Behavioral learning equilibria in New Keynesian
    models.

    Attributes:
        learning: Whether agents start from that equilibrium, and go on to revise x̄ and β.
        gain, projection: Their gain, and the projection facility as for least squares.
    """

    name: ClassVar[str] = "equilibrium"
    family: ClassVar[str] = "Learning"
    default_priors: ClassVar = {
        "autocorrelation_gain": {"shape": "gamma", "mean": 0.035, "sd": 0.015, "start": 0.005}
    }

    learning: bool = False
    gain: Setting = "autocorrelation_gain"
    projection: Projection = False

    @property
    def starts_from_rational(self) -> bool:  # type: ignore[override]
        return self.learning

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        return super().parameters() if self.learning else {}

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        if self.learning:
            check_range(self.name, {"gain": self.gain})
            return OnLeads.transform(self, model, keys)
        check_unused(self, ["gain", "projection"], "'learning: true'")
        with at_key("explosive"):
            if keys.explosive:
                raise InputError("an explosive economy has no autocorrelations to believe in.")
        return super().transform(model, keys)

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> ModelLikelihood:
        asked, sample = asked_of(model, self.leads(model)), keys.sample_of(model, data)
        ready, chain = prepared(asked, past=asked.own, present=()), (keys.chain(), keys.premixed)
        if self.learning:
            series, gain = autoregression_series(ready.targets), value_places(model, self.gain)[0]
            learner = Learner(agents.run, agents.evaluate, series, self.projection)
            return LearnerLikelihood(ready, sample, learner, gain, *chain)
        own = Solver(solver.solve, solver.evaluate, ready.layout)
        return _Likelihood(ready.model, sample, ready.layout.affected, own, *chain)

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        label = "Autocorrelation learning"
        keys = cls.preset(model, label, "gain", learning=True) | learners_start(model, training)
        figure = {"kind": "beliefs", "title": "Learned means and autocorrelations"}
        figures = {"beliefs_autocorrelation": {**figure, "variant": "autocorrelation"}}
        return {
            cls.name: Preset(cls.preset(model, "Behavioural equilibrium"), on_request=True),
            "autocorrelation": Preset(keys, "", figures, on_request=True),
        }


class _Likelihood(LinearLikelihood):
    def paths(self, point: Floats) -> dict[str, Floats]:
        """With each β, which is the same in all periods."""
        paths, values, layout = super().paths(point), self.values_at(point), self.solver.plan
        structure = deviations(self.setup, values)[0]
        slopes = solver.fixed_point(self.program, self.switches, layout, values, structure).slopes
        for place, slope in zip(layout.targets, slopes[0], strict=True):
            name = self.model.variables[self.program.lagged[place]]
            paths[f"belief.{name}.{name}(-1)"] = np.full(len(self.sample.data), slope)
        return paths | {"projection": np.zeros(len(self.sample.data))}
