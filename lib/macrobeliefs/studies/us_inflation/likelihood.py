"""The likelihood (36) with its prior. A point is θ (4), ζ (2) and the factors φ (42)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.model.priors import make_prior
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.studies.us_inflation import factors, government
from macrobeliefs.studies.us_inflation.beliefs import unpack
from macrobeliefs.studies.us_inflation.government import TERMS
from macrobeliefs.studies.us_inflation.options import Setting

OBSERVABLES = ["inflation", "unemployment"]
THETA, ZETA, PHI = np.arange(4), np.arange(4, 6), np.arange(6, 48)
_SLOPES = ("v_star", "theta0", "theta1", "tau1")


def regressors(data: Floats) -> Floats:
    """Φ[t] of (25) for each row (π, u) after the first two."""
    return np.column_stack([data[2:, 0], data[1:-1], data[:-2], np.ones(len(data) - 2)])


def first_beliefs(presample: Floats) -> Floats:
    """Least squares on the presample, but for its last two months, which are the first lags."""
    fitted = np.linalg.lstsq(regressors(presample[:-2]), presample[2:-2, 1], rcond=None)
    return fitted[0].astype(float)


@dataclass(frozen=True)
class Problem:
    """What a job needs, besides the observables, to build the likelihood."""

    presample: int
    setting: Setting

    def read(self, file: Path, whole: bool = False) -> "Learning":
        """On the months that are estimated on, or with `whole` on all."""
        until = None if whole else self.setting.estimate_until
        return Learning(read_observables(file).loc[:until], self.presample, self.setting)


class Learning:
    def __init__(self, frame: pd.DataFrame, presample: int, setting: Setting) -> None:
        rows, prior = np.ascontiguousarray(frame[OBSERVABLES], dtype=float), setting.priors
        self.months, self.goals = frame.index[presample:], setting.goals.preferences
        self.alpha, self.data = first_beliefs(rows[:presample]), rows[presample - 2 :]
        self.inflation, self.unemployment = self.data[2:].T.copy()
        self.priors = {name: make_prior("normal", *getattr(prior, name)) for name in _SLOPES}
        self.priors |= {name: make_prior("gamma", *prior.zeta) for name in ("zeta1", "zeta2")}
        self.factor_deviations = prior.factors * factors.UNITS
        for i, name in enumerate(factors.NAMES):
            normal = make_prior("normal", 0.0, self.factor_deviations[i])
            self.priors[name] = normal.within(0.0 if i in factors.DIAGONAL else None, None)
        self.start = np.array([prior.quantile(np.array(0.5)) for prior in self.priors.values()])
        self._posterior = Posterior(self)

    def governments(self, phi: Floats) -> Floats:
        return factors.governments_of(self.alpha, np.ascontiguousarray(phi))

    def surprises(self, phi: Floats) -> Floats:
        """z2 = π[t] − x[t−1], as (rows of factors, months)."""
        return self.inflation - government.policies(self.governments(phi), self.data, self.goals)

    def true_regressors(self, surprises: Floats) -> Floats:
        """What θ multiplies in (20), as (rows, 4, months). No surprise precedes the sample."""
        found = np.zeros((len(surprises), 4, len(self.months)))
        found[:, 0], found[:, 1], found[:, 3] = 1, surprises, self.data[1:-1, 1]
        found[:, 2, 1:] = surprises[:, :-1]
        return found

    def residuals(self, points: Floats) -> Floats:
        """z1 and z2, as (points, 2, months)."""
        surprises = self.surprises(points[:, PHI])
        fitted = (points[:, None, THETA] @ self.true_regressors(surprises))[:, 0]
        return np.stack([self.unemployment - fitted, surprises], axis=1)

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        with np.errstate(all="ignore"):
            residuals, zeta = self.residuals(points), points[:, ZETA]
            squares = np.einsum("nit,nit->ni", residuals, residuals)
            values = (len(self.months) * np.log(zeta / (2 * np.pi)) - zeta * squares).sum(1) / 2
        defined = np.isfinite(values)
        return np.where(defined, values, -np.inf), np.where(defined, OK, UNDEFINED)

    def by_period(self, point: Floats) -> Floats:
        zeta = point[ZETA, None]
        return (np.log(zeta / (2 * np.pi)) - zeta * self.residuals(point[None])[0] ** 2).sum(0) / 2

    def log_prior(self, points: Floats) -> Floats:
        """Normalised: a diagonal entry of a factor has twice the normal density, on one side."""
        return self._posterior.log_prior(points) + len(factors.DIAGONAL) * np.log(2)

    def log_posterior(self, points: Floats) -> Floats:
        return self.evaluate(points)[0] + self.log_prior(points)

    def matrices(self, point: Floats) -> Floats:
        """P and V in the paper's units, where the government's σ is σ1."""
        return unpack(self.governments(point[None, PHI])[0, TERMS:].reshape(2, -1)) / point[ZETA[0]]
