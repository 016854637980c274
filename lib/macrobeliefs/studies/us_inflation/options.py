"""What the study file may say under `options`."""

from typing import Literal, Self

from pydantic import Field, FiniteFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from macrobeliefs.inference.settings import Effort
from macrobeliefs.schemes.keys import Period
from macrobeliefs.storage.sections import Section
from macrobeliefs.studies.us_inflation.phelps import Preferences

Start = Literal["printed", "neutral"]


class Goals(Section):
    """The government's loss (22)."""

    discount: float = Field(default=0.9936, gt=0, lt=1)
    weight: PositiveFloat = 1.0
    inflation: FiniteFloat = 2.0
    unemployment: FiniteFloat = 1.0

    @property
    def preferences(self) -> Preferences:
        return Preferences(**self.model_dump())


class Priors(Section):
    """Means and deviations: normal for the slopes and v*, gamma for both precisions."""

    v_star: tuple[FiniteFloat, PositiveFloat] = (0.12, 0.1)
    theta0: tuple[FiniteFloat, PositiveFloat] = (0.0, 0.5)
    theta1: tuple[FiniteFloat, PositiveFloat] = (0.0, 0.5)
    tau1: tuple[FiniteFloat, PositiveFloat] = (0.98, 0.02)
    zeta: tuple[PositiveFloat, PositiveFloat] = (25.0, 25.0)
    factors: PositiveFloat = 30.0  # the deviation around zero, times `factors.UNITS`


class Setting(Section):
    """All that, with the data, defines the posterior."""

    goals: Goals = Goals()
    priors: Priors = Priors()
    estimate_until: Period | None = None  # the rest of the sample is then forecast


class Work(Section):
    searches: PositiveInt  # from each kind of start
    generations: PositiveInt
    sweeps: int = Field(ge=100)  # of each chain, after the burn-in
    burn_in: NonNegativeInt
    steps: PositiveInt  # of the Metropolis block in each sweep
    paths: int = Field(ge=40)  # behind each simulated band


_WORK: dict[Effort, Work] = {
    "draft": Work(searches=1, generations=500, sweeps=300, burn_in=100, steps=10, paths=400),
    "standard": Work(searches=3, generations=3000, sweeps=2500, burn_in=500, steps=50, paths=4000),
    "paper": Work(
        searches=16, generations=20000, sweeps=50000, burn_in=10000, steps=100, paths=20000
    ),
}


class Experiments(Section):
    """Each starts from the beliefs with which the government entered its month."""

    forecasts_from: list[Period] = Field(min_length=1, default=["1973-01"])
    horizon: PositiveInt = 48
    simulations_from: list[Period] = Field(min_length=1, default=["2003-12"])
    months: int = Field(default=30_000, ge=120)
    escape_slope: FiniteFloat = -1.0  # θ0 in the simulation of escapes
    # Long simulations cut the government's choice to these. Most explode without them.
    lowest: FiniteFloat = -10.0
    highest: FiniteFloat = 30.0
    gain: float = Field(default=0.02, gt=0, lt=1)  # of learning that starts at an equilibrium

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.lowest >= self.highest:
            raise ValueError("'lowest' must be below 'highest'")
        return self

    @property
    def bounds(self) -> tuple[float, float]:
        return self.lowest, self.highest


class Options(Setting):
    starts: list[Start] = Field(default=["printed", "neutral"], min_length=1)
    work: dict[Effort, Work] = {}
    experiments: Experiments = Experiments()

    @property
    def setting(self) -> Setting:
        return Setting(goals=self.goals, priors=self.priors, estimate_until=self.estimate_until)

    def work_at(self, effort: Effort) -> Work:
        return self.work.get(effort, _WORK[effort])
