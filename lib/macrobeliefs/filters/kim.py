"""Filters for a system that switches between h regimes, with one normal distribution for each.

Kim's filter follows all h² pairs of last period's regime and this one's, and collapses them after
seeing the data. The *premixed* filter collapses first, without the spread between the regimes'
means, and so needs only h updates. Both approximate the exact likelihood, and they differ.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.kalman import Step, load_step, new_state_moments, predict, update
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign
from macrobeliefs.solvers.regimes import ergodic_probabilities

_FAR = 30.0  # standard deviations, at which a density has fallen by a factor of 1e195
_NEGLIGIBLE = 1e-100  # a regime less probable than this is not followed into the next period


class Bank(NamedTuple):
    """The filter between two periods, with all its scratch space."""

    transitions: Floats  # (h, h)
    premixed: bool
    probabilities: Floats  # (h,), given the data so far
    states: StateMoments  # stacked by regime
    predicted: Floats  # (p,), the mean that was forecast for the latest period
    steps: Step  # stacked by regime
    pairs: StateMoments  # stacked by (last regime, this regime)
    weights: Floats  # (h, h), of the pairs
    mixed: StateMoments
    joint: StateMoments


class Trace(NamedTuple):
    """What a filter knew in each period. Probabilities and states begin before the first."""

    densities: Floats  # (periods,)
    predicted: Floats  # (periods, p)
    probabilities: Floats  # (periods + 1, h)
    means: Floats  # (periods + 1, h, b, 1)
    covariances: Floats  # (periods + 1, h, b, b)


@kernel
def new_bank(system: System, transitions: Floats, start: StateMoments, premixed: bool) -> Bank:
    """A filter at the chain's ergodic probabilities."""
    h, rows, b = system.transition.shape
    steps = Step(
        np.empty((h, rows, 1)),
        np.empty((h, rows, b)),
        np.empty((h, b, rows)),
        np.empty((h, rows, rows)),
        np.empty((h, rows, b)),
        np.empty((h, system.loading.shape[2], rows)),
    )
    bank = Bank(
        transitions,
        premixed,
        ergodic_probabilities(transitions),
        StateMoments(start.mean.copy(), start.covariance.copy()),
        np.zeros(rows - b),
        steps,
        StateMoments(np.zeros((h * h, b, 1)), np.zeros((h * h, b, b))),
        np.zeros((h, h)),
        new_state_moments(b),
        new_state_moments(rows),
    )
    load_system(bank, system)
    return bank


@inner_kernel
def _step(steps: Step, j: int) -> Step:
    return Step(steps[0][j], steps[1][j], steps[2][j], steps[3][j], steps[4][j], steps[5][j])


@inner_kernel
def _belief(stack: StateMoments, j: int) -> StateMoments:
    return StateMoments(stack.mean[j], stack.covariance[j])


@inner_kernel
def load_system(bank: Bank, system: System) -> None:
    for j in range(len(bank.transitions)):
        load_step(_step(bank.steps, j), system, j)


@inner_kernel
def advance(bank: Bank, data: Floats, period: int) -> float:
    """Filter one period, and return its log density."""
    h, weights, top = len(bank.transitions), bank.weights, -np.inf
    weights[:] = -np.inf
    bank.predicted[:] = 0.0
    for j in range(h):
        for i in range(1 if bank.premixed else h):
            if bank.premixed:
                chance, before = _premix(bank, j), bank.mixed
            else:
                chance = bank.probabilities[i] * bank.transitions[i, j]
                before = _belief(bank.states, i)
            if chance < _NEGLIGIBLE:
                continue
            step = _step(bank.steps, j)
            if _ruled_out(step, before, data[period], chance, bank.predicted) and top > -200:
                continue
            predict(step, before, bank.joint)
            density = update(bank.joint, data, period, _belief(bank.pairs, i * h + j))
            if density == -np.inf:
                return -np.inf
            weights[i, j] = np.log(chance) + density
            top = max(top, weights[i, j])
    total = 0.0
    for j in range(h):
        bank.probabilities[j] = 0.0
        for i in range(h):
            weights[i, j] = np.exp(weights[i, j] - top)
            bank.probabilities[j] += weights[i, j]
        total += bank.probabilities[j]
    for j in range(h):
        if bank.probabilities[j] > _NEGLIGIBLE:
            _collapse(bank, j)
        bank.probabilities[j] = bank.probabilities[j] / total
    return top + np.log(total)


