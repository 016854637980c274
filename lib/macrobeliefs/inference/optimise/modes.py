"""The distinct modes of a posterior, with the mass around each."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from scipy.special import softmax

from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.optimise.curvature import UNFINISHED, NormalFit, fit_normal
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.numerics.compiled import Floats

RELEVANT = 20.0  # log points below the best, beyond which a mode is taken to have no mass
_MOST_FITS = 12
_MOST_COMPONENTS = 8
_ALONG = np.array([0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9])[:, None]


@dataclass(frozen=True)
class Mode:
    peak: Peak  # of `Posterior.height`
    point: Floats
    log_posterior: float
    log_prior: float
    runs: int = 1  # of the optimiser, that ended here
    from_start: bool = False  # whether the one from the model file's initial values did
    fit: NormalFit | None = None
    is_shoulder: bool = False  # of a higher mode, whose normal approximation it shares
    has_shoulder: bool = False

    @staticmethod
    def at(posterior: Posterior, peak: Peak, from_start: bool = False) -> "Mode":
        point = posterior.to_points(peak.place[None])
        log_prior = float(posterior.log_prior(point)[0])
        height = peak.height - float(posterior.edge_terms(peak.place[None])[0])
        return Mode(peak, point[0], height, log_prior, from_start=from_start)

    @property
    def is_finished(self) -> bool:
        """Whether the optimiser runs behind its point and its expansion came to their own end."""
        return self.peak.is_finished and not (self.fit and UNFINISHED in self.fit.notes)

    def stored(self) -> dict[str, Any]:
        fit = self.fit and {k: np.array(x).tolist() for k, x in asdict(self.fit).items()}
        peak = {**self.peak._asdict(), "place": self.peak.place.tolist()}
        return {**vars(self), "peak": peak, "point": self.point.tolist(), "fit": fit}

    @staticmethod
    def restored(stored: dict[str, Any]) -> "Mode":
        peak = Peak(**{**stored["peak"], "place": np.array(stored["peak"]["place"])})
        fit = stored["fit"]
        if fit:
            arrays = {key: np.array(fit[key]) for key in ("centre", "covariance", "deviations")}
            fit = NormalFit(**{**fit, **arrays, "notes": tuple(fit["notes"])})
        return Mode(**{**stored, "peak": peak, "point": np.array(stored["point"]), "fit": fit})


def with_mode(posterior: Posterior, modes: list[Mode], new: Mode) -> list[Mode]:
    """The modes, highest first, with one more. Two are the same if no valley lies between them."""
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: np.linalg.norm(mode.peak.place - new.peak.place)):
        low, high = sorted((mode, new), key=lambda each: each.peak.height)
        if _is_connected(posterior, low.peak, high.peak):
            new_is_better = new.peak.height > mode.peak.height + 1e-3 * mode.peak.is_finished
            joint = {"runs": mode.runs + new.runs, "from_start": mode.from_start or new.from_start}
            new = replace(new if new_is_better else mode, **joint)  # type: ignore[arg-type]
            new = replace(new, has_shoulder=mode.has_shoulder or new.has_shoulder)
            kept += [other for other in modes if all(other is not x for x in (mode, *kept))]
            break
        kept.append(mode)
    best, *rest = sorted([*kept, new], key=lambda mode: -mode.peak.height)
    return [replace(best, is_shoulder=False), *rest]


def _is_connected(posterior: Posterior, low: Peak, high: Peak) -> bool:
    if np.array_equal(low.place, high.place):
        return True
    path = low.place + _ALONG * (high.place - low.place)
    return all(posterior.height(part).min() > low.height - 0.02 for part in (path[3:6], path))


def with_curvatures(posterior: Posterior, modes: list[Mode], curvature: str) -> list[Mode]:
    """Each of the highest modes with its normal approximation, unless a higher one has the same.

    Modes on different bounds often do, and their mass must count once.
    """
    found: list[Mode] = []
    for mode in modes:
        fitted = [(n, other.fit) for n, other in enumerate(found) if other.fit]
        matters = len(fitted) < _MOST_FITS and mode.peak.height > modes[0].peak.height - RELEVANT
        if matters and not (mode.fit or mode.is_shoulder):
            mode = replace(mode, fit=fit_normal(posterior, mode.peak, curvature))
        for n, fit in fitted:
            if mode.fit and _distance(fit, mode.fit) < 1 and _distance(mode.fit, fit) < 1:
                found[n] = replace(found[n], has_shoulder=True)
                mode = replace(mode, fit=None, is_shoulder=True)
        found.append(mode)
    return found


def _distance(fit: NormalFit, other: NormalFit) -> float:
    """Between their centres, in standard deviations of the first."""
    gap = other.centre - fit.centre
    return float(np.sqrt(gap @ np.linalg.solve(fit.covariance, gap)))


def masses(modes: list[Mode]) -> Floats:
    """Each mode's share of the posterior, by Laplace's approximation."""
    return softmax([mode.fit.laplace if mode.fit else -np.inf for mode in modes])


def mixture_at_modes(modes: list[Mode]) -> Mixture:
    """Heavy-tailed distributions around the modes. None has so little weight as to be missed."""
    fits = sorted((mode.fit for mode in modes if mode.fit), key=lambda fit: -fit.laplace)
    fits = fits[:_MOST_COMPONENTS]
    weights = softmax([fit.laplace for fit in fits]) + 0.03
    return Mixture(
        weights / weights.sum(),
        np.array([fit.centre for fit in fits]),
        np.array([np.linalg.cholesky(fit.covariance) for fit in fits]),
        np.full(len(fits), 5.0),
    )
