"""The likelihood (36) with its prior. A point is θ (4), ζ (2) and the factors φ."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.model.priors import log_density, make_prior
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.estimation.factors import UNITS, Factors
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.studies.us_inflation.model.beliefs import unpack
from macrobeliefs.studies.us_inflation.model.government import TERMS
from macrobeliefs.studies.us_inflation.options import Setting

OBSERVABLES = ["inflation", "unemployment"]
THETA, ZETA, ECONOMY, PHI = slice(4), slice(4, 6), slice(6), slice(6, None)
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
    """Model I on one sample.

    The log likelihood is Σᵢ [T log(ζᵢ/2π) − ζᵢ Σₜ zᵢₜ²]/2, where z1 is the residual of the true
    Phillips curve (20), and z2 is inflation less the government's choice, by (21).

    A priori, the entries of a root of P/σ² or V/σ² are independent normals. So each matrix has a
    Wishart distribution, with its rank for the degrees of freedom.
    """

    def __init__(self, frame: pd.DataFrame, presample: int, setting: Setting) -> None:
        rows, prior = np.ascontiguousarray(frame[OBSERVABLES], dtype=float), setting.priors
        self.months, self.goals = frame.index[presample:], setting.goals.preferences
        self.alpha, self.data = first_beliefs(rows[:presample]), rows[presample - 2 :]
        self.inflation, self.unemployment = self.data[2:].T.copy()
        self.economy_priors = {n: make_prior("normal", *getattr(prior, n)) for n in _SLOPES}
        self.economy_priors |= {n: make_prior("gamma", *prior.zeta) for n in ("zeta1", "zeta2")}
        self.factors = Factors(setting.ranks.P, setting.ranks.V)
        self.root_deviations = prior.factors * UNITS
        self.names = [*self.economy_priors, *self.factors.names]

    def governments(self, phi: Floats) -> Floats:
        return self.factors.governments(self.alpha, self.factors.roots(phi))

    def squared_residuals(self, slopes: Floats, roots: Floats) -> Floats:
        governments = self.factors.governments(self.alpha, roots)
        return government.squared_residuals(governments, slopes, self.data, self.goals)

    def choices(self, phi: Floats) -> Floats:
        """x[t−1] in each month, for one φ."""
        return government.recollect(self.governments(phi[None]), self.data, self.goals)[0][0]

    def inflation_rmse(self, phi: Floats) -> float:
        return float(np.sqrt(np.mean((self.inflation - self.choices(phi)) ** 2)))

    def log_likelihood(self, economies: Floats, roots: Floats) -> Floats:
        """For rows of θ and ζ, each with its stack of roots. Where it is undefined, it is −∞."""
        squares, zeta = self.squared_residuals(economies[:, THETA], roots), economies[:, ZETA]
        with np.errstate(all="ignore"):
            values = (len(self.months) * np.log(zeta / (2 * np.pi)) - zeta * squares).sum(1) / 2
        return np.where(np.isfinite(values), values, -np.inf)

    def log_prior(self, economies: Floats, roots: Floats) -> Floats:
        table = np.array([prior.row() for prior in self.economy_priors.values()])
        terms = (roots / self.root_deviations) ** 2 + np.log(2 * np.pi * self.root_deviations**2)
        return log_density(table, np.ascontiguousarray(economies)) - terms.sum(axis=(1, 2)) / 2

    def true_regressors(self, surprises: Floats) -> Floats:
        """What θ multiplies in (20), as (months, 4). No surprise precedes the sample."""
        lagged = np.append(0, surprises[:-1]), self.data[1:-1, 1]
        return np.column_stack([np.ones(len(surprises)), surprises, *lagged])

    def fitted_economy(self, phi: Floats) -> Floats:
        """θ and ζ by least squares, given the surprises in inflation that φ implies."""
        surprises = self.inflation - self.choices(phi)
        terms = self.true_regressors(surprises)
        slopes = np.linalg.lstsq(terms, self.unemployment, rcond=None)[0]
        residuals = np.array([self.unemployment - terms @ slopes, surprises])
        return np.append(slopes, 1 / (residuals**2).mean(axis=1))

    def matrices(self, point: Floats) -> Floats:
        """P and V in the paper's units, where the government's σ is σ1."""
        return unpack(self.governments(point[None, PHI])[0, TERMS:].reshape(2, -1)) / point[ZETA][0]
