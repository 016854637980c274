"""Filters for a system that switches between h regimes, with one normal distribution for each.

Kim's filter follows all h² pairs of last period's regime and this one's, and collapses them after
seeing the data. The *premixed* filter collapses first, without the spread between the regimes'
means, and so needs only h updates. Both approximate the exact likelihood, and they differ.
See Kim (1994), Dynamic linear models with Markov-switching.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.filters.step import (
    LOG_TWO_PI,
    Step,
    new_step,
    predict_mean,
    stacked_laws,
    update_covariance,
    update_mean,
)
from macrobeliefs.filters.system import StateMoments, System, new_state_moments
from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign, scale, zero_stack, zeros
from macrobeliefs.numerics.products import multiply
from macrobeliefs.numerics.rows import add_row, clear, flat, part
from macrobeliefs.solvers.regimes import ergodic_probabilities

_FAR = 30.0  # standard deviations, at which a density has fallen by a factor of 1e195
_NEGLIGIBLE = 1e-100  # a regime less probable than this is not followed into the next period
_LOST = 40.0  # a log weight so far below another's is lost in rounding when the two are added


class Bank(NamedTuple):
    """The filter between two periods, with all its scratch space."""

    transitions: Floats  # (h, h)
    premixed: bool
    probabilities: Floats  # (h,), given the data so far
    states: StateMoments  # stacked by regime
    predicted: Floats  # (p,), the mean that was forecast for the latest period
    laws: Floats  # stacked by regime, as `filters.step` arranges them
    pairs: StateMoments  # stacked by (last regime, this regime)
    weights: Floats  # (h, h), of the pairs
    mixed: StateMoments
    step: Step


class Trace(NamedTuple):
    """What a filter knew in each period. Probabilities and states begin before the first."""

    densities: Floats  # (periods,)
    predicted: Floats  # (periods, p)
    probabilities: Floats  # (periods + 1, h)
    means: Floats  # (periods + 1, h, b, 1)
    covariances: Floats  # (periods + 1, h, b, b)


@kernel
def new_bank(
    system: System, transitions: Floats, start: StateMoments, premixed: bool, revealed: int
) -> Bank:
    """A filter at the chain's ergodic probabilities. `revealed` is as in `Step`."""
    h, rows, b = system.transition.shape
    laws = stacked_laws(system)
    return Bank(
        transitions,
        premixed,
        ergodic_probabilities(transitions),
        StateMoments(start.mean.copy(), start.covariance.copy()),
        np.zeros(rows - b),
        laws,
        StateMoments(zero_stack(h * h, b, 1), zero_stack(h * h, b, b)),
        zeros(h, h),
        new_state_moments(b),
        new_step(laws, rows - b, revealed),
    )


@inner_kernel
def advance(bank: Bank, observed: Floats) -> float:
    """Filter one period, and return its log density."""
    transitions, premixed, probabilities, states, predicted = bank[:5]
    laws, pairs, weights, mixed, step = bank[5:]
    h, top, likeliest = len(transitions), -np.inf, 0
    for i in range(h):
        likeliest = i if probabilities[i] > probabilities[likeliest] and not premixed else likeliest
    clear(predicted)
    for j in range(h):
        law, best, best_chance = laws[j], -np.inf, 0.0
        for n in range(h):
            i = likeliest if n == 0 else 0 if n == likeliest else n
            weights[i, j] = -np.inf
            if premixed:
                chance = 0.0 if n else _premix(probabilities, transitions, j, states, mixed)
                mean, covariance = mixed
            else:
                chance = probabilities[i] * transitions[i, j]
                mean, covariance = states.mean[i], states.covariance[i]
            if chance < _NEGLIGIBLE:
                continue
            predict_mean(law, mean, step.forecast)
            for k in range(len(observed)):
                predicted[k] += chance * step.forecast[0, k]
            if top > -200 and _is_far(law, covariance, observed, step.forecast):
                continue
            unlikely = chance < np.exp(-_LOST) * best_chance
            if unlikely and np.log(chance) + _highest_density(law, observed, step) < best - _LOST:
                continue
            if not update_covariance(law, covariance, observed, step, pairs.covariance[i * h + j]):
                return -np.inf
            density = update_mean(step, observed, pairs.mean[i * h + j])
            if density == -np.inf:
                return -np.inf
            weights[i, j] = np.log(chance) + density
            if weights[i, j] > best:
                best, best_chance, top = weights[i, j], chance, max(top, weights[i, j])
    total = 0.0
    for j in range(h):
        probabilities[j] = 0.0
        for i in range(h):
            weights[i, j] = np.exp(weights[i, j] - top)
            probabilities[j] += weights[i, j]
        total += probabilities[j]
    for j in range(h):
        if probabilities[j] > _NEGLIGIBLE:
            _collapse(pairs, weights, j, states.mean[j], states.covariance[j], flat(mixed.mean))
        probabilities[j] /= total
    return top + np.log(total)


