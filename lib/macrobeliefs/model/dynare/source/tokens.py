"""Cut text into tokens, and step through them."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.source.limits import DEEPEST_NESTING, MOST_TOKENS, beyond
from macrobeliefs.model.dynare.source.places import Place

NUMBER = r"(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_DYNARE = re.compile(
    rf"""(\s*)(?:(?P<name>{NAME})|(?P<number>{NUMBER})|(?P<string>'[^'\n]*'|"[^"\n]*")"""
    r"|(?P<tex>\$[^$]*\$)|(?P<symbol>[=!<>]=|&&|\|\||\.[*/^]|\S)|\Z)"
)


class Token(NamedTuple):
    kind: str  # "name", "number", "string", "tex", "symbol", or "" after the last
    text: str
    place: Place
    is_spaced: bool = False  # whether white space comes before it


def number_in(text: str) -> float:
    return float(text.lower().replace("d", "e"))


class Tokens:
    """A cursor. `text` is that of the token ahead."""

    def __init__(self, tokens: list[Token], end: Place) -> None:
        if len(tokens) > MOST_TOKENS:
            raise beyond("names, numbers and signs in a row", MOST_TOKENS, end)
        self._tokens = [*tokens, Token("", "", end)]
        self.depth = 0
        self.go_to(0)

    def go_to(self, position: int) -> None:
        self.position = position
        self.ahead = self._tokens[position]
        self.text = self.ahead.text

    def peek(self, distance: int = 1) -> Token:
        return self._tokens[min(self.position + distance, len(self._tokens) - 1)]

    def take(self) -> Token:
        token = self.ahead
        if not token.kind:
            raise self.unexpected()
        self.go_to(self.position + 1)
        return token

    def skip(self, text: str) -> bool:
        """Step over the token ahead if it is this one, in any letter case."""
        if self.text.lower() != text:
            return False
        self.take()
        return True

    def expect(self, text: str) -> None:
        if not self.skip(text):
            wanted = "a ';' or an operator" if text == ";" else f"a '{text}'"
            raise self.unexpected(f" Is {wanted} missing before it?")

    def name(self) -> Token:
        if self.ahead.kind != "name":
            raise self.unexpected(" A name is needed here.")
        return self.take()

    def descend(self) -> None:
        """Count one more level of nesting. The caller lowers `depth` again."""
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise beyond("levels of nesting", DEEPEST_NESTING, self.ahead.place)

    def unexpected(self, hint: str = "") -> InputError:
        found = f"'{self.text[:40]}'" if self.text.strip() else "end of the line"
        return self.ahead.place.refusal(f"unexpected {found}.{hint}")


def dynare_tokens(text: str, places: Sequence[Place], first: int = 0) -> Tokens:
    """The tokens of text without comments, whose lines have the places from `first` on."""
    tokens, row = [], first
    for found in islice(_DYNARE.finditer(text), MOST_TOKENS + 1):
        if kind := found.lastgroup:
            space, word = found[1], found[kind]
            row += space.count("\n")
            tokens.append(Token(kind, word, places[row], bool(space)))
            row += word.count("\n") if kind == "tex" else 0
    return Tokens(tokens, places[row])
