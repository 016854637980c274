"""The time and memory that each kind of job asks a cluster for."""

from pathlib import Path

from pydantic import PositiveInt

from macrobeliefs.storage.documents import Document
from macrobeliefs.storage.sections import Section

_FILE = Path("workflow", "profiles", "slurm", "resources.yaml")
_Need = tuple[PositiveInt, PositiveInt]  # minutes, megabytes


class _Needs(Section):
    mode: _Need
    proposal: _Need
    chains: _Need
    summary: _Need
    outlook: _Need
    forecasts: _Need
    task: _Need
    tables: _Need
    figures: _Need


def read_resources(effort: str) -> dict[str, tuple[int, int]]:
    """By kind of job. Empty in a project without the profile."""
    if not _FILE.exists():
        return {}
    document = Document(_FILE)
    return document.validate(_Needs, document.content.get(effort, {}), effort).model_dump()
