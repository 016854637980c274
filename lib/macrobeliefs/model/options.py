"""What a file's `estimation` command says about its data and its filter."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple


class Unsupported(NamedTuple):
    """An option or a block that changes the posterior in a way that we cannot follow."""

    name: str
    file: str
    line: int


@dataclass(frozen=True)
class EstimationOptions:
    """Dynare's options under their own names. `logdata` says that the data are already in logs."""

    applied: bool = False  # whether they are in force, which a call with its own data must ask for
    line: int | None = None  # of the command, if there is one in the model's own file
    datafile: Path | None = None  # as written, from the model's folder; it may lack its suffix
    xls_sheet: str | None = None
    xls_range: str | None = None
    first_obs: int = 1
    nobs: int | None = None
    presample: int = 0
    prefilter: bool = False
    loglinear: bool = False
    logdata: bool = False
    start: Literal["stationary", "wide", "diffuse"] = "stationary"  # `lik_init` 1, 2 and 3
    wide_variance: float = 10.0  # `Harvey_scale_factor`
    mode_file: Path | None = None
    named: tuple[str, ...] = ()  # those of the options above that a user's own data leave out
    unsupported: tuple[Unsupported, ...] = ()

    @property
    def special_start(self) -> str:
        """The option by which the filter does not start from the stationary distribution."""
        names = {"stationary": "", "wide": "lik_init=2", "diffuse": "diffuse_filter"}
        return names[self.start] if self.applied else ""
