"""How hard each stage of an estimation works."""

from typing import Literal

from pydantic import Field, FiniteFloat, NonNegativeInt, PositiveInt

from macrobeliefs.inference.samplers import sampler_names
from macrobeliefs.storage.sections import Section

Effort = Literal["draft", "standard", "paper"]


class SearchSettings(Section):
    optimiser: Literal["bfgs", "cma", "annealing"] = "bfgs"
    # With either of these two, the search has a fixed length, and one left out equals the other.
    starts: NonNegativeInt | None = None  # optimiser runs from draws of the prior
    hops: NonNegativeInt | None = None  # those from swaps and from disturbed modes
    also_from: list[dict[str, FiniteFloat]] = []  # further starts: the best mode with these values
    unseen: float = Field(default=0.02, gt=0)  # else it stops at this share of unseen mass,
    evaluations: NonNegativeInt = 30_000  # but not before this many evaluations,
    cap: PositiveInt = 200  # and at the latest after this many runs
    most_evaluations: PositiveInt = 250_000  # or this many, once all swaps have been tried
    steps: PositiveInt = 1000  # of BFGS in one optimiser run, at most
    curvature: Literal["hessian", "scores"] = "hessian"  # scores cost d evaluations, and not d²
    generations: PositiveInt = 300  # of CMA-ES or annealing, from each start

    @property
    def is_adaptive(self) -> bool:
        return self.starts is None and self.hops is None

    @property
    def most_runs(self) -> tuple[int, int]:
        """From the prior, and from modes."""
        given = [count for count in (self.starts, self.hops) if count is not None]
        return (given[0], given[-1]) if given else (self.cap // 2, self.cap // 2)

    def halved(self) -> "SearchSettings":
        counts = self.model_dump(
            include={"starts", "hops", "evaluations", "cap", "most_evaluations"}, exclude_none=True
        )
        changes = {key: count // 2 for key, count in counts.items()}
        return self.model_copy(update={**changes, "unseen": 2 * self.unseen})


class ProposalSettings(Section):
    particles: int = Field(default=4000, ge=100)
    stages: PositiveInt = 60  # of tempering from the modes to the posterior, at most
    rounds: PositiveInt = 9  # moves of the particles once they follow the posterior


class ChainSettings(Section):
    sampler: Literal[*sampler_names()] = "mixture"  # type: ignore[valid-type]
    count: int = Field(default=4, ge=2)
    draws: int = Field(default=10_000, ge=100)  # after the burn-in, before thinning
    burn_in: NonNegativeInt = 2000
    thin: PositiveInt = 1
    target_ess: NonNegativeInt = 400  # chains grow until R-hat is 1.01 and they have this many
    cap: PositiveInt = 160_000  # or until each is this long
    apart: bool = False  # a job for each chain, which then keeps its length


class Settings(Section):
    """Each effort lays its preset over these defaults."""

    replicates: PositiveInt = 2  # independent estimates, among which the chains are divided
    search: SearchSettings = SearchSettings()
    proposal: ProposalSettings = ProposalSettings()
    chains: ChainSettings = ChainSettings()
    mdd_draws: int = Field(default=20_000, ge=100)  # from the proposal
    forecast_draws: int = Field(default=1000, ge=100)  # of parameters, at each origin
    forecast_horizons: list[PositiveInt] = []  # besides one period, and those that exhibits ask for
    band_draws: int = Field(default=1000, ge=10)  # of parameters, for impulse responses


PRESETS: dict[Effort, dict] = {
    "draft": {
        "replicates": 1,
        "search": {
            "unseen": 0.1,
            "evaluations": 8000,
            "cap": 60,
            "most_evaluations": 50_000,
            "generations": 60,
        },
        "proposal": {"particles": 1000, "stages": 4, "rounds": 3},
        "chains": {"count": 2, "draws": 2000, "burn_in": 500, "target_ess": 0},
        "mdd_draws": 2000,
        "forecast_draws": 200,
        "band_draws": 200,
    },
    "standard": {
        "proposal": {"particles": 2000, "rounds": 6},
        "chains": {"draws": 5000, "burn_in": 1000},
        "mdd_draws": 10_000,
    },
    "paper": {
        "search": {
            "unseen": 0.002,
            "evaluations": 200_000,
            "cap": 400,
            "most_evaluations": 5_000_000,
            "generations": 1000,
        },
        "proposal": {"particles": 10_000, "rounds": 20},
        "chains": {"draws": 200_000, "burn_in": 10_000, "thin": 10, "apart": True},
        "mdd_draws": 100_000,
    },
}
