"""The members of `Model` and `Fit` that say whether to believe an estimate."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from macrobeliefs.analysis.checks.accuracy import accuracy_by_horizon
from macrobeliefs.analysis.checks.densities import DENSITIES_FILE
from macrobeliefs.analysis.checks.identification import DRAWS, identification
from macrobeliefs.analysis.checks.replications import CHECKS_FILE
from macrobeliefs.api.specification import Specification
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.report.description import own_parameters
from macrobeliefs.report.leads import under_other_priors
from macrobeliefs.report.results import Results, by_period
from macrobeliefs.report.tables.forecasts import at_all_horizons

_PERIODS = 200  # of simulated data, where they stand in for the moments


class ModelChecks(Specification):
    def identification(self, *, draws: int = DRAWS, seed: int = 1) -> pd.DataFrame:
        """Which estimated parameters the observables can tell apart. It needs no data.

        This is the rank test of Iskrev (2010) on ∂(means, autocovariances)/∂θ. Under learning or
        regimes, the scores of 200 simulated periods take the place of the moments.

        Args:
            draws: How many draws of the prior are tested.
            seed: The same seed gives the same numbers.

        Returns:
            A row for each parameter, with `identified`, and `confounded_with` for those that can
            offset it. That is empty for a parameter without any effect.
        """
        if draws < 1:
            raise InputError("must be at least 1.", "draws")
        self._varied.check_estimable(needs_priors=False)
        model = self._varied.for_search()
        frame = self._blank(_PERIODS + self._variant.presample).fillna(0.0)
        likelihood = build_likelihood(model, self._variant, frame, {**model.values, **model.starts})
        return identification(likelihood, np.random.default_rng(seed), draws)


class FitChecks:
    _results: Results

    if TYPE_CHECKING:

        def _need(self, file: str) -> None: ...

    def _having(self, file: str) -> str:
        """The name under which `_results` knows this fit, which must have the file."""
        self._need(file)
        return next(iter(self._results.labels))

    def predictive_gains(self, against: "FitChecks") -> pd.DataFrame:
        """By period, how much better this fit predicts than another of the same data.

        It is the difference in the posterior mean of log p(yₜ | earlier data, θ), in `(total)`, for
        each observable, and for their `(comovement)`. Its running sum shows when a lead was earned.
        """
        tables, samples = [], []
        for fit in (self, against):
            name = fit._having(DENSITIES_FILE)
            tables.append(by_period(fit._results.from_draws(name, DENSITIES_FILE)))
            samples.append(fit._results.observables(name).loc[tables[-1].index].sort_index(axis=1))
        if not samples[0].equals(samples[1]):
            raise InputError("was estimated on other data, or counts other periods.", "against")
        return (tables[0] - tables[1])[list(tables[0])].dropna(axis=1)

    @property
    def predictive_checks(self) -> pd.DataFrame:
        """The data's standard deviations and autocorrelations, beside those of simulated samples.

        A `p_value` near zero or one shows a feature of the data that the model misses.
        """
        table = self._results.from_draws(self._having(CHECKS_FILE), CHECKS_FILE)
        return table.set_index(["statistic", "variable"])

    def prior_sensitivity(self, parameters: Sequence[str] | None = None) -> pd.DataFrame:
        """The `change` in the log marginal data density under tighter and under wider priors.

        It is log E[p̃(θ) / p(θ) | data], where p̃ has half or twice the standard deviation. Where
        the draws cannot tell, it is NaN, and `doubt` says why.

        Args:
            parameters: Whose priors change. By default, all that the model file does not estimate.
        """
        model = self._results.models[name := self._having("posterior.nc")]
        if not model.priors:
            raise InputError("these results do not record their priors.")
        parameters = [parameters] if isinstance(parameters, str) else parameters
        if not (chosen := parameters or own_parameters(model)):
            raise InputError("the scheme adds none, so name some of the model's.", "parameters")
        for unknown in (x for x in chosen if x not in model.priors):
            hint = did_you_mean(unknown, model.priors)
            raise InputError(f"'{unknown}' is not estimated.{hint}", "parameters")
        found = under_other_priors(self._results, name, chosen)
        return pd.DataFrame(found.values(), pd.Index(list(found), name="priors"))

    def forecast_accuracy(self, against: "FitChecks | None" = None) -> pd.DataFrame:
        """RMSE, log score and coverage of recursive forecasts, by horizon and variable.

        Args:
            against: Another fit with forecasts, such as a comparison's VAR. It adds the ratio of
                the RMSEs, the gain in log score, and the tests of Diebold and Mariano (1995).
        """
        tables = [
            at_all_horizons(fit._results, fit._having("forecasts.csv"))
            for fit in (self, against)
            if fit
        ]
        return accuracy_by_horizon(*tables).set_index(["horizon", "variable"])
