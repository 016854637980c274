"""What figures and warnings need to know of a model, as data that `mode.json` carries."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from pydantic import TypeAdapter

from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import Prior


def own_parameters(model: Model) -> list[str]:
    """Those that a variant estimates and its model file does not."""
    return [name for name in model.priors if name not in model.lines]


def describe(model: Model) -> dict[str, Any]:
    """JSON has no infinity, so a prior's missing bounds and moments are left out."""
    priors = {
        name: {k: x for k, x in asdict(p).items() if not isinstance(x, float) or math.isfinite(x)}
        for name, p in model.priors.items()
    }
    names = {"symbols": dict(model.symbols), "long_names": dict(model.long_names)}
    return {"priors": priors, "own": own_parameters(model), **names}


def outline(
    description: Mapping[str, Any], shocks: Sequence[str], observables: Sequence[str]
) -> Model:
    """A model without equations. Results of release 0.1.0 have no description, and so no priors."""
    priors = TypeAdapter(dict[str, Prior]).validate_python(description.get("priors", {}))
    names = {key: description.get(key, {}) for key in ("symbols", "long_names")}
    values = dict.fromkeys(priors, math.nan)
    names["lines"] = {name: 0 for name in priors if name not in description.get("own", ())}
    return Model("", (), tuple(shocks), tuple(observables), (), values, priors=priors, **names)
