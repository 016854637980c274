"""Jobs that a study's own code adds to the workflow, such as a bootstrap in parallel parts.

A study's `tasks` module has a function `tasks(study) -> list[Task]`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Task:
    """Calls `function(inputs, outputs, rng, **arguments)`, with lists of paths.

    It runs again when an input, an argument, the seed or the code behind `function` changes.
    Arguments are what JSON can hold, pydantic objects, models, or estimations.
    """

    name: str  # letters, digits and underscores; it also seeds `rng`
    function: Callable[..., None]
    outputs: tuple[Path, ...]
    inputs: tuple[Path, ...] = ()
    arguments: Mapping[str, Any] = field(default_factory=dict)
    priority: int = 0  # a higher one starts before other jobs that are ready
