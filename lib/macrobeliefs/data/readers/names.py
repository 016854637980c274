"""Pick out the series that a name means."""

import re
from collections.abc import Sequence

from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.columns import Column
from macrobeliefs.errors import did_you_mean

_FREQUENCY_CODES = {"a": "Y", "q": "Q", "m": "M", "d": "D"}


def matching(columns: Sequence[Column], name: str) -> list[Column]:
    """The columns that fit best: by heading as typed, in any letter case, or else by their keys."""
    folded, parts = fold(name), _parts(name)
    for fits in (
        lambda column: name.strip() in column.names[:1],
        lambda column: folded in map(fold, column.names[:1]),
        lambda column: folded in map(fold, [*column.names, *column.keys]),
        lambda column: _has_keys(column, parts),
        lambda column: _has_keys(column, [part.strip() for part in folded.split(",")]),
        lambda column: len(parts) > 2 and any(_parts(other) == parts for other in column.names),
    ):
        if found := [column for column in columns if fits(column)]:
            return found
    return []


def frequency_in(name: str) -> str | None:
    """The frequency that a key such as M.BO.PCPI_IX begins with."""
    parts = _parts(name)
    return _FREQUENCY_CODES.get(parts[0]) if len(parts) > 1 else None


def suggestion(columns: Sequence[Column], name: str) -> str:
    """A sentence that points to what the user may have meant."""
    known = list(dict.fromkeys(n for column in columns for n in [column.title, *column.names] if n))
    containing = [other for other in known if len(name) > 2 and fold(name) in fold(other)]
    if nearest := did_you_mean(name, known):
        return nearest
    if containing:
        return f" Names that contain it: {listing(containing)}."
    titles = [column.title for column in columns if column.title]
    return f" It has {listing(titles)}." if titles else ""


def listing(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(f"'{name[:100]}'" for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def _parts(name: str) -> list[str]:
    """M:AR:628, M.AR.628 and BIS/WS_LONG_CPI/M.AR.628 all have the parts m, ar and 628."""
    key = fold(name).rpartition("/")[2].removesuffix(")")  # DBnomics: "Title (IMF/IFS/M.BO.X)"
    return [part.strip() for part in re.split(r"[:.]", key)]


def _has_keys(column: Column, parts: list[str]) -> bool:
    if not column.keys:
        return False
    # A cell such as "AR:Argentina" answers to its code and to its label.
    own = {fold(half) for key in column.keys for half in [key, *key.split(":", 1)]}
    states_frequency = bool(own & _FREQUENCY_CODES.keys())
    own |= set(map(fold, column.names))
    if len(parts) > 1 and parts[0] in _FREQUENCY_CODES and not states_frequency:
        parts = parts[1:]
    return own.issuperset(parts)
