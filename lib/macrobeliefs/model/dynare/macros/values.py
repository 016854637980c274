"""The values of macro expressions: booleans, reals, strings, tuples and arrays."""

import math
import operator
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import Any

from macrobeliefs.errors import did_you_mean
from macrobeliefs.model.dynare.source.limits import DEEPEST_CALLS, MOST_MACRO_STEPS, Budget, beyond
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node, chain
from macrobeliefs.model.dynare.source.tokens import number_in

_KINDS = {bool: "boolean", float: "real", str: "string", tuple: "tuple", list: "array"}
_ORDER = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {"+": operator.add, "-": operator.sub}
_ARITHMETIC |= {"*": operator.mul, "/": operator.truediv, "^": math.pow}
_FROM_MATH = "exp log log10 sin cos tan asin acos atan sqrt cbrt floor ceil trunc erf erfc gamma"
_REAL: dict[str, Callable[..., float]] = {name: getattr(math, name) for name in _FROM_MATH.split()}
_REAL |= {"ln": math.log, "lgamma": math.lgamma, "abs": abs, "min": min, "max": max}
_REAL |= {
    "mod": math.fmod,
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "normcdf": lambda x, mean=0, deviation=1: NormalDist(mean, deviation).cdf(x),
    "normpdf": lambda x, mean=0, deviation=1: NormalDist(mean, deviation).pdf(x),
}
_OTHER: dict[str, Callable[..., Any]] = {
    "length": lambda x: float(len(x)),
    "isempty": lambda x: len(x) == 0,
    "sum": lambda x: float(sum(x)),
    "bool": lambda x: {"true": True, "false": False}.get(str(x).lower()) or _is_true(x),
    "real": lambda x: float(x[0] if isinstance(x, list | tuple) and len(x) == 1 else x),
    "string": lambda x: written(x),
    "tuple": lambda x: tuple(x) if isinstance(x, list | tuple) else (x,),
    "array": lambda x: list(x) if isinstance(x, list | tuple) else [x],
}


def _is_true(value: Any) -> bool:
    return str(value).lower() != "false" and _OTHER["real"](value) != 0


