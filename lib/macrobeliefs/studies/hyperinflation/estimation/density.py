"""The density of inflation in each regime, (48), and the likelihood's gradient.

Regime k has the mean deficit k // 2 and the volatility k % 2, where 0 is high and 1 is low.
A point is laid out as the constants below say. In the kernels,

    a = 1 − λβ[t]           real balances, (38)
    b = θ(1 − λβ[t−1])      last month's balances, carried over
    a − b/π[t]              the deficit that explains inflation, by (39)
    a − δb                  the deficit at which the price level breaks down, (44)

The log deficit is normal (μ, σ). Log inflation after a reset is normal (m, σ_π), below −log δ.
"""

import math

import numpy as np

from macrobeliefs.numerics.compiled import Floats, inner_kernel, kernel
from macrobeliefs.studies.hyperinflation.model.binary_chains import score_chains

LAMBDA, GAIN, SHARES, SIGMAS, SIGMA_RESET, STAYS = 0, 1, 2, 4, 6, 7
_A, _B, _MU, _SIGMA, _M, _SIGMA_PI = range(6)  # what a log density is differentiated by
_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
_NEGLIGIBLE = 37.0  # a term this many log points below another is lost in their sum


@kernel
def learn(inflation: Floats, gain: float) -> tuple[Floats, Floats]:
    """Beliefs by (42), starting at the first observation, and their derivatives by the gain."""
    beliefs, by_gain = np.full(len(inflation), inflation[0]), np.zeros(len(inflation))
    for t in range(1, len(inflation)):
        surprise = inflation[t - 1] - beliefs[t - 1]
        beliefs[t] = beliefs[t - 1] + gain * surprise
        by_gain[t] = (1 - gain) * by_gain[t - 1] + surprise
    return beliefs, by_gain


@inner_kernel
def _upper_tail(x: float) -> tuple[float, float]:
    """log(1 − Φ(x)), and minus its derivative."""
    log_normal = -0.5 * x * x - _LOG_ROOT_2PI
    if x > 30:
        hazard = x + 1 / (x + 2 / (x + 3 / (x + 4 / x)))  # Laplace's continued fraction
        return log_normal - math.log(hazard), hazard
    tail = 0.5 * math.erfc(x / math.sqrt(2))
    return math.log(tail), math.exp(log_normal) / tail


@kernel
def _centres(point: Floats, theta: float) -> Floats:
    """For each mean deficit: μ, its derivatives by λ and by the share, and the same for m."""
    centres, root = np.empty((2, 6)), math.sqrt(theta * point[LAMBDA])
    for i in range(2):
        share = point[SHARES + i]
        deficit, mu_by_lambda = share * (1 - root) ** 2, -theta / (root * (1 - root))
        middle = 1 + root**2 - deficit
        radical = (1 - root) * np.sqrt((1 - share) * (middle + 2 * root))
        m_by_lambda = (2 * theta / (middle + radical) - theta + deficit * mu_by_lambda) / radical
        centres[i, 0], centres[i, 1], centres[i, 2] = np.log(deficit), mu_by_lambda, 1 / share
        centres[i, 3] = np.log(2 * theta / (middle + radical))
        centres[i, 4], centres[i, 5] = m_by_lambda, deficit / (share * radical)
    return centres


