"""Estimate macroeconomic models under rival schemes of expectations.

The names in `__all__` are the Python interface. The package's modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macrobeliefs.version import __version__ as __version__

__all__ = ["Fit", "InputError", "Model", "compare", "estimate", "load_fit", "load_model"]

if TYPE_CHECKING:
    from macrobeliefs.api.fit import Fit, load_fit
    from macrobeliefs.api.functions import compare, estimate, load_model
    from macrobeliefs.api.model import Model
    from macrobeliefs.errors import InputError

_HOMES = {"Fit": "api.fit", "load_fit": "api.fit", "InputError": "errors", "Model": "api.model"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that a command or a job loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'macrobeliefs' has no attribute '{name}'")
    return getattr(import_module(f"macrobeliefs.{_HOMES.get(name, 'api.functions')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
