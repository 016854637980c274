"""Plain twins of the learners, written for nkpc.mod alone, with no part of the engine.

The state is X = [x; x(-1)], with x = (y, pi, r, u_y, u_pi) in deviations. Agents have a method
`forecast(i, k)`, which gives F x(+k)[i] as a row on [1; x; x(-1); x(-2)], and a method `learn`,
which takes that vector.
"""

import numpy as np
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.stats import multivariate_normal

A0 = np.eye(5)
A0[0, [2, 3]], A0[1, [0, 4]], A0[2, :2] = (1 / 3, -1), (-0.01, -1), (-0.06, -0.225)
A1 = np.diag([0.6, 0.5, 0.85, 0.35, 0.1])
B = np.zeros((5, 2))
B[0], B[1, 1] = (0.4, 1 / 3), 0.495
D = np.zeros((5, 3))
D[[3, 4, 2], [0, 1, 2]] = 0.5, 0.15, 0.3
MEANS = np.array([0, 0.62, 1])
ONE, NOW, LAST, EARLIER = np.eye(16)[0], *np.split(np.eye(16)[1:], 3)

T = np.zeros((5, 5))
for _ in range(3000):
    T = np.linalg.solve(A0 - B @ T[:2], A1)
R = np.linalg.solve(A0 - B @ T[:2], D)
V = solve_discrete_lyapunov(T, R @ R.T)
DEVIATIONS = np.sqrt(np.diag(R @ R.T))


def power(k):
    return np.linalg.matrix_power(T, k)


def law(agents):
    """[1; x; x(-1); x(-2)] on [1; X(-1); ε]."""
    F = B @ np.array([agents.forecast(0, 1), agents.forecast(1, 1)])
    right = np.hstack([F[:, :1], A1 + F[:, 6:11], F[:, 11:], D])
    return np.vstack([np.eye(14)[0], np.linalg.solve(A0 - F[:, 1:6], right), np.eye(14)[1:11]])


def log_likelihood(agents, data, survey=None):
    """`survey` is a variable and its horizons, whose mean is the data's fourth column."""
    first = law(agents)[1:11]
    mean = np.linalg.solve(np.eye(10) - first[:, 1:11], first[:, 0])
    covariance, total = solve_discrete_lyapunov(first[:, 1:11], first[:, 11:] @ first[:, 11:].T), 0
    for y in data:
        rows, G = NOW[:3] + np.outer(MEANS, ONE), law(agents)
        if survey:
            i, horizons = survey
            asked = np.mean([agents.forecast(i, k) for k in horizons], axis=0)
            rows = np.vstack([rows, asked + MEANS[i] * ONE])
        m = G[:, :11] @ np.append(1, mean)
        P = G[:, 1:11] @ covariance @ G[:, 1:11].T + G[:, 11:] @ G[:, 11:].T
        seen = np.isfinite(y)
        Z, noise = rows[seen], np.diag([0, 0, 0, 0.2**2][: len(y)])[np.ix_(seen, seen)]
        F = Z @ P @ Z.T + noise
        total += multivariate_normal.logpdf(y[seen], Z @ m, F)
        gain = P @ Z.T @ np.linalg.inv(F)
        before, m, P = mean, m + gain @ (y[seen] - Z @ m), P - gain @ Z @ P
        mean, covariance = m[1:11], P[1:11, 1:11]
        agents.learn(np.concatenate([m[:6], before]))
    return total


def regressors(i):
    return np.array([ONE, LAST[i], EARLIER[i]])


def moments():
    """Of [1; x; x(-1); x(-2)] in the rational economy."""
    lagged = [
        [power(j - i) @ V if j >= i else V @ power(i - j).T for j in range(3)] for i in range(3)
    ]
    return block_diag(1, np.block(lagged))


def kalman_step(b, P, Z, x, errors, usual, drift, persistence):
    """Also b before it reverts."""
    K = P @ Z @ np.linalg.inv(errors + Z.T @ P @ Z)
    b, P = b + K @ (x - Z.T @ b), P - K @ Z.T @ P
    return usual + persistence * (b - usual), persistence**2 * P + drift, b


class Regressions:
    """An AR(2) for each of y, pi and r, from the rational economy's regression."""

    def __init__(self):
        self.M, self.z = moments(), [regressors(i) for i in range(3)]
        self.R = [z @ self.M @ z.T for z in self.z]
        self.b = np.array(
            [np.linalg.solve(self.R[i], self.z[i] @ self.M @ NOW[i]) for i in range(3)]
        )

    def forecast(self, i, k):
        path = [LAST[i], NOW[i]]
        for _ in range(k):
            path.append(self.b[i] @ np.array([ONE, path[-1], path[-2]]))
        return path[-1]


