"""Keep out of the tables whatever rests on an optimiser run that was cut short."""

from collections.abc import Mapping
from typing import Any

LEFT_OUT = (
    "figures are left out where an optimiser run stopped at its limit of iterations. "
    "Raise the setting search.steps to get them."
)


def is_finished(mode: Mapping[str, Any]) -> bool:
    """For a `mode.json`, or one of its `modes`. Files of earlier releases do not say."""
    return mode.get("finished", True)


def has_finished_laplace(stored: Mapping[str, Any]) -> bool:
    """Whether every mode in the sum of Laplace's values is the end of a finished run."""
    return all(is_finished(mode) for mode in stored.get("modes", ()) if "laplace" in mode)
