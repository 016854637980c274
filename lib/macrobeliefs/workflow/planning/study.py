"""A study, read and checked: its variants, their models, and what is published about them."""

import importlib
import importlib.util
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.data.formulas import series_names
from macrobeliefs.data.spec import check_declarations
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.likelihood import start_notice
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.inference.settings import PRESETS, Settings
from macrobeliefs.model.model import Model
from macrobeliefs.storage.documents import Document, merged
from macrobeliefs.workflow.planning.companions import with_companions
from macrobeliefs.workflow.planning.config import Config, ModelSpec, Study, resolve_variants
from macrobeliefs.workflow.planning.published import read_published
from macrobeliefs.workflow.planning.selection import narrowed

_RESERVED = ("tables", "figures", "data", "logs", "tasks")  # folders beside those of the variants


@dataclass
class StudyPlan:
    name: str
    folder: Path
    config: Config
    spec: Study
    document: Document
    variants: dict[str, Variant]
    published: pd.DataFrame
    estimations: dict[str, Estimation] = field(default_factory=dict)  # of variants with a model
    notices: list[str] = field(default_factory=list)

    @property
    def marks(self) -> tuple[str, ...]:
        return self.config.marks

    @property
    def bayesian(self) -> list[str]:
        return [name for name, variant in self.variants.items() if variant.method == "bayesian"]

    @property
    def benchmarks(self) -> list[str]:
        return [name for name, variant in self.variants.items() if variant.method == "bvar"]

    @property
    def sampled(self) -> list[str]:
        """The variants that have chains. A study's `tasks.sampled` names those that it runs."""
        own = self.own("tasks", "sampled")
        chosen = {*self.bayesian, *self.benchmarks, *(own(self) if own else ())}
        return [name for name in self.variants if name in chosen]

    @property
    def series_names(self) -> list[str]:
        formulas = [f for variant in self.variants.values() for f in variant.observables.values()]
        return list(dict.fromkeys(name for formula in formulas for name in series_names(formula)))

    @contextmanager
    def at(self, variant: str, *keys: str) -> Iterator[None]:
        """Place a refusal at a variant's key, or at the key that it inherits."""
        try:
            yield
        except InputError as error:
            with self.document.at(*self._place(variant, error.keys or keys)):
                raise

    def _place(self, variant: str, keys: tuple[str, ...]) -> tuple[str, ...]:
        name: str | None = variant
        while name:
            if ("variants", name, *keys) in self.document.lines:
                return ("variants", name, *keys)
            own = self.spec.variants.get(name)
            name = own.like if own else None
        return keys if keys[:1] in self.document.lines else ("variants", variant)

    def own_module(self, part: str) -> str | None:
        """The name of a module of the study's own code, if it has that one."""
        name = f"macrobeliefs.studies.{self.spec.code}.{part}"
        return name if self.spec.code and importlib.util.find_spec(name) else None

    def own(self, part: str, name: str) -> Callable[..., Any] | None:
        module = self.own_module(part)
        return getattr(importlib.import_module(module), name, None) if module else None


def read_study(name: str, config: Config, config_folder: Path, results: Path) -> StudyPlan:
    document = Document(config_folder / "studies" / f"{name}.yaml")
    spec = document.validate(Study, document.content)
    published = read_published(config_folder / "published" / name)
    everyone = with_companions(resolve_variants(spec, document), config.estimated or ())
    variants = {key: v.without_model() if v.method == "bvar" else v for key, v in everyone.items()}
    check_declarations(spec.series, _used_series(variants), document)
    with document.at("variants"):
        spec, variants = narrowed(spec, variants, config)
    study = StudyPlan(name, results / name, config, spec, document, variants, published)
    with document.at("code"):
        if spec.code and not importlib.util.find_spec(f"macrobeliefs.studies.{spec.code}"):
            raise InputError(f"the library has no study code '{spec.code}'.")
    with document.at("simulate"):
        if spec.simulate and spec.simulate not in variants:
            raise InputError(f"there is no such variant.{did_you_mean(spec.simulate, variants)}")
    for unused in spec.models.keys() - {variant.model for variant in everyone.values()}:
        with document.at("models", unused):
            raise InputError(f"no variant has the model '{unused}'.")
    models: dict[str, Model] = {}
    for key, variant in variants.items():
        _check_data(study, key, variant)
        if variant.model and variant.model not in models:
            with study.at(key, "model"):
                models[variant.model] = _model(config_folder / "models", variant.model, spec)
            study.notices += models[variant.model].notices
        if variant.model:
            study.estimations[key] = _estimation(study, key, model := models[variant.model])
            if notice := start_notice(model, variant.initial_variance):
                study.notices.append(f"{name}/{key}: {notice}")
    return study


