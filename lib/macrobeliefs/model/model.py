"""A model, as its file describes it, linear in its variables."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.model.algebra.expressions import Expression, vanishing
from macrobeliefs.model.linear import Linear
from macrobeliefs.model.options import EstimationOptions
from macrobeliefs.model.priors import Prior


@dataclass(frozen=True)
class SteadyState:
    """A model's steady state, as functions of its values.

    If the equations were not `linearised`, they decide the steady state themselves, and `levels`
    only choose among the many that a unit root allows.
    """

    levels: Mapping[str, Expression] = field(default_factory=dict)
    linearised: bool = False
    in_logs: bool = False  # whether the model's variables are the logs of the declared ones
    derived: Mapping[str, Expression] = field(default_factory=dict)  # parameters that it sets
    # Each is finite where the steady state exists. Its key says what is wrong where it is not.
    requirements: Mapping[str, Expression] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    """Equations, each equal to zero, with the values and priors of their parameters.

    `values` has every number that can be set or estimated: parameters, a shock's deviation under
    the shock's name, a measurement error's under its observable's, and `corr_<a>_<b>`.

    The coefficients of a nonlinear model are its derivatives at the steady state. They are
    expressions in `values` like any others, so it is linearised anew at each parameter vector.
    """

    file: str
    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    observables: tuple[str, ...]
    equations: tuple[Linear, ...]
    values: Mapping[str, float]
    covariances: Mapping[tuple[str, str], Expression] = field(default_factory=dict)
    priors: Mapping[str, Prior] = field(default_factory=dict)
    starts: Mapping[str, float] = field(default_factory=dict)  # where a search begins
    symbols: Mapping[str, str] = field(default_factory=dict)  # TeX, without dollars
    long_names: Mapping[str, str] = field(default_factory=dict)
    lines: Mapping[str, int] = field(default_factory=dict)  # of "varobs", and of each prior
    notices: tuple[str, ...] = ()
    steady: SteadyState = field(default_factory=SteadyState)
    trends: Mapping[str, Expression] = field(default_factory=dict)  # of observables, per period
    options: EstimationOptions = field(default_factory=EstimationOptions)
    sources: tuple[Path, ...] = ()  # the other files that were read to make it
    tags: Mapping[int, tuple[str, ...]] = field(default_factory=dict)  # by number of the equation
    shock_groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The file's conditional forecast: values by variable and horizon, and the shocks that meet them
    forecast_paths: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    controlled_shocks: tuple[str, ...] = ()

    def calibrated(self, values: Mapping[str, float]) -> "Model":
        """The model with these parameters fixed, and no longer estimated."""
        self.check_names(values)
        priors = {name: prior for name, prior in self.priors.items() if name not in values}
        return replace(self, values={**self.values, **values}, priors=priors)

    def estimating(self, name: str, prior: Prior, start: float | None = None) -> "Model":
        """The model with one more parameter estimated, or with another prior for it."""
        self.check_names([name])
        if start is not None and not prior.lower <= start <= prior.upper:
            raise InputError(
                f"'{name}' starts at {start:g}, outside [{prior.lower:g}, {prior.upper:g}]."
            )
        if start is None:
            start = self.starts.get(name, math.nan)
            start = start if prior.lower < start < prior.upper else prior.mode or prior.mean
        priors, starts = {**self.priors, name: prior}, {**self.starts, name: start}
        return replace(self, priors=priors, starts=starts)

    def without_dead_lags(self, varying: Collection[str] = ()) -> "Model":
        """Drop lags that a parameter fixed at zero switches off, so that no filter carries them."""
        free = {*self.priors, *varying}
        zeros = {name for name, value in self.values.items() if value == 0 and name not in free}
        dead = vanishing((c for row in self.equations for c in row.terms.values()), zeros)
        equations = tuple(
            Linear(row.constant, {t: c for t, c in row.terms.items() if t[1] >= 0 or c not in dead})
            for row in self.equations
        )
        return replace(self, equations=equations)

    def check_names(self, names: Collection[str]) -> None:
        for name in names:
            if name not in self.values:
                hint = did_you_mean(name, self.values)
                raise InputError(f"'{name}' is not a parameter of {self.file}.{hint}")

    def check_observable(self, together: int = 0) -> None:
        """Refuse a model that has no likelihood if `together` observables are seen at once."""
        if not self.observables:
            raise InputError("there is no 'varobs' statement to name the observables.", self.file)
        sources = [
            name
            for name in (*self.shocks, *self.observables)
            if name in self.priors or self.values[name] != 0
        ]
        if len(sources) < together:
            raise InputError(
                f"there are more observables ({together}) than shocks and measurement "
                f"errors with a variance ({len(sources)}), so the likelihood is singular. Add a "
                "shock or a measurement error, or observe less.",
                self.file,
                self.lines.get("varobs"),
            )

    @property
    def without_priors(self) -> list[str]:
        """The entries that are estimated by maximum likelihood."""
        return [name for name, prior in self.priors.items() if prior.shape == "flat"]

    def for_search(self) -> "Model":
        """Give each entry without a prior its natural bounds, and a scale around its start."""
        priors = dict(self.priors)
        correlations = {f"corr_{a}_{b}" for a, b in self.covariances}
        for name in self.without_priors:
            prior, start = priors[name], self.starts[name]
            if name in (*self.shocks, *self.observables) and start >= 0:
                prior = prior.within(0, None)
            elif name in correlations:
                prior = prior.within(-1, 1)
            if not prior.lower <= start <= prior.upper:
                cause = f"'{name}' has no prior, so it needs a start within its bounds."
                raise InputError(cause, self.file, self.lines.get(name))
            priors[name] = replace(prior, mean=start, sd=abs(start) / 2 or 0.1)
        return replace(self, priors=priors)

    def check_estimable(self, needs_priors: bool = True) -> None:
        """Refuse a model that can have no posterior, or not even a maximum of its likelihood."""
        self.check_observable()
        if not self.priors:
            raise InputError("there is no 'estimated_params' block with priors.", self.file)
        for name in self.without_priors if needs_priors else ():
            raise InputError(
                f"'{name}' has no prior, which a posterior and a marginal data density need. "
                "Give it one, such as 'uniform_pdf, , , LOW, HIGH'.",
                self.file,
                self.lines.get(name),
            )
