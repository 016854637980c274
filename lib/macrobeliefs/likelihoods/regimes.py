"""What the likelihoods share whose regimes follow a Markov chain, be it of one regime."""

from abc import abstractmethod

import numpy as np

from macrobeliefs.filters.history import History
from macrobeliefs.likelihoods.base import ModelLikelihood, Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.onward import Onward, Unchanging
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.solvers.regimes import Regime, compile_switches, transition_matrix


class RegimeLikelihood(ModelLikelihood):
    def __init__(
        self, model: Model, sample: Sample, regimes: tuple[Regime, ...], premixed: bool
    ) -> None:
        super().__init__(model, sample)
        self.regimes, self.premixed = [regime.name for regime in regimes], premixed
        self.switches = compile_switches(self.model, regimes)

    @abstractmethod
    def history(self, point: Floats) -> History: ...

    def transitions(self, point: Floats) -> Floats:
        matrix, code = transition_matrix(self.switches, self.values_at(point))
        self.require(code)
        return matrix

    def laws_in_force(self, point: Floats) -> Floats:
        """(periods, regimes, rows, 1 + b + k): each period's `Law`s, side by side.

        The first axis has length one where the laws are the same in every period.
        """
        return np.array([[np.hstack(law) for law in self.laws(point).values()]])

    def onward(self, point: Floats, paths: int) -> Onward:
        return Unchanging(self.laws_in_force(point))

    def by_period(self, point: Floats) -> Floats:
        return self.history(point).trace.densities[self.sample.presample :]

    def predict(self, point: Floats) -> Prediction:
        return Prediction(*self.history(point).next_period())

    def paths(self, point: Floats) -> dict[str, Floats]:
        """Series for each period, by names such as `smoothed.<regime>` and `state.<variable>`."""
        history, model = self.history(point), self.model
        probabilities, smoothed = history.smooth()
        states = [model.variables[i] for i in self.program.lagged]  # without a scheme's own
        groups = [
            ("predicted", model.observables, history.trace.predicted),
            ("state", states, smoothed),
        ]
        if len(self.regimes) > 1:
            groups.append(("filtered", self.regimes, history.trace.probabilities[1:]))
            groups.append(("smoothed", self.regimes, probabilities))
        columns = {"log_density": history.trace.densities}
        for kind, names, values in groups:
            columns |= {f"{kind}.{name}": values[:, i] for i, name in enumerate(names)}
        return columns


@kernel
def counted(densities: Floats, presample: int) -> float:
    """The log likelihood of the periods after the presample."""
    total = 0.0
    for t in range(presample, len(densities)):
        total += densities[t]
    return total if total > -np.inf else -np.inf
