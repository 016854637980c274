"""Schemes of expectations, and their registry.

A scheme is a module or a folder here that defines a subclass of `Scheme`. Study files, `compare`,
`Model.under` and the report all ask `registered()`, so nothing else needs to know of it.
"""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.likelihoods.switching import SwitchingLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.schemes.keys import BASELINE, ModelKeys, Setting
from macrobeliefs.storage.sections import Section


@dataclass(frozen=True)
class Preset:
    """A variant that `compare` estimates and `Model.under` offers, by its keys in a study file."""

    keys: Mapping[str, Any]
    comment: str = ""  # for the reader of the study file
    figures: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # for the report
    on_request: bool = False  # whether `compare` leaves it out unless it is asked for


class Scheme(Section):
    """How agents form E x(+1) in the structural form A₀ x = c + A₁ x(-1) + B E x(+1) + D ε.

    `expectations: <name>` chooses a scheme in a study file, and its fields are the keys under
    `<name>`. Every method has a default, and together the defaults are rational expectations.
    The argument `keys` has the variant's other keys.
    """

    name: ClassVar[str]
    family: ClassVar[str] = "Other"  # its group in a ranking
    default_priors: ClassVar[Mapping[str, Mapping[str, Any]]] = {}  # by the parameter's usual name
    # Whether it says how any variable is forecast. If not, a survey of growth is traced to levels.
    forecasts_any_variable: ClassVar[bool] = False
    required: ClassVar[str] = ""  # the refusal of a variant without the keys, if they are needed
    by_regime: ClassVar[bool] = False  # whether it can hold in some regimes only: see `keys.weight`
    starts_from_rational: ClassVar[bool] = False  # whether its likelihood needs a `reference`
    replaced_whole: ClassVar[tuple[str, ...]] = ()  # keys that `like` does not merge

    def parameters(self) -> dict[tuple[str, ...], Setting | None]:
        """Its numbers and parameters, by their keys. They join the values of the model."""
        own = [key for key, info in type(self).model_fields.items() if info.annotation == Setting]
        return {(key,): getattr(self, key) for key in own}

    def prepare(self, model: Model, keys: ModelKeys) -> Model:
        """Check the variant, and make any change that its fixed values and priors must see."""
        return model

    def transform(self, model: Model, keys: ModelKeys) -> Model:
        """Rewrite the model, once it has the variant's regimes, fixed values and priors."""
        return model

    def likelihood(
        self, model: Model, data: pd.DataFrame, keys: ModelKeys, reference: Mapping[str, float]
    ) -> ModelLikelihood:
        """Of the transformed model. `reference` is the estimate that the variant starts from."""
        sample = keys.sample_of(model, data)
        if not keys.has_regimes and not keys.explosive:
            return RationalLikelihood(model, sample, keys.expectations)
        return SwitchingLikelihood(model, sample, keys.chain(), keys.premixed, keys.explosive)

    def replaced_leads(self, model: Model) -> list[str]:
        """The variables of the transformed model whose forecasts are not rational."""
        return []

    def has_hindsight(self, keys: ModelKeys) -> bool:
        """Whether the agents' first beliefs have seen the sample."""
        return False

    @classmethod
    def presets(cls, model: Model, training: pd.DataFrame) -> dict[str, Preset]:
        """Its variants in `compare`. `training` ends before the first period that is forecast."""
        return {}

    @classmethod
    def preset(cls, model: Model, label: str, *fields: str, **fixed: Any) -> dict[str, Any]:
        """The keys of a preset that estimates these fields under their default priors."""
        usual = {key: cls.model_fields[key].default for key in fields}
        names = {key: unused_name(name, model) for key, name in usual.items()}
        keys = {"label": label, "start_from": BASELINE, "expectations": cls.name}
        priors = {names[key]: dict(cls.default_priors[usual[key]]) for key in fields}
        return {**keys, cls.name: names | fixed, **({"priors": priors} if priors else {})}


@cache
def registered() -> dict[str, type[Scheme]]:
    """Every scheme by name: the baseline, and then in the order of their modules' names."""
    found = {}
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        for item in vars(import_module(module.name)).values():
            if isinstance(item, type) and issubclass(item, Scheme) and "name" in vars(item):
                found[item.name] = item
    return {BASELINE: found[BASELINE], **found}


def all_presets(model: Model, training: pd.DataFrame) -> dict[str, Preset]:
    presets = (scheme.presets(model, training) for scheme in registered().values())
    return {name: preset for own in presets for name, preset in own.items()}


def unused_name(name: str, model: Model) -> str:
    """A name for a preset's parameter that the model file has not taken."""
    return unused_name(f"{name}_", model) if name in (*model.values, *model.variables) else name


def typical_variances(training: pd.DataFrame) -> list[float]:
    """Those of the observables that vary, from which a preset can take its units."""
    return [variance for variance in training.var() if variance > 0] or [1.0]


def one_digit(value: float) -> float:
    """Rounded so that a small revision of the data leaves a preset as it was."""
    return float(np.format_float_positional(value, 1, fractional=False))
