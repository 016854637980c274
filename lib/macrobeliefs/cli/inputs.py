"""Read the option `--settings`."""

from typing import Any, cast

import yaml

from macrobeliefs.errors import InputError
from macrobeliefs.inference.settings import PRESETS, Effort, Settings
from macrobeliefs.storage.documents import merged, validated


def changed_settings(changes: str) -> dict[str, Any]:
    """The YAML of `--settings`."""
    try:
        given = yaml.safe_load(changes)
    except yaml.YAMLError:
        given = None
    if not isinstance(given, dict):
        raise InputError("write keys with values, like '{chains: {draws: 5000}}'.", "--settings")
    validated(Settings, given, "--settings")
    return given


def chosen_settings(effort: str, sampler: str | None, changes: str) -> Settings:
    """An effort's settings, under `--sampler` and `--settings`."""
    own = {"chains": {"sampler": sampler} if sampler else {}}
    return Settings(**merged(merged(PRESETS[cast(Effort, effort)], own), changed_settings(changes)))
