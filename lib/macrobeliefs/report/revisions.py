"""How the data of two runs differ: the agencies' series, and the observables made from them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.records import series_from_json
from macrobeliefs.storage.files import read_json

Row = dict[str, object]


def series_revisions(old: Path, new: Path, samples: Sequence[pd.Index]) -> list[Row]:
    """A row for each series that differs between two `data` folders of a study."""
    before, after = (_stored_series(folder) for folder in (old, new))
    rows = []
    for name in {**before, **after}:
        if difference := _difference(before.get(name), after.get(name), samples):
            vintages = dict.fromkeys(_vintage(folder, name) for folder in (old, new))
            rows.append({"series": name, "vintage": " → ".join(vintages), **difference})
    return rows


def observable_revisions(old: pd.DataFrame, new: pd.DataFrame) -> list[Row]:
    """A row for each observable that differs between two samples of a variant."""
    names = dict.fromkeys([*old, *new])
    differences = {name: _difference(old.get(name), new.get(name)) for name in names}
    return [{"observable": name, **row} for name, row in differences.items() if row]


def _stored_series(folder: Path) -> Mapping[str, pd.Series]:
    stored = read_json(folder / "series.json")["series"]
    return {name: series_from_json(series) for name, series in stored.items()}


def _vintage(folder: Path, name: str) -> str:
    provenance = pd.read_csv(folder / "provenance.csv", dtype=str).set_index("name")
    return provenance["vintage"].get(name, "absent")


def _difference(
    old: pd.Series | None, new: pd.Series | None, samples: Sequence[pd.Index] | None = None
) -> Row:
    """What was revised, added and dropped; nothing if the two are equal.

    Periods are compared as text, so a change of frequency shows as all dropped and all added.
    """
    before, after = (
        pd.Series(dtype=float) if values is None else values.dropna().rename(index=str)
        for values in (old, new)
    )
    shared = after.index.intersection(before.index, sort=False)
    change = (after[shared] - before[shared]).loc[lambda gaps: gaps != 0]
    added, dropped = after.index.drop(shared), before.index.drop(shared)
    if change.empty and added.empty and dropped.empty:
        return {}
    row: Row = {"revised": _span(change.index)}
    if samples is not None:
        row["in a sample"] = _count_within(change.index, samples)
    if not change.empty:
        worst = change.abs().idxmax()
        row["mean change"] = f"{change.mean():+.4g}"
        row["largest change"] = f"{change[worst]:+.4g} in {worst}"
        if samples is not None and before[worst] != 0:
            row["of its value"] = f"{100 * change[worst] / abs(before[worst]):+.3g}%"
    return row | {"added": _span(added), "dropped": _span(dropped)}


def _span(periods: pd.Index) -> str:
    if len(periods) <= 1:
        return "".join(periods)
    return f"{len(periods)} in {periods[0]}–{periods[-1]}"


def _count_within(periods: pd.Index, samples: Sequence[pd.Index]) -> int:
    """How many of the periods overlap one of the samples, whatever their frequencies."""
    inside = np.zeros(len(periods), dtype=bool)
    own = [pd.Period(text) for text in periods]
    for sample in samples:
        first, last = pd.Period(sample[0]).start_time, pd.Period(sample[-1]).end_time
        inside |= np.array([p.end_time >= first and p.start_time <= last for p in own], dtype=bool)
    return int(inside.sum())
