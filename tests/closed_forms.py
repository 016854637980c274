"""Posteriors whose modes, moments and marginal data densities are known exactly."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from macrobeliefs.failures import INDETERMINATE, OK
from macrobeliefs.inference.samplers import sampler
from macrobeliefs.model.priors import make_prior


@dataclass
class Toy:
    """A likelihood given as a function of rows of points. -inf stands for indeterminacy."""

    priors: dict
    function: object
    log_mdd: float = np.nan
    mean: object = None
    sd: object = None

    @property
    def start(self):
        return np.array([prior.mean for prior in self.priors.values()])

    def evaluate(self, points):
        values = self.function(points)
        return values, np.where(values > -np.inf, OK, INDETERMINATE)


def normal_mixture(weights, centres, covariances):
    """Standard normal priors, and a likelihood that is a mixture of normal densities."""
    size, parts = len(centres[0]), list(zip(centres, np.array(covariances), strict=True))
    peaks = [stats.multivariate_normal(centre, spread) for centre, spread in parts]
    masses = weights * np.array(
        [
            stats.multivariate_normal(c, spread + np.eye(size)).pdf(np.zeros(size))
            for c, spread in parts
        ]
    )
    means = np.array([np.linalg.solve(spread + np.eye(size), c) for c, spread in parts])
    variances = np.array(
        [np.diag(spread @ np.linalg.inv(spread + np.eye(size))) for _, spread in parts]
    )
    shares = masses / masses.sum()
    mean = shares @ means

    def function(points):
        logs = np.array([np.atleast_1d(peak.logpdf(points)) for peak in peaks])
        return np.logaddexp.reduce(logs + np.log(weights)[:, None])

    priors = {f"x{i}": make_prior("normal", 0, 1) for i in range(size)}
    sd = np.sqrt(shares @ (variances + (means - mean) ** 2))
    return Toy(priors, function, np.log(masses.sum()), mean, sd)


def correlated():
    return normal_mixture([1.0], [[1, -0.5, 0.3]], [0.1 * (0.2 * np.eye(3) + 0.8)])


def bimodal():
    """Two peaks some twenty deviations apart, with about 70% and 30% of the mass."""
    narrow, tilted = 0.004 * np.eye(2), [[0.02, 0.01], [0.01, 0.02]]
    return normal_mixture([0.7, 0.3], [[-1, -0.8], [1, 0.8]], [narrow, tilted])


def skewed():
    """Two successes in 30 trials under a beta prior, and 3 events in 5 years under a gamma."""
    priors = {"share": make_prior("beta", 0.5, 0.05**0.5), "rate": make_prior("gamma", 2, 1)}
    share, rate = stats.beta(2 + 2, 2 + 28), stats.gamma(4 + 3, scale=1 / (2 + 5))
    log_mdd = special.betaln(4, 30) - special.betaln(2, 2)
    log_mdd += special.gammaln(7) - 7 * np.log(7) - special.gammaln(4) + 4 * np.log(2)

    def function(points):
        p, r = points.T
        return 2 * np.log(p) + 28 * np.log1p(-p) + 3 * np.log(r) - 5 * r

    return Toy(priors, function, log_mdd, [share.mean(), rate.mean()], [share.std(), rate.std()])


def cut():
    """A normal posterior with no likelihood below a line that passes close to its mode."""
    whole = normal_mixture([1.0], [[0.5, 0.0]], [np.eye(2)])
    first = stats.truncnorm(-0.25 / 0.5**0.5, np.inf, 0.25, 0.5**0.5)
    return Toy(
        whole.priors,
        lambda points: np.where(points[:, 0] > 0, whole.function(points), -np.inf),
        whole.log_mdd + stats.norm.logcdf(0.25 / 0.5**0.5),
        [first.mean(), 0],
        [first.std(), 0.5**0.5],
    )


def sample(posterior, proposal, settings, count, rng):
    return sampler(settings.sampler).sample(posterior, proposal, settings, count, rng)
