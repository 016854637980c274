"""Find the function behind each table and figure of a study, and check its arguments."""

import importlib
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from pydantic import ConfigDict, create_model

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.report.claims import Claim
from macrobeliefs.report.results import Results
from macrobeliefs.workflow.planning.study import StudyPlan
from macrobeliefs.workflow.tasks.nesting import nesting_tasks

_NEED_A_MODEL = ("estimates", "modes", "priors_and_posteriors", "impulse_responses")


@dataclass
class StudyResults(Results):
    """What a study's own exhibits receive: the results, and the study that they belong to."""

    study: StudyPlan = field(kw_only=True)

    @property
    def symbols(self) -> dict[str, str]:
        """A study without a model has only those of its file."""
        return super().symbols if self.models else dict(self.study.spec.symbols)

    @staticmethod
    def of(study: StudyPlan) -> "StudyResults":
        models = {name: estimation.model for name, estimation in study.estimations.items()}
        labels = {name: variant.label or name for name, variant in study.variants.items()}
        return StudyResults(
            study.folder,
            models,
            labels,
            study.sampled,
            study.marks,
            study.published,
            forecasting=[name for name, variant in study.variants.items() if variant.forecasts],
            hindsight=[
                x for x, e in study.estimations.items() if e.variant.scheme.has_hindsight(e.variant)
            ],
            failed=study.config.failed,
            failed_forecasts=study.config.failed_forecasts,
            periods={name: v.sample.periods for name, v in study.variants.items() if v.sample},
            has_nesting=bool(nesting_tasks(study)),
            families={name: variant.family for name, variant in study.variants.items()},
            replaced_leads={
                x: e.variant.scheme.replaced_leads(e.model) for x, e in study.estimations.items()
            },
            unranked=[x for x in study.config.controls if x not in (study.config.variants or ())],
            study=study,
        )


def exhibit_modules(study: StudyPlan, part: str) -> list[str]:
    """Where the kinds of "tables" or "figures" are looked up: the study's own code first."""
    return [name for name in (study.own_module(part), f"macrobeliefs.report.{part}.kinds") if name]


def claims_of(study: StudyPlan) -> list[Claim]:
    """Claims go by the study's name, so another study that borrows a paper's code has none."""
    module = study.own_module("claims")
    return importlib.import_module(module).CLAIMS.get(study.name, []) if module else []


def caption(name: str, title: str) -> str:
    """The title, after the paper's number if the exhibit has one: table_c1 is Table C1."""
    number = re.fullmatch(r"(table|figure)_([a-z]?\d+)", name)
    return f"{number[1].capitalize()} {number[2].upper()}. {title}" if number else title


def exhibit_maker(study: StudyPlan, part: str, name: str) -> Callable[[Results], Any]:
    exhibit, kinds = getattr(study.spec, part)[name], {}
    for module in reversed(exhibit_modules(study, part)):
        for kind, function in inspect.getmembers(
            importlib.import_module(module), inspect.isfunction
        ):
            if list(inspect.signature(function).parameters)[:1] == ["results"] and kind[0] != "_":
                kinds[kind] = function
    with study.document.at(part, name, "kind"):
        if exhibit.kind not in kinds:
            raise InputError(
                f"'{exhibit.kind}' is not one of the {part}.{did_you_mean(exhibit.kind, kinds)}"
            )
    function = kinds[exhibit.kind]
    fields: dict[str, Any] = {
        key: (argument.annotation, ... if argument.default is argument.empty else argument.default)
        for key, argument in list(inspect.signature(function).parameters.items())[1:]
    }
    schema = create_model(exhibit.kind, __config__=ConfigDict(extra="forbid"), **fields)
    return partial(
        function, **dict(study.document.validate(schema, exhibit.model_extra, part, name))
    )


def check_exhibits(study: StudyPlan) -> None:
    """Refuse now what would otherwise fail after the estimation."""
    for part in ("tables", "figures"):
        for name, exhibit in getattr(study.spec, part).items():
            exhibit_maker(study, part, name)
            options = exhibit.model_extra
            variants = options.get("variants") or list(filter(None, [options.get("variant")]))
            with study.document.at(part, name, "variants" if "variants" in options else "variant"):
                _check_names(variants, list(study.variants), "a variant")
                for variant in variants or study.sampled:
                    if exhibit.needs_forecasts and not study.variants[variant].forecasts:
                        raise InputError(f"the variant '{variant}' has no 'forecasts'.")
                if exhibit.kind in _NEED_A_MODEL and (var := set(variants) & set(study.benchmarks)):
                    raise InputError(f"'{exhibit.kind}' needs a model, and '{min(var)}' is a VAR.")
            models = [
                e.model for v, e in study.estimations.items() if v in variants or not variants
            ]
            for key, what in (("parameters", "priors"), ("variables",) * 2, ("shocks",) * 2):
                known = [item for model in models for item in getattr(model, what)]
                with study.document.at(part, name, key):
                    if models:
                        _check_names(options.get(key) or [], known, f"one of the {key}")


def _check_names(names: list[str], known: list[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"'{name}' is not {what}.{did_you_mean(name, known)}")
