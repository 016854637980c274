"""What likelihoods share when their data depend on hidden two-state chains, and no other state."""

from abc import ABC, abstractmethod

import numpy as np

from macrobeliefs.failures import OK, UNDEFINED
from macrobeliefs.filters.hamilton import Filtered, hamilton_filter, hamilton_smoother
from macrobeliefs.model.priors import Prior, make_prior
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.studies.hyperinflation.model.binary_chains import joint_chain

STAY = make_prior("beta", 0.9, 0.1).within(1e-4, 1 - 1e-6)


class HiddenRegimes(ABC):
    """A `Likelihood` whose last parameters are the `stays` of `binary_chains`."""

    priors: dict[str, Prior]
    blocks: list[list[str]]  # parameters that are best moved together
    chains: int

    @abstractmethod
    def log_densities(self, point: Floats) -> Floats:
        """Of each counted period in each regime: (periods, regimes)."""

    @abstractmethod
    def score(self, points: Floats) -> tuple[Floats, Floats]:
        """The log likelihood of each row of `points`, and its gradient."""

    @abstractmethod
    def relabel(self, point: Floats) -> Floats:
        """The same model, with each chain's states in the order that their names promise."""

    def hints(self, count: int) -> Floats:
        """Up to `count` starts that the data suggest."""
        return np.empty((0, len(self.priors)))

    def describe(self, point: Floats) -> dict[str, float]:
        """The parameters as they are reported."""
        return dict(zip(self.priors, point.tolist(), strict=True))

    @property
    def start(self) -> Floats:
        """Off the medians, since states that begin alike stay alike."""
        levels = 0.5 + 0.2 * (-1.0) ** np.arange(len(self.priors))
        return np.array([p.quantile(x) for p, x in zip(self.priors.values(), levels, strict=True)])

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        values = self.score(points)[0]
        defined = np.isfinite(values)
        return np.where(defined, values, -np.inf), np.where(defined, OK, UNDEFINED)

    def by_period(self, point: Floats) -> Floats:
        return self.filter(point).by_period

    def filter(self, point: Floats) -> Filtered:
        return hamilton_filter(self.log_densities(point), *joint_chain(self._stays(point)))

    def smooth(self, point: Floats) -> Floats:
        """The probability of each regime in each counted period, given all the data."""
        transition, _ = joint_chain(self._stays(point))
        return hamilton_smoother(self.filter(point), transition).probabilities

    def _stays(self, point: Floats) -> Floats:
        return np.array(point[-2 * self.chains :])

    def _swapped(self, point: Floats, *stems: str) -> Floats:
        """The point with the values of <stem>_high and <stem>_low exchanged."""
        names, swapped = list(self.priors), point.copy()
        for stem in stems:
            high, low = names.index(f"{stem}_high"), names.index(f"{stem}_low")
            swapped[[high, low]] = point[[low, high]]
        return swapped


def high_and_low(stem: str, prior: Prior) -> dict[str, Prior]:
    return {f"{stem}_high": prior, f"{stem}_low": prior}
