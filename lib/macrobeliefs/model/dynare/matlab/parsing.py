"""The statements of MATLAB code."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.matlab.functions import HARMLESS
from macrobeliefs.model.dynare.source.limits import MOST_TOKENS, LimitError
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import MARK, without_block_comments
from macrobeliefs.model.dynare.source.syntax import Node, expression
from macrobeliefs.model.dynare.source.tokens import NAME, NUMBER, Token, Tokens

_SPACE = re.compile(r"(?>[^\S\n]|\.\.\..*\n?|[%#].*)*+")
# A date such as 1990Q1 passes for a name, whose value is not known.
_TOKEN = re.compile(
    rf"""(?P<name>{NAME}|[0-9]+(?:[QqMmWw][0-9]+|[YyAa])\b)|(?P<number>{NUMBER})|(?P<mark>{MARK}[0-9]+)"""
    r"""|(?P<string>(?<![\w)\]}.'])'(?>[^'\n]|'')*+'|"(?>[^"\n]|"")*+")"""
    r"|(?P<symbol>[=~!<>]=|&&|\|\||\.[*/^']|.|\n)"
)
# As in `hold on` and `load ../values.mat`: a name, a space, and what can begin no expression.
_COMMAND = re.compile(
    r"[ \t]++(?![=(,;%\n]|\.\.\.|(?>\.?[-+*/\\^<>&|~=!:])++\s)"
    r"((?>'[^'\n]*+'|\.\.\..*\n?|[^,;%\n])++)"
)
_ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "endfunction", "end_try_catch")
_CLAUSES = ("elseif", "else", "case", "otherwise", "catch")
_JUMPS = ("return", "break", "continue")
_KEYWORDS = {"if", "for", "parfor", "while", "switch", "try", "function"}
_KEYWORDS |= {*_ENDS, *_CLAUSES, *_JUMPS}
_SEPARATORS = (";", ",", "\n")


