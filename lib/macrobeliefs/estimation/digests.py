"""Digests of what a job's result depends on. Snakemake reruns the job when its digest changes."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, is_dataclass, replace
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pandas as pd
import scipy
from pydantic import BaseModel

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.stages import Stage
from macrobeliefs.inference.samplers import sampler_module
from macrobeliefs.model.model import Model
from macrobeliefs.model.structure import compile_program, first_order
from macrobeliefs.model.tape import record
from macrobeliefs.storage.fingerprint import code_digest, content_digest

# Keys of a variant that matter only through its model, its data or its settings, or not at all.
_INDIRECT = {"like", "label", "observables", "sample", "forecasts", "model", "calibrate", "priors"}
_INDIRECT |= {"symbols", "settings", "method", "on_request"}


def digest(*content: Any, code: tuple[str, ...] = ()) -> str:
    """Of some content, and of the named modules with all that they import."""
    return content_digest([_plain(content), code_digest(*code)])


def stage_digest(stage: Stage, estimation: Estimation) -> str:
    """Of all that a stage's results depend on, besides its input files."""
    settings = estimation.settings.model_dump(include=set(stage.settings))
    if "search" in settings and estimation.parent:  # which forecasts estimate again
        settings["parent"] = estimation.parent.settings.search
    sampler = sampler_module(estimation.sampler) if "chains" in settings else ""
    return digest(estimation, settings, code=(stage.module, sampler))


def checkpoint_key(job_digest: str, inputs: Iterable[str | Path]) -> str:
    """A job's digest, with what Snakemake watches apart from it, and the numerical libraries."""
    files = [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in inputs]
    return content_digest([job_digest, files, [m.__version__ for m in (np, scipy, numba, pd)]])


def _plain(item: Any) -> Any:
    """The item as JSON can hold it. Comments, layout and labels of a model do not count."""
    if isinstance(item, Estimation):
        direct = item.variant.model_dump(exclude=_INDIRECT, exclude_defaults=True)
        code = code_digest(item.build.__module__, type(item.variant.scheme).__module__)
        if getattr(item.variant.scheme, "equations", None):  # chosen by tags, which are no code
            direct["tags"] = item.model.tags
        return _plain([item.name, item.model, direct, item.seed, item.marks, item.parent, code])
    if isinstance(item, Model):
        names = [item.variables, item.shocks, item.observables]
        fixed = [(n, item.starts[n] if n in item.priors else x) for n, x in item.values.items()]
        own: list[Any] = [compile_program(first_order(item)), fixed, item.priors]
        if (options := item.options).special_start or item.trends:
            read = {
                **item.steady.levels,
                **{f"{x} trend": slope for x, slope in item.trends.items()},
            }
            own += [list(read), record(list(read.values()), list(item.values))]
            own += [replace(options, line=None, datafile=None, mode_file=None, unsupported=())]
        return _plain([names, *own])
    if isinstance(item, BaseModel):
        return _plain(item.model_dump())
    if isinstance(item, pd.DataFrame):
        return item.to_csv(lineterminator="\n")
    if is_dataclass(item) and not isinstance(item, type):
        return _plain(asdict(item))
    if isinstance(item, Mapping):
        return [[str(key), _plain(value)] for key, value in item.items()]
    if isinstance(item, list | tuple):
        return [_plain(part) for part in item]
    if isinstance(item, np.ndarray):
        return item.tolist()
    return item.as_posix() if isinstance(item, Path) else item
