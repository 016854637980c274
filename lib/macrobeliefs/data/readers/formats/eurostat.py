"""Eurostat's TSV files join a series' keys in one cell, and write flags after the values."""

import re
from collections.abc import Iterable, Iterator

_CORNER = re.compile(r'"?[\w,]+\\\w+ *"?[\t;,]')  # freq,unit,geo\TIME_PERIOD
_FLAGS = re.compile(r"(?:(?<=[\d:]) +|(?<=:))(?:[a-z]{1,5}|[a-z]{0,5}[@|][A-Z])$")


def is_eurostat(text: str) -> bool:
    return _CORNER.match(text) is not None


def eurostat_rows(rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """The rows with a cell for each key, and with 0.1 in place of the provisional '0.1 p'."""
    for line, row in rows:
        if row:
            yield line, [*row[0].split(","), *(_FLAGS.sub("", cell) for cell in row[1:])]
