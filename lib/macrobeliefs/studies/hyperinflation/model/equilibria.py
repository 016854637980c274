"""Beliefs that the economy would confirm: self-confirming and rational-expectations equilibria.

All are sought between θ, below which inflation does not average, and 1/λ, where no money is held.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, root
from scipy.special import expit, logit

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.hyperinflation.model.binary_chains import joint_chain
from macrobeliefs.studies.hyperinflation.model.economy import REGIMES, Economy

CASES = ("unconditional", *REGIMES)


class SelfConfirming(NamedTuple):
    belief: float
    stable: bool  # whether the mean dynamics lead back to it


def belief_grid(economy: Economy) -> Floats:
    """Even in logs, and closer towards both ends."""
    edge = np.geomspace(1e-5, 0.05, 60, endpoint=False)
    return _beliefs(economy, np.concatenate([edge, np.linspace(0.05, 0.95, 240), 1 - edge[::-1]]))


def mean_dynamics(economy: Economy, beliefs: Floats) -> Floats:
    """dβ/dt = Eπ(β) − β, by (12): a row for each belief, and a column for each of `CASES`."""
    drifts = economy.expected(beliefs[:, None], beliefs[:, None]) - beliefs[:, None]
    return np.column_stack([drifts @ joint_chain(economy.stays)[1], drifts])


def self_confirming(economy: Economy) -> dict[str, list[SelfConfirming]]:
    """The rest points of the mean dynamics, lowest first: overall, and if a regime were to last."""

    def drift(belief: float, case: int) -> float:
        return mean_dynamics(economy, np.array([belief]))[0, case]

    grid = belief_grid(economy)
    rising = mean_dynamics(economy, grid) > 0
    return {
        name: [
            SelfConfirming(brentq(drift, grid[i], grid[i + 1], (case,)), bool(rising[i, case]))
            for i in np.flatnonzero(rising[:-1, case] != rising[1:, case])
        ]
        for case, name in enumerate(CASES)
    }


def forecast_errors(economy: Economy, forecasts: Floats) -> Floats:
    """Next month's mean inflation less its forecast, in each regime, if these are the forecasts."""
    outcomes = economy.expected(forecasts[None, :], forecasts[:, None])
    return (joint_chain(economy.stays)[0] * outcomes).sum(axis=1) - forecasts


def rational(economy: Economy, draws: int, rng: np.random.Generator) -> list[Floats]:
    """Forecasts for each regime that are right on average, lowest first.

    There are usually several, and a search cannot prove that it has them all. This one starts from
    every mix of the regimes' self-confirming beliefs, and from `draws` random points. Where a
    start leads nowhere, it first lets each regime's forecast settle, given the others.
    """

    def errors(free: Floats) -> Floats:
        return forecast_errors(economy, _beliefs(economy, expit(free)))

    def solve(start: Floats) -> Floats | None:
        solution = root(errors, start, tol=1e-12, options={"maxfev": 100, "factor": 1.0})
        return solution.x if np.abs(solution.fun).max() < 1e-9 else None

    def settle(free: Floats) -> Floats:
        steps, signs = np.full(4, 0.3), np.zeros(4)
        for _ in range(60):
            signs, before = np.sign(errors(free)), signs
            steps = np.minimum(steps * np.where(signs == -before, 0.5, 1.2), 0.5)
            free = free + steps * signs
        return free

    resting = self_confirming(economy)
    mixes = np.array(list(product(*([x.belief for x in resting[k]] for k in REGIMES))))
    shares = np.log(mixes.reshape(-1, 4) / economy.theta) / -np.log(economy.theta * economy.lam)
    found: list[Floats] = []
    for start in logit(np.vstack([shares, rng.beta(0.5, 0.5, (draws, 4))])):
        if (free := solve(start)) is None and (free := solve(settle(start))) is None:
            continue
        forecasts = _beliefs(economy, expit(free))
        if all(np.abs(forecasts - other).max() > 1e-5 for other in found):
            found.append(forecasts)
    ergodic = joint_chain(economy.stays)[1]
    return sorted(found, key=lambda forecasts: forecasts @ ergodic)


def _beliefs(economy: Economy, shares: Floats) -> Floats:
    """The beliefs at these shares of the way from θ to 1/λ, in logs."""
    return economy.theta * (economy.theta * economy.lam) ** -shares
