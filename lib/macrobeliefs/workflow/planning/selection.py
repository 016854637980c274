"""Narrow a study to the variants that the config asks for."""

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.report.results import WITHOUT_SURVEY
from macrobeliefs.workflow.planning.config import Config, Exhibit, Study

# Kinds of exhibit that are left out unless a chosen variant has some key
_NEEDS = {"controls": "volatility", "survey_forecasts": "surveys", "survey_revisions": "surveys"}


def narrowed(
    study: Study, variants: dict[str, Variant], config: Config
) -> tuple[Study, dict[str, Variant]]:
    """The chosen variants with their exhibits. One that they only start from gets just its mode."""
    if config.variants and study.code:
        cause = "'variants' cannot narrow a study with code of its own. Ask for a variant's file."
        raise InputError(cause, "--config")
    chosen = config.estimated or [name for name in variants if not variants[name].on_request]
    if len(chosen) == len(variants) and not config.variants:
        return study, variants
    for name in chosen:
        if name not in variants:
            raise InputError(f"there is no variant '{name}'.{did_you_mean(name, variants)}")
    chosen += [twin for name in chosen if (twin := name + WITHOUT_SURVEY) in variants]
    kept = {name: variants[name] for name in chosen}
    for name in kept.keys() & config.failed_forecasts:
        kept[name] = kept[name].model_copy(update={"forecasts": None})
    for name in reversed(variants):
        if name in kept and (parent := variants[name].start_from) in variants.keys() - kept:
            kept[parent] = variants[parent].model_copy(update={"method": "mode", "forecasts": None})
    parts = {
        part: _exhibits(getattr(study, part), variants, chosen, config)
        for part in ("tables", "figures")
    }
    return study.model_copy(update=parts), {name: kept[name] for name in variants if name in kept}


def _exhibits(
    exhibits: dict[str, Exhibit], variants: dict[str, Variant], chosen: list[str], config: Config
) -> dict[str, Exhibit]:
    kept = {}
    for name, exhibit in exhibits.items():
        options, absent = exhibit.model_extra or {}, variants.keys() - chosen
        key = _NEEDS.get(exhibit.kind)
        if key and not any(getattr(variants[v], key) for v in chosen):
            continue
        if exhibit.needs_forecasts:
            absent |= {*config.failed_forecasts, *(v for v in chosen if not variants[v].forecasts)}
            if "variant" not in options:
                options = {"variants": [v for v in variants if variants[v].forecasts]} | options
        if isinstance(listed := options.get("variants"), list):
            if remaining := [variant for variant in listed if variant not in absent]:
                kept[name] = exhibit.model_copy(update={"variants": remaining})
        elif options.get("variant") not in absent:
            kept[name] = exhibit
    return kept
