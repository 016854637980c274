"""Read a column of cells as numbers, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from macrobeliefs.data.readers.cells import BadCell, Typed

_MISSING = {"", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "n.a.", "n.a", "nan"}
_MISSING |= {"#n/a", "#n/a n/a", "#na", "#nv", "<na>", "null", "none", "nd"}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "})


def _numeral(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_MARK_NAMES = {".": "point", ",": "comma"}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    return bool(_marks_that_fit(cell))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if not isinstance(cell, Typed) and len(marks := _marks_that_fit(cell)) == 1:
            return marks[0]
    return None


def read_numbers(
    cells: Sequence[str],
    delimiter: str,
    mark_elsewhere: Callable[[], str | None],
    notify: Callable[[str], None],
) -> np.ndarray:
    """Return a float for each cell, NaN where it is missing.

    Whether 1,234 is near one or a thousand is settled by the other cells of the column, then by
    the rest of the file (`mark_elsewhere`), then by the custom that goes with the delimiter.
    Where that custom is weak, `notify` is told of the choice.
    """
    mark = evident_mark(cells) or _unstated_mark(cells, delimiter, mark_elsewhere, notify)
    values = np.full(len(cells), np.nan)
    for position, cell in enumerate(cells):
        if is_missing(cell):
            continue
        marks = _marks_that_fit(cell)
        if isinstance(cell, Typed):
            values[position] = float(cell)
        elif mark in marks:
            values[position] = _value(cell, mark)
        elif marks:
            cause = f"'{cell}' does not fit the decimal {_MARK_NAMES[mark]} of the other numbers."
            raise BadCell(cause, position)
        if not math.isfinite(values[position]):
            shown = cell if len(cell) < 60 else f"{cell[:57]}..."
            raise BadCell(f"'{shown}' is not a number. Write NA for a missing value.", position)
    return values


def _unstated_mark(
    cells: Sequence[str],
    delimiter: str,
    mark_elsewhere: Callable[[], str | None],
    notify: Callable[[str], None],
) -> str:
    numerals = [cell for cell in cells if not isinstance(cell, Typed) and is_number(cell)]
    doubtful = [cell for cell in numerals if "," in cell or "." in cell]
    if not doubtful:
        return "."
    if mark := mark_elsewhere():
        return mark
    written, other = (",", ".") if "," in doubtful[0] else (".", ",")
    whole = [abs(_value(cell, ".")) for cell in numerals if not {",", "."} & {*cell}]
    smallest = min(abs(_value(cell, written)) for cell in doubtful)
    if max(whole, default=0) > max(100, 100 * smallest):  # 987 is followed by 1,012
        return other
    if (written, delimiter) in [(".", ","), (".", " "), (".", ""), (",", ";")]:
        return written
    cell = doubtful[0]
    if delimiter == "," or (written == "." and delimiter != ";"):
        notify(f"'{cell}' is read as {_value(cell, '.'):g}, taking the point as the decimal mark.")
        return "."
    cause = f"'{cell}' may be {_value(cell, written):g} or {_value(cell, other):g}, and no other"
    fix = "Save the file without thousands separators, and with commas between its cells."
    raise BadCell(f"{cause} number shows which. {fix}", cells.index(cell))


def _plain(cell: str) -> str:
    """Undo typography, and the accountant's brackets around a negative number."""
    text = cell if cell.isascii() else cell.translate(_SIGNS)
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def _marks_that_fit(cell: str) -> list[str]:
    if len(cell) > 400:
        return []
    text = _plain(cell)
    return [mark for mark, numeral in _NUMERALS.items() if numeral.fullmatch(text)]


def _value(cell: str, mark: str) -> float:
    separators = "[, ']" if mark == "." else "[. ']"
    return float(re.sub(separators, "", _plain(cell)).replace(",", "."))
