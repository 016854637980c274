"""The `model` block: equations as expressions in parameters and dated variables."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.algebra.calculus import Substitution
from macrobeliefs.model.algebra.expressions import (
    ONE,
    ZERO,
    Expression,
    apply,
    number,
    parameter,
    walk,
)
from macrobeliefs.model.algebra.functions import COMPARISONS, FUNCTION_NAMES, FUNCTIONS
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.source.limits import LONGEST_SHIFT, MOST_OPERATIONS, Budget, beyond
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, chain, expression
from macrobeliefs.model.dynare.source.tokens import dynare_tokens, number_in
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.linearisation import at_rest, nonlinearity, slopes

External = Callable[[str, list[Expression], Place], Expression]


class Equation(NamedTuple):
    residual: Expression
    place: Place


class Algebra:
    """Makes expressions of syntax. Nothing is simplified away: `0*x(-1)` still holds `x(-1)`."""

    def __init__(self) -> None:
        self.scope: dict[str, Expression] = {}
        self.functions: dict[str, External] = {}
        self.undeclared: Callable[[str, Place], None] | None = None  # may add a name to the scope
        self.added: dict[str, Equation] = {}  # a variable for each EXPECTATION, with its equation
        self.budget = Budget(MOST_OPERATIONS, "operations in the equations")
        self._leaves: dict[tuple[str, int], Expression] = {}
        self._shifts: dict[int, Substitution] = {}

    def variable(self, name: str, shift: int = 0) -> Expression:
        if (name, shift) not in self._leaves:
            self._leaves[name, shift] = Expression(name=name, operation="variable", index=shift)
        return self._leaves[name, shift]

    def shifted(self, value: Expression, periods: int, place: Place) -> Expression:
        def moved(leaf: Expression) -> Expression | None:
            is_dated = leaf.operation == "variable"
            return self.variable(leaf.name, leaf.index + periods) if is_dated else None

        return self.replaced(self._shifts.setdefault(periods, Substitution(moved)), value, place)

    def replaced(self, substitution: Substitution, value: Expression, place: Place) -> Expression:
        before, result = len(substitution.done), substitution(value)
        self.budget.spend(len(substitution.done) - before, place)
        return result

    def of(self, node: Node) -> Expression:
        match node.kind:
            case "number":
                return number(number_in(node.text))
            case "name" if node.text in self.scope:
                return self.scope[node.text]
            case "name" if node.text.lower() in ("inf", "nan"):
                return number(float(node.text))
            case "name" if self.undeclared:
                self.undeclared(node.text, node.place)
                return self.scope[node.text]
            case "name":
                hint = did_you_mean(node.text, self.scope)
                raise node.place.refusal(f"'{node.text}' is not declared.{hint}")
            case "unary" if node.text in "+-":
                value = self.of(node.parts[0])
                return apply("-", ZERO, value) if node.text == "-" else value
            case "(":
                return self._call(node.parts[0], node.parts[1:])
            case "binary":
                first, links = chain(node)
                value = self.of(first)
                for link in links:
                    other = self.of(link.parts[1])
                    if link.text in COMPARISONS:
                        value = COMPARISONS[link.text](value, other)
                    elif link.text == "-" and other.operation == "log":
                        value = _less_log(value, other)
                    elif link.text in ("+", "-", "*", "/", "^"):
                        value = apply(link.text, value, other)
                    else:
                        raise link.place.refusal(f"unexpected '{link.text}'.")
                return value
        raise node.place.refusal("this is not an expression of Dynare's model language.")

    def _periods(self, name: str, arguments: Sequence[Node], place: Place) -> int:
        periods = self.of(arguments[0]).value if len(arguments) == 1 else None
        if periods is None or not periods.is_integer():
            raise place.refusal(f"'{name}(...)' needs a whole number of periods. Is a '*' missing?")
        if abs(periods) > LONGEST_SHIFT:
            raise beyond("periods in a lead or lag", LONGEST_SHIFT, place)
        return int(periods)

    def _call(self, head: Node, arguments: Sequence[Node]) -> Expression:
        """A variable with its lead or lag, an operator, or a function."""
        name, place = head.text, head.place
        if head.kind == "(" and head.parts[0].text.lower() == "expectation" and len(arguments) == 1:
            periods = self._periods("EXPECTATION", head.parts[1:], place)
            value = self.shifted(self.of(arguments[0]), -periods, place)
            held = f"expectation({len(self.added) + 1})"
            self.added[held] = Equation(apply("-", self.variable(held), value), place)
            return self.variable(held, periods)
        if head.kind != "name":
            raise place.refusal("unexpected '('. Is a '*' missing before it?")
        if name in self.scope:
            return self.shifted(self.scope[name], self._periods(name, arguments, place), place)
        function, values = name.lower(), [self.of(argument) for argument in arguments]
        if function == "steady_state" and len(values) == 1:
            resting = Substitution(
                lambda leaf: (
                    Expression(name=leaf.name, operation="steady")
                    if leaf.operation == "variable"
                    else None
                )
            )
            return self.replaced(resting, values[0], place)
        if function == "diff" and len(values) == 1:
            return apply("-", values[0], self.shifted(values[0], -1, place))
        if (function, len(values)) in FUNCTIONS:
            return FUNCTIONS[function, len(values)](*values)
        if name in self.functions:
            return self.functions[name](name, values, place)
        if function in ("adl", "var_expectation", "pac_expectation"):
            raise place.refusal(f"the operator '{name}' is not supported. Write it out.")
        if function in (*FUNCTION_NAMES, "steady_state", "diff"):
            raise place.refusal(f"'{name}' does not take {len(values)} arguments.")
        if self.undeclared and len(values) == 1 and values[0].value is not None:
            return self.shifted(self.of(head), self._periods(name, arguments, place), place)
        hint = did_you_mean(name, [*self.scope, *FUNCTION_NAMES])
        raise place.refusal(f"'{name}' is not declared.{hint}")


def _less_log(value: Expression, log: Expression) -> Expression:
    """log(a) - log(b) is log(a/b), which exists for negative a and b, as it does in MATLAB."""
    *others, last = value.arguments if value.operation == "+" else (value,)
    if last.operation != "log":
        return apply("-", value, log)
    ratio = apply("log", apply("/", *last.arguments, *log.arguments))
    return apply("+", others[0], ratio) if others else ratio


def read_linear(text: str, parameters: Sequence[str], variables: Sequence[str]) -> Linear:
    """An expression that a user wrote outside a model file, and that must be linear."""
    algebra = Algebra()
    algebra.scope = {name: parameter(name) for name in parameters}
    algebra.scope |= {name: algebra.variable(name) for name in variables}
    try:
        tokens = dynare_tokens(f"{text};", [Place("", 1)] * (text.count("\n") + 1))
        value = algebra.of(expression(tokens))
        tokens.expect(";")
    except InputError as error:
        raise InputError(error.cause) from None
    if tokens.text or algebra.added or any(x.operation == "steady" for x in walk([value])):
        raise InputError("it must be one expression, without EXPECTATION or STEADY_STATE.")
    if cause := nonlinearity(value):
        raise InputError(f"the expression is nonlinear: it has {cause}.")
    at_zero = at_rest({}, {})
    return Linear(at_zero(value), slopes(value, at_zero))


class Equations:
    """`static` has the equations that decide the steady state, and is `dynamic` but for tags."""

    def __init__(
        self, known: Declarations, blocks: Sequence[Statement], external: External
    ) -> None:
        self.known, self.algebra = known, Algebra()
        self.dynamic: list[Equation] = []
        self.static: list[Equation] = []
        self.tags: dict[int, tuple[str, ...]] = {}  # by number of the dynamic equation
        self.place = blocks[0].place
        self.algebra.functions = dict.fromkeys(known.external, external)
        self._declare()
        self.algebra.undeclared = None if known.is_strict else self._add_shock
        for block in blocks:
            self._read(block)
        self.algebra.undeclared = None
        self.dynamic += self.algebra.added.values()
        self.static += self.algebra.added.values()
        self.has_static = self.static != self.dynamic
        if known.growth:
            self._detrend()
        self.leaves = {x for row in self.dynamic + self.static for x in self._leaves(row)}
        present = {leaf.name for leaf in self.leaves if leaf.operation == "variable"}
        self.variables = (*known.named("variable"), *self.algebra.added)
        self.unused = [name for name in self.variables if name not in present]
        if not known.is_strict:
            self.variables = tuple(name for name in self.variables if name in present)
        self._check()

    def _declare(self) -> None:
        known, algebra = self.known, self.algebra
        for name, kind in known.kinds.items():
            dated = algebra.variable(name, -(name in known.predetermined))
            is_fixed = kind == "deterministic shock"
            value = Expression(name=name, operation="steady") if is_fixed else dated
            algebra.scope[name] = parameter(name) if kind == "parameter" else value
        for name, (deflator, is_log) in known.growth.items():
            if known.kinds[name] == "variable":
                operation = "+" if is_log else "*"
                algebra.scope[name] = apply(operation, algebra.scope[name], algebra.of(deflator))

    def _add_shock(self, name: str, place: Place) -> None:
        self.known.add_shock(name, place)
        self.algebra.scope[name] = self.algebra.variable(name)

    def _read(self, block: Statement) -> None:
        unmarked = re.sub(r"(?<=\w)[ \t]*+\|[ \t]*[exp]\b", "", block.text)  # declared on the fly
        tokens, algebra = replace(block, text=unmarked).tokens(), self.algebra
        tokens.take()
        is_linear = "linear" in options_in(tokens)
        tokens.expect(";")
        while not tokens.skip("end"):
            if tokens.skip("#"):
                _, name, place, _ = tokens.name()
                if name in algebra.scope:
                    raise place.refusal(f"'{name}' is already declared.")
                tokens.expect("=")
                algebra.scope[name] = algebra.of(expression(tokens))
            elif tokens.text != ";":
                tags, place = options_in(tokens, "["), tokens.ahead.place
                residual = algebra.of(expression(tokens))
                if tokens.skip("="):
                    residual = apply("-", residual, algebra.of(expression(tokens)))
                algebra.budget.spend(sum(1 for _ in walk([residual])), place)
                if is_linear and (cause := nonlinearity(residual)):
                    hint = "Correct it, or remove the option 'linear'."
                    raise place.refusal(f"the equation is nonlinear: it has {cause}. {hint}")
                if tags and "static" not in tags:
                    self.tags[len(self.dynamic)] = tuple(text or key for key, text in tags.items())
                self.dynamic += [Equation(residual, place)] * ("static" not in tags)
                self.static += [Equation(residual, place)] * ("dynamic" not in tags)
            tokens.expect(";")

    def _detrend(self) -> None:
        """Each trend is one today, and so the product of its growth factors at any other date."""
        algebra = self.algebra

        def level(leaf: Expression) -> Expression | None:
            if self.known.kinds.get(leaf.name) != "trend":
                return None
            node, is_log = self.known.growth[leaf.name]
            value, growth = ZERO if is_log else ONE, algebra.of(node)
            operation = ("+-" if is_log else "*/")[leaf.index < 0]
            for date in range(min(leaf.index, 0) + 1, max(leaf.index, 0) + 1):
                value = apply(operation, value, algebra.shifted(growth, date, node.place))
            return value

        stationary = Substitution(level)
        for rows in (self.dynamic, self.static):
            rows[:] = [Equation(algebra.replaced(stationary, *row), row.place) for row in rows]

    def _leaves(self, equation: Equation) -> list[Expression]:
        leaves = [node for node in walk([equation.residual]) if node.name]
        if any(abs(leaf.index) > LONGEST_SHIFT for leaf in leaves):
            raise beyond("periods in a lead or lag", LONGEST_SHIFT, equation.place)
        kinds = [
            self.known.kinds.get(x.name, "variable") for x in leaves if x.operation == "variable"
        ]
        if "trend" in kinds:
            raise equation.place.refusal("a growth factor cannot itself hold a trend.")
        if "variable" not in kinds:
            raise equation.place.refusal("this equation has no variable.")
        return leaves

    def _check(self) -> None:
        counts = len(self.dynamic), len(self.variables)
        absent = [f" '{name}' is in no equation." for name in self.unused if name in self.variables]
        if counts[0] != counts[1] or absent or not self.variables:
            raise self.place.refusal(
                f"the model has {counts[0]} equations for {counts[1]} variables."
                + "".join(absent[:9])
            )
        if len(self.static) != len(self.dynamic):
            raise self.place.refusal("each '[static]' equation needs a '[dynamic]' one.")

    def trends(self, blocks: Sequence[Statement]) -> Mapping[str, Expression]:
        """`observation_trends`: the growth of some observables in each period."""
        trends = {}
        for tokens in (block.tokens() for block in blocks):
            tokens.take()
            tokens.expect(";")
            while not tokens.skip("end"):
                name = self.known.require(token := tokens.name(), "variable")
                trends[name] = self.algebra.of(expression(tokens))
                if any(leaf.name and leaf.operation for leaf in walk([trends[name]])):
                    raise token.place.refusal("a trend may depend only on parameters.")
                tokens.expect(";")
        return {name: trend for name, trend in trends.items() if name in self.known.observables}
