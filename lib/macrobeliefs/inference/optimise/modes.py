"""A global search that lists every distinct mode it finds."""

import logging
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.ascent import climb
from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.optimise.curvature import NormalFit, fit_normal, on_bounds
from macrobeliefs.inference.optimise.global_search import anneal, evolve
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.checkpoints import repeat

log = logging.getLogger(__name__)

_RELEVANT = 20.0  # log points below the best; lower modes are listed without their curvature
_MOST_FITS = 8


@dataclass(frozen=True)
class Mode:
    point: Floats
    log_posterior: float
    log_prior: float
    climbs: int  # that ended here
    from_start: bool  # whether the climb from the model file's initial values did
    fit: NormalFit | None


@dataclass
class _Search:
    peaks: list[Peak]
    starts: list[Floats]  # that are still to be climbed from
    counts: Integers  # of evaluations, by outcome


def find_modes(
    posterior: Posterior, settings: SearchSettings, rng: np.random.Generator
) -> list[Mode]:
    """Climb from the given start, from draws of the prior, and from disturbed peaks. Best first."""

    def ascend(start: Floats, known: list[Peak]) -> Peak:
        if settings.optimiser != "bfgs" and posterior.size > 1:
            explore = evolve if settings.optimiser == "cma" else anneal
            start = explore(posterior.height, start, rng, settings.generations).place
        peak = climb(posterior.height, start, steps=settings.steps, known=known)
        if peak.height > -np.inf and (stuck := on_bounds(posterior, peak)).any():
            # Near a bound the free coordinates are flat, and a climb can stall there.
            inward = np.where(stuck, peak.place.clip(-2, 2), peak.place)
            again = climb(posterior.height, inward, steps=settings.steps, known=known)
            return max(peak, again, key=lambda found: found.height)
        return peak

    def climb_next(search: _Search) -> bool:
        posterior.counts[:], peaks, starts = search.counts, search.peaks, search.starts
        if peaks:
            peaks.append(ascend(starts.pop(0) if starts else _hop(posterior, peaks, rng), peaks))
        else:
            given = posterior.to_free(posterior.likelihood.start[None])[0]
            peaks.append(ascend(np.where(np.abs(given) > 30, 5 * np.sign(given), given), []))
            starts += _other_starts(posterior, settings.starts, peaks[0], rng)
        search.counts, total = posterior.counts.copy(), 1 + settings.starts + settings.hops
        if len(peaks) % max(total // 5, 1) == 0:
            log.info("climb %d of %d: best %.2f", len(peaks), total, max(p.height for p in peaks))
        return bool(starts) or len(peaks) < total

    search = repeat(climb_next, _Search([], [], posterior.counts.copy()), rng)
    posterior.counts[:], peaks = search.counts, search.peaks
    modes: list[Mode] = []
    for group in _group(posterior, peaks):
        peak = peaks[group[0]]
        point = posterior.to_points(peak.place[None])
        matters = not modes or peak.height > modes[0].log_posterior - _RELEVANT
        wanted = matters and len(modes) < _MOST_FITS
        fit = fit_normal(posterior, peak, settings.curvature) if wanted else None
        log_prior = float(posterior.log_prior(point)[0])
        modes.append(Mode(point[0], peak.height, log_prior, len(group), 0 in group, fit))
    return modes


def _other_starts(
    posterior: Posterior, count: int, first: Peak, rng: np.random.Generator
) -> list[Floats]:
    starts = list(_prior_starts(posterior, max(count, int(first.height == -np.inf)), rng))
    if not starts and first.height == -np.inf:
        reasons = [reason for reason in posterior.evaluations() if reason != "all"]
        raise InputError(
            "there is no likelihood at the initial values, nor at any of "
            f"{posterior.evaluations()['all']} draws from the prior ({'; '.join(reasons)})."
        )
    return starts


def _prior_starts(posterior: Posterior, count: int, rng: np.random.Generator) -> Floats:
    """Each start is the best of its own five valid draws: not absurd, and still spread out."""
    found, heights = np.empty((0, posterior.size)), np.empty(0)
    for _ in range(50):
        if len(found) >= 5 * count:
            break
        draws = posterior.to_free(posterior.draw_prior(rng, 10 * count + 100))
        values = posterior.height(draws)
        found = np.concatenate([found, draws[values > -np.inf]])
        heights = np.concatenate([heights, values[values > -np.inf]])
    if len(found) < 5 * count:
        return found[np.argsort(-heights)[:count]]
    return found[5 * np.arange(count) + heights[: 5 * count].reshape(count, 5).argmax(axis=1)]


def _hop(posterior: Posterior, peaks: list[Peak], rng: np.random.Generator) -> Floats:
    """One of the highest peaks, with about a third of its parameters drawn from a wider prior."""
    levels = {round(peak.height, 1): peak for peak in peaks if peak.height > -np.inf}
    peak = levels[sorted(levels, reverse=True)[(rng.geometric(0.5) - 1) % len(levels)]]
    for _ in range(20):
        redrawn = rng.random(posterior.size) < 1 / 3
        start = np.where(redrawn, 1.5 * rng.standard_normal(posterior.size), peak.place)
        if redrawn.any() and posterior.height(start[None])[0] > -np.inf:
            return start
    return peak.place


def _group(posterior: Posterior, peaks: list[Peak]) -> list[list[int]]:
    """Indices of peaks by mode, highest first. Two are one mode if no valley lies between."""
    shares = np.array([0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9])[:, None]
    groups: list[list[int]] = []
    for index in sorted(range(len(peaks)), key=lambda i: -peaks[i].height):
        place, height = peaks[index]
        if height == -np.inf:
            break
        for group in groups:
            path = place + shares * (peaks[group[0]].place - place)
            if posterior.height(path).min() > height - 0.02:
                group.append(index)
                break
        else:
            groups.append([index])
    return groups


def mixture_at_modes(modes: list[Mode]) -> Mixture:
    """Heavy-tailed distributions around the modes. None has so little weight as to be missed."""
    fits = [mode.fit for mode in modes if mode.fit]
    weights = softmax([fit.laplace for fit in fits]) + 0.03
    return Mixture(
        weights / weights.sum(),
        np.array([fit.centre for fit in fits]),
        np.array([np.linalg.cholesky(fit.covariance) for fit in fits]),
        np.full(len(fits), 5.0),
    )
