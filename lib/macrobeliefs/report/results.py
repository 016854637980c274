"""A study's result files, as its exhibits read them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.data.periods import YEARS
from macrobeliefs.errors import InputError
from macrobeliefs.inference.netcdf import load_draws
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.description import outline
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.report.unfinished import has_finished_laplace, is_finished
from macrobeliefs.storage.files import read_json

NESTING_FILE = "savage_dickey.csv"  # in a study's folder
WITHOUT_SURVEY = "_without_survey"  # ends the name of a variant's companion on macro data alone
_WORDING = {"draft": "Draft: short runs", "simulated": "Simulated data"}
_KEY_COLUMNS = {
    "observables": "period",
    "paths": "period",
    "summary": "converged",
    "mdd": "log_mdd",
    "impulse_responses": "shock",
}


@dataclass
class Results:
    """Notes whose draws an exhibit has read, so that none can miss its stamp."""

    folder: Path
    models: Mapping[str, Model]  # by variant
    labels: Mapping[str, str]  # by variant
    sampled: Sequence[str]  # the variants that have chains
    marks: Sequence[str]
    published: pd.DataFrame  # exhibit, variant, quantity, published, note
    forecasting: Sequence[str] = ()  # the variants that have recursive forecasts
    hindsight: Sequence[str] = ()  # those whose first beliefs have seen the sample
    failed: Mapping[str, str] = field(default_factory=dict)  # causes, of variants left out
    failed_forecasts: Mapping[str, str] = field(default_factory=dict)  # causes, by variant
    periods: Mapping[str, pd.PeriodIndex] = field(default_factory=dict)  # of each stated sample
    has_nesting: bool = False  # whether a variant may nest another
    families: Mapping[str, str] = field(default_factory=dict)  # by variant
    replaced_leads: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by variant
    unranked: Sequence[str] = ()  # controls that nobody asked for
    exhibit: str = ""  # the one being made
    _drawn_on: set[str] = field(default_factory=set)
    _disputed: set[str] = field(default_factory=set)  # among those whose densities it has read

    @staticmethod
    def of_variant(folder: Path) -> "Results":
        """Those in one variant's folder, known from its files alone."""
        mode, name = read_json(folder / "mode.json"), folder.name
        tables = {
            file: _read(folder / f"{file}.csv", column)
            for file, column in _KEY_COLUMNS.items()
            if (folder / f"{file}.csv").exists()
        }
        shocks = tables["impulse_responses"]["shock"] if "impulse_responses" in tables else []
        observables = list(tables.get("observables", ()))[1:]
        try:
            model = outline(mode.get("model", {}), list(dict.fromkeys(shocks)), observables)
            dict(mode["parameters"])
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError(
                "is damaged: it describes no estimate.", folder / "mode.json"
            ) from None
        label, marks = mode.get("label", "Estimate"), mode.get("marks", ())
        sampled = [name] * ("summary" in tables)
        return Results(folder.parent, {name: model}, {name: label}, sampled, marks, pd.DataFrame())

    def begin(self, exhibit: str) -> None:
        self.exhibit, self._drawn_on, self._disputed = exhibit, set(), set()

    def stamp(self) -> str:
        """What a reader must know before trusting the current exhibit."""
        drawn_on = [name for name in self.sampled if name in self._drawn_on]
        unconverged = [name for name in drawn_on if not self.converged(name)]
        return stamp_of(self.marks, unconverged, sorted(self._disputed))

    def converged(self, variant: str) -> bool:
        return bool(self.summary(variant)["converged"].all())

    def from_draws(self, variant: str, file: str) -> pd.DataFrame:
        """A table in a variant's folder that rests on its chains."""
        self._drawn_on.add(variant)
        return pd.read_csv(self.folder / variant / file, dtype={"period": str})

    def mode(self, variant: str) -> dict[str, Any]:
        return read_json(self.folder / variant / "mode.json")

    def summary(self, variant: str) -> pd.DataFrame:
        return self.from_draws(variant, "summary.csv").set_index("parameter")

    def mdd(self, variant: str) -> pd.DataFrame:
        """By method. A failure of Savage and Dickey's check counts as a disagreement."""
        table = self.from_draws(variant, "mdd.csv").set_index("method")
        table = table.astype({"warning": object}).fillna({"warning": ""})
        table["disagreement"] = table.get("disagreement", False)
        for check in self.nesting_checks().itertuples():
            if check.outcome == "disagrees" and variant in (check.small, check.large):
                doubt = (
                    f"{check.small} is {check.large} at {check.at}, where Savage and Dickey's "
                    f"ratio gives it a lead of {check.log_ratio:.2f}, and the two marginal "
                    f"densities one of {check.from_marginal_densities:.2f}"
                )
                texts = filter(None, [table.at["bridge", "warning"], doubt])
                table.at["bridge", "warning"], table["disagreement"] = "; ".join(texts), True
        if table["disagreement"].any():
            self._disputed.add(variant)
        return table

    def nesting_checks(self) -> pd.DataFrame:
        """For each variant that another nests, how Savage and Dickey's check came out."""
        return pd.read_csv(self.folder / NESTING_FILE) if self.has_nesting else pd.DataFrame()

    def is_disputed(self, variant: str) -> bool:
        """Whether independent estimates of its marginal data density disagree."""
        return bool(self.mdd(variant)["disagreement"].any())

    def best_mdd(self, variant: str) -> pd.Series:
        """The bridge estimate, or a Gibbs sampler's."""
        table = self.mdd(variant)
        return table.loc["bridge" if "bridge" in table.index else "chib"]

    def draws(self, variant: str) -> dict[str, Floats]:
        self._drawn_on.add(variant)
        return load_draws(self.folder / variant / "posterior.nc")

    def observables(self, variant: str) -> pd.DataFrame:
        return by_period(
            pd.read_csv(self.folder / variant / "observables.csv", dtype={"period": str})
        )

    def same_data(self, *variants: str) -> bool:
        """Whether their likelihoods count the same observations. Presamples may differ."""
        samples = [
            self.observables(name).reindex(self.periods[name]).sort_index(axis="columns")
            for name in variants
            if name in self.periods
        ]
        return all(sample.equals(samples[0]) for sample in samples)

    def paths(self, variant: str) -> pd.DataFrame:
        return by_period(pd.read_csv(self.folder / variant / "paths.csv", dtype={"period": str}))

    def task_table(self) -> pd.DataFrame:
        """What the task that is named after the current exhibit has computed for it."""
        return pd.read_csv(self.folder / "tasks" / f"{self.exhibit}.csv")

    def forecasts(self, variant: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / variant / "forecasts.csv", dtype={"period": str})

    def printed(self, variant: str, quantity: str) -> float:
        """What the paper prints in the current exhibit, or NaN."""
        return self._printed.get((self.exhibit, variant, quantity), float("nan"))

    @cached_property
    def _printed(self) -> dict[tuple[str, ...], float]:
        rows = self.published[["exhibit", "variant", "quantity", "published"]].to_numpy()
        return {tuple(keys): value for *keys, value in rows[::-1]}

    def quantities(self, variant: str) -> dict[str, float]:
        """Our figures under the names that the published files use."""
        mode, summary = self.mode(variant), self.summary(variant)
        found: dict[str, float] = {}
        if is_finished(mode):
            found |= {f"{name}.mode": value for name, value in mode["parameters"].items()}
            found |= {f"{name}.mode_sd": x for name, x in mode.get("deviations", {}).items()}
            found |= {key: mode[key] for key in ("log_posterior", "log_likelihood")}
        for statistic in ("mean", "median", "sd", "q05", "q95"):
            found |= {f"{name}.{statistic}": value for name, value in summary[statistic].items()}
        found |= {f"mdd.{method}": value for method, value in self.mdd(variant)["log_mdd"].items()}
        if not has_finished_laplace(mode):
            found.pop("mdd.laplace", None)
        return found

    @property
    def symbols(self) -> dict[str, str]:
        """TeX by parameter. A shock's name stands for its deviation."""
        found: dict[str, str] = {}
        for model in self.models.values():
            found |= {name: tex for name, tex in model.symbols.items() if name in model.values}
            found |= {s: rf"\sigma({model.symbols[s]})" for s in model.shocks if s in model.symbols}
        return found

    def titles(self, names: Sequence[str]) -> list[str]:
        """Long names, as a figure shows them."""
        return [figure_text(self.title(name)) for name in names]

    def title(self, name: str) -> str:
        """The long name of a variable or a shock."""
        return next(
            (m.long_names[name] for m in self.models.values() if name in m.long_names), name
        )


