"""The stationary distribution of a switching system, which exists if it is mean-square stable."""

import numpy as np

from macrobeliefs.filters.system import StateMoments, System, initial_state
from macrobeliefs.numerics.acceleration import accelerate, new_memory
from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import (
    add,
    assign,
    block,
    cholesky,
    identity,
    norm,
    product,
    solve,
    transpose,
    transposed,
    zero_stack,
    zeros,
)
from macrobeliefs.numerics.products import add_symmetric, multiply, multiply_add
from macrobeliefs.numerics.rows import clear, flat
from macrobeliefs.solvers.regimes import ergodic_probabilities

_TOLERANCE = 1e-13
_MOST_SWEEPS, _MOST_DOUBLINGS = 200, 25


@kernel
def stationary_states(system: System, transitions: Floats) -> tuple[StateMoments, bool]:
    """The state's mean and covariance given each regime, stacked, and whether they exist.

    With wᵢⱼ the chance that regime j was preceded by i, the covariances solve

        Vⱼ = Tⱼ (Σᵢ wᵢⱼ Vᵢ) Tⱼ' + Cⱼ,

    where Cⱼ holds the shocks and the spread of the preceding means. A positive semidefinite
    solution bounds every partial sum of the series for V, so finding one proves stability, in all
    directions that shocks reach. A single regime may be explosive.
    """
    h, rows, b = system.transition.shape
    p, shares = rows - b, ergodic_probabilities(transitions)
    slopes, back = zero_stack(h, b, b), zeros(h, h)
    for j in range(h):
        assign(slopes[j], block(system.transition[j], p, rows, 0, b))
        for i in range(h if shares[j] > 1e-300 else 0):
            back[i, j] = shares[i] * transitions[i, j] / shares[j]
    means, noise = _means(system, slopes, back), zero_stack(h, b, b)
    for j in range(h):
        loading = block(system.loading[j], p, rows, 0, system.loading.shape[2])
        assign(noise[j], product(loading, transposed(loading)))
        for i in range(h):
            gap = product(slopes[j], means[i])
            add(gap, block(system.intercept[j], p, rows, 0, 1), 1.0)
            add(gap, means[j], -1.0)
            multiply_add(noise[j], back[i, j], gap, transposed(gap), noise[j])
    covariances, exists = _covariances(slopes, back, noise)
    for j in range(h if exists else 0):
        lifted = covariances[j].copy()
        add(lifted, identity(b), 1e-9 * norm(lifted))
        exists = exists and cholesky(lifted)
    return StateMoments(means, covariances), exists


@kernel
def _means(system: System, slopes: Floats, back: Floats) -> Floats:
    """Solve mⱼ = cⱼ + Tⱼ Σᵢ wᵢⱼ mᵢ."""
    h, b, _ = slopes.shape
    p, means = system.transition.shape[1] - b, zeros(h * b, 1)
    for j in range(h):
        for row in range(b):
            means[j * b + row, 0] = system.intercept[j, p + row, 0]
    if norm(means) > 1e-13:
        equations = identity(h * b)
        for j in range(h):
            for i in range(h):
                for row in range(b):
                    for column in range(b):
                        equations[j * b + row, i * b + column] -= (
                            back[i, j] * slopes[j, row, column]
                        )
        solve(equations, means)  # if it is singular, there are no covariances either
    return means.reshape(h, b, 1)


@kernel
def _covariances(slopes: Floats, back: Floats, noise: Floats) -> tuple[Floats, bool]:
    """Accelerated sweeps over the regimes, each summing its own stay by doubling."""
    h, b, _ = slopes.shape
    V, before, memory = zero_stack(h, b, b), zero_stack(h, b, b), new_memory(h * b * b)
    powers, turned, first = [], [], np.zeros(h + 1, dtype=np.int64)  # regime j's begin at first[j]
    enough = 1e-4 if h == 1 else 1.0  # the sweeps themselves add what a stay's sum leaves out
    for j in range(h):
        power, first[j + 1] = zeros(b, b), first[j]
        add(power, slopes[j], np.sqrt(back[j, j]))
        while not norm(power) < enough:
            if first[j + 1] - first[j] == _MOST_DOUBLINGS:
                return V, False
            powers.append(power)
            turned.append(transposed(power))
            power = product(power, power)
            first[j + 1] += 1
    step, half, term = zeros(b, b), zeros(b, b), zeros(b, b)
    for sweep in range(_MOST_SWEEPS):
        assign(before, V)
        change, size = 0.0, 0.0
        for j in range(h):
            clear(term)
            for i in range(h):
                add(term, V[i], back[i, j])
            multiply(slopes[j], term, half)
            transpose(slopes[j], term)
            assign(step, noise[j])
            add(step, V[j], -1.0)
            add_symmetric(step, 1.0, half, term)
            change += norm(step)
            for k in range(first[j], first[j + 1]):
                multiply(powers[k], step, half)
                add_symmetric(step, 1.0, half, turned[k])
            add(V[j], step, 1.0)
            size += norm(V[j])
        if not _TOLERANCE * size < change < 1e100:
            return V, change <= _TOLERANCE * size
        accelerate(memory, sweep, flat(before), flat(V))
    return V, False


@kernel
def stated_states(system: System, transitions: Floats, variance: float) -> StateMoments:
    """In every regime, a given variance around the steady state of the most frequent one."""
    h, _, b = system.transition.shape
    shares, usual = ergodic_probabilities(transitions), 0
    for j in range(h):
        usual = j if shares[j] > shares[usual] else usual
    start, states = initial_state(system, usual, variance)[0], zero_stack(h, b, 1)
    covariances = zero_stack(h, b, b)
    for j in range(h):
        assign(states[j], start.mean)
        assign(covariances[j], start.covariance)
    return StateMoments(states, covariances)
