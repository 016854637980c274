"""What the readers of cells share."""

import unicodedata
from datetime import date
from functools import lru_cache
from pathlib import Path

from macrobeliefs.errors import InputError

MAX_ROWS = 1_000_000
MAX_COLUMNS = 50_000
MAX_CELLS = 20_000_000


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


def as_text(cell: object) -> str:
    """A cell of a workbook or of another file that knows its types."""
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Typed(repr(cell).removesuffix(".0"))
    return str(cell).strip()


def too_large(origin: str | Path) -> InputError:
    limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells"
    return InputError(f"is beyond the limits of {limits}. Save only the series needed.", origin)
