"""The tape of instructions that evaluates a model's expressions.

A model reaches the kernels as data, so a new one costs no compilation.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from macrobeliefs.model.algebra.expressions import Expression, walk
from macrobeliefs.model.algebra.newton import find_root
from macrobeliefs.model.algebra.operations import CODES, perform
from macrobeliefs.numerics.compiled import Floats, Integers, kernel, plain


class Tape(NamedTuple):
    """Registers hold the parameters, then numbers and results in the order first needed.

    A loop is a run of instructions that is repeated to solve a system of equations. Its row has
    its first and stop instruction, the register and count of its unknowns, and its first and
    stop entry.
    """

    registers: Floats  # (registers,) with the numbers filled in
    instructions: Integers  # (instructions, 4): operation, result, first and second argument
    outputs: Integers  # (expressions,) the register of each recorded expression
    loops: Integers  # (systems, 6)
    entries: Integers  # (entries, 3): row and column in a system's table, and register


def record(expressions: Sequence[Expression], parameters: Sequence[str]) -> Tape:
    """Write expressions to a tape, computing each distinct subexpression once."""
    recorder = _Recorder(parameters)
    outputs = recorder.places(expressions, {})

    def table(rows: list[tuple[int, ...]], width: int) -> Integers:
        return np.array(rows, dtype=np.int64).reshape(-1, width)

    return Tape(
        np.array(recorder.registers, dtype=np.float64),
        table(recorder.instructions, 4),
        np.array(outputs, dtype=np.int64),
        table(recorder.loops, 6),
        table(recorder.entries, 3),
    )


class _Recorder:
    def __init__(self, parameters: Sequence[str]) -> None:
        self.registers = [0.0] * len(parameters)
        self.instructions: list[tuple[int, ...]] = []
        self.loops: list[tuple[int, ...]] = []
        self.entries: list[tuple[int, ...]] = []
        self.known: dict[object, int] = {name: place for place, name in enumerate(parameters)}

    def places(self, expressions: Sequence[Expression], seen: dict[Expression, int]) -> list[int]:
        """The register of each expression, given those of the nodes that were `seen`."""
        for node in walk(expressions, seen):
            seen[node] = self._place(node, [seen[argument] for argument in node.arguments])
        return [seen[expression] for expression in expressions]

    def _place(self, node: Expression, arguments: list[int]) -> int:
        if node.name:
            return self.known[node.name]
        if node.operation == "root":
            return arguments[0] + node.index
        key = (node.system or node.operation, *arguments) if arguments else (node.value,)
        if key not in self.known:
            self.known[key] = place = len(self.registers)
            if node.system:
                self._loop(node, arguments)
            else:
                self.registers.append(node.value or 0.0)
                if arguments:
                    code = CODES[node.operation]
                    self.instructions.append((code, place, arguments[0], arguments[-1]))
        return self.known[key]

    def _loop(self, node: Expression, arguments: list[int]) -> None:
        assert node.system
        system, first, size = node.system, len(self.registers), len(node.system.unknowns)
        self.registers += [0.0] * size
        for i, guess in enumerate(arguments[:size]):
            self.instructions.append((CODES["max"], first + i, guess, guess))  # a copy
        seen = {unknown: first + i for i, unknown in enumerate(system.unknowns)}
        seen |= zip(system.inputs, arguments[size:], strict=True)
        start, entry = len(self.instructions), len(self.entries)
        places = self.places(list(system.table.values()), seen)
        self.entries += [(*cell, place) for cell, place in zip(system.table, places, strict=True)]
        self.loops.append((start, len(self.instructions), first, size, entry, len(self.entries)))


@kernel
def play(tape: Tape, values: Floats) -> Floats:
    """The recorded expressions at the given values of all parameters."""
    registers = tape.registers.copy()
    for i in range(len(values)):
        registers[i] = values[i]
    done = plain(0)
    for i in range(len(tape.loops)):
        perform(tape.instructions, done, tape.loops[i, 0], registers)
        find_root(tape.instructions, tape.loops[i], tape.entries, registers)
        done = tape.loops[i, 1]
    perform(tape.instructions, done, len(tape.instructions), registers)
    results = np.empty(len(tape.outputs))
    for i in range(len(results)):
        results[i] = registers[tape.outputs[i]]
    return results


def evaluate(expressions: Sequence[Expression], values: Mapping[str, float]) -> Floats:
    """Expressions at one set of values of their parameters."""
    if all(expression.value is not None for expression in expressions):
        return np.array([expression.value for expression in expressions], dtype=np.float64)
    return play(record(expressions, list(values)), np.array(list(values.values()), np.float64))
