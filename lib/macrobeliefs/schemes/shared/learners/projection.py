"""The projection facility, which keeps an update from making the economy explosive.

It looks at the largest root of the transition that an update would bring about, averaged over the
regimes with their ergodic probabilities. Roots that beliefs cannot move do not count. The *sharp*
facility refuses the update if that root is not below one (Marcet and Sargent 1989). The *smooth*
one takes the share

    1 / (1 + exp((root - 1) / 0.003))

of the update, which makes the likelihood continuous in the parameters.
"""

from typing import Literal, NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import zero_stack
from macrobeliefs.numerics.rows import clear
from macrobeliefs.numerics.spectrum import is_stable, spectral_radius
from macrobeliefs.schemes.shared.learners.economy import Economy, Setup
from macrobeliefs.schemes.shared.learners.reference import reaching

Projection = bool | Literal["smooth"]
NO_PROJECTION, SHARP, SMOOTH = range(3)
PROJECTIONS = {False: NO_PROJECTION, True: SHARP, "smooth": SMOOTH}
SMOOTHING = 0.003
_WHOLE_BELOW = 1 - 40 * SMOOTHING  # a root at which the share rounds to one


class Facility(NamedTuple):
    kind: int
    shares: Floats  # (h,), the ergodic probabilities
    watched: Integers  # the places in the state whose roots count
    powers: Floats  # scratch space


@kernel
def new_facility(setup: Setup, economy: Economy, transitions: Floats, shares: Floats) -> Facility:
    """`transitions` are those of the first beliefs, by regime."""
    matters, count = reaching(transitions, setup.layout.heeded, 0), 0
    for place in setup.layout.exogenous:
        matters[place] = 0
    watched = np.empty(len(matters), dtype=np.int64)
    for place in range(len(matters)):
        if matters[place] and _can_persist(economy, place):
            watched[count], count = place, count + 1
    return Facility(setup.projection, shares, watched[:count], zero_stack(2, count, count))


@inner_kernel
def _can_persist(economy: Economy, place: int) -> bool:
    """Whether a state's lag moves anything. Otherwise its root is zero."""
    total = 0.0
    for regime in range(len(economy.given)):
        for i in range(economy.given.shape[2]):
            total += abs(economy.given[regime, 1 + place, i])
        for i in range(economy.on_past.shape[1]):
            total += abs(economy.on_past[regime, i, 1 + place])
    return total != 0


@inner_kernel
def tolerated(facility: Facility, laws: Floats, states: int) -> float:
    """The share that is taken of an update which would bring about these laws."""
    kind, shares, places, powers = facility
    average, scratch, first = powers[0], powers[1], laws.shape[2] - states
    clear(average)
    for regime in range(len(laws)):
        for i in range(len(places)):
            row = laws[regime, 1 + places[i]]
            for j in range(len(places)):
                average[i, j] += shares[regime] * row[first + places[j]]
    if kind == SHARP:
        return 1.0 if is_stable(average, scratch) else 0.0
    return 1 / (1 + np.exp((spectral_radius(average, scratch, _WHOLE_BELOW) - 1) / SMOOTHING))
