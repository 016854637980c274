"""What the likelihoods of a .mod model share, whatever the scheme of expectations."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.failures import OK, REASONS
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import Prior
from macrobeliefs.model.structure import compile_program, first_order, value_vector
from macrobeliefs.numerics.compiled import Floats, Integers, kernel
from macrobeliefs.numerics.threads import Splitter
from macrobeliefs.solvers.law import Law


class Sample(NamedTuple):
    data: Floats  # (periods, p), in the order of the model's observables; NaN where missing
    presample: int = 0  # first periods that are filtered but not counted
    initial_variance: float = math.nan  # of each state before them; NaN starts as if stationary


class ModelLikelihood(ABC):
    """A `ForecastingLikelihood` whose parameters are those of a model."""

    def __init__(self, model: Model, sample: Sample) -> None:
        self.model = first_order(model)
        self.program = compile_program(self.model)
        data = np.array(sample.data, dtype=np.float64, order="C")
        if together := int(np.isfinite(data).sum(axis=1).max(initial=0)):
            model.check_observable(together)
        self.sample = Sample(data, int(sample.presample), float(sample.initial_variance))
        self.values = value_vector(self.model)
        names = list(self.model.values)
        self.slots = np.array([names.index(name) for name in model.priors], dtype=np.int64)
        self._split = Splitter()

    @property
    def priors(self) -> Mapping[str, Prior]:
        return self.model.priors

    @property
    def start(self) -> Floats:
        return np.array([self.model.starts[name] for name in self.priors])

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        values = _spread(self.values, self.slots, np.ascontiguousarray(points))
        return self._split(self.evaluate_values, values)

    def values_at(self, point: Floats) -> Floats:
        """All the model's values, with the estimated ones at `point`."""
        values = self.values.copy()
        values[self.slots] = point
        return values

    def require(self, code: int) -> None:
        """Outside an estimation, a failure is an error."""
        if code != OK:
            raise InputError(f"at these parameter values: {REASONS[code]}.", self.model.file)

    def states(self, law: Law) -> Integers:
        """The rows of a law that form the state. A scheme's own states follow the variables."""
        own = np.arange(self.program.size, len(law.intercept))
        return np.concatenate([self.program.lagged, own])

    def names(self, law: Law) -> list[str]:
        """Those of a law's rows. Only the variables that a file declares are identifiers."""
        own = range(len(law.intercept) - self.program.size)
        return [*self.model.variables, *(f"belief({i + 1})" for i in own)]

    @abstractmethod
    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        """As `evaluate`, for rows that hold all the model's values."""

    @abstractmethod
    def by_period(self, point: Floats) -> Floats: ...

    @abstractmethod
    def predict(self, point: Floats) -> Prediction: ...

    @abstractmethod
    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        """Observables drawn from the model, as many as the sample has."""

    @abstractmethod
    def laws(self, point: Floats) -> dict[str, Law]:
        """The law of motion in each regime, by the regime's name."""


@kernel
def _spread(values: Floats, slots: Integers, points: Floats) -> Floats:
    rows = np.empty((len(points), len(values)))
    for n in range(len(points)):
        for i in range(len(values)):
            rows[n, i] = values[i]
        for i in range(len(slots)):
            rows[n, slots[i]] = points[n, i]
    return rows
