"""`--survey VARIABLE=COLUMN,key=value,...`: read a survey, and say what it records."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.data.formulas import build_observables, series_names
from macrobeliefs.data.readers.reader import read_series, read_table
from macrobeliefs.data.sources.store import DataStore, MissingSeries, SeriesSpec
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.observed import are_logged
from macrobeliefs.estimation.surveys import with_surveys
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import unused_name
from macrobeliefs.schemes.keys import ModelKeys, Survey
from macrobeliefs.storage.documents import validated

log = logging.getLogger(__name__)

_FLAG = "--survey"
_SOURCES = ("file", "spf")
_KEYS = (*_SOURCES, "horizon", "dating", "error", "scale", "bias")


def with_survey_data(
    data: pd.DataFrame, texts: Sequence[str], model: Model, data_file: Path, folder: Path
) -> tuple[pd.DataFrame, dict[str, dict[str, Any]]]:
    """The data with a column for each survey, and the key `surveys` of a study file."""
    surveys: dict[str, dict[str, Any]] = {}
    for text in texts:
        variable, formula, keys = _parsed(text)
        source = {key: keys.pop(key) for key in _SOURCES if key in keys}
        survey = validated(Survey, {"variable": variable, **keys}, _FLAG)
        name = f"{variable}_survey" + (f"_{len(surveys) + 1}" if surveys else "")
        name = unused_name(name, model)
        try:
            with_surveys(model, ModelKeys(surveys={name: survey}), True)
        except InputError as error:
            raise InputError(error.cause, _FLAG) from None
        values = _values(formula, source, data.index, data_file, folder)
        if values.count() < 2:
            cause = (
                f"'{formula}' has fewer than two values from {data.index[0]} to {data.index[-1]}."
            )
            raise InputError(cause, source.get("file", _FLAG))
        if model.options.applied and model.options.prefilter:
            values -= values.mean()
        if are_logged(model):
            log.warning("the model is in logs, and '%s' is taken as the forecast of a log", formula)
        _check_units(formula, values, survey, data)
        data = data.assign(**{name: values})
        surveys[name] = survey.model_dump(mode="json", exclude_unset=True)
    return data, surveys


def _parsed(text: str) -> tuple[str, str, dict[str, Any]]:
    """A comma begins a key only before `name=`, so that formulas and paths may have commas."""
    pairs = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", text)]
    (variable, formula), *rest = ((key.strip(), value.strip()) for key, _, value in pairs)
    if not (variable and formula):
        cause = f"'{text}' must begin with VARIABLE=COLUMN, as in 'pi_obs=dpgdp3,scale=4'."
        raise InputError(cause, _FLAG)
    keys: dict[str, Any] = {}
    for key, value in rest:
        if key not in _KEYS or key in keys:
            hint = (
                did_you_mean(key, set(_KEYS) - {key})
                or f" Each of {', '.join(_KEYS)} may stand once."
            )
            raise InputError(f"'{key}' cannot be used in '{text}'.{hint}", _FLAG)
        keys[key] = value.split("-") if key == "horizon" and "-" in value[1:] else value
    if all(key in keys for key in _SOURCES):
        raise InputError("give either 'file' or 'spf', and not both.", _FLAG)
    return variable, formula, keys


def _values(
    formula: str, source: dict[str, str], index: pd.Index, data_file: Path, folder: Path
) -> pd.Series:
    file = Path(source.get("file", data_file)).expanduser()
    if not (isinstance(index, pd.PeriodIndex) and index.freqstr[0] in "YQM"):
        if source:
            cause = "has no years, quarters or months, so the survey must be one of its columns."
            raise InputError(cause, data_file)
        return read_table(file, [formula])[formula].reindex(index)
    try:
        names = series_names(formula)
    except InputError:  # a column's title need not be a formula
        return read_series(file, formula, index.freqstr[0]).reindex(index)
    if "spf" in source:
        spec = validated(SeriesSpec, {"source": "spf", "dataset": source["spf"]}, _FLAG)
        store = DataStore(folder / "data" / "us_snapshot", folder / "data" / "downloads")
        try:
            series = {name: store.get(name, spec).values for name in names}
        except MissingSeries as missing:
            remedy = f"Get {missing.where_to_get}, and name it with 'file=' in place of 'spf='."
            raise InputError(
                f"'{missing.series}' is missing: {missing.reason}. {remedy}", _FLAG
            ) from None
    else:
        series = {name: read_series(file, name) for name in names}
    return build_observables({"survey": f"gaps({formula})"}, series, index[0], index[-1])["survey"]


def _check_units(formula: str, values: pd.Series, survey: Survey, data: pd.DataFrame) -> None:
    """An annualised survey of a quarterly rate is the usual slip."""
    if survey.variable not in data:
        return
    outcomes = survey.scale * data[survey.variable][values.notna()]
    if abs(values.mean() - outcomes.mean()) > 2 * outcomes.std():
        log.warning(
            "'%s' averages %.3g, but %g times '%s' averages %.3g. If their units differ, give "
            "'scale', such as scale=4 for an annual rate of a quarterly one.",
            *(formula, values.mean(), survey.scale, survey.variable, outcomes.mean()),
        )