class LeastSquares(Regressions):
    def learn(self, v, gain=0.02):
        for i in range(3):
            z = self.z[i] @ v
            self.R[i] += gain * (np.outer(z, z) - self.R[i])
            self.b[i] += gain * np.linalg.solve(self.R[i], z) * (v[1 + i] - self.b[i] @ z)


class Kalman(Regressions):
    """The rule for r serves only surveys, and is filtered by itself."""

    def __init__(self):
        super().__init__()
        residuals = np.array([NOW[i] - self.b[i] @ self.z[i] for i in range(3)])
        full = residuals @ self.M @ residuals.T
        self.errors, z = block_diag(full[:2, :2], full[2, 2]), np.vstack(self.z)
        self.W = np.linalg.inv(
            np.kron(np.linalg.inv(self.errors), np.ones((3, 3))) * (z @ self.M @ z.T)
        )
        self.usual, self.P = self.b.ravel(), 0.03 * self.W

    def learn(self, v):
        Z = block_diag(*((z @ v)[:, None] for z in self.z))
        fixed = self.errors, self.usual, 0.003 * self.W, 0.9
        b, self.P, _ = kalman_step(self.b.ravel(), self.P, Z, v[1:4], *fixed)
        self.b = b.reshape(3, 3)


def autocorrelation_step(a, beta, r, before, x, gain):
    d = x - a
    r = r + gain * (d**2 - r)
    return a + gain * d, beta + gain / r * (d * (before - a) - beta * d**2), r


class Autocorrelations:
    """From the behavioural equilibrium, or from the moments of the rational economy."""

    def __init__(self, gain, equilibrium=True):
        self.gain, self.a, self.beta = gain, np.zeros(5), np.full(5, 0.5)
        M, variance = T, V
        for _ in range(300 if equilibrium else 1):
            if equilibrium:
                M, impact = (
                    np.linalg.solve(A0, A1 + B @ np.diag(self.beta**2)[:2]),
                    np.linalg.solve(A0, D),
                )
                variance = solve_discrete_lyapunov(M, impact @ impact.T)
            self.beta, self.r = np.diag(M @ variance) / np.diag(variance), np.diag(variance)

    def forecast(self, i, k):
        return self.a[i] * ONE + self.beta[i] ** (k + 1) * (LAST[i] - self.a[i] * ONE)

    def learn(self, v):
        state = self.a, self.beta, self.r
        self.a, self.beta, self.r = autocorrelation_step(*state, v[6:11], v[1:6], self.gain)


class EndogenousGain:
    def __init__(self, threshold, steepness=None):
        self.threshold, self.steepness = threshold, steepness
        self.a, self.gain = np.zeros(5), np.full(2, 0.1)

    def forecast(self, i, k):
        return power(k)[i] @ NOW + sum(power(j)[i] @ self.a for j in range(k)) * ONE

    def learn(self, v):
        bias = np.linalg.solve(A0 - B @ T[:2], B @ self.a[:2]) - self.a
        size = abs(bias[:2]) / DEVIATIONS[:2]
        adrift = size > self.threshold
        if self.steepness:
            adrift = size**self.steepness / (size**self.steepness + self.threshold**self.steepness)
        self.gain = adrift * 0.1 + (1 - adrift) / (1 / self.gain + 1)
        self.a[:2] += self.gain * (v[1:6] - T @ v[6:11] - self.a)[:2]


class Heuristics:
    """All five rules, with χ = 0.8, ω = 0.6, δ = 0.3, ρ = 0.9, b = 0.4 and a gain of 0.03."""

    def __init__(self):
        self.learners = Autocorrelations(0.03, equilibrium=False)
        self.shares, self.losses, self.made = (
            np.full((3, 5), 0.2),
            np.zeros((3, 5)),
            np.zeros((3, 5)),
        )

    def rules(self, i, k):
        naive, trend = 0.9 ** (k + 1) * LAST[i], LAST[i] + 0.4 * (LAST[i] - EARLIER[i])
        return np.array([0 * ONE, naive, trend, self.learners.forecast(i, k), power(k)[i] @ NOW])

    def forecast(self, i, k):
        return self.shares[i] @ self.rules(i, k)

    def learn(self, v):
        errors = (v[1:4, None] - self.made) / DEVIATIONS[:3, None]
        self.losses = 0.6 * self.losses + 0.4 * errors**2
        odds = np.exp(-0.8 * self.losses)
        self.shares = 0.3 * self.shares + 0.7 * odds / odds.sum(axis=1, keepdims=True)
        self.made = np.array([self.rules(i, 1) @ v for i in range(3)])
        self.learners.learn(v)
