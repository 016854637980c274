"""Markov switching as the papers write it: functional iteration, Kronecker products, Kim."""

from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp

from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.model.structure import Structure, build_structure
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.solvers.law import Law


def functional_iteration(
    structures: Sequence[Structure], P: Floats, lagged: Integers, leading: Integers
) -> list[Law]:
    """Tᵢ ← (A₀ᵢ - Bᵢ Σⱼ pᵢⱼ Tⱼ)⁻¹ A₁ᵢ from T = 0 (Maih 2015), then impacts and intercepts."""
    h, n = len(P), len(structures[0].current)
    S, B = np.eye(n)[lagged], [s.lead @ np.eye(n)[leading] for s in structures]
    T = np.zeros((h, n, len(lagged)))
    for _ in range(20_000):
        K = [s.current - B[i] @ np.tensordot(P[i], T, 1) @ S for i, s in enumerate(structures)]
        before, T = T, np.array([np.linalg.solve(K[i], s.lag) for i, s in enumerate(structures)])
        if np.abs(T - before).max(initial=0) < 1e-12:
            break
    else:
        raise ArithmeticError("the functional iteration does not converge")
    stacked = np.block([[K[i] * (i == j) - P[i, j] * B[i] for j in range(h)] for i in range(h)])
    c = np.linalg.solve(stacked, np.vstack([s.constant for s in structures])).reshape(h, n, 1)
    return [Law(c[i], T[i], np.linalg.solve(K[i], s.impact)) for i, s in enumerate(structures)]


def ergodic(P: Floats) -> np.ndarray:
    return np.linalg.solve(np.eye(len(P)) - P.T + 1, np.ones(len(P)))


def _operator(blocks: Sequence[np.ndarray], P: Floats) -> np.ndarray:
    return np.block([[P[i, j] * blocks[j] for i in range(len(P))] for j in range(len(P))])


def mean_square_radius(T: Sequence[Floats], P: Floats) -> float:
    """s = Tᵢ s(-1) + ... is mean-square stable if this is below one."""
    return float(np.abs(np.linalg.eigvals(_operator([np.kron(t, t) for t in T], P))).max())


def stationary(system: System, P: Floats) -> list[StateMoments]:
    """The state given each regime, from E[s; regime j] and E[s s'; regime j]."""
    h, b, shares = len(P), system.transition.shape[2], ergodic(P)
    c, T, R = (part[:, -b:] for part in system)
    first = np.linalg.solve(np.eye(h * b) - _operator(list(T), P), (shares * c.T).T.ravel())
    first = first.reshape(h, b, 1)
    pushed = [T[j] @ np.tensordot(P[:, j], first, 1) @ c[j].T for j in range(h)]
    own = [shares[j] * (c[j] @ c[j].T + R[j] @ R[j].T) + pushed[j] + pushed[j].T for j in range(h)]
    squares = _operator([np.kron(t, t) for t in T], P)
    second = np.linalg.solve(np.eye(h * b * b) - squares, np.ravel(own)).reshape(h, b, b)
    means = [first[j] / shares[j] for j in range(h)]
    return [StateMoments(m, second[j] / shares[j] - m @ m.T) for j, m in enumerate(means)]


def _kalman_step(
    system: System, j: int, state: StateMoments, y: Floats
) -> tuple[float, StateMoments]:
    (c, T, R), p, seen = (part[j] for part in system), len(y), np.flatnonzero(~np.isnan(y))
    predicted, V = c + T @ state.mean, T @ state.covariance @ T.T + R @ R.T
    error, F = y[seen, None] - predicted[seen], V[np.ix_(seen, seen)]
    gain, distance = np.linalg.solve(F, V[seen, p:]).T, (error.T @ np.linalg.solve(F, error)).item()
    left = V[p:, p:] - gain @ V[seen, p:]
    density = -0.5 * (np.linalg.slogdet(2 * np.pi * F)[1] + distance)
    return density, StateMoments(predicted[p:] + gain @ error, (left + left.T) / 2)


def _mix(weights: Floats, states: Sequence[StateMoments], spread: bool) -> StateMoments:
    means = np.array([state.mean for state in states])
    mean = np.tensordot(weights, means, 1)
    between = (means - mean) @ (means - mean).transpose(0, 2, 1)
    within = np.array([state.covariance for state in states])
    return StateMoments(mean, np.tensordot(weights, within + spread * between, 1))


def regime_step(
    system: System,
    P: Floats,
    shares: Floats,
    states: Sequence[StateMoments],
    y: Floats,
    premixed: bool,
) -> tuple[float, Floats, list[StateMoments]]:
    """One period's log density, and the regimes' probabilities and states after it."""
    prior, regimes = (shares[:, None] * P).clip(1e-300), range(len(P))
    if premixed:
        before = [[_mix(prior[:, j] / prior[:, j].sum(), states, False) for j in regimes]]
        prior = prior.sum(axis=0, keepdims=True)
    else:
        before = [[state] * len(P) for state in states]
    steps = [[_kalman_step(system, j, row[j], y) for j in regimes] for row in before]
    joint = np.log(prior) + np.array([[density for density, _ in row] for row in steps])
    total, by_regime = float(logsumexp(joint)), logsumexp(joint, axis=0)
    weights = np.exp(joint - by_regime)
    after = [_mix(weights[:, j], [row[j][1] for row in steps], True) for j in regimes]
    return total, np.exp(by_regime - total), after


def structures_of(likelihood: RegimeLikelihood, point: Floats) -> list[Structure]:
    values = likelihood.values_at(point)
    return [
        build_structure(likelihood.program, values[own])[0] for own in likelihood.switches.sources
    ]


def system_of(
    likelihood: RegimeLikelihood, laws: Sequence[Law], structures: Sequence[Structure]
) -> System:
    rows = np.concatenate([likelihood.program.observed, likelihood.program.lagged])
    errors = [np.pad(s.error, [(0, len(rows) - len(s.error)), (0, 0)]) for s in structures]
    c, T, R = (np.array(part)[:, rows] for part in zip(*laws, strict=True))
    return System(c, T, np.concatenate([R, errors], axis=2))


def first_states(system: System, P: Floats, variance: float) -> list[StateMoments]:
    if np.isnan(variance):
        return stationary(system, P)
    b = system.transition.shape[2]
    c, T, _ = (part[ergodic(P).argmax(), -b:] for part in system)
    steady: np.ndarray = np.linalg.solve(np.eye(b) - T, c)
    return [StateMoments(steady, variance * np.eye(b))] * len(P)


def switching_likelihood(likelihood: RegimeLikelihood, point: Floats) -> float:
    """The log likelihood, at a point where the system is stable."""
    program, sample, P = likelihood.program, likelihood.sample, likelihood.transitions(point)
    structures = structures_of(likelihood, point)
    laws = functional_iteration(structures, P, program.lagged, program.leading)
    system = system_of(likelihood, laws, structures)
    shares, states, total = ergodic(P), first_states(system, P, sample.initial_variance), 0.0
    for t, y in enumerate(sample.data):
        density, shares, states = regime_step(system, P, shares, states, y, likelihood.premixed)
        total += density * (t >= sample.presample)
    return total
