"""Expressions in parameters and variables, as graphs whose nodes may be shared."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from macrobeliefs.model.algebra.operations import operate


@dataclass(frozen=True, eq=False, slots=True)
class Expression:
    """A number (`value`), a parameter (`name`), or an `operation` on `arguments`.

    Beside those of BINARY and UNARY, there are these operations:

    - "variable" is the variable or shock `name`, `index` periods ahead;
    - "steady" is the steady state of `name`;
    - "unknown" is what a system of equations is solved for;
    - "solve" solves `system`, and "root" is the unknown number `index` in such a solution.
    """

    value: float | None = None
    name: str = ""
    operation: str = ""
    arguments: tuple["Expression", ...] = field(default=(), repr=False)
    index: int = 0
    system: "System | None" = field(default=None, repr=False)

    def __add__(self, other: "Expression") -> "Expression":
        return other if self.value == 0 else self if other.value == 0 else apply("+", self, other)

    def __sub__(self, other: "Expression") -> "Expression":
        return self if other.value == 0 else ZERO if self is other else apply("-", self, other)

    def __mul__(self, other: "Expression") -> "Expression":
        if self.value == 0 or other.value == 1:
            return self
        return other if other.value == 0 or self.value == 1 else apply("*", self, other)

    def __truediv__(self, other: "Expression") -> "Expression":
        is_same = other.value == 1 or (self.value == 0 and other.value != 0)
        return self if is_same else apply("/", self, other)

    def __pow__(self, other: "Expression") -> "Expression":
        return self if other.value == 1 else ONE if other.value == 0 else apply("^", self, other)

    def __neg__(self) -> "Expression":
        return ZERO - self


@dataclass(frozen=True, eq=False)
class System:
    """Equations in some unknowns, with their Jacobian.

    The arguments of a "solve" are a guess for each unknown, and then a value for each of `inputs`,
    which are the largest parts of the equations that hold no unknown.
    """

    unknowns: tuple[Expression, ...]
    inputs: tuple[Expression, ...]
    table: Mapping[tuple[int, int], Expression]  # by row and column of [Jacobian residuals]


def number(value: float) -> Expression:
    return Expression(float(value))


def parameter(name: str) -> Expression:
    return Expression(name=name)


ZERO, ONE = number(0), number(1)


def apply(operation: str, *arguments: Expression) -> Expression:
    """An operation of BINARY or UNARY, worked out at once if its arguments are numbers."""
    first, last = arguments[0].value, arguments[-1].value
    if first is not None and last is not None:
        return Expression(operate(operation, first, last))
    return Expression(None, "", operation, arguments)


def walk(
    expressions: Iterable[Expression], done: Container[Expression] = ()
) -> Iterator[Expression]:
    """Each node once, after its arguments, leaving out those that are `done` and all below them.

    There is no recursion, since a long sum is a deep graph.
    """
    entered: set[Expression] = set()
    stack = [(node, False) for node in expressions][::-1]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif node not in entered and node not in done:
            entered.add(node)
            stack.append((node, True))
            for argument in node.arguments:
                stack.append((argument, False))


def parameters_in(expressions: Iterable[Expression]) -> set[str]:
    return {node.name for node in walk(expressions) if node.name and not node.operation}


def vanishing(expressions: Iterable[Expression], zeros: Container[str]) -> set[Expression]:
    """The nodes that are zero if these parameters are, whatever the others are."""
    found: set[Expression] = set()
    for node in walk(expressions):
        parts = [argument in found for argument in node.arguments]
        if node.operation in ("+", "-"):
            is_zero = all(parts)
        elif node.operation in ("*", "/"):
            is_zero = parts[0] or (node.operation == "*" and parts[1])
        else:
            is_zero = not node.operation and (node.name in zeros or node.value == 0)
        if is_zero:
            found.add(node)
    return found
