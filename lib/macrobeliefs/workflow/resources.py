"""The time and memory that each kind of job asks a cluster for."""

from pathlib import Path
from typing import Any

from pydantic import PositiveInt, create_model

from macrobeliefs.estimation.stages import STAGES
from macrobeliefs.storage.documents import Document
from macrobeliefs.storage.sections import Section

_FILE = Path("workflow", "profiles", "slurm", "resources.yaml")
_Need = tuple[PositiveInt, PositiveInt]  # minutes, megabytes
# A file from before a stage was added has no entry for it, and that of a similar one serves.
_SIMILAR = {"mdd": "summary"}
_KINDS = [*STAGES, "task", "tables", "figures"]


def read_resources(effort: str) -> dict[str, tuple[int, int]]:
    """By kind of job. Empty in a project without the profile."""
    if not _FILE.exists():
        return {}
    keys: dict[str, Any] = {kind: (_Need, None if kind in _SIMILAR else ...) for kind in _KINDS}
    document, schema = Document(_FILE), create_model("Needs", __base__=Section, **keys)
    needs = document.validate(schema, document.content.get(effort, {}), effort).model_dump()
    return {kind: need or needs[_SIMILAR[kind]] for kind, need in needs.items()}