@inner_kernel
def _is_far(law: Floats, P: Floats, observed: Floats, forecast: Floats) -> bool:
    """Whether an observable is so far off that the density would vanish beside another pair's.

    This spares the work on a narrow regime, such as a pegged interest rate, while it does not hold.
    """
    b = len(P)
    for k in range(len(observed)):
        limit, variance = (observed[k] - forecast[0, k]) ** 2 / _FAR**2, 0.0
        for i in range(1 + b, len(law)):
            variance += law[i, k] ** 2
            if variance > limit:
                break
        if limit > variance:
            for i in range(b):
                for j in range(b if law[1 + i, k] else 0):
                    variance += law[1 + i, k] * P[i, j] * law[1 + j, k]
            if limit > variance:
                return True
    return False


@inner_kernel
def _highest_density(law: Floats, observed: Floats, step: Step) -> float:
    """A bound on any pair's log density: that of a known state and no forecast errors."""
    p, noise, total = len(observed), step.covariances, 0.0
    loading = part(law, 1 + law.shape[1] - p, len(law), 0, p)
    multiply(loading.T, loading, part(noise, 0, p, 0, p))
    for i in range(p):
        step.predicted[i] = noise[i, i]
    for i in range(p):
        if not np.isnan(observed[i]):
            if not noise[i, i] > 1e-10 * step.predicted[i]:
                return np.inf
            total += LOG_TWO_PI + np.log(noise[i, i])
            for k in range(i + 1, p):
                for j in range(k, p):
                    noise[k, j] -= noise[i, k] / noise[i, i] * noise[i, j]
    return -0.5 * total


@inner_kernel
def _premix(
    probabilities: Floats, transitions: Floats, j: int, states: StateMoments, mixed: StateMoments
) -> float:
    """Average last period's states into `mixed`, given regime j now. Returns j's probability."""
    chance = 0.0
    for i in range(len(transitions)):
        chance += probabilities[i] * transitions[i, j]
    for i in range(len(transitions)):
        weight = probabilities[i] * transitions[i, j] / chance
        if i == 0:
            scale(mixed.mean, states.mean[i], weight)
            scale(mixed.covariance, states.covariance[i], weight)
        else:
            add(mixed.mean, states.mean[i], weight)
            add(mixed.covariance, states.covariance[i], weight)
    return chance


@inner_kernel
def _collapse(
    pairs: StateMoments, weights: Floats, j: int, mean: Floats, covariance: Floats, gap: Floats
) -> None:
    """Give regime j the mean and covariance of the pairs that end in it. `gap` is scratch space."""
    h, so_far = len(weights), 0.0
    for i in range(h):
        weight, pair = weights[i, j], i * h + j
        if weight > 0 and so_far == 0:
            assign(mean, pairs.mean[pair])
            assign(covariance, pairs.covariance[pair])
        elif weight > 0:
            share, rest = weight / (so_far + weight), so_far / (so_far + weight)
            for row in range(len(mean)):
                gap[0, row] = pairs.mean[pair, row, 0] - mean[row, 0]
                mean[row, 0] += share * gap[0, row]
            scale(covariance, covariance, rest)
            add(covariance, pairs.covariance[pair], share)
            for row in range(len(mean)):
                add_row(covariance, row, share * rest * gap[0, row], gap, 0, 0)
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
def record(trace: Trace, bank: Bank, seen: int) -> None:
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
        record(trace, bank, t)
        if t == len(data) or (t and trace.densities[t - 1] == -np.inf):
            break
        trace.densities[t] = advance(bank, data[t])
    return trace
