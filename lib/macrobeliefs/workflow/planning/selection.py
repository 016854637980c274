"""Narrow a study to the variants that the config asks for."""

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.workflow.planning.config import Config, Exhibit, Study


def narrowed(
    study: Study, variants: dict[str, Variant], config: Config
) -> tuple[Study, dict[str, Variant]]:
    """The chosen variants with their exhibits. One that they only start from gets just its mode."""
    if config.variants is None:
        return study, variants
    if study.code:
        cause = "'variants' cannot narrow a study with code of its own. Ask for a variant's file."
        raise InputError(cause, "--config")
    for name in config.variants:
        if name not in variants:
            raise InputError(f"there is no variant '{name}'.{did_you_mean(name, variants)}")
    kept = {name: variants[name] for name in config.variants}
    for name in kept.keys() & config.failed_forecasts:
        kept[name] = kept[name].model_copy(update={"forecasts": None})
    for name in reversed(variants):
        if name in kept and (parent := variants[name].start_from) in variants.keys() - kept:
            kept[parent] = variants[parent].model_copy(update={"method": "mode", "forecasts": None})
    parts = {p: _exhibits(getattr(study, p), variants, config) for p in ("tables", "figures")}
    return study.model_copy(update=parts), {name: kept[name] for name in variants if name in kept}


def _exhibits(
    exhibits: dict[str, Exhibit], variants: dict[str, Variant], config: Config
) -> dict[str, Exhibit]:
    kept = {}
    for name, exhibit in exhibits.items():
        options, absent = exhibit.model_extra or {}, variants.keys() - (config.variants or ())
        if exhibit.needs_forecasts and config.failed_forecasts:
            absent |= config.failed_forecasts.keys()
            if "variant" not in options:
                options = {"variants": [v for v in variants if variants[v].forecasts]} | options
        if isinstance(listed := options.get("variants"), list):
            if remaining := [variant for variant in listed if variant not in absent]:
                kept[name] = exhibit.model_copy(update={"variants": remaining})
        elif options.get("variant") not in absent:
            kept[name] = exhibit
    return kept