def written(value: Any) -> str:
    """A value as `@{...}` writes it."""
    if isinstance(value, list | tuple):
        inside = ", ".join(map(written, value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else f"{value:.15g}"


class Macros:
    """The variables and functions that are defined so far."""

    def __init__(self) -> None:
        self.variables: dict[str, Any] = {}
        self.functions: dict[str, tuple[list[str], Node]] = {}
        self.read: set[str] = set()  # the names that were looked up
        self.budget = Budget(MOST_MACRO_STEPS, "steps in expanding macros")
        self._calls = 0

    def is_defined(self, name: str) -> bool:
        self.read.add(name)
        return name in self.variables or name in self.functions

    def holds(self, node: Node) -> bool:
        return self._truth(self.value(node), node.place)

    def loop(self, names: Node, array: Node, condition: Node) -> Iterator[None]:
        """Give the names each item in turn for which the condition holds."""
        items, targets = self.value(array), names.parts if names.kind == "tuple" else (names,)
        if not isinstance(items, list) or any(target.kind != "name" for target in targets):
            raise array.place.refusal("a loop needs the form 'name in array'.")
        for item in items:
            parts = item if names.kind == "tuple" else (item,)
            if not isinstance(parts, tuple) or len(parts) != len(targets):
                raise array.place.refusal(f"each item must be a tuple of {len(targets)} values.")
            self.variables.update(zip((target.text for target in targets), parts, strict=True))
            if self.holds(condition):
                yield

    def value(self, node: Node) -> Any:
        try:
            value = self._value(node)
        except (TypeError, ValueError, ArithmeticError):
            what = f"'{node.text}'" if node.text else f"this {node.kind}"
            raise node.place.refusal(f"{what} is not defined for these values.") from None
        self._weigh(value, node.place)
        return value

    def _weigh(self, value: Any, place: Place) -> None:
        """Charge for a value's size, so that none can double itself for long."""
        self.budget.spend(1 + (len(value) // 20 if isinstance(value, str) else 0), place)
        if isinstance(value, list | tuple):
            self.budget.spend(len(value) // 20, place)
            for item in value:
                if type(item) is not float and (type(item) is not str or len(item) > 20):
                    self._weigh(item, place)

    def _value(self, node: Node) -> Any:
        match node.kind:
            case "number":
                return number_in(node.text)
            case "string":
                return node.text
            case "name":
                return self._look_up(node)
            case "array" | "tuple":
                return (list if node.kind == "array" else tuple)(map(self.value, node.parts))
            case "unary" if node.text == "!":
                return not self.holds(node.parts[0])
            case "unary":
                return self.value(node.parts[0]) * (-1.0 if node.text == "-" else 1.0)
            case "range":
                first, *steps, last = (x + 0.0 for x in map(self.value, node.parts))
                step = steps[0] if steps else 1.0
                count = max(0, math.floor((last - first) / step + 1e-10) + 1)
                self.budget.spend(count, node.place)
                return [first + i * step for i in range(count)]
            case "index":
                return self._index(node)
            case "call":
                return self._call(node)
            case "comprehension":
                return [self.value(node.parts[0]) for _ in self.loop(*node.parts[1:])]
        start, links = chain(node)
        value = self.value(start)
        for link in links:
            if link.text in ("&&", "||"):
                value = self._truth(value, link.place)
                value = self.holds(link.parts[1]) if value == (link.text == "&&") else value
            else:
                value = self._binary(link, value, self.value(link.parts[1]))
                self._weigh(value, link.place)
        return value

    def _look_up(self, node: Node) -> Any:
        self.read.add(node.text)
        if node.text in self.variables:
            return self.variables[node.text]
        if node.text.lower() in ("true", "false"):
            return node.text.lower() == "true"
        hint = did_you_mean(node.text, self.variables) or f" Give it with '-D {node.text}=VALUE'."
        raise node.place.refusal(f"the macro variable '{node.text}' is not defined.{hint}")

    def _truth(self, value: Any, place: Place) -> bool:
        if not isinstance(value, bool | float):
            raise place.refusal(f"a condition cannot be of the type {_KINDS[type(value)]}.")
        return bool(value)

    def _binary(self, node: Node, a: Any, b: Any) -> Any:
        symbol = node.text
        if symbol in ("==", "!="):
            return (type(a) is type(b) and a == b) == (symbol == "==")
        if symbol == "in" and isinstance(b, list | tuple):
            return a in b
        if symbol in _ORDER and type(a) is type(b):
            return _ORDER[symbol](a, b)
        if symbol in _ARITHMETIC and isinstance(a, float) and isinstance(b, float):
            return _ARITHMETIC[symbol](a, b)
        if symbol == "+" and type(a) is type(b) and isinstance(a, str | list):
            return a + b
        if symbol == "^" and isinstance(a, list) and isinstance(b, float) and b >= 1:
            product = a
            for _ in range(int(b) - 1):
                product = self._binary(node._replace(text="*"), product, a)
                self._weigh(product, node.place)
            return product
        if symbol in "*-|&" and isinstance(a, list) and isinstance(b, list):
            self.budget.spend(len(a) * len(b) // (1 if symbol == "*" else 20), node.place)
            if symbol == "*":
                return [_OTHER["tuple"](x) + _OTHER["tuple"](y) for x in a for y in b]
            if symbol == "-":
                return [x for x in a if x not in b]
            return a + [y for y in b if y not in a] if symbol == "|" else [y for y in b if y in a]
        kinds = f"{_KINDS[type(a)]} and {_KINDS[type(b)]}"
        raise node.place.refusal(f"'{symbol}' is not defined for the types {kinds}.")

    def _index(self, node: Node) -> Any:
        whole, *given = map(self.value, node.parts)
        places = [x for part in given for x in (part if isinstance(part, list) else [part])]
        for place in places:
            if not (isinstance(place, float) and place.is_integer() and 1 <= place <= len(whole)):
                raise node.place.refusal(f"the index {written(place)} is not in 1:{len(whole)}.")
        items = [whole[int(place) - 1] for place in places]
        return "".join(items) if isinstance(whole, str) else items[0] if len(items) == 1 else items

    def _call(self, node: Node) -> Any:
        name = node.text
        if name == "defined" and len(node.parts) == 1:
            return self.is_defined(node.parts[0].text)
        arguments = [self.value(part) for part in node.parts]
        if name in self.functions:
            names, body = self.functions[name]
            if self._calls == DEEPEST_CALLS:
                raise beyond("nested calls", DEEPEST_CALLS, node.place)
            outer = self.variables
            self.budget.spend(len(outer) // 50, node.place)
            self.variables = outer | dict(zip(names, arguments, strict=True))
            self._calls += 1
            try:
                return self.value(body)
            finally:
                self.variables, self._calls = outer, self._calls - 1
        if name.removeprefix("is") in _KINDS.values() and name.startswith("is"):
            (argument,) = arguments
            return _KINDS[type(argument)] == name[2:]
        if name in _REAL:
            return float(_REAL[name](*(argument + 0.0 for argument in arguments)))
        if name in _OTHER:
            return _OTHER[name](*arguments)
        hint = did_you_mean(name, [*self.functions, *_REAL, *_OTHER])
        raise node.place.refusal(f"the macro function '{name}' is not defined.{hint}")
