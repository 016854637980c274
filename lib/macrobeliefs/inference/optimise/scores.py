"""Scores: the gradient of each period's log density, by finite differences.

The sum of their outer products estimates the information matrix (Berndt, Hall, Hall and Hausman
1974) from d evaluations, where a Hessian takes d².
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from macrobeliefs.numerics.compiled import Floats


def period_scores(
    by_period: Callable[[Floats], Floats | None],
    place: Floats,
    shifts: Floats,
    side: Literal["forward", "central", "gentler"] = "forward",
) -> tuple[Floats, bool]:
    """The scores (shifts, periods), and whether all exist. Those that do not are zero.

    Args:
        by_period: The log density of each period at a place, or None if there is none.
        place: Where to take the differences.
        shifts: A row for each difference, with a step along one axis.
        side: "gentler" takes the side with the smaller difference, and so avoids a jump.
    """
    centre = by_period(place)
    assert centre is not None

    def at(places: Floats) -> Floats:
        return np.array([centre + np.nan if x is None else x for x in map(by_period, places)])

    ahead = at(place + shifts)
    changes = (ahead - at(place - shifts)) / 2 if side == "central" else ahead - centre
    if side == "gentler":
        behind = centre - at(place - shifts)
        sizes = np.nan_to_num(np.linalg.norm([changes, behind], axis=2), nan=np.inf)
        changes = np.where((sizes[0] <= sizes[1])[:, None], changes, behind)
    exist = np.isfinite(changes)
    return np.where(exist, changes, 0.0) / shifts.sum(axis=1, keepdims=True), bool(exist.all())
