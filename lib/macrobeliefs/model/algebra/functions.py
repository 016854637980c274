"""Dynare's mathematical functions and comparisons, written with the tape's operations."""

import math
from collections.abc import Callable
from functools import partial

from scipy import special

from macrobeliefs.model.algebra.calculus import either
from macrobeliefs.model.algebra.expressions import ONE, ZERO, Expression, apply, number
from macrobeliefs.model.algebra.operations import UNARY

_HALF, _TWO = number(0.5), number(2)


def _normal_cdf(x: Expression, mean: Expression = ZERO, deviation: Expression = ONE) -> Expression:
    return _HALF * apply("erfc", (mean - x) / (deviation * number(math.sqrt(2))))


def _normal_pdf(x: Expression, mean: Expression = ZERO, deviation: Expression = ONE) -> Expression:
    square = ((x - mean) / deviation) ** _TWO
    return apply("exp", square * number(-0.5)) / (deviation * number(math.sqrt(2 * math.pi)))


def _normal_quantile(
    p: Expression, mean: Expression = ZERO, deviation: Expression = ONE
) -> Expression:
    """Abramowitz and Stegun's 26.2.22 for the lower tail, then three of Halley's steps."""
    if p.value is not None:
        return mean + deviation * number(special.ndtri(p.value))
    is_low = apply("<", p, _HALF)
    tail = either(is_low, p, ONE - p)
    t = (number(-2) * apply("log", tail)) ** _HALF
    below = ONE + t * (number(0.99229) + t * number(0.04481))
    z = (number(2.30753) + t * number(0.27061)) / below - t
    for _ in range(3):
        step = (_normal_cdf(z) - tail) / _normal_pdf(z)
        z = z - step / (ONE + z * step * _HALF)
    return mean + deviation * either(is_low, z, -z)


def _equal(a: Expression, b: Expression) -> Expression:
    return apply("<=", a, b) * apply("<=", b, a)


_NORMAL: dict[str, Callable[..., Expression]] = {
    "normcdf": _normal_cdf,
    "normpdf": _normal_pdf,
    "norminv": _normal_quantile,
    "logncdf": lambda x, *moments: _normal_cdf(apply("log", x), *moments),
    "lognpdf": lambda x, *moments: _normal_pdf(apply("log", x), *moments) / x,
    "logninv": lambda p, *moments: apply("exp", _normal_quantile(p, *moments)),
}
# By name and number of arguments.
FUNCTIONS: dict[tuple[str, int], Callable[..., Expression]] = {
    **{(name, 1): partial(apply, name) for name in UNARY},
    **{(name, 2): partial(apply, name) for name in ("min", "max")},
    **{(name, count): function for name, function in _NORMAL.items() for count in (1, 3)},
    ("ln", 1): partial(apply, "log"),
    ("log10", 1): lambda x: apply("log", x) / number(math.log(10)),
    ("sqrt", 1): lambda x: x**_HALF,
    ("cbrt", 1): lambda x: apply("sign", x) * apply("abs", x) ** number(1 / 3),
    ("sinh", 1): lambda x: _HALF * (apply("exp", x) - apply("exp", -x)),
    ("cosh", 1): lambda x: _HALF * (apply("exp", x) + apply("exp", -x)),
    ("tanh", 1): lambda x: ONE - _TWO / (apply("exp", _TWO * x) + ONE),
    ("asinh", 1): lambda x: apply("log", x + (x * x + ONE) ** _HALF),
    ("acosh", 1): lambda x: apply("log", x + (x * x - ONE) ** _HALF),
    ("atanh", 1): lambda x: _HALF * apply("log", (ONE + x) / (ONE - x)),
}
FUNCTION_NAMES = {name for name, _ in FUNCTIONS}

COMPARISONS: dict[str, Callable[[Expression, Expression], Expression]] = {
    "<": partial(apply, "<"),
    "<=": partial(apply, "<="),
    ">": lambda a, b: apply("<", b, a),
    ">=": lambda a, b: apply("<=", b, a),
    "==": _equal,
    "!=": lambda a, b: ONE - _equal(a, b),
}
