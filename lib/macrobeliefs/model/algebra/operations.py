"""The operations of which all expressions are made, and the kernel that performs them."""

import math

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel

# A comparison is 1 or 0. "if" is its second argument where the first is not 0, and otherwise 0.
# fmt: off
BINARY = ("+", "-", "*", "/", "^", "min", "max", "<", "<=", "if")
UNARY = ("exp", "log", "abs", "sign", "erf", "erfc", "sin", "cos", "tan", "asin", "acos", "atan")
(_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _POWER, _MIN, _MAX, _BELOW, _AT_MOST, _IF,
 _EXP, _LOG, _ABS, _SIGN, _ERF, _ERFC, _SIN, _COS, _TAN, _ASIN, _ACOS, _ATAN) = range(22)
# fmt: on
CODES = {name: code for code, name in enumerate(BINARY + UNARY)}


@inner_kernel
def _operate(code: int, a: float, b: float) -> float:
    if code == _MULTIPLY:
        return a * b
    if code == _ADD:
        return a + b
    if code == _SUBTRACT:
        return a - b
    if code == _DIVIDE:
        return a / b
    if code == _POWER:
        return a**b
    if code == _MIN:
        return a if a < b or a != a else b
    if code == _MAX:
        return a if a > b or a != a else b
    if code == _BELOW:
        return 1.0 if a < b else 0.0
    if code == _AT_MOST:
        return 1.0 if a <= b else 0.0
    if code == _IF:
        return b if a != 0.0 else 0.0
    if code == _EXP:
        return np.exp(a)
    if code == _LOG:
        return np.log(a)
    if code == _ABS:
        return abs(a)
    if code == _SIGN:
        return np.sign(a)
    if code == _ERF:
        return math.erf(a)
    if code == _ERFC:
        return math.erfc(a)
    if code == _SIN:
        return np.sin(a)
    if code == _COS:
        return np.cos(a)
    if code == _TAN:
        return np.tan(a)
    if code == _ASIN:
        return np.arcsin(a)
    if code == _ACOS:
        return np.arccos(a)
    return np.arctan(a)


@inner_kernel
def perform(instructions: Integers, first: int, stop: int, registers: Floats) -> None:
    """Carry out rows of (operation, result, first argument, second argument)."""
    for i in range(first, stop):
        a, b = registers[instructions[i, 2]], registers[instructions[i, 3]]
        registers[instructions[i, 1]] = _operate(instructions[i, 0], a, b)


def operate(operation: str, a: float, b: float) -> float:
    """One operation, without compiled code."""
    plain = getattr(_operate, "py_func", _operate)
    with np.errstate(all="ignore"):
        return float(plain(CODES[operation], np.float64(a), np.float64(b)))
