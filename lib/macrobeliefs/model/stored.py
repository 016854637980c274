"""A model as JSON, so that stored results can be analysed without its file.

Expressions are the rows of one table, and each names only rows above it. Nothing in it is code.
"""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from macrobeliefs.model.algebra.expressions import Expression, System, walk
from macrobeliefs.model.algebra.operations import CODES
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model, SteadyState
from macrobeliefs.model.options import EstimationOptions
from macrobeliefs.model.priors import Prior

_KINDS = {kind.__name__: kind for kind in (Model, SteadyState, Linear, Prior, EstimationOptions)}
_OPERATIONS = {*CODES, "", "variable", "steady", "unknown", "solve", "root"}


def model_to_json(model: Model) -> dict[str, Any]:
    """Without what points to other files."""
    options = replace(model.options, datafile=None, mode_file=None, unsupported=())
    writer = _Writer()
    content = writer.plain(replace(model, sources=(), notices=(), options=options))
    return {"content": content, "expressions": writer.rows}


def model_from_json(stored: Mapping[str, Any]) -> Model:
    """Raises ValueError, TypeError or LookupError for what `model_to_json` would not write."""
    known: list[Any] = []
    for row in stored["expressions"]:
        known.append(_system(row, known) if isinstance(row, dict) else _expression(row, known))
    if not isinstance(model := _restored(stored["content"], known), Model):
        raise ValueError("this is no model")
    return model


class _Writer:
    def __init__(self) -> None:
        self.rows: list[Any] = []
        self.numbers: dict[Any, int] = {}

    def plain(self, item: Any) -> Any:
        if isinstance(item, Expression):
            return {"expression": self._row(item)}
        if is_dataclass(item):
            own = {field.name: self.plain(getattr(item, field.name)) for field in fields(item)}
            return {"kind": type(item).__name__, "fields": own}
        if isinstance(item, Mapping):
            return {"pairs": [self.plain(pair) for pair in item.items()]}
        if isinstance(item, tuple | list):
            return [self.plain(part) for part in item]
        return {"float": str(item)} if isinstance(item, float) and not math.isfinite(item) else item

    def _row(self, expression: Expression) -> int:
        for node in walk([expression], self.numbers):
            if (system := node.system) and system not in self.numbers:
                parts = {"unknowns": system.unknowns, "inputs": system.inputs}
                row = {key: [self._row(x) for x in own] for key, own in parts.items()}
                cells = [[*map(int, cell), self._row(x)] for cell, x in system.table.items()]
                self._add(system, {**row, "table": cells})
            arguments = [self.numbers[argument] for argument in node.arguments]
            own = [self.plain(node.value), node.name, node.operation, arguments, int(node.index)]
            self._add(node, [*own, self.numbers.get(system)])
        return self.numbers[expression]

    def _add(self, item: Expression | System, row: Any) -> None:
        if item not in self.numbers:
            self.numbers[item] = len(self.rows)
            self.rows.append(row)


def _system(row: Mapping[str, Any], known: list[Any]) -> System:
    unknowns, inputs = (tuple(known[i] for i in row[key]) for key in ("unknowns", "inputs"))
    if not all(0 <= i < len(unknowns) and 0 <= j <= len(unknowns) for i, j, _ in row["table"]):
        raise ValueError("an entry lies outside its system")
    return System(unknowns, inputs, {(i, j): known[number] for i, j, number in row["table"]})


def _expression(row: list[Any], known: list[Any]) -> Expression:
    """Kernels trust the places that they are given, so those are checked here."""
    value, name, operation, numbers, index, place = row
    arguments, system = tuple(known[i] for i in numbers), None if place is None else known[place]
    solved = arguments[0].system if operation == "root" else None
    if (
        operation not in _OPERATIONS
        or (operation == "root" and not (solved and 0 <= index < len(solved.unknowns)))
        or (system and (name or operation != "solve"))
    ):
        raise ValueError(f"'{operation}' is not a valid operation")
    return Expression(_restored(value, known), name, operation, arguments, index, system)


def _restored(item: Any, known: list[Any]) -> Any:
    match item:
        case list():
            return tuple(_restored(part, known) for part in item)
        case {"expression": number}:
            return known[number]
        case {"kind": kind, "fields": own}:
            return _KINDS[kind](**{name: _restored(x, known) for name, x in own.items()})
        case {"pairs": pairs}:
            return dict(_restored(pairs, known))
        case {"float": text}:
            return float(text)
    return item
