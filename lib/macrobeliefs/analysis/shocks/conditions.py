"""The conditions of a forecast, from any of the forms in which a user may give them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.data.periods import YEARS, parse_period
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats

DATES = ("period", "date", "horizon")  # names of a column that says when
_OF_PATHS = ("paths", "path", "values", "variables")
_OF_SHOCKS = ("shocks", "shock", "controlled_varexo", "controlled_shocks")
_EXAMPLE = "like {'paths': {'r': [1.0, 1.0]}, 'shocks': ['e_r']}"


@dataclass(frozen=True)
class Conditions:
    names: tuple[str, ...]  # of variables or shocks
    values: Floats  # (periods, names) up to the last period that has any; NaN where one is free
    periods: pd.PeriodIndex
    # For each name, the shocks that may move in a period in which it is fixed. None: all, always.
    instruments: tuple[tuple[str, ...], ...] | None = None


def refusal(cause: str) -> InputError:
    return InputError(cause, "conditions")


def read_conditions(given: Any, model: Model, periods: pd.PeriodIndex) -> Conditions:
    """None stands for those of the model file, which alone may go beyond the `periods`."""
    if given is None:
        given = model.forecast_paths, model.controlled_shocks
        last = max((max(path, default=0) for path in model.forecast_paths.values()), default=0)
        periods = pd.period_range(periods[0], periods=max(last, len(periods)))
    known = [name for name in (*model.variables, *model.shocks) if name.isidentifier()]
    paths, shocks = _paths_and_shocks(given, known)
    columns, own = {}, {}
    for key, entry in paths:
        name, path, chosen = _entry(key, entry)
        if name not in known:
            hint = did_you_mean(str(name), known)
            raise refusal(f"'{name}' is not a variable or a shock of {model.file}.{hint}")
        if name in columns:
            raise refusal(f"'{name}' has two paths.")
        columns[name], own[name] = _path(name, path, periods), chosen
    for shock in (*shocks, *(shock for chosen in own.values() for shock in chosen)):
        if shock not in model.shocks:
            hint = did_you_mean(shock, model.shocks) or f" There are {', '.join(model.shocks)}."
            raise refusal(f"'{shock}' is not a shock of {model.file}.{hint}")
    if shocks and not columns:
        raise refusal("shocks are chosen, but no path is given for them to meet.")
    values = np.array(list(columns.values())).reshape(-1, len(periods)).T
    last = np.flatnonzero(np.isfinite(values).any(axis=1)).max(initial=-1) + 1
    return Conditions(tuple(columns), values[:last], periods, _instruments(own, shocks, model))


def _instruments(
    own: Mapping[str, tuple[str, ...]], shocks: tuple[str, ...], model: Model
) -> tuple[tuple[str, ...], ...] | None:
    """As many shocks as variables are paired with them in order, as in Dynare."""
    if not shocks and not any(own.values()):
        return None
    open_names = [name for name, chosen in own.items() if not chosen and name not in model.shocks]
    if open_names and not shocks:
        raise refusal(f"no shock is chosen for '{open_names[0]}'. Name one for each path, or none.")
    shared = dict.fromkeys(open_names, shocks)
    if len(shocks) == len(open_names):
        shared = {name: (shock,) for name, shock in zip(open_names, shocks, strict=True)}
    return tuple(chosen or shared.get(name, (name,)) for name, chosen in own.items())


def _paths_and_shocks(given: Any, known: list[str]) -> tuple[list[Any], tuple[str, ...]]:
    if isinstance(given, tuple | list) and len(given) == 2:
        paths, inner = _paths_and_shocks(given[0], known)
        return paths, inner + _names(given[1])
    if isinstance(given, pd.Series) and given.name in known:
        return [(given.name, given)], ()
    if isinstance(given, pd.DataFrame):
        dated = [x for x in DATES if x in given and x not in known]
        return list((given.set_index(dated[0]) if dated else given).items()), ()
    if not isinstance(given, Mapping):
        raise refusal(f"must be a mapping or a DataFrame of paths, {_EXAMPLE}.")
    paths, shocks = [], tuple[str, ...]()
    for key, entry in given.items():
        if key in _OF_SHOCKS and key not in known:
            shocks += _names(entry)
        elif key in _OF_PATHS and key not in known:
            paths += _paths_and_shocks(entry, known)[0]
        else:
            paths.append((key, entry))
    return paths, shocks


def _entry(key: Any, entry: Any) -> tuple[Any, Any, tuple[str, ...]]:
    """A name, its path, and any shocks of its own."""
    if isinstance(key, tuple) and len(key) == 2:
        return key[0], entry, _names(key[1])
    if isinstance(entry, Mapping) and any(word in entry for word in (*_OF_PATHS, *_OF_SHOCKS)):
        shocks = tuple(x for word in _OF_SHOCKS for x in _names(entry.get(word)))
        rest = {word: x for word, x in entry.items() if word not in _OF_SHOCKS}
        is_wrapped = len(rest) == 1 and next(iter(rest)) in _OF_PATHS
        return key, next(iter(rest.values())) if is_wrapped else rest, shocks
    if isinstance(entry, tuple | list) and len(entry) == 2:
        for path, shock in (entry, entry[::-1]):
            if isinstance(shock, str) and shock.isidentifier() and not isinstance(path, str):
                return key, path, (shock,)
    return key, entry, ()


def _names(given: Any) -> tuple[str, ...]:
    if given is None or isinstance(given, str):
        return (given,) if given else ()
    if not pd.api.types.is_list_like(given) or not all(isinstance(x, str) for x in given):
        raise refusal(f"the shocks must be given by their names, {_EXAMPLE}.")
    return tuple(dict.fromkeys(given))


def _path(name: str, path: Any, periods: pd.PeriodIndex) -> Floats:
    values, taken = np.full(len(periods), np.nan), set()
    for date, value in _dated(path, len(periods)):
        if value is None or value is pd.NA or (isinstance(value, Real) and math.isnan(value)):
            continue
        if not isinstance(value, Real) or math.isinf(value):
            raise refusal(f"the path of '{name}' has {value!r}, which is not a finite number.")
        if not 0 <= (row := _row(name, date, periods)) < len(periods):
            raise refusal(
                f"'{name}' is fixed in period {date}, but the forecast has the periods 1 to "
                f"{len(periods)}, which are {periods[0]} to {periods[-1]}."
            )
        if row in taken:
            raise refusal(f"'{name}' is fixed twice in {periods[row]}.")
        values[row] = value
        taken.add(row)
    return values


def _dated(path: Any, periods: int) -> Iterator[tuple[Any, Any]]:
    """A list begins in the first period, and so does a table whose rows are numbered from 0."""
    is_numbered = isinstance(path, pd.Series) and list(path.index) == list(range(len(path)))
    if isinstance(path, Mapping | pd.Series) and not is_numbered:
        return iter(path.items())
    return enumerate(path if pd.api.types.is_list_like(path) else [path] * periods, 1)


def _row(name: str, date: Any, periods: pd.PeriodIndex) -> int:
    """Whole numbers count the periods from 1, unless they are the years of annual data."""
    if isinstance(date, Integral) or (isinstance(date, str) and date.isdecimal()):
        if not (periods.freqstr[0] == "Y" and int(date) in YEARS):
            return int(date) - 1
    elif hasattr(date, "toordinal"):
        date = pd.Period(date, freq=periods.freq)
    try:
        period = parse_period(str(date))
    except InputError as error:
        raise refusal(f"in the path of '{name}', {error.cause}") from None
    if period.freqstr[0] == "D":
        period = period.asfreq(periods.freq)
    if period.freq != periods.freq:
        raise refusal(f"'{name}' is fixed in {date}, but the periods are like {periods[0]}.")
    return period.ordinal - periods[0].ordinal