@inner_kernel
def _ruled_out(
    step: Step, before: StateMoments, observed: Floats, chance: float, means: Floats
) -> bool:
    """Whether an observable is so far off that the density would vanish beside another pair's.

    This spares most of the work on a narrow regime, such as a pegged interest rate, while it does
    not hold. On the way, the pair's forecasts are added to `means`.
    """
    slopes, ruled_out = step.transition, False
    for k in range(len(observed)):
        forecast = step.intercept[k, 0]
        for i in range(slopes.shape[1]):
            forecast += slopes[k, i] * before.mean[i, 0]
        means[k] += chance * forecast
        limit, variance = (observed[k] - forecast) ** 2 / _FAR**2, step.noise[k, k]
        if limit > variance:
            for i in range(slopes.shape[1]):
                for j in range(slopes.shape[1]):
                    variance += slopes[k, i] * before.covariance[i, j] * slopes[k, j]
            ruled_out = ruled_out or limit > variance
    return ruled_out


@inner_kernel
def _premix(bank: Bank, j: int) -> float:
    """Average last period's states into `mixed`, given regime j now. Returns j's probability."""
    chance = 0.0
    for i in range(len(bank.transitions)):
        chance += bank.probabilities[i] * bank.transitions[i, j]
    bank.mixed.mean[:] = 0.0
    bank.mixed.covariance[:] = 0.0
    for i in range(len(bank.transitions)):
        weight = bank.probabilities[i] * bank.transitions[i, j] / chance
        add(bank.mixed.mean, bank.states.mean[i], weight)
        add(bank.mixed.covariance, bank.states.covariance[i], weight)
    return chance


@inner_kernel
def _collapse(bank: Bank, j: int) -> None:
    """Give regime j the mean and covariance of the pairs that end in it."""
    h, (mean, covariance), so_far = len(bank.transitions), _belief(bank.states, j), 0.0
    gap = bank.mixed.mean
    for i in range(h):
        weight, pair = bank.weights[i, j], _belief(bank.pairs, i * h + j)
        if weight > 0 and so_far == 0:
            assign(mean, pair.mean)
            assign(covariance, pair.covariance)
        elif weight > 0:
            share = weight / (so_far + weight)
            for row in range(len(mean)):
                gap[row, 0] = pair.mean[row, 0] - mean[row, 0]
                mean[row, 0] += share * gap[row, 0]
            for row in range(len(mean)):
                pull = (1 - share) * gap[row, 0]
                for column in range(len(mean)):
                    new = pair.covariance[row, column] + pull * gap[column, 0]
                    covariance[row, column] += share * (new - covariance[row, column])
        so_far += weight


@kernel
def new_trace(bank: Bank, periods: int, detailed: bool) -> Trace:
    """Room for every period's density, and if `detailed` for all the rest."""
    (h, b, _), kept = bank.states.mean.shape, periods + 1 if detailed else 0
    return Trace(
        np.full(periods, -np.inf),
        np.zeros((periods, len(bank.predicted))),
        np.zeros((kept, h)),
        np.zeros((kept, h, b, 1)),
        np.zeros((kept, h, b, b)),
    )


@inner_kernel
def note(trace: Trace, bank: Bank, seen: int) -> None:
    """Record the filter after `seen` periods, if the trace is detailed."""
    if len(trace.probabilities):
        for k in range(len(bank.predicted) if seen else 0):
            trace.predicted[seen - 1, k] = bank.predicted[k]
        for j in range(len(bank.transitions)):
            trace.probabilities[seen, j] = bank.probabilities[j]
            assign(trace.means[seen, j], bank.states.mean[j])
            assign(trace.covariances[seen, j], bank.states.covariance[j])


@kernel
def regime_filter(bank: Bank, data: Floats, detailed: bool) -> Trace:
    """Filter all of `data`. From a singular period on, the densities are -inf."""
    trace = new_trace(bank, len(data), detailed)
    for t in range(len(data) + 1):
        note(trace, bank, t)
        if t == len(data) or (t and trace.densities[t - 1] == -np.inf):
            break
        trace.densities[t] = advance(bank, data, t)
    return trace
