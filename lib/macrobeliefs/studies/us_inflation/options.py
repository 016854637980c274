"""What the study file may say under `options`."""

from typing import Literal, Self

from pydantic import Field, FiniteFloat, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from macrobeliefs.inference.settings import Effort
from macrobeliefs.schemes.keys import Period
from macrobeliefs.storage.sections import Section
from macrobeliefs.studies.us_inflation.model.phelps import Preferences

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
    factors: PositiveFloat = 30.0  # of each entry of a root of P/σ² or V/σ², times `factors.UNITS`


class Ranks(Section):
    """Of the government's two covariance matrices. The paper restricts neither."""

    P: int = Field(default=6, ge=1, le=6)
    V: int = Field(default=6, ge=1, le=6)


class Setting(Section):
    """All that, with the data, defines the posterior."""

    goals: Goals = Goals()
    priors: Priors = Priors()
    ranks: Ranks = Ranks()
    estimate_until: Period | None = None  # the rest of the sample is then forecast


class Work(Section):
    """The defaults are those of standard effort."""

    searches: PositiveInt = 6  # from each kind of start
    generations: PositiveInt = 3000  # of CMA-ES in one search, at most
    sweeps: int = Field(default=200, ge=100)  # the stored draws of each walker
    burn_in: NonNegativeInt = 100  # in sweeps
    steps: PositiveInt = 124  # of Metropolis in each sweep
    lengthenings: NonNegativeInt = 8  # of chains that have not converged, at most
    paths: int = Field(default=2000, ge=40)  # behind each simulated band


_WORK: dict[Effort, Work] = {
    "draft": Work(
        searches=1, generations=500, sweeps=100, burn_in=50, steps=15, lengthenings=0, paths=400
    ),
    "standard": Work(),
    "paper": Work(searches=16, generations=20000, sweeps=1000, burn_in=100, steps=500, paths=20000),
}


class Experiments(Section):
    """Each starts from the beliefs with which the government entered its month."""

    forecasts_from: list[Period] = Field(min_length=1, default=["1973-01"])
    horizon: PositiveInt = 48
    simulations_from: list[Period] = Field(min_length=1, default=["2003-12"])
    months: int = Field(default=30_000, ge=120)
    escape_slope: FiniteFloat = -1.0  # θ0 in the simulation of escapes
    # A long simulation ends when the government's choice leaves this range.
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
    chains: bool | None = None  # whether to sample; by default, unless months are held back
    work: dict[Effort, Work] = {}
    experiments: Experiments = Experiments()

    @property
    def is_sampled(self) -> bool:
        return self.estimate_until is None if self.chains is None else self.chains

    @property
    def setting(self) -> Setting:
        return Setting(**{key: getattr(self, key) for key in Setting.model_fields})

    def work_at(self, effort: Effort) -> Work:
        given = self.work.get(effort, Work()).model_dump(exclude_unset=True)
        return _WORK[effort].model_copy(update=given)
