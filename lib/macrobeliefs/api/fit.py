"""The result of an estimation in Python."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.draws import open_with_arviz
from macrobeliefs.inference.settings import PRESETS, Settings
from macrobeliefs.report.figures import kinds as figures
from macrobeliefs.report.figures.style import Figure, entitle, styled
from macrobeliefs.report.ranking import cautions
from macrobeliefs.report.results import Results
from macrobeliefs.storage.documents import merged, validated

_NAME = "fit"
_OF_DRAWS = ("priors_and_posteriors", "traces", "recursive_means", "gelman_rubin")
_OF_ONE, _OF_MANY = ("data", "regimes", "beliefs"), ("impulse_responses", "predictions")


class Fit:
    """What `Model.estimate` and `estimate` return."""

    def __init__(self, estimation: Estimation, run: Callable[[Estimation], None]) -> None:
        folder = Path(tempfile.mkdtemp(prefix="macrobeliefs-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self._folder, variant = folder / _NAME, estimation.variant
        with threadpool_limits(1):
            run(replace(estimation, folder=self._folder))
        label = variant.label or variant.expectations.capitalize()
        self._results = Results(
            folder,
            {_NAME: estimation.model},
            {_NAME: label},
            [_NAME],
            estimation.marks,
            pd.DataFrame(),
        )

    def __repr__(self) -> str:
        self._results.summary(_NAME)
        stamp = self._results.stamp()
        return f"<Fit: log marginal data density {self.log_mdd:.2f}{stamp and '. '}{stamp}>"

    @property
    def mode(self) -> pd.Series:
        """The parameters at the highest mode."""
        return pd.Series(self._results.mode(_NAME)["parameters"], name="mode")

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each parameter: mean, sd, quantiles, R-hat and effective sample sizes."""
        return self._results.summary(_NAME)

    @property
    def draws(self) -> Any:
        """An ArviZ object with the groups `posterior` and `sample_stats`."""
        return open_with_arviz(self._folder / "posterior.nc")

    @property
    def mdd(self) -> pd.DataFrame:
        """The log marginal data density by each method."""
        return self._results.mdd(_NAME)

    @property
    def log_mdd(self) -> float:
        """The bridge estimate."""
        return float(self._results.best_mdd(_NAME)["log_mdd"])

    @property
    def converged(self) -> bool:
        return self._results.converged(_NAME)

    @property
    def warnings(self) -> list[str]:
        """Reasons for doubt, in plain words."""
        return [text for _, text in cautions(self._results)]

    @property
    def paths(self) -> pd.DataFrame:
        """By period, at the mode: predictions, states, regime probabilities and beliefs."""
        self._need_a_model("paths")
        return self._results.paths(_NAME)

    @property
    def impulse_responses(self) -> pd.DataFrame:
        """Means, medians and 90% bands, by regime, horizon, variable and shock."""
        self._need_a_model("impulse_responses")
        return self._results.from_draws(_NAME, "impulse_responses.csv")

    def plot(self, kind: str = "priors_and_posteriors", **options: Any) -> Figure:
        """A matplotlib figure. `kind` and `options` are those of a study file's figures."""
        known = (*_OF_DRAWS, *_OF_ONE, *_OF_MANY)
        if kind not in known:
            hint = did_you_mean(kind, known) or f" There are {', '.join(known)}."
            raise InputError(f"there is no figure '{kind}'.{hint}")
        if kind not in _OF_DRAWS:
            self._need_a_model(kind)
        if kind == "beliefs" and "projection" not in self.paths:
            raise InputError("there are no beliefs to draw, since agents do not learn.")
        if kind == "regimes" and f"smoothed.{options.get('regime')}" not in self.paths:
            raise InputError("give the name of one of the model's regimes as 'regime'.")
        self._results.begin(kind)
        with styled():
            whose = [_NAME] if kind in _OF_MANY else _NAME
            figure = getattr(figures, kind)(self._results, whose, **options)
            entitle(figure, kind.replace("_", " ").capitalize(), self._results.stamp())
        return figure

    def save(self, folder: str | Path) -> None:
        """Write the files of the command `estimate` to a folder that is new or empty."""
        if Path(folder).is_file() or (Path(folder).is_dir() and any(Path(folder).iterdir())):
            raise InputError("is in use. Choose a new or empty folder.", folder)
        shutil.copytree(self._folder, folder, dirs_exist_ok=True)

    def _need_a_model(self, what: str) -> None:
        if not (self._folder / "paths.csv").exists():
            raise InputError(f"a likelihood of your own has no '{what}'.")


def settings_at(effort: str, *changes: Mapping[str, Any] | None) -> Settings:
    if effort not in PRESETS:
        raise InputError(f"'{effort}' is not draft, standard or paper.", "effort")
    chosen = PRESETS[effort]  # type: ignore[index]
    for change in changes:
        chosen = merged(chosen, change or {})
    return validated(Settings, chosen, "settings")
