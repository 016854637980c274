"""The values of MATLAB expressions, and what an assignment makes of a variable."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from macrobeliefs.model.dynare.matlab import values
from macrobeliefs.model.dynare.matlab.parsing import Function
from macrobeliefs.model.dynare.matlab.values import Cell, Unknown, UnknownValue, known, matrix
from macrobeliefs.model.dynare.source.limits import Budget
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node, chain
from macrobeliefs.model.dynare.source.tokens import number_in

# What an operation raises on values that it is not defined for, or that are too large.
FAULTS = (TypeError, ValueError, LookupError, ArithmeticError, AttributeError)


@dataclass
class Frame:
    """The variables of the file itself, or of one call of a function."""

    variables: dict[str, Any] = field(default_factory=dict)
    globals: set[str] = field(default_factory=set)
    functions: dict[str, Function] = field(default_factory=dict)
    lost: Unknown | None = None  # why it may have more variables than are known


@dataclass(frozen=True, eq=False)
class Handle:
    """`@name`, or `@(inputs) body` with the variables that it saw."""

    node: Node
    frame: Frame


def root_of(target: Node) -> Node:
    """The `a` of `a.b(1)`."""
    while target.kind in ("(", "{", "field"):
        target = target.parts[0]
    return target


class Evaluation(ABC):
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.base = self.frame = Frame()
        self.globals: dict[str, Any] = {}
        self.surprises = 0  # how often something was met at which MATLAB might have stopped
        self._ends: list[tuple[Any, int, int]] = []  # what `end` is the last index of

    @abstractmethod
    def call(self, name: str, arguments: list[Any], count: int, place: Place) -> Sequence[Any]:
        """The outputs of a function, of which `count` are wanted."""

    @abstractmethod
    def apply(self, handle: Handle, arguments: list[Any], count: int) -> Sequence[Any]: ...

    def variable(self, name: str) -> Any:
        """None if there is no such variable."""
        return (self.globals if name in self.frame.globals else self.frame.variables).get(name)

    def undefined(self, name: str, place: Place) -> Unknown:
        return self.frame.lost or Unknown(f"'{name}' is not declared.", place, name)

    def value(self, node: Node) -> Any:
        return self.outputs(node, 1)[0]

    def outputs(self, node: Node, count: int) -> Sequence[Any]:
        """At least `count` values. Where they cannot be worked out, they are `Unknown`."""
        try:
            results = self._outputs(node, count)
            if len(results) < count:
                raise ValueError
        except UnknownValue as error:
            results = [error.unknown] * count
        except FAULTS:
            name = root_of(node).text if node.kind in ("(", "{", "field", "name") else ""
            what = f"this use of '{name}'" if name else "this expression"
            results = [Unknown(f"the value of {what} cannot be worked out.", node.place)] * count
        self.surprises += any(isinstance(result, Unknown) for result in results)
        is_new = results and node.kind not in ("name", "field")
        self.charge(results[0] if is_new else None, node.place)
        return results

    def charge(self, value: Any, place: Place) -> None:
        array = value.items if isinstance(value, Cell) else value
        if isinstance(array, np.ndarray) and array.size > 1:
            self.budget.spend(array.size // (20 if array.dtype == object else 50), place)
        self.budget.spend(1 + (len(value) // 500 if isinstance(value, str) else 0), place)

    def _outputs(self, node: Node, count: int) -> Sequence[Any]:
        if node.kind == "name" and node.text == "end" and self._ends:
            whole, axis, axes = self._ends[-1]
            shape = values.shape_of(whole)
            return [matrix(math.prod(shape) if axes == 1 else shape[axis])]
        head, *indices = node.parts if node.kind == "(" else (node,)
        if head.kind == "name" and self.variable(head.text) is None:
            return self.call(head.text, [self.value(i) for i in indices], count, node.place)
        if node.kind != "(":
            return [self._value(node)]
        whole = self.value(head)
        arguments = self._indices(whole, indices)
        if isinstance(whole, Handle):
            return self.apply(whole, arguments, count)
        return [values.indexed(whole, arguments)]

    def _value(self, node: Node) -> Any:
        match node.kind:
            case "number":
                return matrix(number_in(node.text))
            case "string":
                return node.text
            case "name":
                return self.variable(node.text)
            case "colon":
                return values.EVERYTHING
            case "binary":
                return self._chained(node)
            case "handle":
                self.budget.spend(len(self.frame.variables) // 100, node.place)
                seen = {name: self.variable(name) for name in self.frame.globals}
                frame = Frame(self.frame.variables | seen, set(), self.frame.functions)
                return Handle(node, frame)
            case "[]" | "{}":
                return values.joined([self._row(row, node.kind) for row in node.parts], 0)
            case "unreadable":
                return Unknown(f"this line cannot be read: {node.text}.", node.place)
            case "{":
                whole = known(self.value(node.parts[0]))
                return values.indexed(
                    Cell(whole.items), self._indices(whole, node.parts[1:])
                ).items.item()
        first, *others = [known(part) for part in [self.value(part) for part in node.parts]]
        match node.kind:
            case "field":
                return dict.__getitem__(first, values.text_of(others[0]))
            case "transpose":
                return Cell(first.items.T) if isinstance(first, Cell) else matrix(first).T
            case "unary":
                return values.binary(node.text if node.text in "+-" else "==", 0.0, first)
        start, *steps, last = (float(values.numbers(x).item()) for x in (first, *others))
        step = steps[0] if steps else 1.0
        (length,) = values.sized(max(0, math.floor((last - start) / step + 1e-10) + 1))
        return start + step * np.arange(length)[None]

    def _row(self, row: Node, kind: str) -> Any:
        parts = [self.value(part) for part in row.parts]
        if kind == "{}":
            parts = [part if isinstance(part, Cell) else values.cell_of([part]) for part in parts]
        return values.joined(parts, 1)

    def _chained(self, node: Node) -> Any:
        first, links = chain(node)
        value = self.value(first)
        for link in links:
            if link.text in ("&&", "||") and not isinstance(value, Unknown):
                truth = values.condition(value).value
                if truth is not None and bool(truth) == (link.text == "||"):
                    value = matrix(bool(truth))
                    continue
            right = self.value(link.parts[1])  # even after an unknown, for what it may call
            if not isinstance(value, Unknown):
                value = (
                    right if isinstance(right, Unknown) else values.binary(link.text, value, right)
                )
                self.charge(value, link.place)
        return value

    def _indices(self, whole: Any, nodes: Sequence[Node]) -> list[Any]:
        indices = []
        for axis, node in enumerate(nodes):
            self._ends.append((whole, axis, len(nodes)))
            try:
                indices.append(self.value(node))
            finally:
                self._ends.pop()
        return indices

    def assigned(self, target: Node, new: Any) -> Any:
        """What the variable at the root of `target` becomes by `target = new`."""
        path = []
        while target.kind in ("(", "{", "field"):
            path.append(target)
            target = target.parts[0]
        return self._replaced(self.variable(target.text), path[::-1], new)

    def _replaced(self, old: Any, path: list[Node], new: Any) -> Any:
        if not path:
            return new
        step, rest = path[0], path[1:]
        try:
            if step.kind == "field":
                fields = {} if old is None else dict.copy(known(old))
                name = values.text_of(self.value(step.parts[1]))
                return fields | {name: self._replaced(fields.get(name), rest, new)}
            old = np.zeros((0, 0)) if old is None else old
            if rest:
                raise TypeError
            new = values.cell_of([new]) if step.kind == "{" else new
            result = values.with_entries(old, self._indices(old, step.parts[1:]), new)
        except UnknownValue as error:
            return error.unknown
        except FAULTS:
            return Unknown("what this assignment does cannot be worked out.", step.place)
        self.charge(result, step.place)
        return result
