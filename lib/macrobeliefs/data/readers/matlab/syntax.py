"""Parse the part of MATLAB in which data files are written.

The parser is written by hand because spaces carry meaning: [a -b] has two elements and [a - b] has
one, while a quote is a transpose or the start of a string, according to what stands before it.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from macrobeliefs.data.readers.matlab.values import Unreadable

# A kind followed by its parts, such as ("binary", "+", left, right) or ("name", "gdp").
Node = tuple[Any, ...]

# Commands that change no variable. Their arguments are not looked at.
_HARMLESS = {"clc", "close", "format", "warning", "more", "echo", "tic", "toc", "disp", "display"}
_HARMLESS |= {"fprintf", "figure", "subplot", "plot", "title", "xlabel", "ylabel", "legend", "axis"}
_HARMLESS |= {"hold", "grid", "xlim", "ylim", "who", "whos"}
_COMMANDS = {"load", "clear", "clearvars"}
_KEYWORDS = {"for", "parfor", "while", "switch", "try", "function", "global", "do"}

_SPACE = re.compile(r"(?>[ \t\xa0\f]+|\.\.\..*\n?(?:[ \t]*%.*\n)*|[%#].*)*+")
_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)
_NUMBER = re.compile(r"(?:\d+(?:\.(?![*/^'.])\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?(?!\w)", re.ASCII)
_STRING = re.compile(r"""'(?>[^'\n]|'')*+'|"(?>[^"\n\\]|"")*+\"""")
_PLAIN = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|NaN)"
_PLAIN_ROW = re.compile(rf"(?>{_PLAIN})(?>[ \t,]++(?>{_PLAIN}))*+[ \t,]*+(?=[;\n\]%])", re.ASCII)
_ARGUMENT = re.compile(rf"{_STRING.pattern}|[^\s,;%#]+")
_ASSIGNS = re.compile(r"=(?!=)")
_TARGETS = re.compile(r"\[([\w~, ]+)\][ \t]*=(?!=)", re.ASCII)
_END_OF_STATEMENT = re.compile(r"[;,\n]|\Z")
_UNARY = re.compile(r"[-+~!]")
_POWER = re.compile(r"\.?\^")
_LEVELS = [  # from the operator that binds least
    re.compile(pattern)
    for pattern in [r"\|\|", "&&", r"\|(?!\|)", "&(?!&)", "[<>]=?|[=~!]=", ":", "[-+]", r"\.?[*/]"]
]


