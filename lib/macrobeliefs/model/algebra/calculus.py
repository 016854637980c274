"""Substitution, exact derivatives and implicit functions."""

import math
import operator
from collections.abc import Callable, Sequence

from macrobeliefs.errors import InputError
from macrobeliefs.model.algebra.expressions import (
    ONE,
    ZERO,
    Expression,
    System,
    apply,
    number,
    walk,
)

_SIMPLIFYING = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


def simplified(operation: str, *arguments: Expression) -> Expression:
    """As `apply`, but x + 0 is x, 0·x is 0, and so on."""
    if operation in _SIMPLIFYING:
        return _SIMPLIFYING[operation](*arguments)
    if operation == "if" and (arguments[0].value is not None or arguments[1].value == 0):
        return ZERO if arguments[0].value == 0 else arguments[1]
    return apply(operation, *arguments)


def either(condition: Expression, yes: Expression, no: Expression) -> Expression:
    """`yes` where the condition is 1 and `no` where it is 0, even if the other is undefined."""
    if yes is no:
        return yes
    return simplified("if", condition, yes) + simplified("if", ONE - condition, no)


def required(condition: Expression) -> Expression:
    """Zero where the condition is 1, and NaN where it is 0."""
    return simplified("if", ONE - condition, number(math.nan))


class Substitution:
    """Puts `replacement(leaf)` in the place of each leaf, unless that is None.

    What several expressions share is replaced once, and stays shared.
    """

    def __init__(self, replacement: Callable[[Expression], Expression | None]) -> None:
        self._replacement = replacement
        self.done: dict[Expression, Expression] = {}

    def __call__(self, expression: Expression) -> Expression:
        done = self.done
        for node in walk([expression], done):
            arguments = tuple([done[argument] for argument in node.arguments])
            if not arguments:
                done[node] = (node.value is None and self._replacement(node)) or node
            elif arguments == node.arguments:
                done[node] = node
            elif node.operation in ("solve", "root"):
                done[node] = Expression(
                    None, "", node.operation, arguments, node.index, node.system
                )
            else:
                done[node] = simplified(node.operation, *arguments)
        return done[expression]


def gradient(
    expression: Expression, is_wanted: Callable[[Expression], bool]
) -> dict[Expression, Expression]:
    """The derivative by each wanted leaf in the expression, by the chain rule from the top down."""
    moving: dict[Expression, None] = {}
    for node in walk([expression]):
        if any(part in moving for part in node.arguments) if node.arguments else is_wanted(node):
            moving[node] = None
    weights = {expression: ONE}
    for node in reversed(moving):
        for place, argument in enumerate(node.arguments):
            if argument in moving:
                share = _chained(weights[node], node, place)
                weights[argument] = weights.get(argument, ZERO) + share
    return {node: weights[node] for node in moving if not node.arguments}


def _chained(weight: Expression, node: Expression, place: int) -> Expression:
    """The weight, times the derivative of a node by its argument number `place`."""
    a, b = node.arguments[0], node.arguments[-1]
    match node.operation:
        case "+" | "-":
            return -weight if place and node.operation == "-" else weight
        case "*":
            return weight * (a if place else b)
        case "/":
            return -(weight * node / b) if place else weight / b
        case "^":
            return weight * (node * apply("log", a) if place else b * a ** (b - ONE))
        case "min" | "max":  # a tie goes to the second argument, as in Dynare
            is_first = apply("<", a, b) if node.operation == "min" else apply("<", b, a)
            return weight * (ONE - is_first if place else is_first)
        case "if":
            return simplified("if", a, weight) if place else ZERO
        case "<" | "<=" | "sign":
            return ZERO
        case "exp":
            return weight * node
        case "log":
            return weight / a
        case "abs":
            return weight * apply("sign", a)
        case "erf" | "erfc":
            height = (2 if node.operation == "erf" else -2) / math.sqrt(math.pi)
            return weight * number(height) * apply("exp", -(a * a))
        case "sin":
            return weight * apply("cos", a)
        case "cos":
            return -(weight * apply("sin", a))
        case "tan":
            return weight * (ONE + node * node)
        case "asin" | "acos":
            slope = weight / (ONE - a * a) ** number(0.5)
            return slope if node.operation == "asin" else -slope
        case "atan":
            return weight / (ONE + a * a)
    raise InputError("a numerical solution cannot be differentiated, or used inside another.")


def roots(
    residuals: Sequence[Expression], unknowns: Sequence[Expression], guesses: Sequence[Expression]
) -> list[Expression]:
    """The values of the leaves `unknowns` that make the residuals zero, found from the guesses."""
    columns = {unknown: j for j, unknown in enumerate(unknowns)}
    table: dict[tuple[int, int], Expression] = {}
    for i, residual in enumerate(residuals):
        slopes = gradient(residual, columns.__contains__)
        table |= {(i, columns[x]): slope for x, slope in slopes.items() if slope.value != 0}
        table[i, len(unknowns)] = residual
    moving = set(unknowns)
    inputs: dict[Expression, None] = {}
    for node in walk(table.values()):
        if not moving.isdisjoint(node.arguments):
            moving.add(node)
            inputs |= {part: None for part in node.arguments if part not in moving}
    inputs |= {entry: None for entry in table.values() if entry not in moving}
    system = System(tuple(unknowns), tuple(inputs), table)
    solution = Expression(operation="solve", arguments=(*guesses, *inputs), system=system)
    return [Expression(operation="root", arguments=(solution,), index=j) for j in columns.values()]
