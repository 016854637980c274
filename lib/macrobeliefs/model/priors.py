"""Prior distributions, specified by mean and deviation as Dynare specifies them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.numerics.compiled import Floats, kernel

SHAPES = ("normal", "gamma", "beta", "uniform", "inv_gamma1", "inv_gamma2", "weibull", "flat")
_NORMAL, _GAMMA, _BETA, _UNIFORM, _INVERSE_GAMMA_1, _INVERSE_GAMMA_2, _WEIBULL, _FLAT = range(8)


@dataclass(frozen=True)
class Prior:
    """The distribution of x = shift + scale·u, cut to [lower, upper] without renormalising.

    u is standard normal, gamma(a), beta(a, b) or uniform. For the inverse gammas, 1/u² (type 1)
    or 1/u (type 2) is gamma(a). For the Weibull, uᵃ is exponential. A "flat" prior has density
    one, and marks a parameter that the model file estimates by maximum likelihood. Its `mean` and
    `sd`, if it has them, say where a search should look when the bounds do not.
    """

    shape: str
    a: float = 0.0
    b: float = 0.0
    shift: float = 0.0
    scale: float = 1.0
    lower: float = -math.inf
    upper: float = math.inf
    mean: float = math.nan
    sd: float = math.nan
    mode: float | None = None  # only if the prior was given by it

    def within(self, lower: float | None, upper: float | None) -> "Prior":
        """The same prior, with further bounds."""
        low = self.lower if lower is None else max(lower, self.lower)
        high = self.upper if upper is None else min(upper, self.upper)
        if not low < high:
            raise InputError(f"the bounds leave nothing of the prior: [{low:g}, {high:g}].")
        return replace(self, lower=low, upper=high)

    @property
    def is_unbounded(self) -> bool:
        """Whether its density is infinite at an end of its support."""
        return min(self.edge_exponents()) < 1

    def row(self) -> list[float]:
        """This prior as a row of the table that `log_density` reads."""
        code = SHAPES.index(self.shape)
        constant = 0.0
        if code == _NORMAL:
            constant = -0.5 * math.log(2 * math.pi)
        elif code == _BETA:
            constant = -special.betaln(self.a, self.b)
        elif code in (_GAMMA, _INVERSE_GAMMA_1, _INVERSE_GAMMA_2):
            constant = -math.lgamma(self.a) + (math.log(2) if code == _INVERSE_GAMMA_1 else 0)
        elif code == _WEIBULL:
            constant = math.log(self.a)
        constant -= math.log(self.scale)
        return [code, self.a, self.b, self.shift, self.scale, self.lower, self.upper, constant]

    def log_density(self, values: Floats) -> Floats:
        return log_density(np.array([self.row()]), np.array(values, dtype=float).reshape(-1, 1))

    def quantile(self, probability: Floats) -> Floats:
        """Quantiles of the prior within its bounds."""
        if self.shape == "flat" and self.upper - self.lower > 1e3 * self.sd:
            near = Prior(
                "normal", shift=self.mean, scale=self.sd, lower=self.lower, upper=self.upper
            )
            return near.quantile(probability)
        if self.shape == "flat":
            return self.lower + probability * (self.upper - self.lower)
        low, high = self._cdf(self.lower), self._cdf(self.upper)
        p = low + probability * (high - low)
        if self.shape == "normal":
            u = special.ndtri(p)
        elif self.shape == "gamma":
            u = special.gammaincinv(self.a, p)
        elif self.shape == "beta":
            u = special.betaincinv(self.a, self.b, p)
        elif self.shape == "uniform":
            u = p
        elif self.shape == "weibull":
            u = special.gammaincinv(1, p) ** (1 / self.a)
        else:
            u = special.gammainccinv(self.a, p) ** (-0.5 if self.shape == "inv_gamma1" else -1)
        return np.clip(self.shift + self.scale * u, self.lower, self.upper)

    @property
    def mass(self) -> float:
        """Within its bounds."""
        return float(self._cdf(self.upper) - self._cdf(self.lower))

    def edge_exponents(self) -> tuple[float, float]:
        """At each bound, the e for which the density is like gapᵉ⁻¹, or 1 if it stays finite."""
        is_beta, has_shape = self.shape == "beta", self.shape in ("beta", "gamma", "weibull")
        left = self.a if has_shape and self.lower == self.shift else 1.0
        right = self.b if is_beta and self.upper == self.shift + self.scale else 1.0
        return (left if left < 1 - 1e-9 else 1.0), (right if right < 1 - 1e-9 else 1.0)

    def _cdf(self, x: float) -> float:
        u = (x - self.shift) / self.scale
        if self.shape == "normal":
            return special.ndtr(u)
        if u <= 0:
            return 0.0
        if self.shape == "gamma":
            return special.gammainc(self.a, u)
        if self.shape == "weibull":
            return -math.expm1(-math.exp(min(self.a * math.log(u), 700)))
        if self.shape in ("beta", "uniform"):
            return (
                min(u, 1.0)
                if self.shape == "uniform"
                else special.betainc(self.a, self.b, min(u, 1))
            )
        return special.gammaincc(self.a, u ** (-2 if self.shape == "inv_gamma1" else -1))


def make_prior(
    shape: str,
    mean: float | None = None,
    sd: float | None = None,
    low: float | None = None,
    high: float | None = None,
) -> Prior:
    """The prior with this mean and deviation. `low` and `high` move the ends of its support."""
    name = shape.lower().removesuffix("_pdf")
    name = "inv_gamma1" if name == "inv_gamma" else name
    if name not in SHAPES[:_FLAT]:
        suffix = "_pdf" if shape.lower().endswith("pdf") else ""
        hint = did_you_mean(shape, [known + suffix for known in (*SHAPES[:_FLAT], "inv_gamma")])
        raise InputError(f"'{shape}' is not a supported prior.{hint}")
    if name == "uniform" and low is not None and high is not None:
        if not -math.inf < low < high < math.inf:
            raise InputError(f"a uniform prior cannot run from {low:g} to {high:g}.")
        mean, sd = (low + high) / 2, (high - low) / math.sqrt(12)
        return Prior(name, 0, 0, low, high - low, low, high, mean, sd)
    if mean is None or sd is None or not math.isfinite(mean):
        raise InputError(f"a {name} prior needs a mean and a standard deviation.")
    if not sd > 0 or (math.isinf(sd) and not name.startswith("inv_gamma")):
        raise InputError(f"a {name} prior cannot have the standard deviation {sd:g}.")
    if name == "normal":
        return Prior(name, shift=mean, scale=sd, mean=mean, sd=sd).within(low, high)
    if name == "uniform":
        return make_prior(name, low=mean - math.sqrt(3) * sd, high=mean + math.sqrt(3) * sd)
    low = low or 0.0
    high = math.inf if name != "beta" else 1.0 if high is None else high
    if not low < mean < high or math.isinf(low) or (name == "beta" and math.isinf(high)):
        raise InputError(f"a {name} prior on ({low:g}, {high:g}) cannot have the mean {mean:g}.")
    if not 1e-100 < mean - low < 1e100 or not (1e-50 < sd / (mean - low) < 1e50 or math.isinf(sd)):
        raise InputError(f"a {name} prior cannot have the mean {mean:g} and deviation {sd:g}.")
    a, b, scale = _natural_parameters(name, mean - low, sd, high - low)
    return Prior(name, a, b, low, scale, low, high, mean, sd)


def inverse_gamma_with_mode(shape: str, mode: float, freedom: float) -> Prior:
    """The inverse gamma prior with this mode and these degrees of freedom."""
    name, a = make_prior(shape, 0.5, 0.1).shape, freedom / 2
    if not name.startswith("inv_gamma"):
        raise InputError("only an inverse gamma prior is given by 'mode' and 'freedom'.")
    power = 0.5 if name == "inv_gamma1" else 1.0
    scale = mode * (a + power) ** power
    first, second = (1 / special.poch(a - k, k) if a > k else math.inf for k in (power, 2 * power))
    sd = scale * math.sqrt(second - first**2) if second < math.inf else math.inf
    return Prior(name, a, 0.0, 0.0, scale, 0.0, math.inf, scale * first, sd, mode)


def _natural_parameters(name: str, mean: float, sd: float, width: float) -> tuple[float, ...]:
    """a, b and scale, for a support that starts at zero."""
    if name == "gamma":
        return (mean / sd) ** 2, 0.0, sd**2 / mean
    if name == "beta":
        widest = math.sqrt(mean * (width - mean))
        if sd >= widest:
            raise InputError(
                f"a beta prior with this mean needs a standard deviation below {widest:.4g}, "
                f"not {sd:g}."
            )
        total = (widest / sd) ** 2 - 1
        return total * mean / width, total * (1 - mean / width), width
    if name == "inv_gamma2":
        a = 2 + (mean / sd) ** 2
        return a, 0.0, mean * (a - 1)
    if name == "weibull":  # E uᵏ = Γ(1 + k/a). The ratio below falls with a, so bisect.
        ratio, low, high = math.log1p((sd / mean) ** 2), -4.0, 20.0
        for _ in range(100):
            a = math.exp(middle := (low + high) / 2)
            too_wide = math.lgamma(1 + 2 / a) - 2 * math.lgamma(1 + 1 / a) > ratio
            low, high = (middle, high) if too_wide else (low, middle)
        return a, 0.0, mean / math.gamma(1 + 1 / a)
    # Type 1: E u = Γ(a - ½)/Γ(a) and E u² = 1/(a - 1). Their ratio falls with a, so bisect.
    ratio, low, high = 1 + (sd / mean) ** 2, -40.0, 40.0
    for _ in range(100):
        middle = (low + high) / 2
        excess = math.exp(middle)
        too_wide = special.poch(excess + 0.5, 0.5) ** 2 / excess > ratio
        low, high = (middle, high) if too_wide else (low, middle)
    return 1 + excess, 0.0, mean * special.poch(excess + 0.5, 0.5)


@kernel
def log_density(table: Floats, points: Floats) -> Floats:
    """The joint log prior of each of `points` (points, parameters), from rows of `Prior.row`."""
    totals = np.zeros(len(points))
    for n in range(len(points)):
        for i in range(len(table)):
            code, a, b, x = table[i, 0], table[i, 1], table[i, 2], points[n, i]
            u = (x - table[i, 3]) / table[i, 4]
            value = table[i, 7]
            if not table[i, 5] <= x <= table[i, 6]:
                value = -np.inf
            elif code == _NORMAL:
                value -= 0.5 * u * u
            elif code == _GAMMA:
                value += (a - 1) * np.log(u) - u
            elif code == _BETA:
                value += (a - 1) * np.log(u) + (b - 1) * np.log1p(-u)
            elif code == _INVERSE_GAMMA_1:
                value -= (2 * a + 1) * np.log(u) + 1 / (u * u)
            elif code == _INVERSE_GAMMA_2:
                value -= (a + 1) * np.log(u) + 1 / u
            elif code == _WEIBULL:
                value += (a - 1) * np.log(u) - u**a
            totals[n] += value if value < np.inf else -np.inf  # the very end of a support
    return totals
