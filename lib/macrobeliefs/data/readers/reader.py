"""Read series and tables from a file, whatever its format and layout."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.data.frequency import at_own_frequency, average
from macrobeliefs.data.periods import FREQUENCY_NAMES, PER_YEAR, frequency_of, parse_frequency
from macrobeliefs.data.readers.columns import Column, check_split, dated
from macrobeliefs.data.readers.layouts.shapes import find_columns
from macrobeliefs.data.readers.layouts.undated import (
    NO_HEADER,
    announce_skipped_row,
    check_row_order,
    undated_columns,
)
from macrobeliefs.data.readers.names import frequency_in, listing, matching, suggestion
from macrobeliefs.data.readers.sheets import Sheet, load_sheets
from macrobeliefs.errors import InputError


def read_series(path: str | Path, name: str, frequency: str | None = None) -> pd.Series:
    """The series with this code or name, by period, oldest first, without its missing values.

    A `frequency` that the file does not publish is reached by averaging over whole periods.
    """
    wanted = parse_frequency(frequency) if frequency else None
    return pick_series(all_columns(load_sheets(path, [name]), [name]), name, path, wanted)


def read_table(
    path: str | Path,
    columns: Sequence[str],
    *,
    sheet: str | int | None = None,
    cell_range: str | None = None,
) -> pd.DataFrame:
    """The named columns over every period from first to last, with NaN where missing.

    A table without dates keeps its order, and its rows are numbered from 1. The columns of a .m or
    .mat file are its vectors.

    Parameters
    ----------
    sheet
        The one worksheet to read, by its name or its number from 1, as Dynare's `xls_sheet`.
    cell_range
        The cells to read with their header, such as "B1:D200", as Dynare's `xls_range`. Without
        `sheet` they are on the first worksheet. As in Dynare, both apply only to workbooks.
    """
    table = all_columns(load_sheets(path, columns, sheet, cell_range), columns)
    if not columns:
        raise InputError("none of its columns was asked for.", path)
    if fault := next((column.fault for column in table if column.fault), None):
        raise fault
    chosen = _one_column_each(table, columns, path)
    if not any(column.cells for column in chosen.values()):
        raise InputError("has a header but no rows of values.", path)
    if all(column.labels is not None for column in chosen.values()):
        return _dated_table(chosen, path)
    sheets = {column.sheet for column in chosen.values()}
    if len(sheets) > 1:
        raise InputError("the columns are on several sheets, with no dates to align them.", path)
    check_row_order([column for column in table if column.sheet in sheets], [*chosen.values()])
    announce_skipped_row(chosen[columns[0]])
    frame = pd.DataFrame({name: column.numbers() for name, column in chosen.items()})
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


def column_names(path: str | Path) -> list[str]:
    """The header of a plain table of numbers, such as a file of parameter values."""
    for sheet in load_sheets(path):
        if columns := undated_columns(sheet):
            return [column.title for column in columns]
    raise InputError(NO_HEADER, path)


def all_columns(sheets: Sequence[Sheet], values: Sequence[str] = ()) -> list[Column]:
    """The series of all sheets. A sheet of notes that is no table does not spoil the others."""
    columns, refusals = [], []
    for sheet in sheets:
        try:
            columns += find_columns(sheet, values)
        except InputError as refusal:
            refusals.append(refusal)
    if refusals and not any(column.labels for column in columns):
        raise refusals[0]
    return columns


def pick_series(
    columns: Sequence[Column], name: str, origin: str | Path, frequency: str | None = None
) -> pd.Series:
    """Read the series called `name`. Several may bear the name if their values agree."""
    found = matching(dated(columns), name)
    if not found:
        if undated := matching(columns, name):
            check_row_order([c for c in columns if c.sheet is undated[0].sheet], undated)
            cause = f"has no dates for '{name}'. Add a column of them, written like 2008Q4."
            raise InputError(cause, origin)
        raise InputError(f"has no series '{name}'.{suggestion(columns, name)}", origin)

    versions: dict[str, pd.Series] = {}
    for column in found:
        for series in column.by_frequency().values():
            if series.notna().any():
                series = at_own_frequency(series.dropna())
                if not versions.setdefault(frequency_of(series.index), series).equals(series):
                    raise InputError(_several(name, found), origin)
    if not versions:
        raise InputError(f"has no values for '{name}'.", origin)
    if found[0].keys and (stated := frequency_in(name)) and stated not in versions:
        raise InputError(f"has no {FREQUENCY_NAMES[stated]} values for '{name}'.", origin)
    return _at_frequency(versions, frequency, name, origin).rename(name).rename_axis("period")


def _at_frequency(
    versions: dict[str, pd.Series], frequency: str | None, name: str, origin: str | Path
) -> pd.Series:
    finest = max(versions, key=PER_YEAR.__getitem__)
    if frequency is None or frequency in versions:
        return versions[frequency or finest]
    has, wanted = FREQUENCY_NAMES[finest], FREQUENCY_NAMES[frequency]
    if PER_YEAR[frequency] > PER_YEAR[finest]:
        raise InputError(f"'{name}' is {has}, and cannot be made {wanted}.", origin)
    lowered = average(versions[finest], frequency)
    if lowered.empty:
        raise InputError(f"the {has} values of '{name}' fill no whole {wanted} period.", origin)
    return lowered


def _one_column_each(
    table: Sequence[Column], names: Sequence[str], path: str | Path
) -> dict[str, Column]:
    chosen: dict[str, Column] = {}
    for name in names:
        found = matching(table, name)
        found = dated(found) or found
        if not found:
            raise InputError(f"has no column '{name}'.{suggestion(table, name)}", path)
        if len(found) > 1:
            check_split(found)
            sheet, lines = found[1].sheet, found[1].lines
            header = max((line for line in sheet.lines if not lines or line < lines[0]), default=1)
            raise InputError(_several(name, found), path, None if found[1].keys else header)
        if twin := next((n for n, c in chosen.items() if c is found[0] and n != name), None):
            raise InputError(f"has only one column for both '{twin}' and '{name}'.", path)
        chosen[name] = found[0]
    return chosen


def _dated_table(columns: dict[str, Column], path: str | Path) -> pd.DataFrame:
    versions = {name: column.by_frequency() for name, column in columns.items()}
    shared = [key for key in PER_YEAR if all(key in each for each in versions.values())]
    if not shared:
        raise InputError(f"the columns {listing([*columns])} differ in frequency.", path)
    filled = [key for key in shared if all(each[key].count() for each in versions.values())]
    frequency = (filled or shared)[-1]
    frame = pd.DataFrame({name: each[frequency] for name, each in versions.items()})
    ordinals = np.arange(frame.index.asi8.min(), frame.index.asi8.max() + 1)
    return frame.reindex(pd.PeriodIndex.from_ordinals(ordinals, freq=frequency, name="period"))


def _several(name: str, found: Sequence[Column]) -> str:
    titles = list(dict.fromkeys(column.title for column in found))
    if len(titles) > 1:
        return f"'{name}' fits {len(found)} different series. Ask for one of {listing(titles)}."
    places = [f"{c.place} of '{c.sheet.title}'" if c.sheet.title else c.place for c in found[:4]]
    return f"'{name}' appears more than once, in {' and '.join(places)}. Remove or rename one."
