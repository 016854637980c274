"""Find the rows of a long table that a mistyped key has taken from their series.

Such a row holds a period that the series lacks, within its range or just beyond. That alone is
common in an unbalanced panel, so the row must also give itself away, by its key or by its place.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from macrobeliefs.data.readers.cells import BadCell
from macrobeliefs.data.readers.columns import Column, StrayRows
from macrobeliefs.data.readers.dates import read_dates
from macrobeliefs.data.readers.numerals import is_missing, is_number

Key = tuple[str, ...]


@dataclass
class LongTable:
    """`groups` has the rows of each key, and `keys` the columns in which the keys are written."""

    labels: Sequence[str]
    keys: list[Column]
    groups: dict[Key, list[int]]

    def stray_rows(self, key: Key, values: Column) -> StrayRows | None:
        own = self.groups[key]
        taken = {self.labels[row] for row in own}
        strays = []
        for other, rows in self.groups.items():
            if other != key:
                suspects = {*self._by_key(key, other, values, taken), *self._by_place(own, rows)}
                filled = [row for row in sorted(suspects) if is_number(values.cells[row])]
                strays += self._completing(own, filled)
        if not strays:
            return None
        row = min(strays)
        column = next(c for c in self.keys if c.cells[row] != c.cells[own[0]])
        written, meant = column.cells[row], column.cells[own[0]]
        cause = (
            f"'{column.title}' is {f'{written!r}' if written else 'empty'} in the row of "
            f"{self.labels[row]}, a period that '{meant}' lacks. Correct the key. If the row is of "
            f"another series, give '{meant}' a row for that period with the value NA."
        )
        lines = {values.lines[row] for row in strays}
        return StrayRows(lines, values.sheet.refusal(cause, values.lines[row]))

    def _by_key(self, key: Key, other: Key, values: Column, taken: set[str]) -> Iterator[int]:
        """Under a similar key: all rows if they are a fragment, or else those that clash."""
        differing = [pair for pair in zip(key, other, strict=True) if pair[0] != pair[1]]
        if len(differing) > 1 or not _resembles(*differing[0]):
            return
        meant, written = differing[0]
        rows = self.groups[other]
        # Codes such as CS and CZ, or EA19 and EA20, may rightly follow one another.
        is_word = len(meant) > 4 and not any(map(str.isdigit, meant))
        few = len(rows) <= max(2, len(self.groups[key]) // 10) < len(self.groups[key])
        if (few or is_word or is_missing(written)) and taken.isdisjoint(self._labels(rows)):
            yield from rows
        versions = Counter(label for label, _ in {(self.labels[r], values.cells[r]) for r in rows})
        yield from (r for r in rows if versions[self.labels[r]] > 1 and self.labels[r] not in taken)

    def _by_place(self, own: list[int], rows: list[int]) -> list[int]:
        """Under any key: a few rows that stand in the series' block, or alone at its edge."""
        reach = len(rows) if len(rows) <= 2 else 0
        near = [row for row in rows if own[0] - reach <= row <= own[-1] + reach]
        is_block = own[-1] - own[0] < 1.5 * len(own)
        return near if is_block and 4 * len(near) <= len(own) else []

    def _completing(self, own: list[int], suspects: list[int]) -> list[int]:
        """The suspects that add to the series. If one repeats a period, they are another series."""
        try:
            timelines = read_dates(self._labels(own + suspects)) if suspects else {}
        except BadCell:
            return []  # refused when the series with the bad date is read
        found = []
        for frequency, (positions, periods) in timelines.items():
            is_own = np.array(positions) < len(own)
            held, added = np.unique(periods.asi8[is_own]), periods.asi8[~is_own]
            if held.size and not np.isin(added, held).any():
                step = 7 if frequency == "D" else 1
                nearest = np.clip(added, held[0], held[-1])
                if np.any(np.abs(added - nearest) <= step):
                    found += [suspects[at - len(own)] for at in positions if at >= len(own)]
        return found

    def _labels(self, rows: list[int]) -> list[str]:
        return [self.labels[row] for row in rows]


def _resembles(meant: str, written: str) -> bool:
    """Whether a key is left out, has its letters swapped, or differs in about one in five."""
    if is_missing(written) or sorted(meant) == sorted(written):
        return True
    length = max(len(meant), len(written))
    if length > 200:
        return False
    shared = sum(
        block.size for block in SequenceMatcher(None, meant, written).get_matching_blocks()
    )
    return length - shared <= max(1, length // 5)