class Function(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    body: Node
    siblings: dict[str, "Function"]  # the functions of its file


class Code(NamedTuple):
    """Statements are nodes too, of these kinds.

    "block", "assign" (value, then targets), "evaluate", "for", "while", "try", a jump such as
    "return", "if" (each condition, then its block), "dynare" with the number of one of Dynare's
    statements, and "unreadable" with the cause.
    """

    body: Node
    functions: dict[str, Function]


def parse_file(text: str, file: str) -> Code:
    places = [Place(file, line) for line in range(1, text.count("\n") + 2)]
    return parse_code(without_block_comments(text), places)


def parse_code(text: str, places: Sequence[Place]) -> Code:
    parser = _Parser(_tokens(text, places))
    statements: list[Node] = []
    while parser.tokens.text:
        statements += parser.block().parts
        if parser.tokens.text == "function":
            parser.function()
        elif parser.tokens.text:
            stray = parser.tokens.take()
            if stray.text not in _ENDS:
                cause = f"this '{stray.text}' belongs to nothing"
                statements.append(Node("unreadable", cause, (), stray.place))
    return Code(Node("block", "", tuple(statements), places[0]), parser.functions)


def _tokens(text: str, places: Sequence[Place]) -> Tokens:
    tokens: list[Token] = []
    position = row = depth = 0
    while True:
        start = space.end() if (space := _SPACE.match(text, position)) else position
        row += text.count("\n", position, start)
        if len(tokens) > MOST_TOKENS or not (found := _TOKEN.match(text, start)):
            return Tokens(tokens, places[row])
        kind, word = found.lastgroup or "", found[0]
        begins = depth == 0 and (not tokens or tokens[-1].text in (*_SEPARATORS, "else", "try"))
        tokens.append(Token(kind, word, places[row], start > position))
        position, row = found.end(), row + (word == "\n")
        depth = max(0, depth + (word in "([{") - (word in ")]}")) if kind != "mark" else 0
        may_be_command = begins and kind == "name" and word not in _KEYWORDS
        if may_be_command and (words := _COMMAND.match(text, position)):
            tokens.append(Token("words", re.sub(r"\.\.\..*\n?", " ", words[1]), places[row]))
            position, row = words.end(), row + words[1].count("\n")


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.functions: dict[str, Function] = {}

    def block(self) -> Node:
        """Statements, up to a word that ends or divides a block."""
        tokens, place, statements = self.tokens, self.tokens.ahead.place, []
        tokens.descend()
        while tokens.text not in ("", "function", *_ENDS, *_CLAUSES):
            if tokens.text in _SEPARATORS:
                tokens.take()
            else:
                statements.append(self._statement())
        tokens.depth -= 1
        return Node("block", "", tuple(statements), place)

    def function(self) -> None:
        self.tokens.take()
        head = self._simple()
        body = self.block()
        self._close()
        if head.kind != "unreadable":
            call, *outputs = head.parts
            name, *inputs = call.parts if call.kind == "(" else (call,)
            names = [[node.text for node in nodes] for nodes in (inputs, outputs)]
            self.functions.setdefault(name.text, Function(names[0], names[1], body, self.functions))

    def _statement(self) -> Node:
        kind, word, place, _ = self.tokens.ahead
        if kind == "mark":
            return Node("dynare", self.tokens.take().text[1:], (), place)
        if word not in _KEYWORDS:
            return self._simple()
        self.tokens.take()
        if word in _JUMPS:
            return Node(word, "", (), place)
        if word in ("if", "switch"):
            word, parts = "if", self._branches(word, place)
        elif word == "try":
            parts = [self.block()]
            if self.tokens.skip("catch"):
                if self.tokens.ahead.kind == "name" and self.tokens.peek().text == "\n":
                    self.tokens.take()
                parts.append(self.block())
        elif word == "while":
            parts = [self._part(), self.block()]
        else:
            is_bracketed = self.tokens.skip("(")
            name = Node("name", self.tokens.text, (), place)
            if self.tokens.peek().text == "=":
                self.tokens.go_to(self.tokens.position + 2)
            word, parts = "for", [name, self._part()]
            if is_bracketed:
                self.tokens.skip(")")
            parts.append(self.block())
        self._close()
        return Node(word, "", tuple(parts), place)

    def _close(self) -> None:
        if self.tokens.text in _ENDS:
            self.tokens.take()

    def _branches(self, word: str, place: Place) -> list[Node]:
        """A `switch` becomes an `if` whose conditions call the function `case`."""
        first, body = self._part(), self.block()
        parts = [first, body] if word == "if" else []
        while self.tokens.text in _CLAUSES[:4]:
            clause = self.tokens.take().text
            condition = Node("number", "1", (), place)
            if clause in ("elseif", "case"):
                condition = self._part()
            if clause == "case":
                condition = Node(
                    "(", "", (Node("name", "case", (), place), first, condition), place
                )
            parts += [condition, self.block()]
        return parts

    def _part(self) -> Node:
        """An expression, or else the rest of the line as something unreadable."""
        tokens, place, depth = self.tokens, self.tokens.ahead.place, self.tokens.depth
        try:
            return expression(tokens)
        except LimitError:
            raise
        except InputError as error:
            tokens.depth = depth
            return self._unreadable(error, place)

    def _unreadable(self, error: InputError, place: Place) -> Node:
        while self.tokens.text not in ("", "\n") and self.tokens.ahead.kind != "mark":
            if self.tokens.take().text in (";", ",") and self.tokens.text in _KEYWORDS:
                break
        return Node("unreadable", error.cause.split(". ")[0].rstrip("."), (), place)

    def _is_one_call(self, start: int) -> bool:
        texts = [
            self.tokens.peek(i - self.tokens.position).text
            for i in range(start, self.tokens.position)
        ]
        return "=" not in texts and ";" not in texts[:-1]

    def _simple(self) -> Node:
        """An assignment, a call or a command."""
        tokens, place, start = self.tokens, self.tokens.ahead.place, self.tokens.position
        if tokens.peek().kind == "words":
            name, words = Node("name", tokens.take().text, (), place), tokens.take().text
            parts = [w.strip("'") for w in re.findall(r"'[^']*'|\S+", words)]
            call = Node("(", "", (name, *(Node("string", w, (), place) for w in parts)), place)
            return Node("evaluate", "", (call,), place)
        first, left = tokens.text, self._part()
        if left.kind == "unreadable":
            is_harmless = HARMLESS.fullmatch(first) or first == "save"
            return (
                Node("block", "", (), place) if is_harmless and self._is_one_call(start) else left
            )
        statement = Node("evaluate", "", (left,), place)
        if tokens.skip("="):
            targets = left.parts[0].parts if left.kind == "[]" and left.parts else (left,)
            statement = Node("assign", "", (right := self._part(), *targets), place)
            if right.kind == "unreadable":
                return right
        if tokens.text in ("", *_SEPARATORS, *_ENDS, *_CLAUSES):
            return statement
        return self._unreadable(tokens.unexpected(), place)
