"""What inference and analysis ask of a likelihood."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from macrobeliefs.model.priors import Prior
from macrobeliefs.numerics.compiled import Floats, Integers


class Prediction(NamedTuple):
    """A mixture of m normal distributions for the p observables."""

    weights: Floats  # (m,)
    means: Floats  # (m, p)
    covariances: Floats  # (m, p, p)


class Likelihood(Protocol):
    """A point is a vector of the estimated parameters, in the order of `priors`."""

    @property
    def priors(self) -> Mapping[str, Prior]: ...

    @property
    def start(self) -> Floats:
        """The point at which a search begins."""

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        """The log likelihood of each row of `points`, and its code from `failures`."""

    def by_period(self, point: Floats) -> Floats:
        """The log density of each counted period, given those before it."""


class ForecastingLikelihood(Likelihood, Protocol):
    def predict(self, point: Floats) -> Prediction:
        """The distribution of the observables in the period after the data."""
