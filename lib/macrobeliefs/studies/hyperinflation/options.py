"""What the study file may say under `options`."""

from typing import Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from macrobeliefs.inference.settings import Effort
from macrobeliefs.storage.sections import Section
from macrobeliefs.studies.hyperinflation.model.economy import largest_deficit


class Fixed(Section):
    """What is not estimated."""

    theta: float = Field(default=0.99, gt=0, le=1)  # the share of money that carries over, (39)
    delta: float = Field(default=0.01, gt=0, le=0.5)  # gross inflation stays below 1/δ, (44)
    # The likelihood has no maximum without both. As a deviation shrinks, its density becomes a
    # spike on one month. As it grows, the lognormal deficit has a spike near zero.
    smallest_sigma: float = Field(default=0.01, gt=0, le=0.2)
    largest_sigma: float = Field(default=3.0, ge=0.5, le=50)
    rival_variance: Literal["same_chain", "common"] = "same_chain"  # of the 2-state AR(2)


class Starts(Section):
    grid: PositiveInt
    perturbations: NonNegativeInt


class Simulation(Section):
    """The parameters behind simulated data. They enter no estimate."""

    lam: float = Field(default=0.6, gt=0, lt=1, alias="lambda")
    gain: float = Field(default=0.08, gt=0, le=1)
    deficit_high: float = Field(default=0.04, gt=0)
    deficit_low: float = Field(default=0.008, gt=0)
    sigma_high: float = Field(default=0.9, gt=0)
    sigma_low: float = Field(default=0.25, gt=0)
    sigma_reset: float = Field(default=0.1, gt=0)
    stay_deficit_high: float = Field(default=0.98, gt=0, lt=1)
    stay_deficit_low: float = Field(default=0.985, gt=0, lt=1)
    stay_sigma_high: float = Field(default=0.9, gt=0, lt=1)
    stay_sigma_low: float = Field(default=0.95, gt=0, lt=1)


_STARTS: dict[Effort, Starts] = {
    "draft": Starts(grid=8, perturbations=0),
    "standard": Starts(grid=150, perturbations=150),
    "paper": Starts(grid=300, perturbations=200),
}


class Options(Section):
    fixed: Fixed = Fixed()
    starts: dict[Effort, Starts] = {}
    coarsest_step: float = Field(default=0.005, ge=1e-4)  # of the index, as a share of its level
    simulation: Simulation = Simulation()

    @model_validator(mode="after")
    def _check_steady_states(self) -> Self:
        given = self.simulation
        largest = largest_deficit(given.lam, self.fixed.theta)
        if max(given.deficit_high, given.deficit_low) > largest:
            raise ValueError(f"a simulated deficit above {largest:.4g} has no steady state")
        return self

    def starts_at(self, effort: Effort) -> Starts:
        return self.starts.get(effort, _STARTS[effort])
