"""What the methods of `Model` share: from its keys, data and values to a likelihood."""

import logging
import math
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.frames import ShockAnalysis
from macrobeliefs.api.observed import Data, observed
from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.likelihood import build_likelihood, start_notice
from macrobeliefs.estimation.observed import own_data_file
from macrobeliefs.estimation.reading import with_file_options
from macrobeliefs.estimation.variant import Variant, laid_over
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes import all_presets
from macrobeliefs.storage.documents import validated

log = logging.getLogger(__name__)

Values: TypeAlias = Mapping[str, float] | pd.Series | None


class Specification:
    """A file's equations, the name of a preset, and keys that are laid over it."""

    def __init__(
        self, equations: Equations, scheme: str | None = None, keys: Mapping[str, Any] | None = None
    ) -> None:
        self._equations, self._preset, self._keys = equations, scheme, dict(keys or {})
        usual = preset_keys(equations, scheme) if scheme else {}
        has_parent = bool(usual.pop("start_from", None))
        self._variant = validated(Variant, laid_over(usual, self._keys), "under()")
        self._varied = vary_model(equations, self._variant)
        self._from_rational = has_parent or self._variant.scheme.starts_from_rational

    @property
    def parameters(self) -> pd.Series:
        """The values that hold unless others are given. Searches start from them."""
        model = self._varied
        values = {**model.values, **{name: model.starts[name] for name in model.priors}}
        return pd.Series({name: x for name, x in values.items() if name.isidentifier()})

    def _as_in_file(self) -> Self:
        """With the options of the file's `estimation`, where this model's keys leave them open."""
        equations = with_file_options(self._equations)
        keys = {"presample": equations.options.presample, **self._keys}
        model = type(self)(equations, self._preset, keys)
        new = [notice for notice in equations.notices if notice not in self._equations.notices]
        for notice in filter(
            None, [*new, start_notice(equations, model._variant.initial_variance)]
        ):
            log.warning("%s", notice)
        return model

    def _given(self, parameters: Values) -> dict[str, float]:
        given = {} if parameters is None else {k: float(x) for k, x in parameters.items()}
        self._varied.check_names(given)
        return given

    def _at(self, parameters: Values, frame: pd.DataFrame) -> tuple[ModelLikelihood, Floats]:
        """Agents who learn start from the rational solution at the same parameters."""
        given = self._given(parameters)
        fixed = {name: x for name, x in given.items() if name not in self._varied.priors}
        variant = self._variant.model_copy(update={"calibrate": self._variant.calibrate | fixed})
        values = {**self.parameters, **given}
        likelihood = build_likelihood(vary_model(self._equations, variant), variant, frame, values)
        return likelihood, np.array([values[name] for name in likelihood.priors])

    def _blank(self, periods: int, start: str = "2000Q1") -> pd.DataFrame:
        index = pd.period_range(parse_period(start), periods=periods, name="period")
        return pd.DataFrame(math.nan, index, list(self._varied.observables))

    def _observed(self, data: Data | None) -> pd.DataFrame:
        given = own_data_file(self._equations) if data is None else data
        return observed(given, self._varied, self._variant.presample)

    def _analysis(self, data: Data | None, parameters: Values, file_options: bool) -> ShockAnalysis:
        model = self._as_in_file() if file_options or data is None else self
        likelihood, point = model._at(parameters, frame := model._observed(data))
        return ShockAnalysis(likelihood, point, frame.index, frame.attrs.get("means", {}))

    def _without_data(self, parameters: Values) -> ShockAnalysis:
        return ShockAnalysis(*self._at(parameters, blank := self._blank(0)), blank.index)


def preset_keys(model: Equations, name: str) -> dict[str, Any]:
    """Those of a variant in the study that `compare` would write for data with unit variance."""
    presets = all_presets(model, pd.DataFrame())
    if name not in presets:
        hint = did_you_mean(name, presets) or f" There are {', '.join(presets)}."
        raise InputError(f"there is no scheme '{name}'.{hint}", "under()")
    own = dict(presets[name].keys)
    return laid_over(preset_keys(model, own.pop("like")), own) if "like" in own else own
