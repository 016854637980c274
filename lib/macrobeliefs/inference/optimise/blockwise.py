"""Climb from many starts at once, one block of coordinates at a time and then all together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Surface
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat

Sloped = Callable[[Floats], tuple[Floats, Floats]]  # from rows of points to heights and gradients

_DIFFERENCE = 1e-6
_LONGEST_STEP = 1.0
_SHORTEST_STEP = 1e-7
_FIRST_TRIALS = 5  # at first a block need not reach its own peak, which the next block will move
_TRIALS = 300
_SWEEPS = 5


class Climbers(NamedTuple):
    places: Floats  # (n, size)
    heights: Floats  # (n,)
    gradients: Floats  # (n, size)


@dataclass
class _Progress:
    party: Climbers
    moving: Integers  # the rows that the last sweep raised
    before: Floats  # the heights when this sweep began
    turns: int = 0


def with_differences(surface: Surface) -> Sloped:
    """Forward differences, for a surface without a gradient. A cliff counts as level ground."""

    def sloped(places: Floats) -> tuple[Floats, Floats]:
        count, size = places.shape
        shifts = _DIFFERENCE * np.eye(size + 1, size, k=-1)
        heights = surface((places[:, None] + shifts).reshape(-1, size)).reshape(count, size + 1)
        with np.errstate(invalid="ignore"):
            slopes = (heights[:, 1:] - heights[:, :1]) / _DIFFERENCE
        return heights[:, 0], np.where(np.isfinite(slopes), slopes, 0.0)

    return sloped


def climb_blocks(
    sloped: Sloped, starts: Floats, blocks: Sequence[Integers], tolerance: float = 1e-4
) -> Climbers:
    """Sweep over the blocks and then climb jointly, until that gains less than 100 `tolerance`.

    A joint climb stops where one coordinate meets a cliff. The blocks without it can still move.
    """
    turns = [*blocks, np.arange(starts.shape[1])]

    def take_turn(done: _Progress) -> bool:
        sweep, turn = divmod(done.turns, len(turns))
        party, is_joint = done.party, turn == len(blocks)
        trials = _TRIALS if sweep or is_joint else _FIRST_TRIALS
        _ascend(sloped, party, done.moving, turns[turn], tolerance, trials)
        if is_joint:
            gains = party.heights[done.moving] - done.before[done.moving]
            done.moving, done.before = done.moving[gains > 100 * tolerance], party.heights.copy()
        done.turns += 1
        return done.turns < _SWEEPS * len(turns) and len(done.moving) > 0

    party = Climbers(np.array(starts), *sloped(starts))
    moving = np.flatnonzero(np.isfinite(party.heights))
    return repeat(take_turn, _Progress(party, moving, party.heights.copy())).party


def _ascend(
    sloped: Sloped, party: Climbers, rows: Integers, block: Integers, tolerance: float, trials: int
) -> None:
    """BFGS with backtracking, in place. Each trial takes one step for all in one batch.

    A climber stops when two steps in a row gain less than `tolerance`, or no step gains at all.
    """
    inverses = np.tile(0.02 * np.eye(len(block)), (len(rows), 1, 1))
    shares, stalls = np.ones(len(rows)), np.zeros(len(rows), dtype=int)
    for _ in range(trials):
        if not len(rows):
            return
        gradients = party.gradients[rows][:, block]
        directions = (inverses @ gradients[:, :, None])[:, :, 0]
        lengths = np.linalg.norm(directions, axis=1).clip(1e-300)
        reach = shares * np.minimum(lengths, _LONGEST_STEP)
        moves = directions * (reach / lengths)[:, None]
        places = party.places[rows]
        places[:, block] += moves
        heights, slopes = sloped(places)

        gains = heights - party.heights[rows]
        up = gains > np.maximum(1e-4 * (gradients * moves).sum(axis=1), 0)
        for stored, new in zip(party, (places, heights, slopes), strict=True):
            stored[rows[up]] = new[up]
        inverses[up] = _updated(inverses[up], moves[up], (gradients - slopes[:, block])[up])
        shares = np.where(up, np.minimum(1.0, 4 * shares), 0.25 * shares)
        stalls = np.where(up, np.where(gains < tolerance, stalls + 1, 0), stalls)

        going = (stalls < 2) & (reach > _SHORTEST_STEP)
        rows, inverses, shares, stalls = rows[going], inverses[going], shares[going], stalls[going]


def _updated(inverses: Floats, moves: Floats, changes: Floats) -> Floats:
    """BFGS's update of each inverse curvature. Where the surface bent upwards, it grows."""
    bends = (moves * changes).sum(axis=1)
    usable = bends > 1e-10 * np.linalg.norm(moves, axis=1) * np.linalg.norm(changes, axis=1)
    scaled = moves / np.where(usable, bends, np.inf)[:, None]
    left = np.eye(moves.shape[1]) - scaled[:, :, None] * changes[:, None, :]
    updated = left @ inverses @ left.transpose(0, 2, 1) + scaled[:, :, None] * moves[:, None, :]
    return updated * np.where(usable, 1.0, 2.0)[:, None, None]
