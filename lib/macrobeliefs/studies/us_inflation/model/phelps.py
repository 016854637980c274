"""The Phelps problem (22): the best inflation for a government that believes (25).

Its Phillips curve is A(L) u = B(L) π + α5, with A = 1 − α2 L − α4 L² and B = α0 + α1 L + α3 L².
"""

from typing import Any, NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import inline_kernel


class Preferences(NamedTuple):
    discount: float = 0.9936  # δ
    weight: float = 1.0  # λ
    inflation: float = 2.0  # π*
    unemployment: float = 1.0  # u**


def best_inflation(alpha: Any, lags: Any, goals: Preferences) -> Any:
    """x[t−1] from the six α and the lags π[t−1], u[t−1], π[t−2], u[t−2], in closed form.

    With F the lead and μ the multiplier, (26) and (27) say u − u** = A(δF) μ and
    π − π* = −λ B(δF) μ. Scale each date's gaps from the steady state by √δ. The curve then reads
    (A A' + λ B B') μ = s, where the lags enter only s[0] and s[1]. That operator factors as D D'
    with a stable D of degree two, which three square roots give. D μ = 0 from the third period
    on, and two equations are left for μ[0] and μ[1].

    It is plain arithmetic, and so serves numbers, arrays and lanes alike.
    """
    delta, lam, r = goals.discount, goals.weight, np.sqrt(goals.discount)
    a1, a2 = -r * alpha[2], -delta * alpha[4]
    b0, b1, b2 = alpha[0], r * alpha[1], delta * alpha[3]

    a_sum, a_ahead = 1.0 - alpha[2] - alpha[4], 1.0 + r * a1 + delta * a2
    b_sum, b_ahead = b0 + alpha[1] + alpha[3], b0 + r * b1 + delta * b2
    miss = b_sum * goals.inflation + alpha[5] - a_sum * goals.unemployment
    steady_mu = miss / (a_sum * a_ahead + lam * b_sum * b_ahead)
    steady_pi = goals.inflation - lam * b_ahead * steady_mu
    steady_u = goals.unemployment + a_ahead * steady_mu
    pi1, u1 = lags[0] - steady_pi, lags[1] - steady_u
    s0 = alpha[1] * pi1 + alpha[2] * u1
    s0 = s0 + alpha[3] * (lags[2] - steady_pi) + alpha[4] * (lags[3] - steady_u)
    s1 = r * (alpha[3] * pi1 + alpha[4] * u1)

    a_plus, a_minus, b_plus, b_minus = 1.0 + a1 + a2, 1.0 - a1 + a2, b0 + b1 + b2, b0 - b1 + b2
    plus = np.sqrt(a_plus * a_plus + lam * b_plus * b_plus)  # D(1)
    minus = np.sqrt(a_minus * a_minus + lam * b_minus * b_minus)  # D(−1)
    half = 0.25 * (plus + minus)
    gap = np.sqrt(half * half - a2 - lam * b0 * b2)
    d0, d1, d2 = half + gap, 0.5 * (plus - minus), half - gap

    m00, m01 = 1.0 + lam * b0 * b0 - d2 * d2, a1 + lam * b0 * b1 - d1 * d2
    m11 = d0 * d0 - a2 * a2 - lam * b2 * b2
    mu0, mu1 = m11 * s0 - m01 * s1, m00 * s1 - m01 * s0  # times the determinant
    ahead = (b0 * d0 - b2 * d2) * mu0 + (b1 * d0 - b2 * d1) * mu1
    return steady_pi - lam * ahead / (d0 * (m00 * m11 - m01 * m01))


compiled_best_inflation = inline_kernel(best_inflation)
