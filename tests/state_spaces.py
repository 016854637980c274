"""Random state spaces, and their moments by brute force."""

import numpy as np
from scipy.stats import multivariate_normal

from macrobeliefs.filters.system import StateMoments, System


def random_system(rng, observables, states, shocks, sets=1, errors=0.0):
    """A stable system, and a start whose covariance is singular."""
    rows = observables + states
    transition = rng.standard_normal((sets, rows, states))
    for matrix in transition if states else ():
        matrix *= 0.9 / np.linalg.norm(matrix, 2)
    loading = np.zeros((sets, rows, shocks + observables))
    loading[:, :, :shocks] = rng.standard_normal((sets, rows, shocks))
    loading[:, :observables, shocks:] = errors * np.eye(observables)
    root = rng.standard_normal((states, max(states - 1, 0)))
    start = StateMoments(rng.standard_normal((states, 1)), root @ root.T)
    return System(rng.standard_normal((sets, rows, 1)), transition, loading), start


def copied(belief):
    return StateMoments(belief.mean.copy(), belief.covariance.copy())


def with_gaps(rng, data, share=0.25):
    """The data with scattered values missing, and one whole period."""
    missing = rng.random(data.shape) < share
    missing[len(data) // 2], missing[0, 0] = True, False
    return np.where(missing, np.nan, data)


class JointNormal:
    """The whole sample as one linear function of x: the first state, then each period's noise."""

    def __init__(self, system, schedule, data, start):
        (periods, p), b, k = data.shape, len(start.mean), system.loading.shape[2]
        self.covariance = np.eye(b + periods * k)
        self.covariance[:b, :b] = start.covariance
        self.states, outputs = [(start.mean[:, 0], np.eye(b, b + periods * k))], []
        for t, place in enumerate(schedule):
            intercept, transition, loading = (matrices[place] for matrices in system)
            mean = intercept[:, 0] + transition @ self.states[-1][0]
            slopes = transition @ self.states[-1][1]
            slopes[:, b + t * k : b + (t + 1) * k] = loading
            self.states.append((mean[p:], slopes[p:]))
            outputs.append((mean[:p], slopes[:p]))
        seen = ~np.isnan(data.ravel())
        means, slopes = (np.concatenate(part)[seen] for part in zip(*outputs, strict=True))
        self.errors, self.slopes = data.ravel()[seen] - means, slopes
        self.variance = slopes @ self.covariance @ slopes.T

    def log_density(self):
        return multivariate_normal(cov=self.variance).logpdf(self.errors)

    def given_data(self):
        """The mean and covariance of x."""
        gain = np.linalg.solve(self.variance, self.slopes @ self.covariance).T
        return gain @ self.errors, self.covariance - gain @ self.slopes @ self.covariance
