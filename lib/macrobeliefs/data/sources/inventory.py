"""Say where each of a study's series comes from, and which cannot be had."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import frequency_of
from macrobeliefs.data.records import Record
from macrobeliefs.data.sources.store import DataStore, MissingSeries
from macrobeliefs.data.spec import SeriesSpec
from macrobeliefs.errors import InputError


@dataclass
class Inventory:
    """The series that were found, a row on each series, and why any is missing or refused."""

    series: dict[str, pd.Series] = field(default_factory=dict)
    rows: list[tuple[str, str, str, str]] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        rows = [("series", "covers", "source", "file or address"), *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return [*(table if self.rows else []), *self.missing, *self.refused]


def take_inventory(
    store: DataStore, names: Sequence[str], declared: Mapping[str, SeriesSpec]
) -> Inventory:
    inventory = Inventory()
    for name in names:
        spec = declared.get(name, SeriesSpec())
        try:
            record = store.get(name, spec)
        except MissingSeries as missing:
            inventory.rows.append((name, "missing", "", store.address(name, spec) or ""))
            inventory.missing.append(str(missing))
        except InputError as refusal:
            inventory.rows.append((name, "refused", "", str(refusal.file or "")))
            inventory.refused.append(str(refusal))
        else:
            origin = record.provenance
            heading = f" as '{origin.code}'" if origin.code != name else ""
            inventory.series[name] = record.values
            inventory.rows.append((name, _coverage(record), origin.source, origin.file + heading))
    return inventory


def _coverage(record: Record) -> str:
    periods = record.values.index
    gaps = 0 if frequency_of(periods) == "D" else np.ptp(periods.asi8) + 1 - len(periods)
    lacking = f", {gaps} missing" if gaps else ""
    return f"{record.provenance.first} to {record.provenance.last}{lacking}"
