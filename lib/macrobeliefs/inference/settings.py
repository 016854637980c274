"""How hard each stage of an estimation works."""

from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveInt

from macrobeliefs.inference.samplers import sampler_names
from macrobeliefs.storage.sections import Section

Effort = Literal["draft", "standard", "paper"]


class SearchSettings(Section):
    optimiser: Literal["bfgs", "cma", "annealing"] = "bfgs"
    starts: NonNegativeInt = 48  # draws from the prior, besides the model file's start
    hops: NonNegativeInt = 24  # restarts from the best mode with some parameters drawn anew
    steps: PositiveInt = 1000  # of BFGS in one optimiser run, at most
    curvature: Literal["hessian", "scores"] = "hessian"  # scores cost d evaluations, and not d²
    generations: PositiveInt = 300  # of CMA-ES or annealing, from each start

    def halved(self) -> "SearchSettings":
        return self.model_copy(update={"starts": self.starts // 2, "hops": self.hops // 2})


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

    search: SearchSettings = SearchSettings()
    proposal: ProposalSettings = ProposalSettings()
    chains: ChainSettings = ChainSettings()
    mdd_draws: int = Field(default=20_000, ge=100)  # from the proposal
    forecast_draws: int = Field(default=1000, ge=100)  # of parameters, at each origin
    band_draws: int = Field(default=1000, ge=10)  # of parameters, for impulse responses


PRESETS: dict[Effort, dict] = {
    "draft": {
        "search": {"starts": 3, "hops": 3, "generations": 60},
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
        "search": {"starts": 100, "hops": 100, "generations": 1000},
        "proposal": {"particles": 10_000, "rounds": 20},
        "chains": {"draws": 200_000, "burn_in": 10_000, "thin": 10, "apart": True},
        "mdd_draws": 100_000,
    },
}
