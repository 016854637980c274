"""Agents who estimate their forecasting rule by recursive least squares.

    R ← R + gain (z z' - R)        Φ' ← Φ' + gain R⁻¹ z (target - Φ z)'

They do not see regimes. All maps below are from [1; s(-1); ε] ("past") and from s ("present").
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.model.structure import Structure
from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import add, assign, block, multiply, norm, solve, take_rows
from macrobeliefs.schemes.learning.rules import Rule
from macrobeliefs.solvers.law import side_by_side
from macrobeliefs.solvers.regimes import in_regime


class Beliefs(NamedTuple):
    coefficients: Floats  # Φ (m, K)
    moments: Floats  # R (K, K)


class Map(NamedTuple):
    past: Floats  # (rows, 1 + b + k)
    present: Floats  # (rows, b)


class Economy(NamedTuple):
    """Outcomes = given [1; s(-1); ε] + reaction × forecasts, in each regime. The state is last."""

    given: Floats  # (h, rows, 1 + b + k)
    reaction: Floats  # (h, rows, m)
    regressors: Map  # z
    ahead: Map  # what Φ multiplies in a forecast
    known: Map  # forecasts of exogenous targets
    forecasts: Map  # scratch space, as is the rest
    solved: Floats  # (m, 1 + b + k)
    feedback: Floats  # (m, m)


@kernel
def new_economy(
    stack: Structure, rule: Rule, shown: Integers, lagged: Integers
) -> tuple[Economy, bool]:
    """The economy whose outcomes are the variables `shown` and then the state, if A₀ is regular."""
    h, _, b = stack.lag.shape
    f, m, width = stack.lead.shape[2], len(rule.targets), 1 + b + stack.impact.shape[2]
    rows, K, regular = len(shown) + b, 1 + len(rule.lags) + len(rule.shocks), True
    economy = Economy(
        np.empty((h, rows, width)),
        np.zeros((h, rows, m)),
        Map(np.zeros((K, width)), np.zeros((K, b))),
        Map(np.zeros((K, width)), np.zeros((K, b))),
        Map(np.zeros((m, width)), np.zeros((m, b))),
        Map(np.empty((m, width)), np.empty((m, b))),
        np.empty((m, width)),
        np.empty((m, m)),
    )
    for i in range(h - 1, -1, -1):
        current, lag, lead, impact, constant, _ = in_regime(stack, i)
        reduced = side_by_side(side_by_side(constant, lag), side_by_side(impact, lead))
        regular = regular and solve(current.copy(), reduced) > -np.inf
        for row in range(rows):
            variable = shown[row] if row < len(shown) else lagged[row - len(shown)]
            for j in range(width):
                economy.given[i, row, j] = reduced[variable, j]
            for j in range(f):
                economy.reaction[i, row, j] = reduced[variable, width + j]
    _set_maps(economy, rule, block(take_rows(reduced, lagged), 0, b, 0, 1 + b))
    return economy, regular


@kernel
def _set_maps(economy: Economy, rule: Rule, law: Floats) -> None:
    """`law` is the first regime's s on [1; s(-1)]. Agents know its exogenous rows."""
    now, ahead, lags = economy.regressors, economy.ahead, len(rule.lags)
    now.past[0, 0] = ahead.past[0, 0] = 1.0
    for i in range(lags):
        now.past[1 + i, 1 + rule.lags[i]] = ahead.present[1 + i, rule.lags[i]] = 1.0
    for i in range(len(rule.shocks)):
        now.present[1 + lags + i, rule.shocks[i]] = 1.0
        _expect(ahead, 1 + lags + i, law[rule.shocks[i]])
    for i in range(len(rule.targets)):
        if rule.regression[i] < 0:
            _expect(economy.known, i, law[rule.targets[i]])
    if rule.direct:
        assign(ahead.past, now.past)
        assign(ahead.present, now.present)


