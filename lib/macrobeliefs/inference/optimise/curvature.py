"""The normal distribution that fits a peak, and Laplace's approximation of its mass."""

from dataclasses import dataclass

import numpy as np

from macrobeliefs.inference.optimise.ascent import climb
from macrobeliefs.inference.optimise.bfgs import Peak, Surface
from macrobeliefs.inference.optimise.scores import period_scores
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats

UNFINISHED = "the optimiser stopped at its limit of iterations, so this may be no maximum"
_DROP = 0.005  # of the log posterior over a difference step: a tenth of a deviation
_FLATTEST = 0.25  # the precision put in place of a curvature that is not positive; a prior has 1


@dataclass(frozen=True)
class NormalFit:
    centre: Floats  # in free coordinates, as is the covariance
    covariance: Floats
    deviations: Floats  # of the parameters themselves
    laplace: float
    notes: tuple[str, ...]  # reasons for not trusting `laplace`


def fit_normal(posterior: Posterior, peak: Peak, curvature: str = "hessian") -> NormalFit:
    """Expand the log posterior to second order around a peak of `posterior.height`.

    A peak on a bound has no such expansion. The density of the free coordinates still has a peak
    inside, and that one is used.
    """
    notes, is_finished = [], peak.is_finished
    bounded = on_bounds(posterior, peak)
    surface = posterior.density if bounded.any() else posterior.height
    if bounded.any():
        names = ", ".join(np.array(posterior.names)[bounded])
        notes.append(f"on a bound of {names}; expanded in unbounded coordinates")
        peak = climb(surface, peak.place, steps=1000 if curvature == "hessian" else 10)
    if not (is_finished and peak.is_finished):
        notes.append(UNFINISHED)
    if posterior.infinite_edges.any():
        names = ", ".join(np.array(posterior.names)[posterior.infinite_edges])
        notes.append(f"the prior of {names} is unbounded; expanded in unbounded coordinates")
    if curvature == "scores":
        notes.append("the curvature is the outer product of the scores, which is rough")
        hessian, complete = _from_scores(posterior, peak, bool(bounded.any()))
    else:
        hessian, complete = _hessian(surface, peak, _DROP)
    if not complete:
        notes.append("at the edge of the region where the likelihood exists")
    if curvature == "hessian" and _is_rough(surface, peak, np.diag(hessian)):
        notes.append("the posterior has kinks or jumps here; expanded over a whole deviation")
        hessian = _hessian(surface, peak, 0.5)[0]
    precisions, axes = np.linalg.eigh(-hessian)
    if precisions[0] <= 1e-4:
        flat = posterior.names[np.abs(axes[:, 0]).argmax()]
        notes.append(f"the Hessian is not positive definite, mostly along {flat}; it was repaired")
        precisions = np.maximum(np.abs(precisions), _FLATTEST)
    covariance = (axes / precisions) @ axes.T
    log_slopes = posterior.transform(peak.place[None])[1][0]
    laplace = peak.height + 0.5 * np.log(2 * np.pi / precisions).sum()
    laplace += 0 if bounded.any() else log_slopes[~posterior.infinite_edges].sum()
    deviations = np.sqrt(np.diag(covariance)) * np.exp(log_slopes)
    return NormalFit(peak.place, covariance, deviations, float(laplace), tuple(notes))


def _is_rough(surface: Surface, peak: Peak, bends: Floats) -> bool:
    """Whether the curvature measured over tiny steps misses the fall over half a deviation."""
    curved = bends < -10  # a direction that the data hardly touch says nothing about them
    shifts = np.diag(0.5 / np.sqrt(np.abs(bends).clip(1e-12)))[curved]
    falls = 2 * peak.height - surface(peak.place + shifts) - surface(peak.place - shifts)
    return bool(((falls < 0.25 / 3) | (falls > 0.25 * 3))[np.isfinite(falls)].any())


def on_bounds(posterior: Posterior, peak: Peak) -> np.ndarray:
    """Which parameters are close to a bound, and lose nothing by going closer."""
    point = posterior.to_points(peak.place[None])[0]
    bound = np.where(
        point - posterior.lower < posterior.upper - point, posterior.lower, posterior.upper
    )
    found, near = np.zeros(len(point), dtype=bool), np.abs(point - bound) < 1e-3 * posterior.widths
    height = peak.height - posterior.edge_terms(peak.place[None])[0]
    for i in np.flatnonzero(near & ~posterior.infinite_edges):
        closer = point.copy()
        closer[i] = (point[i] + bound[i]) / 2
        if closer[i] == bound[i] or posterior.log_posterior(closer[None])[0] > height - 1e-3:
            found[i] = True
    return found


def _from_scores(posterior: Posterior, peak: Peak, with_slopes: bool) -> tuple[Floats, bool]:
    """As `_hessian`, from the outer product of each period's score and the priors' own bends."""
    size = len(peak.place)
    scores, complete = period_scores(posterior.by_period, peak.place, 1e-5 * np.eye(size))

    def prior(free: Floats) -> Floats:
        points, log_slopes = posterior.transform(free)
        return posterior.log_prior(points) + log_slopes @ (posterior.infinite_edges | with_slopes)

    shifts = 0.01 * np.eye(size)
    bends = prior(peak.place + shifts) + prior(peak.place - shifts) - 2 * prior(peak.place[None])
    bends = np.minimum(np.nan_to_num(bends / 0.01**2, neginf=0), -_FLATTEST)
    return np.diag(bends) - scores @ scores.T, complete


def _hessian(surface: Surface, peak: Peak, drop: float) -> tuple[Floats, bool]:
    """Central differences with steps sized to the curvature, and whether all could be taken."""
    size = len(peak.place)

    def bends(shifts: Floats) -> Floats:
        return surface(peak.place + shifts) + surface(peak.place - shifts) - 2 * peak.height

    steps = np.full(size, 0.01)
    for _ in range(4):
        found = np.abs(bends(np.diag(steps))).clip(1e-12)
        steps = (steps * np.sqrt(2 * drop / found).clip(0.1, 10)).clip(1e-6, 0.2)
    shifts, (rows, columns) = np.diag(steps), np.triu_indices(size, 1)
    own, joint = bends(shifts), bends(shifts[rows] + shifts[columns])
    with np.errstate(invalid="ignore"):
        cross = (joint - own[rows] - own[columns]) / (2 * steps[rows] * steps[columns])
    hessian = np.diag(np.where(np.isfinite(own), own / steps**2, -100.0))
    hessian[rows, columns] = hessian[columns, rows] = np.where(np.isfinite(cross), cross, 0.0)
    return hessian, bool(np.isfinite(own).all() and np.isfinite(cross).all())
