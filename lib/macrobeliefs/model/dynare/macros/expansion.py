"""Expand the macro directives of a file, keeping the place at which each line was written."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.dynare.macros.syntax import expression, loop_head, macro_tokens, whole
from macrobeliefs.model.dynare.macros.values import Macros, written
from macrobeliefs.model.dynare.source import limits
from macrobeliefs.model.dynare.source.files import Files, located
from macrobeliefs.model.dynare.source.limits import Budget, LimitError, beyond
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import without_comments
from macrobeliefs.model.dynare.source.syntax import Node
from macrobeliefs.model.dynare.source.tokens import NAME, Tokens

_DIRECTIVE = re.compile(r"\s*+@[ \t]*+#[ \t]*+(\w*)(.*)", re.DOTALL)
_CONTINUED = re.compile(r"\\\\[ \t]*+(//.*)?$")
_INTERPOLATION = re.compile(r'@\{((?>"[^"]*+"|[^}"@])*+)\}')
_OPENING = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SIMPLE = ("define", "include", "includepath", "error", "echo", "echomacrovars", "line")


@dataclass
class _Line:
    """Text, or a directive with the lines that it governs."""

    word: str
    text: str
    place: Place
    body: list["_Line"] = field(default_factory=list)
    alternatives: list["_Line"] = field(default_factory=list)  # each `elseif` and `else`


class Expanded(NamedTuple):
    text: str  # without comments
    places: list[Place]  # of each line
    notices: list[str]


def expand(text: str, file: str, files: Files, defines: Mapping[str, Any]) -> Expanded:
    """`defines` holds numbers, booleans, lists, or text as it would follow `-D NAME=`."""
    expansion = _Expansion(files)
    expansion.given = {name: _given(name, value) for name, value in defines.items()}
    expansion.macros.variables |= expansion.given
    expansion.run(_parse(text, file))
    places = expansion.places or [Place(file, 1)]
    text = without_comments("\n".join(expansion.lines), places)
    for row, line in enumerate(text.split("\n")):
        if "@{" in line:  # outside a comment, where it may be anything
            raise expansion.faults.get(row) or places[row].refusal("this '@{' is never closed.")
    unread = [name for name in defines if name not in expansion.macros.read]
    notices = [f"{file}: no macro reads '{name}', so defining it has no effect." for name in unread]
    return Expanded(text, places, [*notices, *expansion.notices])


def _given(name: str, value: Any) -> Any:
    if not re.fullmatch(NAME, name):
        raise InputError(f"'{name}' cannot be the name of a macro variable.", "-D")
    if isinstance(value, str):
        try:
            return Macros().value(whole(macro_tokens(value, Place("-D", 1))))
        except InputError as error:
            if re.fullmatch(r"[\w./-]+", value):
                return value  # a word, whose quotes the shell has taken
            raise InputError(f"in the value of '{name}', {error.cause}", "-D") from None
    return _converted(name, value)


def _converted(name: str, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_converted(name, item) for item in value)
    try:
        return value if isinstance(value, bool | str) else float(value)
    except TypeError:
        raise InputError(f"'{name}' must be a number, a text or a list.", "defines") from None


def _logical_lines(text: str, file: str) -> Iterator[_Line]:
    if text.count("\n") > limits.MOST_LINES:
        raise beyond("lines", limits.MOST_LINES, Place(file, limits.MOST_LINES))
    lines = enumerate(text.split("\n"), 1)
    for number, line in lines:
        if not (found := _DIRECTIVE.match(line)):
            yield _Line("", line, Place(file, number))
            continue
        parts = [found[2]]
        while continued := _CONTINUED.search(parts[-1]):
            parts[-1:] = parts[-1][: continued.start()], next(lines, (0, ""))[1]
        yield _Line(found[1].lower() or "#", " ".join(parts), Place(file, number))


def _parse(text: str, file: str) -> list[_Line]:
    top: list[_Line] = []
    opened: list[_Line] = []
    for line in _logical_lines(text, file):
        last = opened[-1] if opened else None
        closing = _OPENING[last.word] if last else ""
        branch = last and (last.alternatives or [last])[-1]
        if line.word in ("endif", "endfor", "else", "elseif"):
            if line.word == closing:
                opened.pop()
            elif last and branch and closing == "endif" and "else" not in (branch.word, ""):
                if line.word == "endfor":
                    raise last.place.refusal(f"this '@#{last.word}' has no '@#endif'.")
                last.alternatives.append(line)
            else:
                raise line.place.refusal(f"this '@#{line.word}' belongs to nothing above it.")
            continue
        (branch.body if branch else top).append(line)
        if line.word in _OPENING:
            opened.append(line)
            if len(opened) > limits.DEEPEST_NESTING:
                raise beyond("levels of nesting", limits.DEEPEST_NESTING, line.place)
    for line in opened[-1:]:
        raise line.place.refusal(f"this '@#{line.word}' has no '@#{_OPENING[line.word]}'.")
    return top


class _Expansion:
    def __init__(self, files: Files) -> None:
        self.files, self.macros = files, Macros()
        self.given: dict[str, Any] = {}
        self.lines: list[str] = []
        self.places: list[Place] = []
        self.faults: dict[int, InputError] = {}  # by row, of each `@{...}` that has no value
        self.notices: dict[str, None] = {}
        self._room = Budget(limits.MOST_CHARACTERS + 1, "characters after expanding macros")
        self._folders: list[Path] = []
        self._including: list[Path] = []
        self._included: dict[Path, list[_Line]] = {}
        self._parsed: dict[tuple[str, Place], Node] = {}

    def run(self, lines: list[_Line]) -> None:
        for line in lines:
            if not line.word:
                self._write(line)
                continue
            self.macros.budget.spend(5 + len(line.text) // 2, line.place)
            if line.word == "for":
                tokens = macro_tokens(line.text, line.place)
                head = loop_head(tokens)
                if tokens.text:
                    raise tokens.unexpected()
                for _ in self.macros.loop(*head):
                    self.run(line.body)
            elif line.word in _OPENING:
                chosen = next(filter(self._is_chosen, (line, *line.alternatives)), None)
                self.run(chosen.body if chosen else [])
            else:
                self._obey(line)

    def _write(self, line: _Line) -> None:
        def value(found: re.Match[str]) -> str:
            try:
                text = written(self.macros.value(self._tree(found[1], line.place)))
            except LimitError:
                raise
            except InputError as error:
                self.macros.budget.spend(100 + 10 * len(self.macros.variables), line.place)
                self.faults.setdefault(len(self.lines), error)
                return found[0]
            self._room.spend(len(text) - len(found[0]), line.place)
            return text

        self._room.spend(len(line.text) + 1, line.place)
        self.macros.budget.spend(1, line.place)
        text = _INTERPOLATION.sub(value, line.text) if "@{" in line.text else line.text
        text = text.replace("\n", " ")
        self.lines.append(text)
        self.places.append(line.place)

    def _tree(self, text: str, place: Place) -> Node:
        if (text, place) not in self._parsed:
            self._parsed[text, place] = whole(macro_tokens(text, place))
        return self._parsed[text, place]

    def _is_chosen(self, line: _Line) -> bool:
        if line.word in ("ifdef", "ifndef"):
            name = macro_tokens(line.text, line.place).name().text
            return self.macros.is_defined(name) == (line.word == "ifdef")
        return line.word == "else" or self.macros.holds(self._tree(line.text, line.place))

    def _obey(self, line: _Line) -> None:
        if line.word not in _SIMPLE:
            hint = did_you_mean(line.word, [*_SIMPLE, *_OPENING, *_OPENING.values()])
            raise line.place.refusal(f"'@#{line.word.strip('#')}' is not a directive.{hint}")
        if line.word == "define":
            self._define(macro_tokens(line.text, line.place))
        elif line.word in ("include", "includepath", "error"):
            text = written(self.macros.value(self._tree(line.text, line.place)))
            if line.word == "error":
                raise line.place.refusal(f"the file stops with '@#error': {text}")
            if line.word == "include":
                self._include(text, line.place)
            else:
                self._folders += [folder / text for folder in self.files.folders[:1]]

    def _define(self, tokens: Tokens) -> None:
        if tokens.peek().text == "(":
            head = expression(tokens)
            tokens.expect("=")
            self.macros.functions[head.text] = [part.text for part in head.parts], whole(tokens)
            return
        _, name, place, _ = tokens.name()
        if tokens.text:
            tokens.expect("=")
        value = self.macros.value(whole(tokens)) if tokens.position > 1 else 1.0
        self.macros.variables[name] = value
        if self.given.get(name, value) != value:
            notice = (
                f"{place.file}, line {place.line}: as in Dynare, this '@#define' replaces the "
                f"value given for '{name}'. Put it under '@#ifndef {name}' to make it a default."
            )
            self.notices[notice] = None

    def _include(self, name: str, place: Place) -> None:
        beside = [file.parent for file in self._including[-1:]]
        folders = [*self.files.folders[:1], *self._folders, *beside, *self.files.named]
        self.macros.budget.spend(50 * len(folders), place)
        path = next(filter(None, (located(folder, name) for folder in folders)), None)
        if path is None:
            raise place.refusal(f"there is no file '{name}'. Name its folder with '--include'.")
        if len(self._including) == limits.DEEPEST_CALLS:
            raise beyond("files that include each other", limits.DEEPEST_CALLS, place)
        if path not in self._included:
            self._included[path] = _parse(self.files.code(path, place), str(path))
        self._including.append(path)
        self.run(self._included[path])
        self._including.pop()
