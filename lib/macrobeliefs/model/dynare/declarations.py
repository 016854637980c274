"""The names that a .mod file declares, and the values that it assigns to them."""

import math
import re
from typing import Any

from lark import Token, Tree

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.dynare.statements import Statement
from macrobeliefs.model.linear import Linear, expand
from macrobeliefs.model.tape import number, parameter

_KINDS = {"var": "variable", "varexo": "shock", "parameters": "parameter"}
_MATLAB_CONSTANTS = {"pi": math.pi, "inf": math.inf, "Inf": math.inf, "INF": math.inf}
_MATLAB_CONSTANTS |= {"nan": math.nan, "NaN": math.nan, "eps": 2.0**-52}


class Declarations:
    """What is known so far, while a file is read from top to bottom."""

    def __init__(self) -> None:
        self.kinds: dict[str, str] = {}
        self.lines: dict[str, int] = {}
        self.symbols: dict[str, str] = {}
        self.long_names: dict[str, str] = {}
        self.observables: list[str] = []
        self.predetermined: set[str] = set()
        self.values: dict[str, float] = {}
        self.sources: dict[str, set[str]] = {}  # the names that each value was computed from
        self.matlab_lines: dict[str, int] = {}  # of assignments to undeclared names

    def named(self, kind: str) -> tuple[str, ...]:
        return tuple(name for name, its_kind in self.kinds.items() if its_kind == kind)

    def require(self, name: Token, *kinds: str) -> str:
        """Refuse a name that is not declared as one of `kinds`."""
        if name not in self.kinds:
            hint = did_you_mean(name, [n for kind in kinds for n in self.named(kind)])
            raise InputError(f"'{name}' is not declared.{hint}", line=name.line)
        if self.kinds[name] not in kinds:
            cause = f"'{name}' is a {self.kinds[name]}, but a {' or '.join(kinds)} is needed here."
            raise InputError(cause, line=name.line)
        return str(name)

    def declare(self, statement: Statement) -> None:
        children: list[Any] = statement.parse("declaration").children
        if children[1] is not None:
            raise InputError(
                f"options of '{statement.word}' are not supported.", line=statement.line
            )
        for name, symbol, options in (child.children for child in children[2:]):
            if statement.kind == "predetermined_variables":
                self.predetermined.add(self.require(name, "variable"))
            elif statement.kind == "varobs":
                if name in self.observables:
                    raise InputError(f"'{name}' is observed twice.", line=name.line)
                self.observables.append(self.require(name, "variable"))
            else:
                self._add(name, _KINDS[statement.kind], symbol, options_of(options))

    def _add(self, name: Token, kind: str, symbol: str | None, options: dict[str, str]) -> None:
        if name in _KINDS or name in ("varobs", "model", "shocks"):
            raise InputError(f"a ';' is missing before '{name}'.", line=name.line)
        if self.kinds.setdefault(str(name), kind) != kind:
            cause = f"'{name}' is already a {self.kinds[name]}, from line {self.lines[name]}."
            raise InputError(cause, line=name.line)
        self.lines.setdefault(str(name), name.line or 0)
        if symbol:
            self.symbols[str(name)] = symbol.strip("$").strip()
        if "long_name" in options:
            self.long_names[str(name)] = options["long_name"]

    def assign(self, statement: Statement) -> None:
        """Compute a parameter's value, or a MATLAB variable's that a later line may use."""
        name, tree = statement.parse("assignment").children
        value = self.evaluate(tree)  # type: ignore[arg-type]
        if name in self.kinds and not math.isfinite(value):
            raise InputError(f"'{name}' works out as {value}.", line=statement.line)
        self.set(str(name), value, tree)  # type: ignore[arg-type]
        if name not in self.kinds:
            self.matlab_lines[str(name)] = statement.line

    def set(self, name: str, value: float, tree: Tree) -> None:
        used = names_in(tree)
        self.values[name] = value
        self.sources[name] = {*used, *(s for n in used for s in self.sources.get(n, ()))} - {name}

    def evaluate(self, tree: Tree) -> float:
        """The value of an expression, at the parameter values assigned so far."""
        known = {name: x for name, x in _MATLAB_CONSTANTS.items() if name not in self.kinds}
        known |= {
            n: x for n, x in self.values.items() if self.kinds.get(n, "parameter") == "parameter"
        }
        for name in names_in(tree):
            if name in self.kinds and name not in known:
                raise InputError(f"'{name}' has no value at this point.", line=tree.meta.line)
        value = expand(tree, {name: Linear(number(x)) for name, x in known.items()}).constant.value
        assert value is not None
        return value

    def scope(self) -> dict[str, Linear]:
        """What each declared name stands for in an equation."""
        return {
            name: Linear(parameter(name))
            if kind == "parameter"
            else Linear.of(name, -1 if name in self.predetermined else 0)
            for name, kind in self.kinds.items()
        }


def names_in(tree: Tree) -> list[str]:
    return [str(node.children[0]) for node in tree.find_data("name")]


def options_of(tree: Tree | None) -> dict[str, str]:
    """Options or tags by name, with the text of those that have one."""
    options: list[Any] = tree.children if tree else []
    pairs = (option.children for option in options)
    return {name.lower(): text[1:-1] if isinstance(text, str) else "" for name, text in pairs}


def derived_in_steady_state(block: Statement, known: Declarations) -> dict[str, Linear]:
    """The parameters that a `steady_state_model` block sets, as functions of the others.

    Dynare sets them again at each evaluation, so this much of the block cannot be skipped.
    """
    scope = {name: Linear(parameter(name)) for name in known.named("parameter")}
    scope |= {name: Linear() for name in known.named("shock")}
    derived = {}
    for found in re.finditer(r"(?<=;)\s*((\w+)\s*=[^;]*;)", block.text):
        name, line = found.group(2), block.line + block.text.count("\n", 0, found.start(1))
        is_parameter = known.kinds.get(name) == "parameter"
        try:
            tree: Any = Statement("assignment", name, found.group(1), line).parse("assignment")
            scope[name] = expand(tree.children[1], scope)
        except InputError:
            if is_parameter:
                raise
        if is_parameter:
            derived[name] = scope[name]
    return derived
