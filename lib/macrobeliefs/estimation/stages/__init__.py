"""The stages of an estimation, in order. This table drives Snakemake and a run in one process.

A stage is a row here, and a module of its name with a function `run(estimation)`. A field such as
`{number}` in its outputs divides it into jobs, and reaches `run` as a keyword argument.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from itertools import product
from pathlib import Path

from macrobeliefs.estimation.estimation import Estimation

Part = Mapping[str, str]  # a value for each field


def _is_sampled(estimation: Estimation) -> bool:
    return estimation.variant.method == "bayesian"


def _has_mode(estimation: Estimation) -> bool:
    return estimation.variant.method in ("bayesian", "mode")


@dataclass(frozen=True)
class Stage:
    name: str
    inputs: tuple[str, ...]  # files in the variant's folder, as are the outputs
    outputs: tuple[str, ...]
    settings: tuple[str, ...]  # those that it reads
    applies_to: Callable[[Estimation], bool] = _is_sampled
    needs_replicates: bool = False  # whether a single replicate goes without it
    from_parent: tuple[str, ...] = ()  # inputs in the folder of the variant that it starts from

    @property
    def module(self) -> str:
        return f"{__name__}.{self.name}"

    @property
    def fields(self) -> list[str]:
        return re.findall(r"{(\w+)}", self.outputs[0])

    @property
    def job(self) -> str:
        """The name of its jobs and their logs."""
        return self.name + "".join(re.findall(r"_?{\w+}", self.outputs[0]))

    def is_wanted(self, estimation: Estimation) -> bool:
        return self.applies_to(estimation) and (
            estimation.is_replicated or not self.needs_replicates
        )

    def needs(self, estimation: Estimation, part: Part) -> list[Path]:
        """The input files of one of its jobs. A single replicate has no `search` or `pool`."""
        own = {field: part[field] for field in self.fields}
        if "number" in own:  # chains belong to the replicates in turn
            replicates = estimation.parts["replicate"]
            own["replicate"] = replicates[(int(own["number"]) - 1) % len(replicates)]
        skipped = [stage for stage in _TABLE if stage.needs_replicates]
        absent = {
            name for stage in skipped for name in stage.outputs if not estimation.is_replicated
        }
        inherited = files(estimation.parent, self.from_parent) if estimation.parent else []
        return (
            files(estimation, [name for name in self.inputs if name not in absent], own) + inherited
        )

    def run(self, estimation: Estimation, part: Part) -> None:
        import_module(self.module).run(estimation, **{key: part[key] for key in self.fields})

    def run_all(self, estimation: Estimation) -> None:
        for part in _parts(estimation, self.outputs[0], {}):
            self.run(estimation, part)


def files(estimation: Estimation, names: Iterable[str], given: Part | None = None) -> list[Path]:
    """The files of these names, for every value of the fields that are not given."""
    found = [
        name.format(**part) for name in names for part in _parts(estimation, name, given or {})
    ]
    return [estimation.folder / name for name in found]


def _parts(estimation: Estimation, name: str, given: Part) -> list[Part]:
    fields = re.findall(r"{(\w+)}", name)
    values = ([given[key]] if key in given else estimation.parts[key] for key in fields)
    return [dict(zip(fields, part, strict=True)) for part in product(*values)]


_DATA, _CHAINS = "observables.csv", "chains/part_{number}.npz"
_SEARCH, _AT_MODES = "chains/search{replicate}.json", "chains/at_modes.json"
_PROPOSAL, _POOLED = "chains/proposal{replicate}.json", ("chains/pooled.npz", "chains/pooled.json")
_TABLE = (
    Stage(
        "search",
        inputs=(_DATA,),
        from_parent=("mode.json",),
        outputs=(_SEARCH,),
        settings=("search",),
        applies_to=_has_mode,
        needs_replicates=True,
    ),
    Stage(
        "mode",
        inputs=(_DATA, _SEARCH),
        from_parent=("mode.json",),
        outputs=("mode.json", "paths.csv", _AT_MODES),
        settings=("search", "replicates"),
        applies_to=_has_mode,
    ),
    Stage(
        "proposal",
        inputs=(_DATA, _SEARCH, _AT_MODES),
        outputs=(_PROPOSAL,),
        settings=("proposal",),
    ),
    Stage(
        "chains", inputs=(_DATA, _PROPOSAL), outputs=(_CHAINS,), settings=("chains", "replicates")
    ),
    Stage(
        "pool",
        inputs=(_DATA, _SEARCH, _PROPOSAL, _CHAINS),
        outputs=_POOLED,
        settings=("search", "proposal", "chains"),
        needs_replicates=True,
    ),
    Stage(
        "mdd",
        inputs=(_DATA, "mode.json", _PROPOSAL, _CHAINS, *_POOLED),
        outputs=("mdd.csv",),
        settings=("mdd_draws",),
    ),
    Stage(
        "summary",
        inputs=(_DATA, _CHAINS, *_POOLED),
        outputs=("posterior.nc", "summary.csv", "impulse_responses.csv"),
        settings=("band_draws",),
    ),
    Stage(
        "outlook",
        inputs=("posterior.nc",),
        outputs=("outlook.csv",),
        settings=("band_draws",),
        applies_to=lambda estimation: _is_sampled(estimation) and bool(estimation.variant.regimes),
    ),
    Stage(
        "forecasts",
        inputs=("forecast_samples.csv",),
        outputs=("forecasts.csv", "forecasts_ahead.csv"),
        settings=("search", "proposal", "forecast_draws", "forecast_horizons"),
        applies_to=lambda estimation: _is_sampled(estimation) and estimation.is_forecast,
    ),
)
STAGES = {stage.name: stage for stage in _TABLE}


def wanted_stages(estimation: Estimation) -> list[Stage]:
    return [stage for stage in STAGES.values() if stage.is_wanted(estimation)]
