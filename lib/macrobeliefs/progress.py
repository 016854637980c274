"""How far a long run has come, and how long the rest should take.

A run is a set of steps, each with a rough cost relative to the others. The steps that have finished
give the pace. `show` hands the status to a display, or else writes a plain line to the log.
"""

import logging
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

log = logging.getLogger(__name__)

Item = TypeVar("Item")

_AT_MOST_DONE = 0.8  # of a step that is still running, however long it has taken


class Step(NamedTuple):
    name: str
    cost: float = 1.0


class Status(NamedTuple):
    stage: str
    number: int  # of the steps that have begun
    steps: int
    is_new: bool  # whether the stage has just begun
    started: float  # as `time.time` gives it
    seconds: float | None  # of the whole run, at the pace of the finished steps
    most_done: float  # the largest share of the run that may be done before the next status

    def seconds_left(self) -> float | None:
        """This counts down, and rises again once a step takes longer than its share."""
        if self.seconds is None:
            return None
        elapsed = time.time() - self.started
        return max(self.seconds, elapsed / self.most_done) - elapsed

    def __str__(self) -> str:
        text, left = f"[{self.number} of {self.steps}] {self.stage}", self.seconds_left()
        return text if left is None else f"{text}, about {duration(left)} left"


def duration(seconds: float) -> str:
    """With no more digits than an estimate deserves."""
    if seconds < 55:
        return f"{max(5 * round(seconds / 5), 5)} s"
    return f"{round(seconds / 60)} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


class Progress:
    """Steps may run side by side, and one that failed may begin again."""

    def __init__(self, steps: Mapping[Hashable, Step]) -> None:
        self._steps, self._total = steps, sum(step.cost for step in steps.values())
        self._begun: set[Hashable] = set()
        self._running: list[Hashable] = []
        self._started, self._done = time.time(), 0.0
        self._seconds: float | None = None

    def begin(self, key: Hashable) -> None:
        if key in self._steps and key not in self._running:
            self._begun.add(key)
            self._running.append(key)
            self._show(is_new=True)

    def end(self, key: Hashable, succeeded: bool = True) -> None:
        if key not in self._running:
            return
        self._running.remove(key)
        if succeeded:
            self._done += self._steps[key].cost / self._total
            self._seconds = (time.time() - self._started) / (self._done + self._under_way() / 2)
        if self._running:
            self._show(is_new=False)

    def _under_way(self) -> float:
        return sum(self._steps[key].cost for key in self._running) / self._total

    def _show(self, is_new: bool) -> None:
        stage = self._steps[self._running[-1]].name
        counts = len(self._begun), len(self._steps)
        most_done = self._done + _AT_MOST_DONE * self._under_way()
        show(Status(stage, *counts, is_new, self._started, self._seconds, most_done))


def in_steps(items: Iterable[Item], step_of: Callable[[Item], Step]) -> Iterator[Item]:
    """The items in turn, with the progress of the loop shown."""
    listed = list(items)
    progress = Progress({number: step_of(item) for number, item in enumerate(listed)})
    for number, item in enumerate(listed):
        progress.begin(number)
        yield item
        progress.end(number)
    show(None)


Display = Callable[[Status | None], None]


def _plain_line(status: Status | None) -> None:
    if status and status.is_new:
        log.info("%s", str(status))


_displays: list[Display] = [_plain_line]


def show(status: Status | None) -> None:
    """None ends the display, so that results can be printed."""
    _displays[-1](status)


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    _displays.append(display)
    try:
        yield
    finally:
        _displays.remove(display)
        display(None)
