"""The syntax of the expressions in macros."""

import re
from itertools import islice

from macrobeliefs.model.dynare.source.limits import MOST_TOKENS
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.syntax import Node
from macrobeliefs.model.dynare.source.tokens import NAME, NUMBER, Token, Tokens

_TOKEN = re.compile(
    rf"""\s*+(?://.*|(?P<name>{NAME})|(?P<number>{NUMBER})|(?P<string>"[^"]*")"""
    r"|(?P<symbol>[=!<>]=|&&|\|\||\S)|\Z)"
)
_IN, _RANGE, _UNARY = 5, 6, 11
_LEVELS = {"||": 1, "&&": 2, "==": 3, "!=": 3, "<": 4, ">": 4, "<=": 4, ">=": 4, "in": _IN}
_LEVELS |= {":": _RANGE, "|": 7, "&": 8, "+": 9, "-": 9, "*": 10, "/": 10, "^": 12}
CASTS = ("bool", "real", "string", "tuple", "array")


def macro_tokens(text: str, place: Place) -> Tokens:
    found = (match for match in islice(_TOKEN.finditer(text), MOST_TOKENS + 1) if match.lastgroup)
    return Tokens([Token(m.lastgroup or "", m[m.lastgroup or 0], place) for m in found], place)


def whole(tokens: Tokens) -> Node:
    """An expression that nothing follows."""
    node = expression(tokens)
    if tokens.text:
        raise tokens.unexpected()
    return node


def expression(tokens: Tokens, lowest: int = 1) -> Node:
    left = _operand(tokens)
    while (level := _LEVELS.get(tokens.text, 0)) >= lowest:
        _, symbol, place, _ = tokens.take()
        parts = (left, expression(tokens, level + 1))
        if level == _RANGE:
            last = (expression(tokens, level + 1),) if tokens.skip(":") else ()
            left = Node("range", "", parts + last, place)
        else:
            left = Node("binary", symbol, parts, place)
    return left


def loop_head(tokens: Tokens) -> tuple[Node, Node, Node]:
    """`names in array [when condition]`"""
    names = expression(tokens, _IN + 1)
    tokens.expect("in")
    array, always = expression(tokens), Node("name", "true", (), names.place)
    return names, array, expression(tokens) if tokens.skip("when") else always


def _operand(tokens: Tokens) -> Node:
    kind, text, place, _ = tokens.ahead
    if kind in ("symbol", "") and text not in ("(", "[", "-", "+", "!"):
        raise tokens.unexpected(' Text needs "double" quotes.' if text == "'" else "")
    tokens.take()
    depth = tokens.depth
    tokens.descend()
    if kind == "name" and tokens.skip("("):
        node = Node("call", text, _items(tokens, ")"), place)
    elif kind != "symbol":
        node = Node(kind, text.strip('"'), (), place)
    elif text == "(" and tokens.text in CASTS and tokens.peek().text == ")":
        cast, _ = tokens.take().text, tokens.take()
        node = Node("call", cast, (expression(tokens, _UNARY),), place)
    elif text == "(":
        items = _items(tokens, ")")
        is_tuple = len(items) != 1 or tokens.peek(-2).text == ","
        node = Node("tuple", "", items, place) if is_tuple else items[0]
    elif text == "[":
        node = _array(tokens, place)
    else:
        node = Node("unary", text, (expression(tokens, _UNARY),), place)
    while tokens.skip("["):
        tokens.descend()
        node = Node("index", "", (node, *_items(tokens, "]")), place)
    tokens.depth = depth
    return node


def _array(tokens: Tokens, place: Place) -> Node:
    """A list of items, or `[item for names in array when condition]` with or without its start."""
    if tokens.skip("]"):
        return Node("array", "", (), place)
    first = expression(tokens)
    if tokens.skip("for"):
        parts = (first, *loop_head(tokens))
    elif first.kind == "binary" and first.text == "in" and tokens.skip("when"):
        parts = (first.parts[0], first.parts[0], first.parts[1], expression(tokens))
    else:
        if tokens.text != "]":
            tokens.expect(",")
        return Node("array", "", (first, *_items(tokens, "]")), place)
    tokens.expect("]")
    return Node("comprehension", "", parts, place)


def _items(tokens: Tokens, closing: str) -> tuple[Node, ...]:
    items = []
    while not tokens.skip(closing):
        items.append(expression(tokens))
        if tokens.text != closing and not tokens.skip(","):
            tokens.expect(closing)
    return tuple(items)
