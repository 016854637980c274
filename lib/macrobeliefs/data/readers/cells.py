"""What the readers of cells share."""

import unicodedata
from functools import lru_cache


class Typed(str):
    """A workbook's number cell as text. Its point is a decimal point, whatever the locale."""

    __slots__ = ()


class BadCell(Exception):
    """A refusal by code that sees a list of cells. Its caller knows the file and the lines."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(cause, position)
        self.cause, self.position = cause, position


@lru_cache(maxsize=100_000)
def fold(name: str) -> str:
    """The form in which names are compared: letter case and stray spaces do not count."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
