"""A model under one scheme of expectations, in Python."""

import math
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import yaml

from macrobeliefs.analysis.responses import impulse_responses
from macrobeliefs.api.fit import Fit, settings_at
from macrobeliefs.data.periods import parse_period
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.observed import read_observed
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.estimation.stages.mode import best_estimates
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.documents import merged, validated
from macrobeliefs.workflow.comparison.study import study_text, with_periods

Data: TypeAlias = pd.DataFrame | str | Path
Values: TypeAlias = Mapping[str, float] | pd.Series | None

_KEYS = ["expectations", "adaptive", "learning", "rules", "regimes", "filter", "explosive"]
_KEYS += ["priors", "calibrate", "presample", "initial_variance", "label"]


class Model:
    """What `load_model` returns. It never changes: `under` gives another."""

    def __init__(self, equations: Equations, keys: Mapping[str, Any], from_rational: bool) -> None:
        self._equations, self._from_rational = equations, from_rational
        self._variant = validated(Variant, keys, "under()")
        self._varied = vary_model(equations, self._variant)

    def __repr__(self) -> str:
        return (
            f"<Model {self._equations.file}: {self._variant.label or self._variant.expectations}>"
        )

    def under(self, scheme: str | None = None, **keys: Any) -> "Model":
        """The file's model under a scheme of `compare`, or under a variant's keys, or both."""
        for key in keys:
            if key not in _KEYS:
                raise InputError(
                    f"'{key}' is not a known key.{did_you_mean(key, _KEYS)}", "under()"
                )
        usual = _scheme(self._equations, scheme) if scheme else {}
        replaced = {*keys.get("priors", ()), *keys.get("calibrate", ())}
        usual["priors"] = {k: v for k, v in usual.get("priors", {}).items() if k not in replaced}
        from_rational = bool(usual.pop("start_from", None) or keys.get("learning"))
        return Model(self._equations, merged(usual, keys), from_rational)

    @property
    def parameters(self) -> pd.Series:
        """The values that hold unless others are given. Searches start from them."""
        model = self._varied
        values = {**model.values, **{name: model.starts[name] for name in model.priors}}
        return pd.Series({name: x for name, x in values.items() if name.isidentifier()})

    def solve(self, parameters: Values = None) -> pd.DataFrame:
        """The law of motion: a row for each variable, on a constant, the lags and the shocks.

        Shocks are in standard deviations. With regimes, the rows are by regime and variable.
        """
        likelihood, point = self._at(parameters, self._blank(0))
        model = likelihood.model
        lags = [f"{model.variables[i]}(-1)" for i in likelihood.program.lagged]
        return _by_regime(
            {
                name: pd.DataFrame(
                    np.hstack(law), model.variables, ["constant", *lags, *model.shocks]
                )
                for name, law in likelihood.laws(point).items()
            }
        )

    def impulse_responses(self, parameters: Values = None, horizon: int = 20) -> pd.DataFrame:
        """A row for each horizon, and a column for each shock and variable."""
        likelihood, point = self._at(parameters, self._blank(0))
        model, frames = likelihood.model, {}
        columns = pd.MultiIndex.from_product(
            [model.shocks, model.variables], names=["shock", "variable"]
        )
        for name, law in likelihood.laws(point).items():
            responses = impulse_responses(law, likelihood.program.lagged, horizon).swapaxes(1, 2)
            frame = pd.DataFrame(responses.reshape(horizon + 1, -1), columns=columns)
            frames[name] = frame.rename_axis("horizon")
        return _by_regime(frames)

    def simulate(
        self, periods: int, parameters: Values = None, *, seed: int = 1, start: str = "2000Q1"
    ) -> pd.DataFrame:
        """The observables for `periods` periods from `start`."""
        if periods < 1:
            raise InputError("must be at least 1.", "periods")
        frame = self._blank(periods, start)
        likelihood, point = self._at(parameters, frame)
        frame[:] = likelihood.simulate(point, np.random.default_rng(seed))
        return frame

    def log_likelihood(self, data: Data, parameters: Values = None) -> float:
        """Minus infinity where the model has no likelihood."""
        likelihood, point = self._at(parameters, self._observed(data))
        return float(likelihood.evaluate(point[None])[0][0])

    def estimate(
        self,
        data: Data,
        *,
        effort: str = "standard",
        seed: int = 1,
        settings: Mapping[str, Any] | None = None,
    ) -> Fit:
        """Modes, chains, marginal data density and impulse responses."""
        self._varied.check_estimable()
        frame, variant = self._observed(data), self._variant
        chosen = settings_at(effort, variant.settings.get(effort), settings)  # type: ignore[call-overload]
        marks = ("draft",) * (effort == "draft")
        estimation = Estimation("estimate", Path(), self._varied, variant, chosen, seed, marks)

        def run(placed: Estimation) -> None:
            if self._from_rational:
                plain, usual = Variant(presample=variant.presample), settings_at(effort, settings)
                parent = replace(placed, model=self._rational(), variant=plain, settings=usual)
                placed = replace(
                    placed, reference=best_estimates(parent, frame, parent.rng("start"))
                )
            run_stages(placed, frame, 0)

        return Fit(estimation, run)

    def _rational(self) -> Equations:
        """The file's model with this one's fixed values and priors, where it has their names."""
        own = {
            key: {
                k: v for k, v in getattr(self._variant, key).items() if k in self._equations.values
            }
            for key in ("priors", "calibrate")
        }
        return vary_model(self._equations, Variant.model_validate(own))

    def _at(self, parameters: Values, frame: pd.DataFrame) -> tuple[ModelLikelihood, Floats]:
        """Agents who learn start from the rational solution at the same parameters."""
        given = {} if parameters is None else {k: float(x) for k, x in parameters.items()}
        self._varied.check_names(given)
        fixed = {name: x for name, x in given.items() if name not in self._varied.priors}
        variant = self._variant.model_copy(update={"calibrate": self._variant.calibrate | fixed})
        values = {**self.parameters, **given}
        likelihood = build_likelihood(vary_model(self._equations, variant), variant, frame, values)
        return likelihood, np.array([values[name] for name in likelihood.priors])

    def _blank(self, periods: int, start: str = "2000Q1") -> pd.DataFrame:
        index = pd.period_range(parse_period(start), periods=periods, name="period")
        return pd.DataFrame(math.nan, index, list(self._equations.observables))

    def _observed(self, data: Data) -> pd.DataFrame:
        """A frame goes through the reader of files, so that dates and gaps mean the same."""
        if not isinstance(data, pd.DataFrame):
            return with_periods(read_observed(Path(data), self._equations, self._variant.presample))
        if pd.api.types.is_numeric_dtype(data.index) and "period" not in data:
            data = with_periods(data)
        with tempfile.TemporaryDirectory() as folder:
            data.to_csv(file := Path(folder, "data.csv"), index="period" not in data)
            try:
                return self._observed(file)
            except InputError as error:
                raise InputError(error.cause, "data") from None


def _by_regime(frames: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(frames, names=["regime"]) if len(frames) > 1 else next(iter(frames.values()))


def _scheme(model: Equations, name: str) -> dict[str, Any]:
    """A variant of the study that `compare` would write for data with unit variance."""
    index = pd.period_range("2000Q1", freq="Q", periods=100)
    text = study_text(model, pd.DataFrame(0.0, index, list(model.observables)))
    variants = yaml.safe_load(text)["variants"]
    known = [key for key, variant in variants.items() if "method" not in variant]
    if name not in known:
        hint = did_you_mean(name, known) or f" There are {', '.join(known)}."
        raise InputError(f"there is no scheme '{name}'.{hint}", "under()")
    own = dict(variants[name])
    return merged(variants.get(own.pop("like", None), {}), own)