@inner_kernel
def _expect(out: Map, row: int, law: Floats) -> None:
    out.past[row, 0] = law[0]
    for j in range(len(law) - 1):
        out.present[row, j] = law[1 + j]


@inner_kernel
def actual_law(economy: Economy, rule: Rule, coefficients: Floats, laws: Floats) -> bool:
    """Write each regime's outcomes on [1; s(-1); ε] to `laws`. False if they are not determined."""
    forecasts, feedback, ahead = economy.forecasts, economy.feedback, economy.ahead
    if len(rule.guessed) and rule.guessed[0] >= 0:
        for part in range(2):
            multiply(coefficients, economy.regressors[part], forecasts[part])
            for i in range(len(rule.guessed)):
                for j in range(ahead[part].shape[1] if rule.guessed[i] >= 0 else 0):
                    ahead[part][1 + i, j] = forecasts[part][rule.guessed[i], j]
    for part in range(2):
        multiply(coefficients, ahead[part], forecasts[part])
        add(forecasts[part], economy.known[part], 1.0)
    first = laws.shape[1] - forecasts.present.shape[1]
    for regime in range(len(laws)):
        multiply(forecasts.present, economy.given[regime, first:], economy.solved)
        add(economy.solved, forecasts.past, 1.0)
        multiply(forecasts.present, economy.reaction[regime, first:], feedback)
        for i in range(len(feedback)):
            for j in range(len(feedback)):
                feedback[i, j] = (i == j) - feedback[i, j]
        if solve(feedback, economy.solved) == -np.inf:
            return False
        multiply(economy.reaction[regime], economy.solved, laws[regime])
        add(laws[regime], economy.given[regime], 1.0)
    return True


@inner_kernel
def fill_regressors(rule: Rule, before: Floats, state: Floats, z: Floats) -> None:
    z[0] = 1.0
    for i in range(len(rule.lags)):
        z[1 + i] = before[rule.lags[i]]
    for i in range(len(rule.shocks)):
        z[1 + len(rule.lags) + i] = state[rule.shocks[i]]


@inner_kernel
def least_squares_step(
    rule: Rule,
    old: Beliefs,
    z: Floats,
    state: Floats,
    gain: float,
    ridge: float,
    new: Beliefs,
    work: Beliefs,
) -> bool:
    """Update `old` into `new`, unless R is singular. `work` is (width, 1) and (width, width)."""
    assign(new.coefficients, old.coefficients)
    for i in range(len(z)):
        for j in range(len(z)):
            new.moments[i, j] = old.moments[i, j] + gain * (z[i] * z[j] - old.moments[i, j])
    direction, moments = work
    for regression in range(len(rule.columns)):
        columns = rule.columns[regression]
        for i in range(len(columns)):
            direction[i, 0] = z[columns[i]]
            for j in range(len(columns)):
                moments[i, j] = new.moments[columns[i], columns[j]]
            moments[i, i] += ridge
        if solve(moments, direction) == -np.inf:
            return False
        for target in range(len(rule.targets)):
            if rule.regression[target] == regression:
                error = state[rule.targets[target]]
                for j in range(len(z)):
                    error -= old.coefficients[target, j] * z[j]
                for i in range(len(columns)):
                    new.coefficients[target, columns[i]] += gain * direction[i, 0] * error
    return True


@inner_kernel
def is_stable(matrix: Floats, scratch: Floats) -> bool:
    """Whether all eigenvalues lie inside the unit circle. Destroys the matrix.

    A power with a norm below one proves that they do, and one with a trace above the number of
    rows that they do not. Squaring reaches either proof in a few products.
    """
    for _ in range(40):
        size, trace = norm(matrix), 0.0
        for i in range(len(matrix)):
            trace += matrix[i, i]
        if size < 1:
            return True
        if abs(trace) > len(matrix) or not size < 1e100:
            return False
        multiply(matrix, matrix, scratch)
        matrix, scratch = scratch, matrix
    return False
