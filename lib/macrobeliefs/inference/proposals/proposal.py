"""The proposal that the chains and the estimators of the marginal data density share."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.inference.proposals.warp import Warp
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_json


@dataclass(frozen=True)
class Proposal:
    """Both mixtures are in the free coordinates of `posterior.warped(warp)`."""

    fitted: Mixture  # follows the posterior closely
    guard: Mixture  # heavy tails around every mode, however little mass it has
    warp: Warp | None = None

    @cached_property
    def mixture(self) -> Mixture:
        heavy = replace(self.fitted, freedom=np.full(len(self.fitted.weights), 3.0))
        return self.fitted.blended(heavy, 0.15).blended(self.guard, 0.05)

    def starts(self, posterior: Posterior, count: int, rng: np.random.Generator) -> Floats:
        """Valid draws, each followed by its log density."""
        found = np.empty((0, posterior.size + 1))
        for _ in range(100):
            points = self.mixture.sample(rng, 2 * count)
            rows = np.column_stack([points, posterior.density(points)])
            found = np.concatenate([found, rows[np.isfinite(rows[:, -1])]])
            if len(found) >= count:
                return found[:count]
        raise InputError("there is no likelihood at the proposal's draws, so no chain can start.")

    def save(self, path: Path) -> None:
        parts = {"fitted": asdict(self.fitted), "guard": asdict(self.guard)}
        parts |= {"warp": self.warp._asdict()} if self.warp else {}
        write_json(path, {n: {k: a.tolist() for k, a in part.items()} for n, part in parts.items()})

    @staticmethod
    def load(path: Path) -> "Proposal":
        parts = {
            n: {k: np.array(a) for k, a in part.items()} for n, part in read_json(path).items()
        }
        warp = Warp(**parts["warp"]) if "warp" in parts else None
        return Proposal(Mixture(**parts["fitted"]), Mixture(**parts["guard"]), warp)
