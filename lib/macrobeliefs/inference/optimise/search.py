"""A global search for modes, which goes on until little of the posterior can be unseen.

Optimiser runs start from the given values, from draws of the prior, from swaps at the best mode,
and from disturbed modes. After n runs have found w modes of any weight, the share of the mass
still unseen is estimated as

    w (w + 1) / (n (n - 1))  +  the share of the modes that only one run has reached.

The first term is the expected share of starts that would lead to a new mode (Boender and Rinnooy
Kan 1987). The second is what the search would have missed with one run less, after Good (1953).
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise import starts
from macrobeliefs.inference.optimise.ascent import Guide, climb
from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.optimise.curvature import on_bounds
from macrobeliefs.inference.optimise.global_search import anneal, evolve
from macrobeliefs.inference.optimise.modes import (
    RELEVANT,
    Mode,
    masses,
    mixture_at_modes,
    with_curvatures,
    with_mode,
)
from macrobeliefs.inference.optimise.starts import Start
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import read_json, write_json

log = logging.getLogger(__name__)

_WEIGHTY = 0.01  # the share of the mass from which a mode counts in w
_ADJUSTING = 6  # iterations in which the other parameters follow one that is held


@dataclass
class Search:
    counts: Integers  # of evaluations, by outcome
    modes: list[Mode] = field(default_factory=list)  # highest first
    runs: int = 0
    given: list[Start] = field(default_factory=list)  # still to be tried, as are the swaps
    swaps: list[Start] = field(default_factory=list)
    swapped_at: float = -np.inf  # the height of the mode that the swaps belong to
    stated: int = 0  # runs so far from `also_from`
    drawn: int = 0  # from the prior
    hopped: int = 0  # and from swaps or disturbed modes

    @property
    def unseen(self) -> float:
        """The estimated share of the posterior around modes that have not been found."""
        shares = masses(self.modes)
        once = [mode.runs == 1 and not mode.has_shoulder for mode in self.modes]
        count = (shares > _WEIGHTY).sum()
        new = count * (count + 1) / max(self.runs * (self.runs - 1), 1)
        return float(min(new + shares[once].sum(), 1.0))

    def save(self, path: Path) -> None:
        modes = [mode.stored() for mode in self.modes]
        write_json(path, {"runs": self.runs, "counts": self.counts.tolist(), "modes": modes})

    @staticmethod
    def load(path: Path) -> "Search":
        stored = read_json(path)
        modes = [Mode.restored(mode) for mode in stored["modes"]]
        return Search(np.array(stored["counts"]), modes, stored["runs"])


def find_modes(
    posterior: Posterior, settings: SearchSettings, rng: np.random.Generator
) -> list[Mode]:
    return search_modes(posterior, settings, rng).modes


def search_modes(
    posterior: Posterior,
    settings: SearchSettings,
    rng: np.random.Generator,
    hints: Sequence[Floats] = (),
    known: Sequence[Mode] = (),
) -> Search:
    """Search from the likelihood's own start, from the points in `hints`, and then widely.

    A search that goes on from `known` modes skips the likelihood's start.
    """
    for values in settings.also_from:
        starts.check_stated(posterior, values)
    points = [*([] if known else [posterior.likelihood.start]), *hints]
    given = [starts.at_point(posterior, point) for point in points]
    first = Search(np.zeros_like(posterior.counts), list(known), given=given)

    def run_next(search: Search) -> bool:
        before = posterior.counts.copy()
        if start := _next_start(search, posterior, settings, rng):
            _run(search, start, posterior, settings, rng, is_first=not (search.runs or known))
            if search.runs % 10 == 0:
                log.info("optimiser run %d: best %.2f", search.runs, search.modes[0].log_posterior)
        search.counts += posterior.counts - before
        return start is not None

    search = repeat(run_next, first, rng)
    return replace(search, modes=with_curvatures(posterior, search.modes, settings.curvature))


def pooled(posterior: Posterior, searches: Sequence[Search], curvature: str) -> Search:
    """The modes of several searches together."""
    modes = list(searches[0].modes)
    for mode in (mode for search in searches[1:] for mode in search.modes):
        modes = with_mode(posterior, modes, mode)
    counts = np.sum([search.counts for search in searches], axis=0)
    modes = with_curvatures(posterior, modes, curvature)
    return Search(counts, modes, sum(search.runs for search in searches))


def _next_start(
    search: Search, posterior: Posterior, settings: SearchSettings, rng: np.random.Generator
) -> Start | None:
    if search.given:
        return search.given.pop(0)
    if not search.modes:
        search.drawn += 1
        return starts.from_prior(posterior, rng) or _refuse(posterior)
    if search.stated < len(settings.also_from):
        search.stated += 1
        return starts.stated(
            posterior, search.modes[0].point, settings.also_from[search.stated - 1]
        )
    best, (most_drawn, most_hopped) = search.modes[0].peak, settings.most_runs
    if search.hopped < most_hopped and best.height > search.swapped_at + 0.1:
        search.swaps, search.swapped_at = starts.swaps(posterior, best.place), best.height
    may_draw, may_hop = search.drawn < most_drawn, search.hopped < most_hopped
    if not (may_draw or may_hop):
        return None
    if settings.is_adaptive:
        search.modes = with_curvatures(posterior, search.modes, settings.curvature)
        spent = search.counts.sum()
        enough = spent >= settings.evaluations and search.unseen <= settings.unseen
        enough = enough or spent >= settings.most_evaluations
        if enough and not (search.swaps and may_hop):
            search.hopped += 1
            return _higher_draw(posterior, search.modes, rng)
        may_draw = may_draw and not (enough and 2 * search.drawn >= search.hopped)
    if may_draw and (search.drawn <= search.hopped or not may_hop):
        search.drawn += 1
        is_screened = settings.is_adaptive and search.drawn % 3 > 0
        known = mixture_at_modes(search.modes) if is_screened else None
        if start := starts.from_prior(posterior, rng, known):
            return start
    else:
        search.hopped += 1
    if search.swaps:
        return search.swaps.pop(0)
    return starts.disturbed(posterior, [mode.peak for mode in search.modes], rng)


def _refuse(posterior: Posterior) -> NoReturn:
    reasons = [reason for reason in posterior.evaluations() if reason != "all"]
    raise InputError(
        "there is no likelihood at the initial values, nor at any of "
        f"{posterior.evaluations()['all']} draws from the prior ({'; '.join(reasons)})."
    )


def _higher_draw(posterior: Posterior, modes: list[Mode], rng: np.random.Generator) -> Start | None:
    """A draw from around the modes that lies above the best of them, if there is one."""
    draws = mixture_at_modes(modes).sample(rng, 500)
    heights = posterior.height(draws)
    return Start(draws[heights.argmax()]) if heights.max() > modes[0].peak.height + 0.1 else None


def _run(
    search: Search,
    start: Start,
    posterior: Posterior,
    settings: SearchSettings,
    rng: np.random.Generator,
    is_first: bool,
) -> None:
    """One optimiser run. It is given up where it stalls too far below the best to matter."""
    place, guide, known = start.place, Guide(), search.modes
    if known:
        fit = next((mode.fit for mode in known if mode.fit), None)
        floor = known[0].peak.height - RELEVANT
        guide = Guide([mode.peak for mode in known], floor, fit.covariance if fit else None)
    if settings.optimiser != "bfgs" and posterior.size > 1:
        explore = evolve if settings.optimiser == "cma" else anneal
        place = explore(posterior.height, place, rng, settings.generations).place
    elif start.held is not None and posterior.size > 1:
        held = Guide(covariance=guide.covariance, held=start.held)
        place = climb(posterior.height, place, 0.1, min(_ADJUSTING, settings.steps), held).place
    peak = climb(posterior.height, place, steps=settings.steps, guide=guide)
    is_new = all(peak is not other for other in guide.known)
    if is_new and peak.height > guide.floor and (stuck := on_bounds(posterior, peak)).any():
        # Near a bound the free coordinates are flat, and a run can stall there.
        inward = np.where(stuck, peak.place.clip(-2, 2), peak.place)
        again: Peak = climb(posterior.height, inward, steps=settings.steps, guide=guide)
        peak = max(peak, again, key=lambda found: found.height)
    search.runs += 1
    if peak.height > guide.floor:
        search.modes = with_mode(posterior, known, Mode.at(posterior, peak, is_first))
