"""How much of the gap to each published Laplace value is due to the data's vintage.

Each variant is estimated twice more, from the mode nearest to the paper's: on today's data as the
authors date and count theirs, and then on their own data. The second change is the vintage.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.data.readers.reader import read_table
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.schemes.keys import Span
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.storage.sections import Name, Section
from macrobeliefs.studies.us_zlb.local_modes import local_mode
from macrobeliefs.workflow.jobs.data import read_series
from macrobeliefs.workflow.planning.samples import estimation_sample


class AuthorsData(Section):
    """A file without dates, which the user may put in the data folder."""

    file: str
    rows: Span
    columns: dict[Name, str]  # the authors' name of each observable

    def find(self, folder: Path) -> Path | None:
        return min(folder.expanduser().rglob(self.file), default=None)

    def read(self, path: Path) -> pd.DataFrame:
        table, periods = read_table(path, list(self.columns.values())), self.rows.periods
        if len(table) != len(periods):
            raise InputError(
                f"has {len(table)} rows, but the authors' file has {len(periods)}, from "
                f"{self.rows.start} to {self.rows.end}. Replace it by theirs, or remove it.",
                path,
            )
        return pd.DataFrame(table.to_numpy(), periods, list(self.columns))


class Conventions(Section):
    """How the authors' estimates differ from the paper's text, as keys laid over a variant's."""

    description: str
    keys: dict[str, Any] = {}
    without_regimes: dict[str, Any] = {}  # further keys for such variants, which Dynare estimated

    def applied_to(self, variant: Variant) -> Variant:
        keys = variant.model_dump(exclude_unset=True)
        changes = self.keys | ({} if variant.regimes else self.without_regimes)
        observables = variant.observables | changes.get("observables", {})
        return Variant.model_validate(keys | changes | {"observables": observables})


def compare_vintages(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimations: Sequence[Estimation],
    conventions: Conventions,
    theirs: pd.DataFrame | None,
) -> None:
    """Write each variant's Laplace value on today's data and on `theirs`, if they are supplied."""
    rows = []
    for estimation in estimations:
        name, study = estimation.folder.name, estimation.folder.parent
        start = read_json(study / "tasks" / f"nearest_{name}.json")["parameters"]
        for case, source in (("ours", read_series(study)), ("theirs", theirs)):
            if source is not None:
                mode = estimate_as_authors(estimation, conventions, source, start)
                rows.append([name, case, mode["laplace"], "; ".join(mode["notes"])])
    table = pd.DataFrame(rows, columns=["variant", "data", "laplace", "notes"])
    write_text(outputs[0], table.to_csv(index=False))


def estimate_as_authors(
    estimation: Estimation,
    conventions: Conventions,
    source: pd.DataFrame | Mapping[str, pd.Series],
    start: Mapping[str, float],
) -> dict[str, Any]:
    """The mode nearest to `start`, on a frame of observables or on the series that make them.

    The variant that gives the first beliefs is estimated on the same data first.
    """
    variant = conventions.applied_to(estimation.variant)
    if isinstance(source, pd.DataFrame):
        variant = variant.model_copy(update={"observables": {name: name for name in source}})
    if parent := estimation.parent:
        mode = estimate_as_authors(parent, conventions, source, parent.estimates())
        estimation = replace(estimation, reference=mode["parameters"])
    data = estimation_sample(variant, {str(name): x for name, x in source.items()})
    likelihood = replace(estimation, variant=variant).likelihood(data.rename(index=str))
    return local_mode(Posterior(likelihood), start, likelihood.start, SearchSettings())
