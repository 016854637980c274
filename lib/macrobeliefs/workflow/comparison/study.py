"""The study that `compare` writes: the default schemes, fitted to a model and its data."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined

from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.errors import InputError
from macrobeliefs.model.incidence import exogenous_variables, forecast_variables, shadow_variables
from macrobeliefs.model.model import Model

log = logging.getLogger(__name__)

_NEW_PARAMETERS = ("adaptive_gain", "learning_gain", "p_to_adaptive", "p_to_rational")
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
    model: Model, data: pd.DataFrame, forecasts: int | None = None, data_file: Path | None = None
) -> str:
    """`forecasts` is the number of last periods to forecast."""
    if len(data) < _FEWEST_PERIODS:
        raise InputError(f"has {len(data)} periods, and {_FEWEST_PERIODS} are needed.", data_file)
    lags = min(BvarSpec().lags_at(data.index.freqstr), max(len(data) // 15, 1))
    most = (len(data) - lags) // 2
    if forecasts and forecasts > most:
        raise InputError(f"has {len(data)} periods, of which {most} can be forecast.", data_file)
    count = min(_USUAL_FORECASTS, most // 2) if forecasts is None else forecasts
    variances = [variance for variance in data.var() if variance > 0] or [1.0]
    template = Path(__file__).with_name("study.yaml.j2").read_text("utf-8")
    environment = Environment(
        undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False}
    return environment.from_string(template).render(
        title=f"{Path(model.file).name} under rival schemes of expectations",
        observables=model.observables,
        with_gaps=list(data.columns[data.isna().any()]),
        lags=lags,
        start=data.index[lags],
        end=data.index[-1],
        forecasts_from=data.index[-count] if count else None,
        variance=_rounded(max(variances)),
        ridge=_rounded(1e-4 * float(np.median(variances))),
        regressors=_var_regressors(model),
        is_large=len(model.variables) > _LARGE,
        **{name: _unused(name, model) for name in _NEW_PARAMETERS},
    )


def _var_regressors(model: Model) -> list[str]:
    """The usual ones without any shadow economy, or none if that leaves the choice to the rule.

    A shadow economy nearly repeats the real one. A regression on both gets huge coefficients of
    opposite signs, and an economy that forecasts with those explodes.
    """
    exogenous, shadow = exogenous_variables(model), shadow_variables(model)
    usual = [name for name in forecast_variables(model) if name not in exogenous]
    seen = [name for name in usual if name not in shadow]
    return seen if seen != usual else []


def _rounded(value: float) -> str:
    return np.format_float_positional(value, 1, fractional=False, trim="-")


def _unused(name: str, model: Model) -> str:
    return _unused(f"{name}_", model) if name in (*model.values, *model.variables) else name
