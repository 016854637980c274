"""An economy that goes on after its sample, along several paths at once."""

from dataclasses import dataclass
from typing import Protocol

from macrobeliefs.numerics.compiled import Floats


class Onward(Protocol):
    """Agents start from the beliefs with which the sample ends, and see the true state."""

    def laws(self) -> Floats:
        """Next period's laws (paths or 1, regimes, rows, 1 + b + k): `Law`s, side by side."""

    def advance(self, before: Floats, states: Floats) -> None:
        """Let agents revise their beliefs, after the states (paths, b) moved on from `before`."""


@dataclass(frozen=True)
class Unchanging:
    """An `Onward` economy whose laws of motion no data can change."""

    stack: Floats

    def laws(self) -> Floats:
        return self.stack

    def advance(self, before: Floats, states: Floats) -> None:
        pass
