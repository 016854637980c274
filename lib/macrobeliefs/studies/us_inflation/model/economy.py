"""The true economy, (20) and (21), and its Ramsey, Nash and self-confirming equilibria."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.model.beliefs import Updating
from macrobeliefs.studies.us_inflation.model.mean_dynamics import SelfConfirming, self_confirming
from macrobeliefs.studies.us_inflation.model.phelps import Preferences, best_inflation

_REGRESSORS = [0, 2, 3, 4, 5, 7]  # the government's, within the state of `moments`


class Economy(NamedTuple):
    v_star: float  # u* (1 − τ1)
    theta0: float
    theta1: float
    tau1: float
    sigma1: float
    sigma2: float

    @staticmethod
    def of(values: Mapping[str, float]) -> "Economy":
        """From u*, the slopes and the precisions."""
        slopes = values["theta0"], values["theta1"], values["tau1"]
        deviations = values["zeta1"] ** -0.5, values["zeta2"] ** -0.5
        return Economy(values["u_star"] * (1 - values["tau1"]), *slopes, *deviations)

    @property
    def u_star(self) -> float:
        return self.v_star / (1 - self.tau1)

    @property
    def informed_beliefs(self) -> Floats:
        """Those of a government that knows that the inflation it chooses is expected."""
        return np.array([0, 0, self.tau1, 0, 0, self.v_star])

    def ramsey(self, goals: Preferences) -> float:
        return float(best_inflation(self.informed_beliefs, np.full(4, self.u_star), goals))

    def printed_nash(self, goals: Preferences) -> float:
        """(35). It counts a surprise's effect on unemployment in two months only."""
        effect = (1 + goals.discount * self.tau1) * self.theta0 + goals.discount * self.theta1
        return goals.inflation - goals.weight * (self.u_star - goals.unemployment) * effect

    def open_loop_nash(self, goals: Preferences) -> float:
        """The government takes all future expectations as given, and counts every month."""
        effect = (self.theta0 + goals.discount * self.theta1) / (1 - goals.discount * self.tau1)
        return goals.inflation - goals.weight * (self.u_star - goals.unemployment) * effect

    def nash(self, goals: Preferences) -> float:
        """Mean inflation when expectations follow the government's rule; NaN if none can.

        The state is z = E[t−1] u[t] − u*, and the rule x = π* + f0 + f1 z. A surprise moves u by
        θ0 and the next z by κ. Its first-order condition is quadratic in f1 and linear in f0.
        """
        delta, lam, tau = goals.discount, goals.weight, self.tau1
        kappa, gap = tau * self.theta0 + self.theta1, self.u_star - goals.unemployment
        on_slope = delta * kappa * tau / (1 - delta * tau**2)
        on_level = delta * kappa / (1 - delta * tau)
        discriminant = 1 - 4 * on_slope * lam * (self.theta0 + on_slope)
        if discriminant < 0:
            return np.nan
        f1 = -2 * lam * (self.theta0 + on_slope) / (1 + np.sqrt(discriminant))
        return goals.inflation - lam * gap * (self.theta0 + on_level) / (1 + on_level * f1)

    def moments(self, alpha: Floats, goals: Preferences) -> tuple[Floats, Floats]:
        """E ΦΦ' and E Φu while beliefs stay at α.

        The state is π and u in this month and the two before, this month's surprise, and a one.
        """
        choices = best_inflation(alpha, np.eye(4, 5), goals)
        law, constant = np.eye(7, k=-2), np.zeros(7)
        law[0, :4], law[6] = choices[:4] - choices[4], 0
        law[1, [1, 6]], constant[:2] = (self.tau1, self.theta1), (choices[4], self.v_star)
        if not (np.isfinite(law).all() and np.abs(np.linalg.eigvals(law)).max() < 1):
            return np.full((6, 6), np.nan), np.full(6, np.nan)
        shocks = np.zeros((7, 2))
        shocks[[0, 1, 6], 0], shocks[1, 1] = (
            self.sigma2 * np.array([1, self.theta0, 1]),
            self.sigma1,
        )
        mean = np.append(np.linalg.solve(np.eye(7) - law, constant), 1)
        second = np.outer(mean, mean)
        second[:7, :7] += solve_discrete_lyapunov(law, shocks @ shocks.T)
        return second[np.ix_(_REGRESSORS, _REGRESSORS)], second[_REGRESSORS, 1]

    def self_confirming(self, rule: Updating, goals: Preferences) -> SelfConfirming | None:
        """Follow the equilibrium from an economy where surprises hardly matter to this one."""
        found, alpha = None, self.informed_beliefs
        for share in np.linspace(0.05, 1, 20):
            weaker = self._replace(theta0=share * self.theta0, theta1=share * self.theta1)
            if not (found := self_confirming(partial(weaker.moments, goals=goals), rule, alpha)):
                return None
            alpha = found.beliefs.coefficients
        return found

    def mean_inflation(self, alpha: Floats, goals: Preferences) -> float:
        return float(self.moments(alpha, goals)[0][0, -1])
