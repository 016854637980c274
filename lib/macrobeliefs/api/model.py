"""A model under one scheme of expectations, in Python."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.equilibrium import steady_state
from macrobeliefs.analysis.responses import impulse_responses
from macrobeliefs.analysis.shocks.decomposition import Groups
from macrobeliefs.api.checks import ModelChecks
from macrobeliefs.api.fit import Fit, settings_at
from macrobeliefs.api.observed import Data
from macrobeliefs.api.specification import Values, preset_keys
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.observed import are_logged
from macrobeliefs.estimation.run import run_on_data
from macrobeliefs.estimation.stages.mode import estimates_on
from macrobeliefs.estimation.variant import SECTIONS, Variant, laid_over
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.numerics.threads import using_cores
from macrobeliefs.schemes.keys import BASELINE
from macrobeliefs.storage.documents import validated

_KEYS = ["expectations", *SECTIONS, "regimes", "filter", "explosive", "priors", "calibrate"]
_KEYS += ["presample", "initial_variance", "label", "volatility", "surveys"]
_BY_PARAMETER = ("priors", "calibrate")


class Model(ModelChecks):
    """A₀ x = c + A₁ x(-1) + B E x(+1) + D ε, with a scheme by which agents form E x(+1).

    This is what `load_model` returns. It never changes: `under` gives another.
    """

    def __repr__(self) -> str:
        return (
            f"<Model {self._equations.file}: {self._variant.label or self._variant.expectations}>"
        )

    def under(self, scheme: str | None = None, **keys: Any) -> "Model":
        """This model under other expectations, or with other keys, or both.

        Calls add up, so `under("ar").under(presample=4)` is `under("ar", presample=4)`. A new
        scheme takes the place of the old one and of its keys.

        Args:
            scheme: One of the variants of `compare`, with its default priors.
            keys: Those of a variant in a study file, which are laid over the scheme's.
        """
        for key in keys:
            if key not in _KEYS:
                raise InputError(
                    f"'{key}' is not a known key.{did_you_mean(key, _KEYS)}", "under()"
                )
        validated(Variant, {k: x for k, x in keys.items() if k in _BY_PARAMETER}, "under()")
        current = self._variant.expectations
        if not scheme and keys.get("expectations", current) == current:
            return Model(self._equations, self._preset, laid_over(self._keys, keys))
        return Model(self._equations, scheme, laid_over(self._lasting_keys(scheme, keys), keys))

    def _lasting_keys(self, scheme: str | None, keys: Mapping[str, Any]) -> dict[str, Any]:
        """The keys so far, less the old scheme's, and less the parameters that only it had."""
        dropped = {"expectations", *SECTIONS, *_BY_PARAMETER}
        if self._preset or self._variant.scheme_name != BASELINE:
            dropped.add("label")
        if any(regime.expectations for regime in self._variant.regimes.values()):
            dropped.add("regimes")
        kept = {key: value for key, value in self._keys.items() if key not in dropped}
        usual = preset_keys(self._equations, scheme) if scheme else {}
        named = {*self._equations.values, *re.findall(r"\w+", repr([kept, usual, keys]))}
        for key in _BY_PARAMETER:
            kept[key] = {name: x for name, x in self._keys.get(key, {}).items() if name in named}
        return kept

    def steady_state(self, parameters: Values = None) -> pd.Series:
        """The level at which each variable rests, also where `loglinear` puts the model in logs."""
        values = {**self.parameters, **self._given(parameters)}
        return steady_state(
            self._equations, {k: values.get(k, x) for k, x in self._equations.values.items()}
        )

    def solve(self, parameters: Values = None) -> pd.DataFrame:
        """The law of motion: a row for each variable, on a constant, the lags and the shocks.

        Shocks are in standard deviations. With regimes, the rows are by regime and variable.
        """
        likelihood, point = self._at(parameters, self._blank(0))
        frames = {}
        for regime, law in likelihood.laws(point).items():
            names = likelihood.names(law)
            lags = [f"{names[i]}(-1)" for i in likelihood.states(law)]
            columns = ["constant", *lags, *likelihood.model.shocks]
            frames[regime] = pd.DataFrame(np.hstack(law), names, columns)
        return _by_regime(frames)

    def impulse_responses(self, parameters: Values = None, horizon: int = 20) -> pd.DataFrame:
        """A row for each horizon, and a column for each shock and variable."""
        likelihood, point = self._at(parameters, self._blank(0))
        model, frames = likelihood.model, {}
        columns = pd.MultiIndex.from_product(
            [model.shocks, model.variables], names=["shock", "variable"]
        )
        for name, law in likelihood.laws(point).items():
            responses = impulse_responses(law, likelihood.states(law), horizon)
            responses = responses[:, : len(model.variables)].swapaxes(1, 2)
            frame = pd.DataFrame(responses.reshape(horizon + 1, -1), columns=columns)
            frames[name] = frame.rename_axis("horizon")
        return _by_regime(frames)

    def simulate(
        self, periods: int, parameters: Values = None, *, seed: int = 1, start: str = "2000Q1"
    ) -> pd.DataFrame:
        """The observables for `periods` periods from `start`, as `log_likelihood` takes them.

        A model without `varobs` gives all its variables.
        """
        if periods < 1:
            raise InputError("must be at least 1.", "periods")
        if not self._equations.observables:
            return self._observing_all().simulate(periods, parameters, seed=seed, start=start)
        frame = self._blank(periods, start)
        likelihood, point = self._at(parameters, frame)
        frame[:] = likelihood.simulate(point, np.random.default_rng(seed))
        return frame.apply(np.exp) if are_logged(self._equations) else frame

    def _observing_all(self) -> "Model":
        """Where the scheme allows it, unit roots start at the steady state."""
        model, variant = self._equations, self._variant
        names = tuple(name for name in model.variables if name.isidentifier())
        model = replace(
            model, observables=names, values={**model.values, **dict.fromkeys(names, 0.0)}
        )
        if not (variant.has_regimes or variant.explosive or variant.scheme.starts_from_rational):
            model = replace(model, options=replace(model.options, applied=True, start="diffuse"))
        return Model(model, self._preset, self._keys)

    def log_likelihood(
        self, data: Data | None = None, parameters: Values = None, *, file_options: bool = False
    ) -> float:
        """Σₜ log p(yₜ | earlier data, parameters), or minus infinity where there is none.

        It comes from Kalman's (1960) filter, or with regimes from Kim's (1994).

        Args:
            data: A file or a DataFrame, with a column for each observable. Without it, the
                file's own `estimation` gives the data and the options.
            parameters: Values by name, in place of those in `Model.parameters`.
            file_options: Apply the options of the file's `estimation` to `data`.
        """
        model = self._as_in_file() if file_options or data is None else self
        likelihood, point = model._at(parameters, model._observed(data))
        return float(likelihood.evaluate(point[None])[0][0])

    def smooth(
        self, data: Data | None, parameters: Values = None, *, file_options: bool = False
    ) -> pd.DataFrame:
        """E[x | data] and E[ε | data]: a row for each period, a column for each variable and shock.

        They are in the model's own units, and observables are without their measurement errors.
        See Durbin and Koopman (2012), and Kim (1994) for regimes. The arguments are those of
        `log_likelihood`.
        """
        return self._analysis(data, parameters, file_options).smooth()

    def decompose(
        self,
        data: Data | None,
        parameters: Values = None,
        *,
        groups: Groups | None = None,
        file_options: bool = False,
    ) -> pd.DataFrame:
        """The historical decomposition. The rows of `[variable]` sum to its smoothed values.

        Its columns are the shocks or their groups, "initial" and "constant", and "beliefs" and
        "regimes" where there are any. Each shock passes through the laws of motion that were in
        force after it, as in Wong (2017).

        Args:
            data, parameters, file_options: As in `log_likelihood`.
            groups: The shocks of each group, in place of the file's `shock_groups`. {} has none.
        """
        return self._analysis(data, parameters, file_options).decompose(groups)

    def variance_shares(
        self, parameters: Values = None, horizon: int | None = None
    ) -> pd.DataFrame:
        """A row for each variable and a column for each shock, summing to one.

        They divide the variance, or that of forecast errors `horizon` periods ahead, where 1 is the
        period of the shock. A variable without a finite, positive variance has NaN.
        """
        return self._without_data(parameters).variance_shares(horizon)

    def forecast(
        self,
        data: Data | None,
        periods: int,
        parameters: Values = None,
        conditions: Any = None,
        *,
        seed: int = 1,
        file_options: bool = False,
    ) -> pd.DataFrame:
        """A row for each later period. `[variable]` has the mean, the median and four quantiles.

        Beliefs go on updating, and regimes on switching. Without either, the numbers are exact.

        Args:
            data, parameters, file_options: As in `log_likelihood`.
            conditions: Paths and the shocks that meet them, as in Dynare, such as {"paths": {"r":
                [1, 1]}, "shocks": ["e_r"]}. With paths alone, all shocks move, as in Waggoner and
                Zha (1999). None takes the file's `conditional_forecast_paths`, and {} has none.
            seed: Of the simulated paths.
        """
        analysis = self._analysis(data, parameters, file_options)
        return analysis.forecast(periods, conditions, np.random.default_rng(seed))

    def estimate(
        self,
        data: Data | None = None,
        *,
        effort: str = "standard",
        seed: int = 1,
        settings: Mapping[str, Any] | None = None,
        cores: int = 1,
        file_options: bool = False,
    ) -> Fit:
        """Modes, chains, marginal data density and impulse responses.

        The posterior is p(θ | data) ∝ p(data | θ) p(θ); see An and Schorfheide (2007).
        If an entry has no prior, the likelihood is maximised, and the fit has only a mode.

        Args:
            data, file_options: As in `log_likelihood`.
            effort: "draft", "standard" or "paper".
            seed: The same seed gives the same numbers.
            settings: Changes to the effort's settings, such as {"chains": {"draws": 20000}}.
            cores: How many share the evaluations of the likelihood. They change no number.
        """
        if (file_options or data is None) and not self._equations.options.applied:
            options: dict[str, Any] = {"effort": effort, "seed": seed, "settings": settings}
            return self._as_in_file().estimate(data, cores=cores, **options)
        self._varied.check_estimable(needs_priors=False)
        frame, variant = self._observed(data), self._variant
        if self._varied.without_priors:
            variant = variant.model_copy(update={"method": "mode"})
        chosen = settings_at(effort, variant.settings.get(effort), settings)  # type: ignore[call-overload]
        marks = ("draft",) * (effort == "draft")
        estimation = Estimation(
            "estimate", Path(), self._varied.for_search(), variant, chosen, seed, marks
        )

        def run(folder: Path) -> None:
            placed = replace(estimation, folder=folder)
            if self._from_rational:
                plain, usual = Variant(presample=variant.presample), settings_at(effort, settings)
                parent = replace(placed, model=self._rational(), variant=plain, settings=usual)
                best, *others = estimates_on(parent, frame, parent.rng("start"))
                placed = replace(placed, reference=best, hints=others)
            run_on_data(placed, frame)

        with using_cores(lambda: cores):
            return Fit(run)

    def _rational(self) -> Equations:
        """The file's model with this one's fixed values and priors, where it has their names."""
        own = {
            key: {
                k: v for k, v in getattr(self._variant, key).items() if k in self._equations.values
            }
            for key in _BY_PARAMETER
        }
        return vary_model(self._equations, Variant.model_validate(own)).for_search()


def _by_regime(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["regime"]) if len(frames) > 1 else next(iter(frames.values()))
