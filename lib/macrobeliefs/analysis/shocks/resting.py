"""Where the states rest and how they are spread before the sample, also beside unit roots."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import schur

from macrobeliefs.analysis.shocks.motion import Motion
from macrobeliefs.filters.moments import stated_states, stationary_states
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.model.tape import play
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.solvers.deviations import resting_levels
from macrobeliefs.solvers.regimes import ergodic_probabilities

_MARGIN = 1e-6  # around the unit circle, as in Dynare


def _axes(transition: Floats, is_chosen: Callable[[complex], bool]) -> Floats:
    """An orthonormal basis of the invariant subspace that belongs to some roots."""
    if not len(transition):
        return transition
    _, turn, count = schur(
        transition, sort=lambda real, imaginary: is_chosen(real + 1j * imaginary)
    )
    return turn[:, :count]


def lasting_axes(transitions: Floats) -> Floats:
    """The directions of the state in which a deviation never dies out, for matrices (h, b, b)."""
    axes = _axes(transitions[0], lambda root: abs(root) > 1 - _MARGIN)
    if len(transitions) > 1:
        axes = _axes(transitions[0], lambda root: abs(abs(root) - 1) < _MARGIN)
        if abs(transitions @ axes - transitions[0] @ axes).max(initial=0) > 1e-8:
            return axes[:, :0]
    return axes


def _levels(motion: Motion, axes: Floats) -> Floats:
    """The part along these axes of the steady state that the file gives."""
    if not axes.size:
        return np.zeros(len(axes))
    model, lagged = motion.likelihood.model, motion.likelihood.program.lagged
    tape = resting_levels(model, [model.variables[i] for i in lagged])
    levels = np.nan_to_num(
        play(tape, motion.likelihood.values_at(motion.point)), posinf=0, neginf=0
    )
    return axes @ axes.T @ np.pad(levels, (0, len(axes) - len(levels)))


def resting_path(motion: Motion, periods: int) -> tuple[Floats, Floats]:
    """The economy without shocks, under its original law averaged over the regimes.

    Returns the states with which the periods begin (periods, b), and the law's rows (periods,
    rows). They stay at the steady state, unless a unit root has a drift.
    """
    states, b = motion.states, len(motion.states)
    law = np.tensordot(ergodic_probabilities(motion.transitions), motion.original, 1)
    c, T = law[states, 0], law[states, 1 : 1 + b]
    axes = _axes(T, lambda root: abs(root - 1) < _MARGIN)
    others = np.eye(b) - axes @ axes.T
    rest = np.linalg.solve(np.eye(b) - others @ T, others @ c) + _levels(motion, axes)
    path = np.tile(rest, (periods, 1))
    for t in range(1, periods if axes.size else 0):
        path[t] = rest + axes @ (axes.T @ (c + T @ path[t - 1] - rest))
    return path, law[:, 0] + path @ law[:, 1 : 1 + b].T


def silenced_states(system: System, filtered: System) -> np.ndarray:
    """Whether each state is one that a filter holds at zero, since no observable reads it."""
    b = system.transition.shape[2]
    whole, kept = (np.concatenate(x, axis=2).any(axis=(0, 2)) for x in (system, filtered))
    return np.asarray(whole & ~kept)[system.transition.shape[1] - b :]


def completed_start(
    motion: Motion, system: System, start: StateMoments, silenced: np.ndarray
) -> StateMoments:
    """A filter's start, stacked by regime, with the states that it has silenced.

    They start as the others do. Along a unit root, they start at the level that the file gives.
    """
    b, variance = len(silenced), motion.likelihood.sample.initial_variance
    p = system.transition.shape[1] - b
    axes = np.eye(b)[:, silenced] @ lasting_axes(
        system.transition[:, p:][:, silenced][..., silenced]
    )
    others = np.eye(p + b)
    others[p:, p:] -= axes @ axes.T
    stationary = System(*(others @ part for part in system))
    if np.isnan(variance):
        whole, exists = stationary_states(stationary, motion.transitions)
    else:
        whole, exists = stated_states(stationary, motion.transitions, variance), True
    mean = whole.mean + _levels(motion, axes)[:, None]
    mean = np.where(silenced[:, None], np.nan_to_num(mean), start.mean)
    covariance = others[p:, p:] @ whole.covariance @ others[p:, p:]
    return StateMoments(mean, covariance if exists else start.covariance)
