"""What the keys of learners have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError, at_key
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Integers
from macrobeliefs.schemes import Scheme, one_digit, typical_variances
from macrobeliefs.schemes.keys import Setting, value_name


def value_places(model: Model, *settings: Setting) -> Integers:
    """Where a kernel finds these among the model's values."""
    names = list(model.values)
    return np.array([names.index(value_name(x)) for x in settings], dtype=np.int64)


def check_range(scheme: str, settings: Mapping[str, Setting], highest: float = 1.0) -> None:
    for key, setting in settings.items():
        with at_key(scheme, *key.split(".")):
            if isinstance(setting, float) and not 0 <= setting <= highest:
                bounds = f"lie between 0 and {highest:g}" if highest < np.inf else "not be negative"
                raise InputError(f"this must {bounds}, and cannot be {setting:g}.")


def check_unused(scheme: Scheme, keys: Sequence[str], without: str) -> None:
    """Refuse keys that were changed, though they have no effect `without` another."""
    for key in keys:
        with at_key(scheme.name, key):
            if getattr(scheme, key) != type(scheme).model_fields[key].default:
                raise InputError(f"'{key}' has no effect without {without}.")


def learners_start(model: Model, training: pd.DataFrame) -> dict[str, Any]:
    """A preset's key that replaces a file's diffuse or wide start, which learning cannot take."""
    if not model.options.special_start:
        return {}
    return {"initial_variance": one_digit(max(typical_variances(training)))}
