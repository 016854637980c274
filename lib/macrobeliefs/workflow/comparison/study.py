"""The study that `compare` writes: the presets of every scheme, for a model and its data."""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from jinja2 import Environment, StrictUndefined

from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.observed import counted_from
from macrobeliefs.estimation.surveys import error_name
from macrobeliefs.model.model import Model
from macrobeliefs.schemes import all_presets, one_digit, typical_variances
from macrobeliefs.schemes.keys import Survey

log = logging.getLogger(__name__)

_USUAL_FORECASTS = 8
_FEWEST_PERIODS = 12
_LARGE = 20  # variables, from which a draft is cut shorter


def with_periods(data: pd.DataFrame) -> pd.DataFrame:
    """Studies go by years, quarters or months. Other rows are named as quarters from 1900."""
    if isinstance(data.index, pd.PeriodIndex) and data.index.freqstr[0] in "YQM":
        return data.rename_axis("period")
    log.warning(
        "the rows are not years, quarters or months, so they are shown as quarters from 1900"
    )
    return data.set_axis(pd.period_range("1900Q1", freq="Q", periods=len(data), name="period"))


def study_text(
    model: Model,
    data: pd.DataFrame,
    forecasts: int | None = None,
    data_file: Path | None = None,
    reading: dict[str, Any] | None = None,
    surveys: Mapping[str, Mapping[str, Any]] | None = None,
) -> str:
    """`forecasts` is the number of last periods to forecast, and `reading` the model's keys."""
    if len(data) < _FEWEST_PERIODS:
        raise InputError(f"has {len(data)} periods, and {_FEWEST_PERIODS} are needed.", data_file)
    lags = min(BvarSpec().lags_at(data.index.freqstr), max(len(data) // 15, 1))
    presample = max(lags, counted_from(model, None))
    most = (len(data) - presample) // 2
    if forecasts and forecasts > most:
        raise InputError(f"has {len(data)} periods, of which {most} can be forecast.", data_file)
    count = min(_USUAL_FORECASTS, most // 2) if forecasts is None else forecasts
    training = data.iloc[: len(data) - count]
    presets = all_presets(model, training[list(model.observables)])
    for name, preset in presets.items() if model.options.special_start else ():
        if preset.keys.keys() & {"regimes", "volatility"}:
            keys = {**preset.keys, "initial_variance": model.options.wide_variance}
            presets[name] = replace(preset, keys=keys)
    template = Path(__file__).with_name("study.yaml.j2").read_text("utf-8")
    environment = Environment(
        undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["yaml"] = _inline
    return environment.from_string(template).render(
        title=f"{Path(model.file).name} under rival schemes of expectations",
        observables=list(data),
        surveys=surveys or {},
        survey_priors=_survey_priors(surveys or {}, training),
        with_gaps=list(data.columns[data.isna().any()]),
        lags=lags,
        presample=presample,
        reading=reading or {},
        start=data.index[presample],
        end=data.index[-1],
        forecasts_from=data.index[-count] if count else None,
        is_large=len(model.variables) > _LARGE,
        presets=presets,
    )


def _survey_priors(
    surveys: Mapping[str, Mapping[str, Any]], training: pd.DataFrame
) -> dict[str, Any]:
    """In each survey's own units, and the same for all variants."""
    priors: dict[str, Any] = {}
    for name, keys in surveys.items():
        survey, spread = (
            Survey.model_validate(keys),
            math.sqrt(typical_variances(training[[name]])[0]),
        )
        size = one_digit(spread / 4)
        priors[error_name(name, survey)] = {
            "shape": "inv_gamma",
            "mean": size,
            "sd": one_digit(20 * size),
            "start": 2 * size,
        }
        if isinstance(survey.bias, str):
            priors[survey.bias] = {"shape": "normal", "mean": 0, "sd": size}
    return priors


def _inline(value: Any) -> str:
    """YAML on one line."""
    text = yaml.dump(
        [value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=1e9
    )
    return text.strip()[1:-1]
