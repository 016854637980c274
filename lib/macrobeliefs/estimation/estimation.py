"""One variant, as a job receives it: everything but its data."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import Settings
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json


def generator(seed: int, job: str) -> np.random.Generator:
    """A job's own random numbers, which no other job and no count of cores can change."""
    return np.random.default_rng([seed, *hashlib.sha256(job.encode()).digest()[:8]])


@dataclass(frozen=True)
class Estimation:
    name: str  # study/variant
    folder: Path
    model: Model  # as the variant changes it
    variant: Variant
    settings: Settings
    seed: int
    marks: tuple[str, ...] = ()  # "draft", "simulated"
    parent: "Estimation | None" = None  # the variant that this one starts from
    reference: Mapping[str, float] | None = None  # in place of the parent's stored mode
    hints: Sequence[Mapping[str, float]] = ()  # and of its other modes
    build: Callable[..., ModelLikelihood] = build_likelihood
    is_forecast: bool = False  # whether it has recursive forecasts
    own: Likelihood | None = None  # a user's function, in place of the model and the data
    means: Mapping[str, float] = field(default_factory=dict)  # that `prefilter` took from the data

    @property
    def parts(self) -> dict[str, list[str]]:
        """The values of each field that divides a stage into jobs."""
        chains, wanted = self.settings.chains, self.settings.replicates
        replicates = ["", *(f"_{n + 1}" for n in range(1, min(wanted, chains.count)))]
        jobs = chains.count if chains.apart else len(replicates)
        return {"replicate": replicates, "number": [str(n + 1) for n in range(jobs)]}

    @property
    def is_replicated(self) -> bool:
        return len(self.parts["replicate"]) > 1

    @property
    def sampler(self) -> str:
        return self.settings.chains.sampler

    @property
    def observables_file(self) -> Path:
        return self.folder / "observables.csv"

    @property
    def chain_files(self) -> list[Path]:
        return [self.folder / "chains" / f"part_{n}.npz" for n in self.parts["number"]]

    def draws(self) -> Draws:
        if self.is_replicated:
            return Draws.load(self.folder / "chains" / "pooled.npz")
        return Draws.joined([Draws.load(file) for file in self.chain_files])

    def rng(self, job: str) -> np.random.Generator:
        return generator(self.seed, f"{self.name}/{job}")

    def data(self) -> pd.DataFrame:
        return read_observables(self.observables_file)

    def likelihood(self, data: pd.DataFrame | None = None) -> ModelLikelihood:
        """The likelihood of the stored observables, or of others."""
        frame = self.data() if data is None else data
        return self.build(self.model, self.variant, frame, self.starting_estimate())

    def starting_estimate(self) -> Mapping[str, float]:
        return self.reference or (self.parent.estimates() if self.parent else {})

    def regime_likelihood(self, data: pd.DataFrame | None = None) -> RegimeLikelihood:
        """The likelihood of a variant that has no timeline."""
        likelihood = self.likelihood(data)
        assert isinstance(likelihood, RegimeLikelihood)
        return likelihood

    def estimates(self) -> dict[str, float]:
        """The stored mode, by name."""
        return read_json(self.folder / "mode.json")["parameters"]

    def related_modes(self) -> Sequence[Mapping[str, float]]:
        """The modes of the variants that this one descends from, but for the one it starts at."""
        if not self.parent or self.reference:
            return self.hints
        stored = read_json(self.parent.folder / "mode.json")
        own = [mode["parameters"] for mode in stored.get("modes", ())[1:] if "mass" in mode]
        return [*own, *self.parent.related_modes()]

    def mode(self) -> Floats:
        return np.array(list(self.estimates().values()))

    def posterior(self) -> Posterior:
        return Posterior(self.own or self.likelihood())


def read_observables(path: Path) -> pd.DataFrame:
    """Stored observables, to the last digit, with their periods as text."""
    table = pd.read_csv(path, dtype=object, keep_default_na=False, na_values=[""])
    numbers = table.columns.difference(["period", "target"])
    return table.astype({"period": str} | dict.fromkeys(numbers, float)).set_index("period")