def _used_series(variants: Mapping[str, Variant]) -> set[str]:
    """If a formula is wrong, all its words count. It is refused later, at its line."""
    used: set[str] = set()
    for formula in (text for variant in variants.values() for text in variant.observables.values()):
        try:
            used.update(series_names(formula))
        except InputError:
            used.update(re.findall(r"\w+", formula))
    return used


def _model(folder: Path, name: str, spec: Study) -> Model:
    reading = spec.models.get(name, ModelSpec())
    file = folder / (reading.file or f"{name}.mod")
    if not file.exists():
        known = [other.stem for other in file.parent.glob("*.mod")]
        raise InputError(f"there is no file {file}.{did_you_mean(name, known)}")
    return reading.read(file, folder)


def _check_data(study: StudyPlan, name: str, variant: Variant) -> None:
    with study.at(name):
        if name in _RESERVED:
            raise InputError(f"a variant cannot be called '{name}'.")
        by_method = {"own": (), "bvar": ("sample", "observables")}
        needed = by_method.get(variant.method, ("model", "sample", "observables"))
        for key in needed or ["sample"] * bool(variant.observables):
            if not getattr(variant, key):
                raise InputError(f"the variant '{name}' needs '{key}'.")
    for observable, formula in variant.observables.items():
        with study.at(name, "observables", observable):
            series_names(formula)
    if variant.forecasts and variant.sample:
        first, periods = variant.forecasts.periods[0], variant.sample.periods
        with study.at(name, "forecasts"):
            if first.freq != periods.freq or first <= periods[0] + 1:
                raise InputError("forecasts must start inside the sample or after it.")


def _estimation(study: StudyPlan, name: str, model: Model) -> Estimation:
    variant, config = study.variants[name], study.config
    with study.at(name):
        model = vary_model(model, variant)
    model = replace(model, symbols={**model.symbols, **variant.symbols})
    if variant.method != "own":
        model.check_estimable(needs_priors=variant.method != "mode")
        model = model.for_search()
        for observable in variant.observables:
            with study.at(name, "observables", observable):
                if observable not in model.observables:
                    hint = did_you_mean(observable, model.observables)
                    raise InputError(f"'{observable}' is not in 'varobs' of {model.file}.{hint}")
        with study.at(name, "observables"):
            if absent := [x for x in model.observables if x not in variant.observables]:
                raise InputError(f"'{absent[0]}' is observed in {model.file}, but has no formula.")
    own = ("variants", name) if ("variants", name, "settings") in study.document.lines else ()
    chosen: dict[str, Mapping[str, Any]] = {}
    for effort, preset in PRESETS.items():
        chosen[effort] = merged(preset, variant.settings.get(effort, {}))
        study.document.validate(Settings, chosen[effort], *own, "settings", effort)
    given = merged(chosen[config.effort], config.settings)
    horizons = {"forecast_horizons": study.spec.forecast_horizons(given)}
    settings = Settings.model_validate(given | horizons)
    full_name, folder = f"{study.name}/{name}", study.folder / name
    estimation = Estimation(full_name, folder, model, variant, settings, config.seed, study.marks)
    estimation = replace(estimation, is_forecast=bool(variant.forecasts))
    if variant.start_from:
        earlier = [key for key, other in study.estimations.items() if other.variant.method != "own"]
        with study.at(name, "start_from"):
            if variant.start_from not in earlier:
                hint = did_you_mean(variant.start_from, earlier)
                names = list(study.spec.variants)
                if name in names and variant.start_from in names[names.index(name) + 1 :]:
                    hint = f" Move '{name}' below it."
                raise InputError(
                    f"'{variant.start_from}' is not an earlier, estimated variant.{hint}"
                )
        estimation = replace(estimation, parent=study.estimations[variant.start_from])
    if variant.likelihood:
        with study.at(name, "likelihood"):
            if not (build := study.own("likelihoods", variant.likelihood)):
                raise InputError(f"the study's code has no likelihood '{variant.likelihood}'.")
        estimation = replace(estimation, build=build)
    return estimation
