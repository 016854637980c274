"""Work out the variables that a .m data file defines, by following its assignments."""

import re
import warnings
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.data.readers.cells import MAX_CELLS
from macrobeliefs.data.readers.matlab import loading, operations
from macrobeliefs.data.readers.matlab.operations import ALL, FUNCTIONS, concatenated
from macrobeliefs.data.readers.matlab.syntax import Node, Parser, is_harmless
from macrobeliefs.data.readers.matlab.values import (
    Unreadable,
    Variables,
    cell_array,
    colon_range,
    numbers,
)
from macrobeliefs.errors import InputError

_READERS: dict[str, Any] = {
    "load": loading.load,
    "csvread": loading.csvread,
    "xlsread": loading.xlsread,
}
_REMEDY = "Or run the file in MATLAB or Octave, and save its variables as a .mat file."


def script_variables(text: str, path: str | Path) -> Variables:
    """The variables at the end of the script. A statement that is not understood is refused."""
    parser, script = Parser(text), _Script(Path(path).parent)
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # 0/0 and the mean of nothing are NaN, as in MATLAB
            script.follow(parser)
    except Unreadable as refusal:
        raise InputError(f"{refusal} Correct this line. {_REMEDY}", path, parser.line) from None
    except RecursionError:
        raise InputError("this statement is nested too deeply.", path, parser.line) from None
    return script.variables


