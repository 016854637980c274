"""The chains of all replicates once they have been compared, and the record of that."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from macrobeliefs.inference.draws import Draws
from macrobeliefs.inference.evidence.estimators import Estimate
from macrobeliefs.inference.optimise.modes import Mode
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.storage.files import read_json, write_json


@dataclass(frozen=True)
class Pool:
    draws: Draws
    proposals: list[Proposal]  # for each replicate, fitted to other draws than these
    owners: list[int]  # the replicate of each chain
    modes: list[Mode]
    earlier: list[list[Estimate]] = field(default_factory=list)  # of each round before this one
    witness: Estimate | None = None  # the earlier estimate that this round had to match
    is_confirmed: bool = True

    def groups(self) -> list[tuple[Proposal, Draws]]:
        own = (np.flatnonzero(np.equal(self.owners, n)) for n in range(len(self.proposals)))
        return [
            (q, self.draws.chosen(chains)) for q, chains in zip(self.proposals, own, strict=True)
        ]

    def save(self, folder: Path) -> None:
        self.draws.save(folder / "pooled.npz")
        record = {key: x for key, x in vars(self).items() if key != "draws"}
        record["proposals"] = [proposal.stored() for proposal in self.proposals]
        record["modes"] = [mode.stored() for mode in self.modes]
        write_json(folder / "pooled.json", record)

    @staticmethod
    def load(folder: Path) -> "Pool":
        record = read_json(folder / "pooled.json")
        return Pool(
            Draws.load(folder / "pooled.npz"),
            [Proposal.restored(proposal) for proposal in record["proposals"]],
            record["owners"],
            [Mode.restored(mode) for mode in record["modes"]],
            [[Estimate(*each) for each in found] for found in record["earlier"]],
            record["witness"] and Estimate(*record["witness"]),
            record["is_confirmed"],
        )
