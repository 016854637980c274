"""A country's result files, as the exhibits read them, and the names that they show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.inference.optimise.maximum_likelihood import schwarz
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import read_json
from macrobeliefs.studies.hyperinflation.model.economy import Economy

MODELS = {"model": "Hyperinflation model", "ar_2": "2-state AR(2)", "ar_2x2": "2×2-state AR(2)"}
CASES = {
    "high_high": "High deficit, high volatility",
    "high_low": "High deficit, low volatility",
    "low_high": "Low deficit, high volatility",
    "low_low": "Low deficit, low volatility",
    "unconditional": "Unconditional",
}


def percent(gross: Any) -> Any:
    """100 times the log of a gross rate, or of each of many."""
    return 100 * np.log(gross)


@dataclass
class Country:
    results: Results
    name: str

    @property
    def label(self) -> str:
        return self.results.labels[self.name]

    @cached_property
    def mode(self) -> dict[str, Any]:
        return self.results.mode(self.name)

    @property
    def economy(self) -> Economy:
        fixed = self.mode["fixed"]
        return Economy.of(self.mode["parameters"], fixed["theta"], fixed["delta"])

    def fit(self, model: str, prices: str = "unadjusted") -> dict[str, Any]:
        return read_json(self.results.folder / self.name / "fits.json")["fits"][f"{prices}.{model}"]

    def scores(self, prices: str = "unadjusted") -> dict[str, float]:
        """Each log likelihood, charged for its parameters beyond the hyperinflation model's."""
        fits = {model: self.fit(model, prices) for model in MODELS}
        baseline, months = len(fits["model"]["parameters"]), self.mode["months"]
        return {
            model: schwarz(fit["log_likelihood"], len(fit["parameters"]) - baseline, months)
            for model, fit in fits.items()
        }

    def modes(self, model: str) -> list[dict[str, Any]]:
        """The highest modes on unadjusted prices, each with its `score` as in `scores`."""
        fit = self.fit(model)
        charge = fit["log_likelihood"] - self.scores()[model]
        return [{**mode, "score": mode["log_likelihood"] - charge} for mode in fit["peaks"]]

    def published(self, model: str) -> float:
        """The paper's score, or NaN."""
        rows = self.results.published.reindex(columns=["variant", "quantity", "published"])
        own = rows[(rows["variant"] == self.name) & (rows["quantity"] == f"schwarz.{model}")]
        return float(own["published"].mean())

    @cached_property
    def equilibria(self) -> dict[str, Any]:
        return read_json(self.results.folder / self.name / "equilibria.json")

    @cached_property
    def paths(self) -> pd.DataFrame:
        table = pd.read_csv(self.results.folder / self.name / "paths.csv", index_col="period")
        return table.set_axis(pd.PeriodIndex(table.index, freq="M"))

    @property
    def mean_dynamics(self) -> pd.DataFrame:
        file = self.results.folder / self.name / "mean_dynamics.csv"
        return pd.read_csv(file, index_col="belief")


def countries(shown: Results, variants: list[str] | None) -> list[Country]:
    """Those named, or else all: so a new country joins every exhibit."""
    return [Country(shown, name) for name in variants or shown.labels]
