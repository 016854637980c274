"""How a user's model file is read, and whether the options of its own `estimation` apply."""

import logging
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import PositiveInt

from macrobeliefs.analysis.equilibrium import steady_state
from macrobeliefs.data.readers.matlab import read_mat
from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.notices import options_left_out
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.model.dynare.source.files import located
from macrobeliefs.model.linearisation import in_logs
from macrobeliefs.model.model import Model
from macrobeliefs.storage.sections import Section

log = logging.getLogger(__name__)


class Reading(Section):
    """The arguments of `read_model`, and whether `with_file_options` follows."""

    defines: dict[str, Any] = {}
    at_command: PositiveInt | None = None
    include: list[Path] = []
    vouch: list[str | int] = []
    file_options: bool = False

    def read(self, path: Path, folder: Path = Path()) -> Model:
        """The folders to include from are relative to `folder`."""
        include = [folder / name for name in self.include]
        model = read_model(path, self.defines, self.at_command, include, self.vouch)
        return with_file_options(model) if self.file_options else model

    def announce(self, path: Path) -> Model:
        """The model, after telling the user what was skipped in its file."""
        model = self.read(path)
        for notice in model.notices:
            log.warning("%s", notice)
        return model


def with_file_options(model: Model) -> Model:
    """The model as its own `estimation` has it. Options for the data apply as those are read."""
    options = model.options
    if options.applied:
        return model
    for name, file, line in options.unsupported:
        cause = f"'{name}' is not supported as it is set here, and would change the posterior."
        if name == "if":
            cause = "whether this 'estimation' runs cannot be worked out."
        advice = "Remove it, or give the data yourself to leave out the file's options."
        raise InputError(f"{cause} {advice}", file, line)
    notices = tuple(notice for notice in model.notices if notice != options_left_out(model))
    model = replace(model, notices=notices, options=replace(options, applied=True))
    model = _from_mode_file(in_logs(model) if options.loglinear else model)
    if options.prefilter:
        _check_means(model)
    return model


def _check_means(model: Model) -> None:
    try:
        levels = steady_state(model, {**model.values, **model.starts})[list(model.observables)]
    except InputError:
        return  # the likelihood says so, and it may exist at other values
    for name in levels.index[abs(levels - model.steady.in_logs) > 1e-9]:
        cause = f"'prefilter' demeans the data, but the model gives '{name}' a mean."
        raise InputError(f"{cause} Remove one of the two.", model.file, model.options.line)


def dynare_order(model: Model) -> list[str]:
    """Deviations of shocks, then of errors, their correlations, and then the parameters."""
    groups = [{*model.shocks}, {*model.observables}]
    groups += [{f"corr_{a}_{b}" for a, b in model.covariances if a in group} for group in groups]
    return sorted(
        model.priors, key=lambda name: next((i for i, x in enumerate(groups) if name in x), 4)
    )


def _from_mode_file(model: Model) -> Model:
    """The stored mode becomes the start."""
    if not (given := model.options.mode_file):
        return model
    path = located(given.parent, f"{given.name}.mat") or located(given.parent, given.name)
    if path is None:
        notice = f"{model.file}: there is no mode file '{given.name}', so the usual start is taken."
        return replace(model, notices=(*model.notices, notice))
    stored = read_mat(path)
    point, labels = np.ravel(stored.get("xparam1", ())), stored.get("parameter_names")
    names = dynare_order(model)
    if labels is not None:
        names = [re.sub(r"^corr (\w+), ", r"corr_\1_", str(x).strip()) for x in np.ravel(labels)]
    if point.dtype != float or len(point) != len(names):
        raise InputError(f"must have {len(names)} estimates in 'xparam1' to be a mode file.", path)
    found = {name: float(x) for name, x in zip(names, point, strict=True) if name in model.priors}
    starts = {k: x for k, x in found.items() if model.priors[k].lower <= x <= model.priors[k].upper}
    notices = model.notices
    if left := [name for name in model.priors if name not in starts]:
        notices += (f"{path}: has no value within the prior for {', '.join(left)}.",)
    starts, sources = {**model.starts, **starts}, (*model.sources, path)
    return replace(model, starts=starts, notices=notices, sources=sources)
