"""The filter with learning as the papers write it, for a constant gain."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from macrobeliefs.bench.plain.switching import (
    ergodic,
    first_states,
    regime_step,
    structures_of,
    system_of,
)
from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.learning.agents import NO_PROJECTION, SHARP, SMOOTHING
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.solvers.law import Law


def actual_laws(
    likelihood: LearningLikelihood, structures: Sequence[Structure], Phi: Floats
) -> list[Law]:
    """Substitute the forecasts into each regime's equations, and solve for this period's x.

    Forecasts are written as rows of coefficients on [1; s(-1); s].
    """
    rule, lagged, first = likelihood.rule, likelihood.program.lagged, structures[0]
    b, f = len(lagged), first.lead.shape[1]
    one, before, now = np.split(np.eye(1 + 2 * b), [1, 1 + b])
    z = np.vstack([one, before[rule.lags], now[rule.shocks]])
    # Where a state is exogenous, its row of this is its rational forecast.
    known = np.linalg.solve(first.current, first.constant @ one + first.lag @ now)[lagged]
    seen = np.where(rule.guessed[:, None] >= 0, (Phi @ z)[rule.guessed], now[rule.lags])
    ahead = z if rule.direct else np.vstack([one, seen, known[rule.shocks]])
    forecasts = np.where(rule.regression[:, None] >= 0, Phi @ ahead, known[rule.targets])[:f]
    constant, on_before, on_now = np.split(forecasts, [1, 1 + b], axis=1)
    laws = []
    for A0, A1, B, D, c, _ in structures:
        inverse = np.linalg.inv(A0 - B @ on_now @ np.eye(len(A0))[lagged])
        laws.append(Law(inverse @ (c + B @ constant), inverse @ (A1 + B @ on_before), inverse @ D))
    return laws


def learning_likelihood(likelihood: LearningLikelihood, point: Floats) -> float:
    rule, plan, sample = likelihood.rule, likelihood.plan, likelihood.sample
    structures, P = structures_of(likelihood, point), likelihood.transitions(point)
    gains, lagged = likelihood.values_at(point)[plan.gains], likelihood.program.lagged
    (Phi, R), endogenous = plan.start, np.setdiff1d(np.arange(len(lagged)), rule.exogenous)
    system = system_of(likelihood, actual_laws(likelihood, structures, Phi), structures)
    long_run = shares = ergodic(P)
    states, total, z = first_states(system, P, sample.initial_variance), 0.0, None
    state = np.tensordot(shares, [s.mean[:, 0] for s in states], 1)
    for t, y in enumerate(sample.data):
        density, shares, states = regime_step(system, P, shares, states, y, likelihood.premixed)
        total += density * (t >= sample.presample)
        before, state = state, np.tensordot(shares, [s.mean[:, 0] for s in states], 1)
        last, z = z, np.concatenate([[1], before[rule.lags], state[rule.shocks]])
        if (used := last if rule.direct else z) is None:
            continue

        new_Phi, new_R = Phi.copy(), R + gains[t] * (np.outer(used, used) - R)
        errors = state[rule.targets] - Phi @ used
        for regression, columns in enumerate(rule.columns):
            moments = new_R[np.ix_(columns, columns)] + plan.ridge * np.eye(len(columns))
            own = np.flatnonzero(rule.regression == regression)
            step = np.outer(errors[own], np.linalg.solve(moments, used[columns]))
            new_Phi[np.ix_(own, columns)] += gains[t] * step
        laws = actual_laws(likelihood, structures, new_Phi)
        average = np.tensordot(long_run, [law.transition[lagged] for law in laws], 1)
        root = np.abs(np.linalg.eigvals(average[np.ix_(endogenous, endogenous)])).max()
        if plan.projection == NO_PROJECTION or (plan.projection == SHARP and root < 1):
            Phi, R, system = new_Phi, new_R, system_of(likelihood, laws, structures)
        elif plan.projection != SHARP:
            share = expit((1 - root) / SMOOTHING)
            Phi, R = Phi + share * (new_Phi - Phi), R + share * (new_R - R)
            system = system_of(likelihood, actual_laws(likelihood, structures, Phi), structures)
    return total
