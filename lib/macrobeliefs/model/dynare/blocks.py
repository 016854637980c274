"""Read the `model`, `shocks` and `estimated_params` blocks of a .mod file."""

import math
import re
from typing import Any

from lark import Token, Tree

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.declarations import Declarations, options_of
from macrobeliefs.model.dynare.statements import Statement
from macrobeliefs.model.linear import Linear, expand
from macrobeliefs.model.priors import Prior, make_prior
from macrobeliefs.model.tape import Expression, number, parameter


def read_equations(blocks: list[Statement], scope: dict[str, Linear]) -> list[tuple[Linear, int]]:
    """Each equation as a form that equals zero, with its line."""
    equations = []
    for block in blocks:
        items: list[Any] = block.parse("model").children[2:]
        for item in items:
            if item.data == "local":
                name, definition = item.children
                if name in scope:
                    raise InputError(f"'{name}' is already declared.", line=name.line)
                scope[str(name)] = expand(definition, scope)
                continue
            tags, left, right = item.children
            if "static" not in options_of(tags):
                form = expand(left, scope) - (expand(right, scope) if right else Linear())
                equations.append((form, left.meta.line))
    if any(form.constant.value != 0 for form, _ in equations):
        _refuse_steady_states(blocks)
    return equations


def _refuse_steady_states(blocks: list[Statement]) -> None:
    """The operator is read as zero, which a variable's steady state is if there is no constant."""
    for block in blocks:
        if found := re.search(r"\bsteady_state\s*\(", block.text, re.IGNORECASE):
            raise InputError(
                "'steady_state()' is supported only in a model without constants. Write it out.",
                line=block.line + block.text.count("\n", 0, found.start()),
            )


class Disturbances:
    """Deviations and covariances of shocks and measurement errors, and what is estimated."""

    def __init__(self, known: Declarations) -> None:
        self.known = known
        self.covariances: dict[tuple[str, str], Expression] = {}
        self.correlations: list[str] = []
        self.measured: dict[str, int | None] = {}  # variables given an error, with the line
        self.priors: dict[str, Prior] = {}
        self.starts: dict[str, float] = {}
        self.lines: dict[str, int] = {}

    def read_shocks(self, block: Statement) -> None:
        children: list[Any] = block.parse("shocks").children
        if "overwrite" in options_of(children[1]):
            self.covariances.clear()
            for name in (*self.known.named("shock"), *self.measured, *self.correlations):
                self.known.values.pop(name, None)
        for item in children[2:]:
            if item.data == "path":
                continue  # a deterministic path, which plays no part in a likelihood
            *names, tree = item.children
            value = self.known.evaluate(tree)
            lowest = {"covariance": -math.inf, "correlation": -1}.get(item.data, 0)
            highest = 1 if item.data == "correlation" else math.inf
            if not (lowest <= value <= highest and math.isfinite(value)):
                raise InputError(f"a {item.data} cannot be {value:g}.", line=tree.meta.line)
            if item.data == "covariance":
                self.covariances[self._pair(*names)] = number(value)
            elif item.data == "correlation":
                self.known.set(self._correlation(*names), value, tree)
            else:
                deviation = math.sqrt(value) if item.data == "variance" else value
                self.known.set(self._source(names[0]), deviation, tree)

    def read_estimated(self, block: Statement) -> None:
        children: list[Any] = block.parse("estimated").children
        if "use_calibration" in options_of(children[1]):
            self.starts |= {n: self.known.values[n] for n in self.priors if n in self.known.values}
        for target, *fields in (item.children for item in children[2:]):
            name, line = self._target(target), target.meta.line
            try:
                if block.kind == "estimated_params":
                    self._estimate(name, fields)
                    self.lines[name] = line
                else:
                    self._amend(name, block.kind, [self._number(field) for field in fields])
            except InputError as error:
                raise InputError(f"for '{name}', {error.cause}", line=error.line or line) from None

    def _estimate(self, name: str, fields: list[Tree | None]) -> None:
        """[start [, lower, upper]] [, shape, mean, sd [, low [, high [, jump scale]]]]"""
        if name in self.priors:
            raise InputError(f"there is already a prior in line {self.lines[name]}.")
        place = next((i for i, field in enumerate(fields) if self._is_shape(field)), len(fields))
        before = [self._number(field) for field in fields[:place]]
        after = [self._number(field) for field in fields[place + 1 :]]
        if len(before) not in (0, 1, 3) or len(after) > 5:
            raise InputError("write '[start, [lower, upper,]] shape, mean, sd [, low, high]'.")
        start, lower, upper = [*before, None, None, None][:3]
        shape = fields[place] if place < len(fields) else None
        prior = make_prior(str(shape.children[0]), *after[:4]) if shape else Prior("flat")
        self.priors[name] = prior.within(lower, upper)
        if start is not None:
            self.starts[name] = start

    def _amend(self, name: str, kind: str, numbers: list[float | None]) -> None:
        if name not in self.priors:
            raise InputError("there is no entry in 'estimated_params' above.")
        if kind == "estimated_params_bounds" and len(numbers) == 2:
            self.priors[name] = self.priors[name].within(*numbers)
        elif kind == "estimated_params_init" and len(numbers) == 1 and numbers[0] is not None:
            self.starts[name] = numbers[0]
        else:
            raise InputError(f"the count of values is wrong for '{kind}'.")

    def _is_shape(self, field: Tree | None) -> bool:
        word = str(field.children[0]) if field and field.data == "name" else ""
        is_value = word in self.known.kinds or word in self.known.values
        return not is_value and word.lower() not in ("", "inf", "nan", "pi", "eps")

    def _number(self, field: Tree | None) -> float | None:
        value = math.nan if field is None else self.known.evaluate(field)
        return None if math.isnan(value) else value

    def _target(self, target: Any) -> str:
        if target.data == "parameter":
            return self.known.require(target.children[0], "parameter")
        if target.data == "deviation":
            return self._source(target.children[0])
        return self._correlation(*target.children)

    def _source(self, name: Token) -> str:
        """A shock, or a variable that is measured with error."""
        self.known.require(name, "shock", "variable")
        if self.known.kinds[name] == "variable":
            self.measured.setdefault(str(name), name.line)
        return str(name)

    def _pair(self, first: Token, second: Token) -> tuple[str, str]:
        pair = self._source(first), self._source(second)
        if first == second or self.known.kinds[first] != self.known.kinds[second]:
            cause = f"'{first}' and '{second}' must be two shocks, or two observables."
            raise InputError(cause, line=first.line)
        return pair[::-1] if pair[::-1] in self.covariances else pair

    def _correlation(self, first: Token, second: Token) -> str:
        a, b = self._pair(first, second)
        name = f"corr_{a}_{b}"
        if name in self.known.kinds:
            raise InputError(f"the name '{name}' is needed for this correlation.", line=first.line)
        self.correlations.append(name)
        self.covariances[a, b] = parameter(name) * parameter(a) * parameter(b)
        return name
