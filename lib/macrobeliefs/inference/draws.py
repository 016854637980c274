"""What a sampler returns, and the files in which it waits for the later stages."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.warp import Warp
from macrobeliefs.inference.weights import systematic_resample
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.storage.files import replacing

_FORMAT = 2


@dataclass(frozen=True)
class Draws:
    """Independent chains, in free coordinates. At each step a chain has one or more walkers."""

    free: Floats  # (chains, steps, walkers, d)
    density: Floats  # (chains, steps, walkers), the log posterior density of the free coordinates
    length: Integers  # (chains,): draws after the burn-in, of which these are an evenly spaced part
    acceptance: Floats  # (chains,)
    weights: Floats | None = None  # like `density`, if they are not all equal
    evidence: Floats | None = None  # (chains,): the sampler's own log marginal data densities

    def points(self, posterior: Posterior) -> tuple[Floats, Floats]:
        """The parameters themselves, and their log posterior."""
        points, log_slopes = posterior.transform(self.free.reshape(-1, posterior.size))
        log_posterior = self.density - log_slopes.sum(axis=1).reshape(self.density.shape)
        return points.reshape(self.free.shape), log_posterior

    def warped(self, warp: Warp | None) -> "Draws":
        return self._mapped(*warp.forward(self._rows)) if warp else self

    def unwarped(self, warp: Warp | None) -> "Draws":
        return self._mapped(*warp.backward(self._rows)) if warp else self

    @property
    def _rows(self) -> Floats:
        return self.free.reshape(-1, self.free.shape[-1])

    def _mapped(self, images: Floats, log_slopes: Floats) -> "Draws":
        density = self.density - log_slopes.sum(axis=1).reshape(self.density.shape)
        return replace(self, free=images.reshape(self.free.shape), density=density)

    def resampled(self, rng: np.random.Generator) -> "Draws":
        """With equal weights. Each chain is resampled on its own, and keeps its order in time."""
        if self.weights is None:
            return self
        own = np.array([systematic_resample(chain.ravel(), rng) for chain in self.weights])
        chosen = (own + own.shape[1] * np.arange(len(own))[:, None]).reshape(self.density.shape)
        free, density = self._rows[chosen], self.density.ravel()[chosen]
        return replace(self, free=free, density=density, weights=None)

    def save(self, path: Path) -> None:
        arrays: dict[str, Any] = {key: x for key, x in vars(self).items() if x is not None}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez(file, format=_FORMAT, **arrays)

    @staticmethod
    def load(path: Path) -> "Draws":
        try:
            with np.load(path, allow_pickle=False) as stored:
                arrays = dict(stored)
            version = arrays.pop("format")
        except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
            raise InputError(f"cannot be read ({error}). Delete it and run again.", path) from None
        if version > _FORMAT:
            raise InputError("was written by a newer macrobeliefs. Upgrade to read it.", path)
        if version == 1:  # which has no axis for walkers
            arrays |= {key: arrays[key][:, :, None] for key in ("free", "density")}
        return Draws(**arrays)

    @staticmethod
    def joined(parts: Sequence["Draws"]) -> "Draws":
        """The chains of all parts. Longer ones are thinned evenly to the steps of the shortest."""
        steps = min(part.free.shape[1] for part in parts)

        def join(name: str) -> Any:
            arrays = [getattr(part, name) for part in parts]
            if arrays[0] is not None and arrays[0].ndim > 1:
                arrays = [x[:, np.linspace(0, x.shape[1] - 1, steps).astype(int)] for x in arrays]
            return None if arrays[0] is None else np.concatenate(arrays)

        return Draws(*(join(key.name) for key in fields(Draws)))
