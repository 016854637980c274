"""The model (38) to (47) at given parameters: steady states, and next month's inflation.

Inflation and beliefs are gross monthly rates. Where a method takes `belief` (β[t]) and `previous`
(β[t−1]), their last axis runs over the four regimes, or has length one.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, log_ndtr, logit, ndtr, ndtri

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.hyperinflation.model.binary_chains import draw_regimes

REGIMES = ("high_high", "high_low", "low_high", "low_low")  # mean deficit, then volatility
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def largest_deficit(lam: float, theta: float) -> float:
    """The top of the Laffer curve: no steady inflation finances more."""
    return float((1 - np.sqrt(theta * lam)) ** 2)


def steady_states(lam: float, theta: float, deficits: Floats) -> tuple[Floats, Floats]:
    """The low and the high inflation, π₁* and π₂*, that finance a constant deficit."""
    middle = 1 + theta * lam - deficits
    radical = np.sqrt((middle**2 - 4 * theta * lam).clip(0))
    return (middle - radical) / (2 * lam), (middle + radical) / (2 * lam)


@dataclass(frozen=True)
class Economy:
    lam: float
    gain: float
    deficits: Floats  # (4,) the median in each regime
    sigmas: Floats  # (4,) of the log deficit
    sigma_reset: float
    stays: Floats  # (4,) as `binary_chains` has them
    theta: float
    delta: float

    @classmethod
    def of(cls, parameters: Mapping[str, float], theta: float, delta: float) -> Self:
        def pair(stem: str) -> list[float]:
            return [parameters[f"{stem}_high"], parameters[f"{stem}_low"]]

        deficits, sigmas = np.repeat(pair("deficit"), 2), np.tile(pair("sigma"), 2)
        stays = np.array(pair("stay_deficit") + pair("stay_sigma"))
        lam, gain, sigma_reset = (parameters[name] for name in ("lambda", "gain", "sigma_reset"))
        return cls(lam, gain, deficits, sigmas, sigma_reset, stays, theta, delta)

    @property
    def steady_states(self) -> tuple[Floats, Floats]:
        return steady_states(self.lam, self.theta, self.deficits)

    def financed(self, inflation: Floats | float, belief: Floats, previous: Floats) -> Floats:
        """The deficit that causes this inflation, or zero if last month's balances were gone."""
        carried = self.theta * (1 - self.lam * previous)
        return np.where(carried > 0, 1 - self.lam * belief - carried / inflation, 0.0)

    def breakdown(self, belief: Floats, previous: Floats) -> Floats:
        """The probability in each regime that (43) or (44) fails, and inflation is reset."""
        return ndtr(-self._standardised(self.financed(1 / self.delta, belief, previous)))

    def escape(self, belief: Floats, previous: Floats) -> Floats:
        """The probability in each regime that beliefs lie above π₂*, and nothing resets them."""
        return (belief > self.steady_states[1]) * (1 - self.breakdown(belief, previous))

    def distribution(self, inflation: Floats, belief: Floats, previous: Floats) -> Floats:
        """The probability in each regime of no more than this inflation: the integral of (48)."""
        inflation = np.minimum(inflation, 1 / self.delta)
        usual = ndtr(self._standardised(self.financed(inflation, belief, previous)))
        reset = ndtr(np.log(inflation / self.steady_states[0]) / self.sigma_reset)
        return usual + self.breakdown(belief, previous) * reset / ndtr(self._room)

    def expected(self, belief: Floats, previous: Floats) -> Floats:
        """Mean inflation in each regime.

        Without a reset π = (b/a)(1 + eᵛ), where a and b are this and last month's balances and v
        is the logit of deficit/a. The steep rise of π before a breakdown is smooth in v.
        """
        ceiling = self.financed(1 / self.delta, belief, previous)
        possible = ceiling > 0
        a = np.where(possible, 1 - self.lam * belief, 1.0)
        b = self.theta * (1 - self.lam * previous)
        top = np.minimum(np.where(possible, ceiling, 0.5), self.deficits * np.exp(8 * self.sigmas))
        bottom = np.minimum(self.deficits * np.exp(-8 * self.sigmas), top)
        low, high = (logit(np.minimum(end / a, 1 - 1e-15)) for end in (bottom, top))
        v = low + np.multiply.outer((_NODES + 1) / 2, high - low)
        normal = np.exp(-0.5 * self._standardised(a * expit(v)) ** 2) / np.sqrt(2 * np.pi)
        # dz/dv = 1 / (σ(1 + eᵛ)), which cancels the same factor in π.
        usual = b / a * np.tensordot(_WEIGHTS, normal, 1) * (high - low) / (2 * self.sigmas)
        cut = log_ndtr(self._room - self.sigma_reset) - log_ndtr(self._room)
        reset = self.steady_states[0] * np.exp(self.sigma_reset**2 / 2 + cut)
        return possible * usual + self.breakdown(belief, previous) * reset

    def draw(self, regime: int, belief: Floats, previous: Floats, uniforms: Floats) -> Floats:
        """Inflation by (38) to (47), from a pair of uniform numbers along the first axis."""
        deficit = self.deficits[regime] * np.exp(self.sigmas[regime] * ndtri(uniforms[0]))
        shock = ndtri(uniforms[1] * ndtr(self._room[regime]))
        reset = self.steady_states[0][regime] * np.exp(self.sigma_reset * shock)
        carried, left = self.theta * (1 - self.lam * previous), 1 - self.lam * belief - deficit
        return np.where((carried > 0) & (left > self.delta * carried), carried / left, reset)

    def simulate(self, months: int, rng: np.random.Generator) -> Floats:
        """Inflation, whose first month is at the low steady state, as are the first beliefs."""
        regimes = draw_regimes(self.stays, months, rng)
        inflation = np.full(months, self.steady_states[0][regimes[0]])
        belief = inflation[0]
        for t in range(1, months):
            previous, belief = belief, belief + self.gain * (inflation[t - 1] - belief)
            inflation[t] = self.draw(regimes[t], belief, previous, rng.random(2))
        return inflation

    @property
    def _room(self) -> Floats:
        """How many of its deviations a reset's log inflation may rise before it meets 1/δ."""
        return -np.log(self.delta * self.steady_states[0]) / self.sigma_reset

    def _standardised(self, deficit: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(deficit.clip(0) / self.deficits) / self.sigmas
