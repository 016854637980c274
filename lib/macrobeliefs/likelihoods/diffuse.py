"""The likelihood from Dynare's other starts: `diffuse_filter`, and `lik_init=2`."""

import numpy as np
from scipy.linalg import schur

from macrobeliefs.failures import NONSTATIONARY, OK, SINGULAR, UNSTABLE
from macrobeliefs.filters.diffuse import diffuse_filter
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.simulation import simulate
from macrobeliefs.filters.system import (
    StateMoments,
    System,
    empty_system,
    enter_law,
    silence_unread_states,
)
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.interface import Prediction
from macrobeliefs.likelihoods.linear import LinearLikelihood, explodes
from macrobeliefs.likelihoods.prediction import normal_prediction
from macrobeliefs.likelihoods.rational import RationalLikelihood, constant_likelihood
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import Program, build_structure
from macrobeliefs.model.tape import play
from macrobeliefs.numerics.compiled import Floats, Integers, kernel, plain
from macrobeliefs.numerics.linalg import solve_lyapunov
from macrobeliefs.solvers.deviations import resting_levels
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.rational import solve_rational

_UNIT_ROOT_FROM = 1 - 1e-6  # as in Dynare
_LARGE = 1e6  # times the variance of a period's shocks, where a start must be finite


class DiffuseLikelihood(RationalLikelihood):
    """`model.options.start` says how the filter starts.

    "diffuse": the state has infinite variance along its unit roots, and is otherwise stationary.
    That part is scaled as Dynare scales it, with orthonormal axes in the first period.

    "wide": in the first period, each state and observable has the variance `wide_variance` around
    its steady state, independently of the others.

    With `linear`, that scheme's law of motion takes the place of the rational one.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        name: str = "rational",
        linear: LinearLikelihood | None = None,
    ) -> None:
        super().__init__(model, sample, name)
        self._linear, self._is_wide = linear, model.options.start == "wide"
        lagged = [self.model.variables[i] for i in self.program.lagged]
        self._levels = resting_levels(self.model, lagged)

    def laws(self, point: Floats) -> dict[str, Law]:
        return self._linear.laws(point) if self._linear else super().laws(point)

    def names(self, law: Law) -> list[str]:
        return self._linear.names(law) if self._linear else super().names(law)

    def _system(self, values: Floats) -> tuple[System, int]:
        if not self._linear:
            return _rational_system(self.program, values)
        law, system, code = self._linear.solved(values)
        return system, code or UNSTABLE * explodes(law.transition[self.states(law)])

    def evaluate_values(self, values: Floats) -> tuple[Floats, Integers]:
        totals, codes = np.full(len(values), -np.inf), np.empty(len(values), dtype=np.int64)
        data, presample, variance = self.sample
        for n, row in enumerate(values):
            system, codes[n] = self._system(row)
            if codes[n] != OK:
                continue
            try:
                first, state = self._first_periods(system, row)
            except np.linalg.LinAlgError:
                codes[n] = NONSTATIONARY
                continue
            total = first[presample:].sum() if first[-1] > -np.inf else -np.inf
            if total > -np.inf and len(first) < len(data):
                rest = Sample(data[len(first) :], max(presample - len(first), 0), variance)
                total += constant_likelihood(system, rest, state)
            totals[n], codes[n] = (total, OK) if total > -np.inf else (-np.inf, SINGULAR)
        return totals, codes

    def by_period(self, point: Floats) -> Floats:
        return self._filtered(point)[2][self.sample.presample :]

    def predict(self, point: Floats) -> Prediction:
        system, state, _ = self._filtered(point)
        return normal_prediction(system, 0, state, len(self.model.observables))

    def state_space(self, point: Floats) -> tuple[System, StateMoments]:
        """For smoothed paths, a large variance before the first period stands in for the start."""
        system, values = self._solved(point)
        if self._is_wide:
            covariance = self.model.options.wide_variance * np.eye(system.transition.shape[2])
            return system, StateMoments(self._at_rest(system, values), covariance)
        start, axes = self.diffuse_start(system, values)
        large = _LARGE * (system.loading[0] ** 2).sum(axis=1).max()
        return system, StateMoments(start.mean, start.covariance + large * axes @ axes.T)

    def paths(self, point: Floats) -> dict[str, Floats]:
        return super().paths(point) | {"log_density": self._filtered(point)[2]}

    def simulate(self, point: Floats, rng: np.random.Generator) -> Floats:
        """Along its unit roots, the economy starts at its steady state."""
        system, values = self._solved(point)
        start = self.diffuse_start(system, values)[0]
        return simulate(system, np.zeros(len(self.sample.data), np.int64), start, rng)

    def diffuse_start(self, system: System, values: Floats) -> tuple[StateMoments, Floats]:
        """The finite part of the state before the first period, and its diffuse axes.

        In the ordered Schur form T = [Q₁ Q₂] S [Q₁ Q₂]', the part Q₂' s is stationary on its own.
        """
        p, b = len(self.program.observed), system.transition.shape[2]
        live = np.flatnonzero((abs(system.transition[0]) >= 1e-10).any(axis=0))
        triangle, turn, count = np.zeros((0, 0)), np.zeros((b, len(live))), 0
        if len(live):
            triangle, turn[live], count = schur(
                system.transition[0, p + live][:, live],
                sort=lambda real, imaginary=0.0: abs(real + 1j * imaginary) > _UNIT_ROOT_FROM,
                check_finite=False,
            )
        stable, others = triangle[count:, count:].copy(), turn[:, count:]
        loading = others.T @ system.loading[0, p:]
        covariance, mean = loading @ loading.T, self._at_levels(system, values)
        if not solve_lyapunov(stable, covariance):
            raise np.linalg.LinAlgError
        rest = np.linalg.solve(np.eye(len(stable)) - stable, others.T @ system.intercept[0, p:])
        mean += others @ (rest - others.T @ mean)
        axes = turn[:, :count] @ np.linalg.inv(triangle[:count, :count])
        return StateMoments(mean, others @ covariance @ others.T), axes

    def _at_levels(self, system: System, values: Floats) -> Floats:
        levels = play(self._levels, values)
        levels = np.pad(levels, (0, system.transition.shape[2] - len(levels)))
        return np.where(np.isfinite(levels), levels, 0.0)[:, None]

    def _at_rest(self, system: System, values: Floats) -> Floats:
        """The steady state that is nearest to the levels that the file gives."""
        p, mean = len(self.program.observed), self._at_levels(system, values)
        transition = system.transition[0, p:]
        miss = system.intercept[0, p:] + transition @ mean - mean
        if abs(miss).max(initial=0) > 1e-12:
            mean += np.linalg.lstsq(np.eye(len(mean)) - transition, miss, rcond=1e-10)[0]
        return mean

    def _first_periods(self, system: System, values: Floats) -> tuple[Floats, StateMoments]:
        """Their log densities, and the state after them. Unread states of `system` are silenced."""
        if self._is_wide:
            mean = system.intercept[0] + system.transition[0] @ self._at_rest(system, values)
            errors = system.loading[0, :, self.program.shocks :]
            rows = np.concatenate([self.program.observed, self.program.lagged])
            rows = np.concatenate([rows, -1 - np.arange(len(mean) - len(rows))])
            wide = self.model.options.wide_variance * (rows[:, None] == rows)
            first, infinite = StateMoments(mean, wide + errors @ errors.T), np.zeros_like(wide)
            silence_unread_states(system)
        else:
            start, axes = self.diffuse_start(system, values)
            silence_unread_states(system)
            intercept, slopes, loading = (matrices[0] for matrices in system)
            finite, axes = slopes @ start.covariance @ slopes.T + loading @ loading.T, slopes @ axes
            first, infinite = StateMoments(intercept + slopes @ start.mean, finite), axes @ axes.T
        return diffuse_filter(system, self.sample.data, first, infinite)

    def _solved(self, point: Floats) -> tuple[System, Floats]:
        system, code = self._system(values := self.values_at(point))
        self.require(code)
        return system, values

    def _filtered(self, point: Floats) -> tuple[System, StateMoments, Floats]:
        system, values = self._solved(point)
        first, state = self._first_periods(system, values)
        later = self.sample.data[len(first) :]
        rest = kalman_filter(system, np.zeros(len(later), np.int64), later, state)
        return system, state, np.concatenate([first, rest])


@kernel
def _rational_system(program: Program, values: Floats) -> tuple[System, int]:
    system = empty_system(1, len(program.observed), len(program.lagged), program.shocks)
    structure, code = build_structure(program, values)
    if code == OK:
        law, code = solve_rational(structure, program.lagged, program.leading)
        enter_law(system, plain(0), law, structure.error, program.observed, program.lagged)
    return system, code