@kernel
def regime_densities(
    point: Floats, log_inflation: Floats, beliefs: Floats, theta: float, delta: float
) -> tuple[Floats, Floats]:
    """The log density of each month but the first in each regime, and its six derivatives."""
    months, centres = len(beliefs) - 1, _centres(point, theta)
    densities, slopes = np.full((months, 4), -np.inf), np.zeros((months, 4, 6))
    sigma_pi, cap = point[SIGMA_RESET], -math.log(delta)
    log_sigmas, resets = np.log(point[SIGMAS : SIGMAS + 2]), np.empty((2, 3))
    for i in range(2):
        room = (cap - centres[i, 3]) / sigma_pi
        log_mass, hazard = _upper_tail(-room)
        resets[i, 0] = -_LOG_ROOT_2PI - np.log(sigma_pi) - log_mass
        resets[i, 1], resets[i, 2] = hazard, hazard * room
    for t in range(months):
        log_pi = log_inflation[t + 1]
        if log_pi >= cap:
            continue
        a, b = 1 - point[LAMBDA] * beliefs[t + 1], theta * (1 - point[LAMBDA] * beliefs[t])
        inverse = math.exp(-log_pi)
        deficit, ceiling = a - b * inverse, a - delta * b
        explained, avoidable = b > 0 and deficit > 0, b > 0 and ceiling > 0
        log_deficit = math.log(deficit) if explained else 0.0
        log_ceiling = math.log(ceiling) if avoidable else 0.0
        jacobian = math.log(b) - log_deficit - 2 * log_pi if explained else -np.inf
        for k in range(4):
            i, sigma = k // 2, point[SIGMAS + k % 2]
            z, w = (log_deficit - centres[i, 0]) / sigma, (log_ceiling - centres[i, 0]) / sigma
            y = (log_pi - centres[i, 3]) / sigma_pi
            usual = jacobian - 0.5 * z * z - _LOG_ROOT_2PI - log_sigmas[k % 2]
            reset, hazard = resets[i, 0] - 0.5 * y * y - log_pi, 0.0
            if avoidable and w > 0 and reset - 0.5 * w * w < usual - _NEGLIGIBLE:
                densities[t, k], weight = usual, 0.0
            else:
                if avoidable:
                    log_chance, hazard = _upper_tail(w)
                    reset += log_chance
                odds = math.exp(-abs(usual - reset))
                densities[t, k] = max(usual, reset) + math.log(1 + odds)
                weight = (1.0 if reset > usual else odds) / (1 + odds)

            by_deficit = (weight - 1) * (1 + z / sigma) / deficit if explained else 0.0
            by_ceiling = -weight * hazard / (sigma * ceiling) if avoidable else 0.0
            by_b = (1 - weight) / b if explained else 0.0
            slopes[t, k, _A] = by_deficit + by_ceiling
            slopes[t, k, _B] = by_b - by_deficit * inverse - by_ceiling * delta
            slopes[t, k, _MU] = ((1 - weight) * z + weight * hazard) / sigma
            slopes[t, k, _SIGMA] = ((1 - weight) * (z * z - 1) + weight * hazard * w) / sigma
            slopes[t, k, _M] = weight * (y + resets[i, 1]) / sigma_pi
            slopes[t, k, _SIGMA_PI] = weight * (y * y - 1 + resets[i, 2]) / sigma_pi
    return densities, slopes


@kernel
def score(points: Floats, inflation: Floats, theta: float, delta: float) -> tuple[Floats, Floats]:
    """The log likelihood of each point, and its gradient."""
    values, gradients = np.empty(len(points)), np.zeros(points.shape)
    log_inflation = np.log(inflation)
    for n in range(len(points)):
        point, gradient = points[n], gradients[n]
        beliefs, by_gain = learn(inflation, point[GAIN])
        densities, slopes = regime_densities(point, log_inflation, beliefs, theta, delta)
        values[n], weights = score_chains(densities, point[STAYS:], gradient[STAYS:])
        centres, totals = _centres(point, theta), np.zeros((4, 6))
        for t in range(len(weights)):
            by_a = by_b = 0.0
            for k in range(4):
                by_a += weights[t, k] * slopes[t, k, _A]
                by_b += weights[t, k] * slopes[t, k, _B] * theta
                for j in range(_MU, 6):
                    totals[k, j] += weights[t, k] * slopes[t, k, j]
            gradient[LAMBDA] -= by_a * beliefs[t + 1] + by_b * beliefs[t]
            gradient[GAIN] -= point[LAMBDA] * (by_a * by_gain[t + 1] + by_b * by_gain[t])
        for k in range(4):
            i, by_mu, by_m = k // 2, totals[k, _MU], totals[k, _M]
            gradient[LAMBDA] += by_mu * centres[i, 1] + by_m * centres[i, 4]
            gradient[SHARES + i] += by_mu * centres[i, 2] + by_m * centres[i, 5]
            gradient[SIGMAS + k % 2] += totals[k, _SIGMA]
            gradient[SIGMA_RESET] += totals[k, _SIGMA_PI]
    return values, gradients
