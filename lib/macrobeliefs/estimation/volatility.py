"""Calm and turbulent times, on a Markov chain of their own beside any scheme and any regimes.

A model with regimes can win a comparison only because they let its variances change. See Sims and
Zha (2006), Were there regime switches in U.S. monetary policy?
"""

from dataclasses import replace
from typing import Any

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.model.algebra.expressions import ONE, parameter
from macrobeliefs.model.model import Model
from macrobeliefs.schemes.keys import TURBULENT, ModelKeys, Setting, Volatility, value_name

# A scale above one says which state is the turbulent one, so that the two cannot swap their names.
_SCALE = {"shape": "gamma", "mean": 3, "sd": 1.5, "low": 1, "start": 2}
_MOVE = {"shape": "beta", "mean": 0.1, "sd": 0.05}


def _scales(model: Model, volatility: Volatility) -> dict[str, Setting]:
    if volatility.scales is not None:
        return volatility.scales
    active = [name for name in model.shocks if name in model.priors or model.values[name]]
    return {name: f"scale_{name}" for name in active}


def volatility_settings(model: Model, keys: ModelKeys) -> dict[tuple[str, ...], Setting]:
    """Its numbers and parameters, by their keys."""
    if not (own := keys.volatility):
        return {}
    found: dict[tuple[str, ...], Setting] = {
        ("volatility", "scales", shock): scale for shock, scale in _scales(model, own).items()
    }
    return found | {("volatility", key): getattr(own, key) for key in ("to_turbulent", "to_calm")}


def volatility_priors(model: Model, keys: ModelKeys) -> dict[str, Any]:
    return {
        name: _SCALE if "scales" in key else _MOVE
        for key, name in volatility_settings(model, keys).items()
        if isinstance(name, str)
    }


def with_volatility(model: Model, keys: ModelKeys) -> Model:
    """Scale the shocks' covariances by the value that is one in turbulent times, and else zero."""
    if not keys.volatility:
        return model
    state, factors = f"={TURBULENT}", {}
    for shock, scale in _scales(model, keys.volatility).items():
        with at_key("volatility", "scales", shock):
            if shock not in model.shocks:
                raise InputError(f"'{shock}' is not a shock.{did_you_mean(shock, model.shocks)}")
        if value_name(scale) in model.values:  # a shock that the scheme or a survey added has none
            factors[shock] = ONE + parameter(state) * (parameter(value_name(scale)) - ONE)
    variances = {(name, name): parameter(name) * parameter(name) for name in factors}
    covariances = {
        (a, b): value * factors.get(a, ONE) * factors.get(b, ONE)
        for (a, b), value in {**variances, **model.covariances}.items()
    }
    return replace(model, covariances=covariances, values={**model.values, state: 0.0})
