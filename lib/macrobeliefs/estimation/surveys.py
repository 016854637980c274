"""Surveys as observables: equations whose leads each scheme replaces with its own forecasts."""

from dataclasses import replace
from typing import Any

from macrobeliefs.errors import InputError, at_key, did_you_mean
from macrobeliefs.model.algebra.expressions import ONE, number, parameter
from macrobeliefs.model.definitions import definitions, expanded
from macrobeliefs.model.incidence import forecast_variables
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.model import Model
from macrobeliefs.schemes.keys import SURVEY, ModelKeys, Survey, value_name

_ERROR = {"shape": "inv_gamma", "mean": 0.1, "sd": 2, "start": 0.2}


def error_name(name: str, survey: Survey) -> str:
    """Among the model's values, that of the standard deviation of a survey's error."""
    return f"{name}_shock" if survey.error == "shock" else name


def forecast_name(name: str) -> str:
    """The variable that holds the forecast behind a survey, dated when it is made."""
    return f"{name}(forecast)"


def survey_priors(keys: ModelKeys) -> dict[str, Any]:
    return {
        error_name(name, survey): _ERROR
        for name, survey in keys.surveys.items()
        if survey.observed or survey.error == "shock"
    }


def with_surveys(model: Model, keys: ModelKeys, forecasts_any_variable: bool) -> Model:
    """Shocks to expectations come first, so that no survey's equation receives another's."""
    plain = model
    for name, survey in keys.surveys.items():
        with at_key("surveys", name):
            _check(model, name, survey)
            if survey.error == "shock":
                model = _with_shock(model, plain, error_name(name, survey), survey)
    known = definitions(plain, with_lags=not forecasts_any_variable)
    for name, survey in keys.surveys.items():
        if survey.observed:
            model = _with_survey(model, name, survey, known)
    return model


def _check(model: Model, name: str, survey: Survey) -> None:
    if {name, error_name(name, survey)} & {*model.variables, *model.values}:
        raise InputError(f"'{name}' is already a name in {model.file}. Give the survey another.")
    if survey.variable not in model.variables:
        hint = did_you_mean(survey.variable, model.variables)
        raise InputError(f"'{survey.variable}' is not a variable of {model.file}.{hint}")
    if survey.variable in model.trends:
        raise InputError(f"agents do not see the observation trend of '{survey.variable}'.")


def _with_survey(model: Model, name: str, survey: Survey, known: dict[str, Linear]) -> Model:
    scale, ahead = number(survey.scale / len(survey.horizons)), Linear()
    for horizon in survey.horizons:
        ahead += Linear.of(survey.variable, horizon + (survey.dating == "lagged")) * scale
    recorded = Linear.of(forecast_name(name), 0 if survey.dating == "current" else -1)
    recorded += Linear(parameter(value_name(survey.bias)))
    if survey.error == "shock":
        recorded += Linear.of(error_name(name, survey))
    rows = Linear.of(forecast_name(name)) - expanded(ahead, known), Linear.of(name) - recorded
    title = model.long_names.get(survey.variable, survey.variable)
    return replace(
        model,
        variables=(*model.variables, forecast_name(name), name),
        observables=(*model.observables, name),
        equations=(*model.equations, *rows),
        values={**model.values, name: 0.0},
        tags={**model.tags, len(model.equations): (SURVEY,)},
        long_names={**model.long_names, name: f"{title}, survey"},
    )


def _with_shock(model: Model, plain: Model, shock: str, survey: Survey) -> Model:
    """The shock is in the survey's units, and moves every forecast of the variable behind it."""
    form = expanded(Linear.of(survey.variable), definitions(plain, with_lags=True))
    behind = [x for x, shift in form.terms if shift == 0 and x in forecast_variables(plain)]
    if len(behind) != 1:
        raise InputError(
            f"a shock to expectations needs one forecast to move, but '{survey.variable}' rests "
            f"on {len(behind)} variables with a lead. Use 'error: measurement'."
        )
    moved = Linear.of(shock) * (ONE / (number(survey.scale) * form.terms[behind[0], 0]))

    def shocked(name: str, shift: int) -> Linear:
        return Linear.of(name, shift) + (moved if name in behind and shift > 0 else Linear())

    return replace(
        model,
        shocks=(*model.shocks, shock),
        equations=tuple(equation.substitute(shocked) for equation in model.equations),
        values={**model.values, shock: 0.0},
        long_names={**model.long_names, shock: "Expectations"},
    )
