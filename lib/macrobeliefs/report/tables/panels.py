"""Divide a table that is too wide into panels, each of which repeats the names of the rows.

Widths are in ems of a wide typeface, so that a page needs no script to measure them.
"""

import re
from collections.abc import Sequence
from itertools import groupby

_BODY, _HEADING = 0.62, 0.69  # of a character
_PROSE = 13.0  # a column of sentences gets at least this
_LONGEST_WORD = 12
_LONGEST_NAME = 45  # of a row, in characters

Cells = Sequence[Sequence[str]]  # by row


def pieces(text: str) -> list[str]:
    """The text, cut wherever a long word such as a file's name may be broken."""

    def cut(word: re.Match[str]) -> str:
        parts = re.findall(r"[^_/.,(]{1,12}[_/.,(]*|[_/.,(]+", word[0])
        return "\0".join(parts) if re.search("[A-Za-z]", word[0]) else word[0]

    return re.sub(rf"\S{{{_LONGEST_WORD + 3},}}", cut, text.replace("\0", "")).split("\0")


def panels(
    headers: Sequence[tuple[str, str]],
    cells: Cells,
    is_text: Sequence[bool],
    room: float,
    padding: float,
) -> list[list[int]]:
    """The columns of each panel. Those under one heading stay together if they fit."""
    columns = [[row[i] for row in cells] for i in range(len(headers))]
    widths = [
        padding + max(_HEADING * _unbreakable(name), _width(column))
        for (_, name), column in zip(headers, columns, strict=True)
    ]

    def width(chosen: Sequence[int]) -> float:
        return sum(
            max(sum(widths[i] for i in run), padding + _HEADING * _unbreakable(group))
            for group, run in groupby(sorted(chosen), lambda i: headers[i][0])
        )

    first_group = next((i for i, (group, _) in enumerate(headers) if group and i), len(headers))
    keys = _row_names(columns[:first_group], is_text)
    blocks: list[list[int]] = []
    for group, run in groupby(
        (i for i in range(len(headers)) if i not in keys), lambda i: headers[i][0]
    ):
        block = list(run)
        blocks += [block] if group and width(keys + block) <= room else [[i] for i in block]

    def filled(limit: float) -> list[list[int]]:
        found: list[list[int]] = [[]]
        for block in blocks:
            if found[-1] and width(keys + found[-1] + block) > limit:
                found.append([])
            found[-1] += block
        return found

    count = len(filled(room))
    while count > 1 and room > 1 and len(filled(room - 1)) == count:  # even the panels out
        room -= 1
    return [sorted(keys + own) for own in filled(room)]


def _row_names(columns: Cells, is_text: Sequence[bool]) -> list[int]:
    """One of the first columns if it tells the rows apart, or else as few of them as do."""
    short = [max(map(len, column), default=0) <= _LONGEST_NAME for column in columns[:3]]
    for i, column in enumerate(columns[:3]):
        if (i == 0 or (is_text[i] and short[i])) and len(set(column)) == len(column):
            return [i]
    for count in range(2, len(short) + 1):
        rows = list(zip(*columns[:count], strict=True))
        if all(short[1:count]) and len(set(rows)) == len(rows):
            return list(range(count))
    return [0] if columns else []


def _unbreakable(text: str) -> int:
    return max((len(word) for piece in pieces(text) for word in piece.split()), default=0)


def _width(column: Sequence[str]) -> float:
    """Enough for its longest word, and for a short name on two lines."""
    texts = set(column)
    longest = max(map(len, texts), default=0)
    words = max(map(_unbreakable, texts), default=0)
    return max(_BODY * words, min(_BODY * longest / 2, _PROSE))
