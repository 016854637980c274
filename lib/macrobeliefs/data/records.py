"""A series together with the account of where it came from."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.data.periods import format_period, frequency_of

UNKNOWN_VINTAGE = "not stated"


@dataclass(frozen=True)
class Provenance:
    """All text, so that `dataclasses.asdict` is ready for JSON and for the report."""

    name: str
    code: str
    source: str
    file: str
    vintage: str
    first: str
    last: str
    checksum: str


@dataclass(frozen=True, eq=False)
class Record:
    values: pd.Series
    provenance: Provenance


@dataclass(frozen=True, eq=False)
class Found:
    """What a folder or a download yielded under one code."""

    values: pd.Series
    code: str
    file: Path
    vintage: str | None

    def to_json(self) -> dict[str, Any]:
        return {"vintage": self.vintage, **series_to_json(self.values)}

    @staticmethod
    def from_json(stored: dict[str, Any], code: str, file: Path) -> "Found":
        return Found(series_from_json(stored), code, file, stored["vintage"])

    def record(self, name: str, source: str) -> Record:
        first, last = map(format_period, self.values.index[[0, -1]])
        vintage, digest = self.vintage or UNKNOWN_VINTAGE, checksum(self.values)
        values = self.values.rename(name)
        values.attrs = {"file": str(self.file)}  # for a formula to name, if it finds a gap
        return Record(
            values,
            Provenance(name, self.code, source, str(self.file), vintage, first, last, digest),
        )


def checksum(values: pd.Series) -> str:
    """SHA-256 of periods and values: the same however the file was laid out or saved."""
    digest = hashlib.sha256(frequency_of(values.index).encode())
    digest.update(values.index.asi8.astype("<i8").tobytes())
    digest.update((values.to_numpy() + 0.0).astype("<f8").tobytes())  # adding zero turns −0 into 0
    return digest.hexdigest()


def series_to_json(values: pd.Series) -> dict[str, Any]:
    """Periods are counted from 1970, as pandas counts them."""
    periods = values.index
    return {
        "frequency": frequency_of(periods),
        "periods": periods.asi8.tolist(),
        "values": values.tolist(),
    }


def series_from_json(stored: dict[str, Any]) -> pd.Series:
    index = pd.PeriodIndex.from_ordinals(stored["periods"], freq=stored["frequency"], name="period")
    return pd.Series(stored["values"], index=index, dtype=float)
