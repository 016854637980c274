"""Time two ways of computing the same answer."""

import math
import statistics
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from macrobeliefs.errors import InputError

_TURN_SECONDS = 0.15

Runner = Callable[[int], tuple[ArrayLike, float]]  # repeats -> the answer, CPU seconds for all


class Contest(NamedTuple):
    ours: Runner
    peer: Runner | None  # None if it cannot be run here, and `note` then says why
    tolerance: float = 1e-6  # on the difference between the answers
    note: str = ""
    measured: bool = False  # the runners only return what one long run has found


class Case(NamedTuple):
    name: str
    peer: str
    prepare: Callable[[], AbstractContextManager[Contest]]


@dataclass(frozen=True)
class Measurement:
    case: str
    peer: str
    ours_seconds: float
    peer_seconds: float | None
    note: str = ""


def timed(function: Callable[[], ArrayLike]) -> Runner:
    """A runner for a function of this process."""

    def run(repeats: int) -> tuple[ArrayLike, float]:
        started = time.process_time()
        for _ in range(repeats):
            answer = function()
        return answer, time.process_time() - started

    return run


def measure(case: Case, rounds: int) -> Measurement:
    """Check that both sides agree. They then take turns, and each one's median turn counts."""
    with threadpool_limits(1), case.prepare() as contest:
        sides = [side for side in (contest.ours, contest.peer) if side]
        answers = [np.asarray(side(1)[0]) for side in sides]  # which also compiles and loads
        gap = np.abs(answers[0] - answers[-1]).max()
        if not gap <= contest.tolerance:
            raise InputError(f"{case.name}: our answer and {case.peer}'s differ by {gap:.3g}.")
        repeats = [1 if contest.measured else _repeats_for_a_turn(side) for side in sides]
        turns = [
            [side(count)[1] / count for side, count in zip(sides, repeats, strict=True)]
            for _ in range(rounds)
        ]
    ours, *peer = map(statistics.median, zip(*turns, strict=True))
    return Measurement(case.name, case.peer, ours, peer[0] if peer else None, contest.note)


def _repeats_for_a_turn(side: Runner) -> int:
    repeats = 1
    while (seconds := side(repeats)[1]) < _TURN_SECONDS / 5:
        repeats *= 4
    return math.ceil(repeats * _TURN_SECONDS / seconds)


def speed_table(rows: Sequence[Measurement]) -> str:
    cells = [("case", "peer", "ours", "theirs", "ratio", "")]
    for row in rows:
        ours, theirs = row.ours_seconds, row.peer_seconds
        figures = (_duration(theirs), f"{theirs / ours:.1f}") if theirs else ("-", "-")
        cells.append((row.case, row.peer, _duration(ours), *figures, row.note))
    first, second = (max(len(line[column]) for line in cells) for column in (0, 1))
    layout = f"{{:{first}}}  {{:{second}}}  {{:>9}}  {{:>9}}  {{:>6}}  {{}}"
    return "\n".join(layout.format(*line).rstrip() for line in cells)


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1e6:.1f} µs" if seconds < 1e-3 else f"{seconds * 1e3:.2f} ms"