def with_volatility(variant: str) -> str:
    """The name of the same variant with switching volatility."""
    return "volatility" if variant == "rational" else f"{variant}_volatility"


def _read(file: Path, column: str) -> pd.DataFrame:
    try:
        table = pd.read_csv(file)
    except ValueError as error:
        raise InputError(f"is damaged ({error}).", file) from None
    if column not in table:
        raise InputError(f"is damaged: it has no column '{column}'.", file)
    return table


def stamp_of(
    marks: Sequence[str], unconverged: Sequence[str] = (), disputed: Sequence[str] = ()
) -> str:
    parts = [_WORDING[mark] for mark in marks]
    if unconverged:
        parts.append(f"Chains not converged: {', '.join(unconverged)}")
    if disputed:
        parts.append(f"Estimates of the marginal density disagree: {', '.join(disputed)}")
    return ". ".join(parts)


def by_period(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with `period` as its index. Rows that are only numbered are quarters from 1900."""
    texts = frame["period"].astype(str)
    if texts.iloc[0].isdigit() and int(texts.iloc[0]) < YEARS.start:
        first = pd.Period("1900Q1") - 1
        periods = pd.PeriodIndex([first + int(text) for text in texts], name="period")
    else:
        periods = pd.PeriodIndex([pd.Period(text) for text in texts], name="period")
    return frame.drop(columns="period").set_index(periods)