class Parser:
    """Yields the statements of a script. `line` is where the latest began, or where it failed."""

    def __init__(self, text: str) -> None:
        self._text = _without_block_comments(text)
        self._at = self._counted = 0
        self._in_matrix = False
        self.line = 1

    def statements(self) -> Iterator[Node]:
        while self._skip_space() < len(self._text):
            if self._take(_END_OF_STATEMENT) is None:
                self._count_lines()
                statement = self._statement()
                if statement[0] != "else" and self._take(_END_OF_STATEMENT) is None:
                    raise self._unexpected()
                yield statement

    def _statement(self) -> Node:
        if targets := _TARGETS.match(self._text, self._at):
            self._at = targets.end()
            return "assign several", targets[1].replace(",", " ").split(), self._expression()
        start, word = self._at, self._take(_NAME)
        if word in _KEYWORDS:
            raise Unreadable(f"'{word}' is not read, since a data file is never run.")
        if word in ("if", "elseif"):
            return word, self._expression()
        if word in ("else", "end", "endif", "return"):
            return (word.removesuffix("if"),)
        if word in _HARMLESS | _COMMANDS and not self._sees(_ASSIGNS) and not self._sees("("):
            words = []
            while argument := self._take(_ARGUMENT):
                words.append(("constant", argument.strip("'\"")))
            return "command", word, words
        self._at = start
        target = self._expression()
        if self._take(_ASSIGNS):
            return "assign", target, self._expression()
        if target[0] == "index" and target[1] == ("name", word):
            return "command", word, target[2]
        if target == ("name", word):
            return "command", word, []
        return "show", target

    def _expression(self, level: int = 0) -> Node:
        if level == len(_LEVELS):
            return self._signed()
        node = self._expression(level + 1)
        while not self._starts_element() and (operator := self._take(_LEVELS[level])):
            right = self._expression(level + 1)
            if operator != ":":
                node = "binary", operator, node, right
            elif self._take(":"):
                node = "range", node, right, self._expression(level + 1)
            else:
                node = "range", node, ("constant", np.ones((1, 1))), right
        return node

    def _signed(self) -> Node:
        """A sign binds less than a power, and powers group from the left: -2^2^3 is -64."""
        if sign := self._take(_UNARY):
            return "unary", sign, self._signed()
        node = self._suffixed()
        while True:
            if self._take_adjacent("'") or self._take_adjacent(".'"):
                node = "transpose", node
            elif operator := self._take(_POWER):
                sign = self._take(_UNARY) or "+"
                node = "binary", operator, node, ("unary", sign, self._suffixed())
            else:
                return node

    def _suffixed(self) -> Node:
        node = self._atom()
        while node[0] in ("name", "index", "content", "field"):
            if self._take_adjacent("("):
                node = "index", node, self._arguments(")")
            elif self._take_adjacent("{"):
                node = "content", node, self._arguments("}")
            elif self._text.startswith(".", self._at) and (
                field := _NAME.match(self._text, self._at + 1)
            ):
                node, self._at = ("field", node, field[0]), field.end()
            else:
                break
        return node

    def _atom(self) -> Node:
        if number := self._take(_NUMBER):
            return "constant", np.full((1, 1), float(number.lower().replace("d", "e")))
        if name := self._take(_NAME):
            return "name", name
        if string := self._take(_STRING):
            return "constant", string[1:-1].replace(2 * string[0], string[0])
        if self._take("["):
            return "matrix", self._rows("]")
        if self._take("{"):
            return "cell", self._rows("}")
        if self._take("(") and len(inner := self._arguments(")")) == 1:
            return "brackets", inner[0]
        raise self._unexpected()

    def _arguments(self, closing: str) -> list[Node]:
        outer, self._in_matrix = self._in_matrix, False
        arguments: list[Node] = []
        while not self._take(closing):
            if arguments and not self._take(","):
                raise self._unexpected()
            arguments.append(("all",) if self._take(":") else self._expression())
        self._in_matrix = outer
        return arguments

    def _rows(self, closing: str) -> list[list[Node]]:
        outer, self._in_matrix = self._in_matrix, True
        rows: list[list[Node]] = [[]]
        width = None
        while not self._take(closing):
            if self._take(";") or self._take("\n"):
                rows.append([])
            elif closing == "]" and not rows[-1] and (plain := self._take(_PLAIN_ROW)):
                row = np.array([plain.replace(",", " ").split()], dtype=float)
                if width not in (None, row.size):
                    self._count_lines()
                    raise Unreadable(f"this row has {row.size} numbers, and those above {width}.")
                rows[-1].append(("constant", row))
                width = row.size
            else:
                rows[-1].append(self._expression())
                end = self._at
                if not self._take(",") and self._at == end and not self._follows_space(closing):
                    raise self._unexpected()
        self._in_matrix = outer
        return [row for row in rows if row]

    def _follows_space(self, closing: str) -> bool:
        """Whether an element has properly ended, where 1.2.3 has not."""
        return self._text[self._at - 1].isspace() or self._text.startswith(
            (";", "\n", closing), self._at
        )

    def _starts_element(self) -> bool:
        """Whether a sign comes next that begins an element of a matrix, as in [a -b]."""
        at = self._skip_space()
        sign, after = self._text[at : at + 1], self._text[at + 1 : at + 2]
        spaced = self._text[at - 1].isspace()
        return self._in_matrix and sign in ("+", "-") and spaced and not after.isspace()

    def _take_adjacent(self, token: str) -> str | None:
        """Take a suffix. Within a matrix, a space before it makes it a new element."""
        at = self._skip_space()
        return None if self._in_matrix and self._text[at - 1].isspace() else self._take(token)

    def _take(self, token: str | re.Pattern[str]) -> str | None:
        found = self._next(token)
        self._at += len(found or "")
        return found

    def _sees(self, token: str | re.Pattern[str]) -> bool:
        return self._next(token) is not None

    def _next(self, token: str | re.Pattern[str]) -> str | None:
        at = self._skip_space()
        if isinstance(token, str):
            return token if self._text.startswith(token, at) else None
        return match[0] if (match := token.match(self._text, at)) else None

    def _skip_space(self) -> int:
        if space := _SPACE.match(self._text, self._at):
            self._at = space.end()
        return self._at

    def _count_lines(self) -> None:
        self.line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at

    def _unexpected(self) -> Unreadable:
        if self._at == len(self._text):
            return Unreadable("the file ends within this statement. Is a bracket left open?")
        self._count_lines()
        rest = self._text[self._at : self._at + 30].partition("\n")[0]
        return Unreadable(f"'{rest}' cannot be read here." if rest else "the line ends too soon.")


def is_harmless(command: str) -> bool:
    return command in _HARMLESS


def _without_block_comments(text: str) -> str:
    lines, depth = text.split("\n"), 0
    for number, line in enumerate(lines):
        depth += line.strip() in ("%{", "#{")
        if depth:
            lines[number] = "%"
            depth -= line.strip() in ("%}", "#}")
    return "\n".join(lines)
