"""Many optimiser runs at once, on one block of coordinates at a time and then on all together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Bfgs, LineSearch, Sloped
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat

_LINE_SEARCH = LineSearch(longest=1.0, shrink=0.25, regrowth=4.0, inflation=2.0)
_SHORTEST_STEP = 1e-7
_FIRST_TRIALS = 5  # at first a block need not reach its own maximum, which the next will move
_TRIALS = 300
_SWEEPS = 5


@dataclass
class _Progress:
    runs: Bfgs
    moving: Integers  # the rows that the last sweep raised
    before: Floats  # the heights when this sweep began
    turns: int = 0


def climb_blocks(
    sloped: Sloped, starts: Floats, blocks: Sequence[Integers], tolerance: float = 1e-4
) -> Bfgs:
    """Sweep over the blocks and then move jointly, until that gains less than 100 `tolerance`.

    A joint run stops where one coordinate meets a cliff. The blocks without it can still move.
    A turn ends when two steps in a row gain less than `tolerance`, or no step gains at all.
    """
    turns = [*blocks, np.arange(starts.shape[1])]

    def take_turn(done: _Progress) -> bool:
        sweep, turn = divmod(done.turns, len(turns))
        runs, rows, is_joint = done.runs, done.moving, turn == len(blocks)
        runs.restart(turns[turn], 0.02 * np.eye(len(turns[turn])))
        runs.stalls[:] = 0
        for _ in range(_TRIALS if sweep or is_joint else _FIRST_TRIALS):
            if len(rows):
                is_long = np.linalg.norm(runs.steps[rows], axis=1) > _SHORTEST_STEP
                runs.attempt(sloped, rows)
                rows = rows[is_long & (runs.stalls[rows] < 2)]
        if is_joint:
            gains = runs.heights[done.moving] - done.before[done.moving]
            done.moving, done.before = done.moving[gains > 100 * tolerance], runs.heights.copy()
        done.turns += 1
        return done.turns < _SWEEPS * len(turns) and len(done.moving) > 0

    runs = Bfgs.at(sloped, starts, _LINE_SEARCH, tolerance)
    moving = np.flatnonzero(np.isfinite(runs.heights))
    return repeat(take_turn, _Progress(runs, moving, runs.heights.copy())).runs
