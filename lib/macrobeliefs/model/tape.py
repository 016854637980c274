"""Coefficients as expressions in the parameters, and the instruction tape that evaluates them.

A model reaches the kernels as data, so a new one costs no compilation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, kernel

# fmt: off
BINARY = ("+", "-", "*", "/", "^", "min", "max")
UNARY = ("exp", "log", "abs", "sign", "erf", "sin", "cos", "tan", "asin", "acos", "atan")
(_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _POWER, _MIN, _MAX,
 _EXP, _LOG, _ABS, _SIGN, _ERF, _SIN, _COS, _TAN, _ASIN, _ACOS, _ATAN) = range(18)
# fmt: on
_CODES = {name: code for code, name in enumerate(BINARY + UNARY)}


@kernel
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
        return np.minimum(a, b)
    if code == _MAX:
        return np.maximum(a, b)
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


@dataclass(frozen=True, eq=False)
class Expression:
    """A number (`value`), a parameter (`name`), or an `operation` on `arguments`."""

    value: float | None = None
    name: str = ""
    operation: str = ""
    arguments: tuple["Expression", ...] = ()
    parameters: frozenset[str] = frozenset()

    def __add__(self, other: "Expression") -> "Expression":
        return other if self.value == 0 else self if other.value == 0 else apply("+", self, other)

    def __sub__(self, other: "Expression") -> "Expression":
        return self if other.value == 0 else apply("-", self, other)

    def __mul__(self, other: "Expression") -> "Expression":
        if self.value == 0 or other.value == 1:
            return self
        return other if other.value == 0 or self.value == 1 else apply("*", self, other)

    def __truediv__(self, other: "Expression") -> "Expression":
        return self if self.value == 0 and other.value != 0 else apply("/", self, other)

    def __neg__(self) -> "Expression":
        return number(0) - self

    def vanishes(self, zeros: set[str]) -> bool:
        """Whether these parameters being zero makes this zero, whatever the others are."""
        if not self.parameters & zeros or not self.arguments:
            return self.name in zeros or self.value == 0
        parts = [argument.vanishes(zeros) for argument in self.arguments]
        rules = {"*": any(parts), "/": parts[0], "+": all(parts), "-": all(parts)}
        return rules.get(self.operation, False)


def number(value: float) -> Expression:
    return Expression(value=float(value))


def parameter(name: str) -> Expression:
    return Expression(name=name, parameters=frozenset([name]))


def apply(operation: str, *arguments: Expression) -> Expression:
    """An operation of BINARY or UNARY, worked out at once if its arguments are numbers."""
    first, last = arguments[0].value, arguments[-1].value
    if first is not None and last is not None:
        plain = getattr(_operate, "py_func", _operate)
        with np.errstate(all="ignore"):
            return number(plain(_CODES[operation], np.float64(first), np.float64(last)))
    used = arguments[0].parameters | arguments[-1].parameters
    return Expression(operation=operation, arguments=arguments, parameters=used)


class Tape(NamedTuple):
    """Registers hold the parameters, then numbers and results in the order first needed."""

    registers: Floats  # (registers,) with the numbers filled in
    instructions: Integers  # (instructions, 4): operation, result, first and second argument
    outputs: Integers  # (expressions,) the register of each recorded expression


def record(expressions: Sequence[Expression], parameters: Sequence[str]) -> Tape:
    """Write expressions to a tape, computing each distinct subexpression once."""
    registers = [0.0] * len(parameters)
    instructions: list[tuple[int, ...]] = []
    known: dict[object, int] = {name: place for place, name in enumerate(parameters)}

    def place_of(node: Expression) -> int:
        if node.name:
            return known[node.name]
        if node not in known:
            places = [place_of(argument) for argument in node.arguments]
            key = (_CODES[node.operation], places[0], places[-1]) if places else (node.value,)
            if key not in known:
                known[key] = len(registers)
                registers.append(node.value or 0.0)
                if places:
                    instructions.append((_CODES[node.operation], known[key], places[0], places[-1]))
            known[node] = known[key]
        return known[node]

    outputs = np.array([place_of(expression) for expression in expressions], dtype=np.int64)
    return Tape(np.array(registers), np.array(instructions, dtype=np.int64).reshape(-1, 4), outputs)


@kernel
def play(tape: Tape, values: Floats) -> Floats:
    """The recorded expressions at the given values of all parameters."""
    registers = tape.registers.copy()
    for i in range(len(values)):
        registers[i] = values[i]
    steps = tape.instructions
    for i in range(len(steps)):
        first, second = registers[steps[i, 2]], registers[steps[i, 3]]
        registers[steps[i, 1]] = _operate(steps[i, 0], first, second)
    results = np.empty(len(tape.outputs))
    for i in range(len(results)):
        results[i] = registers[tape.outputs[i]]
    return results
