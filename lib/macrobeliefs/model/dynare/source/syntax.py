"""The syntax of expressions. MATLAB's takes in Dynare's, so one parser serves both."""

from collections.abc import Iterator
from typing import NamedTuple

from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.tokens import Tokens

_RANGE, _UNARY, _POWER = 6, 9, 10
_LEVELS = {"||": 1, "&&": 2, "|": 3, "&": 4, ":": _RANGE, "+": 7, "-": 7}
_LEVELS |= dict.fromkeys(("==", "!=", "~=", "<", "<=", ">", ">="), 5)
_LEVELS |= dict.fromkeys(("*", "/", "\\", ".*", "./"), 8)
_LEVELS |= dict.fromkeys(("^", ".^", "'", ".'"), _POWER)
_SIGNS = ("+", "-", "~", "!")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Node(NamedTuple):
    """A piece of syntax.

    Its kind is "number", "string", "name", "unary", "binary", "transpose", "range", "colon",
    "field", "handle", "row", "(" or "{" for a call or an index, and "[]" or "{}" for a table.
    """

    kind: str
    text: str
    parts: tuple["Node", ...]
    place: Place

    def __repr__(self) -> str:
        return f"<{self.kind} {self.text}>"


def chain(node: Node) -> tuple[Node, list[Node]]:
    """The first operand of a - b + c ..., and its operations in order, without recursion."""
    links = []
    while node.kind == "binary":
        links.append(node)
        node = node.parts[0]
    return node, links[::-1]


def nodes_in(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += node.parts


def expression(tokens: Tokens, lowest: int = 1, in_table: bool = False) -> Node:
    """Read operators that bind at least as tightly as `lowest`. In a table, spaces separate."""
    left = _operand(tokens, _UNARY, in_table)
    while (level := _LEVELS.get(tokens.text, 0)) >= lowest:
        if in_table and level == 7 and tokens.ahead.is_spaced and not tokens.peek().is_spaced:
            break  # [a -b] has two entries
        _, symbol, place, _ = tokens.take()
        if symbol.endswith("'"):
            left = Node("transpose", "", (left,), place)
        elif level == _POWER:
            left = Node("binary", symbol, (left, _operand(tokens, _POWER + 1, in_table)), place)
        elif level == _RANGE:
            parts = [left, expression(tokens, level + 1, in_table)]
            parts += [expression(tokens, level + 1, in_table)] if tokens.skip(":") else []
            left = Node("range", "", tuple(parts), place)
        else:
            left = Node("binary", symbol, (left, expression(tokens, level + 1, in_table)), place)
    return left


def _operand(tokens: Tokens, after_sign: int, in_table: bool) -> Node:
    kind, text, place, _ = tokens.ahead
    if kind not in ("name", "number", "string") and text not in (*_SIGNS, *_CLOSING, "@"):
        raise tokens.unexpected()
    tokens.take()
    if kind == "number":
        return Node(kind, text, (), place)
    if kind == "string":
        return Node(kind, text[1:-1].replace(2 * text[0], text[0]), (), place)
    if kind == "name":
        return _indexed(tokens, Node(kind, text, (), place), in_table)
    if text == "~" and tokens.text in (",", "]", ")"):
        return Node("name", text, (), place)  # an output that is thrown away
    tokens.descend()
    if text in _SIGNS:
        node = Node("unary", text, (expression(tokens, after_sign, in_table),), place)
    elif text == "(":
        node = expression(tokens)
        tokens.expect(")")
    elif text == "@" and tokens.skip("("):
        names = _arguments(tokens, ")")
        node = Node("handle", "", (*names, expression(tokens, 1, in_table)), place)
    elif text == "@":
        node = Node("handle", tokens.name().text, (), place)
    else:
        node = Node(text + _CLOSING[text], "", _rows(tokens, _CLOSING[text]), place)
    tokens.depth -= 1
    return node


def _indexed(tokens: Tokens, node: Node, in_table: bool) -> Node:
    """A name with all the brackets and fields that follow it."""
    depth = tokens.depth
    while tokens.text in ("(", "{", ".") and not (in_table and tokens.ahead.is_spaced):
        tokens.descend()
        opening = tokens.take().text
        if opening != ".":
            node = Node(opening, "", (node, *_arguments(tokens, _CLOSING[opening])), node.place)
        elif tokens.skip("("):
            node = Node("field", "", (node, expression(tokens)), node.place)
            tokens.expect(")")
        else:
            field = Node("string", tokens.name().text, (), node.place)
            node = Node("field", "", (node, field), node.place)
    tokens.depth = depth
    return node


def _arguments(tokens: Tokens, closing: str) -> list[Node]:
    arguments: list[Node] = []
    while tokens.text != closing and (not arguments or tokens.skip(",")):
        if tokens.text == ":":
            arguments.append(Node("colon", "", (), tokens.take().place))
        else:
            arguments.append(expression(tokens))
    tokens.expect(closing)
    return arguments


def _rows(tokens: Tokens, closing: str) -> tuple[Node, ...]:
    rows: list[list[Node]] = [[]]
    while not tokens.skip(closing):
        if tokens.skip(";") or tokens.skip("\n"):
            rows.append([])
        elif not tokens.skip(","):
            rows[-1].append(expression(tokens, in_table=True))
    return tuple(Node("row", "", tuple(row), row[0].place) for row in rows if row)