class _Script:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.variables: Variables = {}
        self._ends: list[int] = []  # what `end` means within each open subscript
        self._computed = 0

    def follow(self, parser: Parser) -> None:
        branches: list[str] = []  # of each open `if`: "taken", "pending" or "past"
        for statement in parser.statements():
            kind = statement[0]
            active = all(state == "taken" for state in branches)
            if kind == "if":
                branches.append(self._branch(statement) if active else "past")
            elif kind in ("elseif", "else", "end") and not branches:
                raise Unreadable(f"this '{kind}' belongs to no 'if'.")
            elif kind == "end":
                branches.pop()
            elif kind in ("elseif", "else"):
                branches[-1] = self._branch(statement) if branches[-1] == "pending" else "past"
            elif active and kind == "return":
                return
            elif active:
                self._apply(statement)
        if branches:
            raise Unreadable("an 'if' has no 'end'.")

    def _branch(self, statement: Node) -> str:
        condition = numbers(self._value(statement[1])) if statement[1:] else np.ones(1)
        return "taken" if condition.size and condition.all() else "pending"

    def _apply(self, statement: Node) -> None:
        match statement:
            case "assign", target, expression:
                self._store(target, self._value(expression), expression == ("matrix", []))
            case "assign several", names, ("index", ("name", function), arguments):
                results = self._call(function, arguments)
                if function == "size" and len(names) == results[0].size:
                    results = tuple(results[0].reshape(-1, 1, 1))
                if len(names) > len(results):
                    raise Unreadable(f"only {len(results)} of the results of {function} are read.")
                self.variables.update(zip(names, results, strict=False))
                self.variables.pop("~", None)
            case "command", name, _ if name in self.variables or is_harmless(name):
                pass
            case "command", "load", arguments:
                self._load(arguments)
            case "command", "clear" | "clearvars", arguments:
                self._clear([str(self._value(argument)) for argument in arguments])
            case "command", "error", _:
                raise Unreadable("the file stops here with an error of its own.")
            case "command", name, arguments:
                self._call(name, arguments)
            case "show", expression:
                self._value(expression)
            case _:
                raise Unreadable("several variables can only be assigned from a function.")

    def _load(self, arguments: list[Node]) -> None:
        (loaded,) = self._call("load", arguments)
        if not isinstance(loaded, dict):  # a text file's matrix takes the file's name
            file = next(word for word in map(self._value, arguments) if not word.startswith("-"))
            loaded = {re.sub(r"\W", "_", Path(file).stem): loaded}
        self.variables.update(loaded)

    def _clear(self, words: list[str]) -> None:
        patterns = ["*"] if words in ([], ["all"], ["-all"], ["variables"]) else words
        if option := next((word for word in patterns if word.startswith("-")), None):
            raise Unreadable(f"the option {option} of clear is not read.")
        for name in [*self.variables]:
            if any(fnmatchcase(name, pattern) for pattern in patterns):
                del self.variables[name]

    def _store(self, target: Node, value: Any, deletes: bool = False) -> None:
        """Values are never changed in place, so that `b = a` makes a copy, as in MATLAB."""
        match target:
            case "name", name:
                self.variables[name] = value
            case "field", owner, field if isinstance(struct := self._held(owner, {}), dict):
                self._store(owner, {**struct, field: value})
            case "index", owner, arguments:
                array = self._held(owner, np.empty((0, 0)))
                subscripts = self._subscripts(array, arguments)
                if deletes:
                    changed = operations.deleted(array, subscripts)
                else:
                    changed = operations.assigned(array, subscripts, value)
                self._store(owner, self._counted(changed))
            case _:
                raise Unreadable("the left side of this assignment is not read.")

    def _held(self, target: Node, otherwise: Any) -> Any:
        """The present value of something that is assigned to, which need not exist yet."""
        match target:
            case "name", name:
                return self.variables.get(name, otherwise)
            case "field", owner, field if isinstance(struct := self._held(owner, {}), dict):
                return struct.get(field, otherwise)
        raise Unreadable("the left side of this assignment is not read.")

    def _value(self, node: Node) -> Any:
        return self._counted(self._evaluated(node))

    def _evaluated(self, node: Node) -> Any:
        match node:
            case "constant", value:
                return value
            case "brackets", inner:
                return self._value(inner)
            case "name", "end" if self._ends:
                return np.full((1, 1), float(self._ends[-1]))
            case "name", name:
                return self.variables[name] if name in self.variables else self._call(name, [])[0]
            case "index", ("name", name), arguments if name not in self.variables:
                return self._call(name, arguments)[0]
            case (("index" | "content") as kind, owner, arguments):
                array = self._value(owner)
                part = operations.subscripted(array, self._subscripts(array, arguments))
                if kind == "content" and (part.size != 1 or part.dtype != object):
                    raise Unreadable("braces must pick one cell of a cell array.")
                is_struct = part.size == 1 and isinstance(part.item(), dict)
                return part.item() if kind == "content" or is_struct else part
            case "field", owner, field:
                if not isinstance(struct := self._value(owner), dict) or field not in struct:
                    raise Unreadable(f"there is no field '{field}'.")
                return struct[field]
            case "binary", operator, left, right:
                return operations.binary(operator, self._value(left), self._value(right))
            case "unary", operator, operand:
                return operations.unary(operator, self._value(operand))
            case "transpose", operand if isinstance(array := self._value(operand), np.ndarray):
                return array.T
            case "range", *bounds:
                limits = [numbers(self._value(bound)) for bound in bounds]
                if not all(limit.size == 1 and abs(limit.item()) < 1e15 for limit in limits):
                    raise Unreadable("the limits of a range must be single, finite numbers.")
                first, step, last = (limit.item() for limit in limits)
                return colon_range(first, step, last)
            case "matrix", rows:
                return concatenated(0, *(concatenated(1, *map(self._value, row)) for row in rows))
            case "cell", rows:
                cells = (cell_array([*map(self._value, row)], (1, len(row))) for row in rows)
                return concatenated(0, *cells)
        raise Unreadable("this expression is not read.")

    def _subscripts(self, array: Any, arguments: list[Node]) -> list[Any]:
        subscripts = []
        extents = operations.extents_of(array, len(arguments))
        for argument, extent in zip(arguments, extents, strict=True):
            self._ends.append(extent)
            subscripts.append(ALL if argument[0] == "all" else self._value(argument))
            self._ends.pop()
        return subscripts

    def _call(self, name: str, arguments: list[Node]) -> tuple[Any, ...]:
        if name not in FUNCTIONS and name not in _READERS:
            raise Unreadable(f"'{name}' is neither defined above nor a function that is read.")
        values = [self._value(argument) for argument in arguments]
        try:
            if name in _READERS:
                result = _READERS[name](self.folder, *values)
            else:
                result = FUNCTIONS[name](*values)
        except (TypeError, ValueError, AttributeError, IndexError, OSError):
            raise Unreadable(f"{name} is not read with these arguments.") from None
        return result if isinstance(result, tuple) else (result,)

    def _counted(self, value: Any) -> Any:
        """Bound the time and the memory that a short file can ask for."""
        self._computed += len(value) if isinstance(value, str) else getattr(value, "size", 0)
        if self._computed > 5 * MAX_CELLS:
            raise Unreadable(f"the file computes more than the limit of {5 * MAX_CELLS:,} numbers.")
        return value
