"""The result of an estimation in Python."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macrobeliefs.analysis.shocks.decomposition import Groups
from macrobeliefs.analysis.shocks.frames import ShockAnalysis
from macrobeliefs.api.checks import FitChecks
from macrobeliefs.api.observed import Data
from macrobeliefs.api.over_draws import stored_analysis
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.inference.netcdf import open_with_arviz
from macrobeliefs.inference.settings import PRESETS, Settings
from macrobeliefs.report.figures import kinds as figures
from macrobeliefs.report.figures.shocks import FIGURES, shock_figure
from macrobeliefs.report.figures.style import Figure, entitle, for_notebooks, styled
from macrobeliefs.report.ranking import cautions
from macrobeliefs.report.results import Results
from macrobeliefs.storage.documents import merged, validated
from macrobeliefs.storage.files import LOCK, alone_in

_NAME = "fit"
_FILE_OF_FIGURE = {
    **dict.fromkeys(["priors_and_posteriors", "traces", "recursive_means"], "posterior.nc"),
    "gelman_rubin": "posterior.nc",
    "predictive_checks": "predictive_checks.csv",
    "data": "observables.csv",
    **dict.fromkeys(["regimes", "beliefs", "predictions"], "paths.csv"),
    "impulse_responses": "impulse_responses.csv",
    **dict.fromkeys(FIGURES, "mode.json"),
}
_OF_MANY = ("impulse_responses", "predictions", "predictive_checks")
_DRAWS = 1000
Names = Sequence[str] | None


class Fit(FitChecks):
    """What `Model.estimate`, `estimate` and `load_fit` return. It has its own copy of the files."""

    def __init__(self, fill: Callable[[Path], object], origin: str = "this fit") -> None:
        folder = Path(tempfile.mkdtemp(prefix="macrobeliefs-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self._folder, self._origin = folder / _NAME, origin
        with threadpool_limits(1):
            fill(self._folder)
        self._results = Results.of_variant(self._folder)

    def __repr__(self) -> str:
        if not self._results.sampled:
            return "<Fit: a mode, without chains>"
        self._results.mdd(_NAME)
        stamp = self._results.stamp()
        return f"<Fit: log marginal data density {self.log_mdd:.2f}{stamp and '. '}{stamp}>"

    @property
    def mode(self) -> pd.Series:
        """The parameters at the highest mode."""
        return pd.Series(self._results.mode(_NAME)["parameters"], name="mode")

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each parameter: mean, sd, quantiles, R-hat and effective sample sizes."""
        self._need("summary.csv")
        return self._results.summary(_NAME)

    @property
    def draws(self) -> Any:
        """An ArviZ object with the groups `posterior` and `sample_stats`."""
        self._need("posterior.nc")
        return open_with_arviz(self._folder / "posterior.nc")

    @property
    def mdd(self) -> pd.DataFrame:
        """The log marginal data density by each method."""
        self._need("mdd.csv")
        return self._results.mdd(_NAME)

    @property
    def log_mdd(self) -> float:
        """The bridge estimate."""
        self._need("mdd.csv")
        return float(self._results.best_mdd(_NAME)["log_mdd"])

    @property
    def converged(self) -> bool:
        self._need("summary.csv")
        return self._results.converged(_NAME)

    @property
    def warnings(self) -> list[str]:
        """Reasons for doubt, in plain words."""
        self._need("summary.csv")
        return [text for _, text in cautions(self._results)]

    @property
    def paths(self) -> pd.DataFrame:
        """By period, at the mode: predictions, states, regime probabilities and beliefs."""
        self._need("paths.csv")
        return self._results.paths(_NAME)

    @property
    def impulse_responses(self) -> pd.DataFrame:
        """Means, medians and 90% bands, by regime, horizon, variable and shock."""
        self._need("impulse_responses.csv")
        return self._results.from_draws(_NAME, "impulse_responses.csv")

    def smooth(
        self, data: Data | None = None, *, variables: Names = None, draws: int = _DRAWS
    ) -> pd.DataFrame:
        """`Model.smooth` over the posterior. `[variable]` has the mean, the median and quantiles.

        Args:
            data: Other data than those of the estimation, such as a longer sample.
            variables: These alone.
            draws: How many are taken from the chains, evenly spaced.
        """
        return self._analysis(data, draws, variables).smooth()

    def decompose(
        self,
        data: Data | None = None,
        *,
        groups: Groups | None = None,
        variables: Names = None,
        draws: int = _DRAWS,
    ) -> pd.DataFrame:
        """`Model.decompose` over the posterior. `[variable]["mean"]` has a column for each part."""
        return self._analysis(data, draws, variables).decompose(groups)

    def variance_shares(
        self, horizon: int | None = None, *, variables: Names = None, draws: int = _DRAWS
    ) -> pd.DataFrame:
        """`Model.variance_shares` over the posterior. `["mean"]` has a column for each shock."""
        return self._analysis(None, draws, variables).variance_shares(horizon)

    def forecast(
        self,
        periods: int,
        conditions: Any = None,
        *,
        data: Data | None = None,
        variables: Names = None,
        draws: int = _DRAWS,
        seed: int = 1,
    ) -> pd.DataFrame:
        """As `Model.forecast`, with bands that also hold the uncertainty about the parameters."""
        analysis = self._analysis(data, draws, variables)
        return analysis.forecast(periods, conditions, np.random.default_rng(seed))

    def _analysis(self, data: Data | None, draws: int, variables: Names) -> ShockAnalysis:
        return stored_analysis(self._folder, self._origin, data, draws, variables)

    def plot(self, kind: str = "priors_and_posteriors", **options: Any) -> Figure:
        """A matplotlib figure. `kind` and `options` are those of a study file's figures."""
        if kind not in _FILE_OF_FIGURE:
            hint = (
                did_you_mean(kind, _FILE_OF_FIGURE) or f" There are {', '.join(_FILE_OF_FIGURE)}."
            )
            raise InputError(f"there is no figure '{kind}'.{hint}")
        self._need(_FILE_OF_FIGURE[kind])
        if kind == "beliefs" and "projection" not in self.paths:
            raise InputError("there are no beliefs to draw, since agents do not learn.")
        if kind == "regimes" and f"smoothed.{options.get('regime')}" not in self.paths:
            raise InputError("give the name of one of the model's regimes as 'regime'.")
        self._results.begin(kind)
        with styled():
            if kind in FIGURES:
                data, draws = options.pop("data", None), options.pop("draws", _DRAWS)
                figure = shock_figure(kind, self._analysis(data, draws, None), options)
                if self._results.sampled:
                    self._results.summary(_NAME)  # so that the stamp tells of the chains
            else:
                whose = [_NAME] if kind in _OF_MANY else _NAME
                figure = getattr(figures, kind)(self._results, whose, **options)
            entitle(figure, kind.replace("_", " ").capitalize(), self._results.stamp())
        return for_notebooks(figure)

    def save(self, folder: str | Path) -> None:
        """Write the files of the command `estimate` to a folder that is new or empty."""
        if (path := Path(folder)).is_file():
            raise InputError("is in use. Choose a new or empty folder.", folder)
        with alone_in(path):
            if any(file.name != LOCK for file in path.iterdir()):
                raise InputError("is in use. Choose a new or empty folder.", folder)
            shutil.copytree(self._folder, path, dirs_exist_ok=True)

    def _need(self, file: str) -> None:
        if not (self._folder / file).exists():
            has_data = (self._folder / "observables.csv").exists()
            whose = self._origin if has_data else "a likelihood of your own"
            raise InputError(f"{whose} has no '{Path(file).stem}'.")


def load_fit(folder: str | Path) -> Fit:
    """Open stored results, of this or any earlier release. They are data, and no code is run.

    Args:
        folder: What `Fit.save` or the command `estimate` wrote, or a variant's folder in the
            results of a workflow or a comparison.
    """
    check_holds_estimate(path := Path(folder))
    Results.of_variant(path)  # so that a damaged file is named where it lies
    working = shutil.ignore_patterns(".*", "checkpoints", "logs")
    return Fit(lambda own: shutil.copytree(path, own, ignore=working), str(folder))


def check_holds_estimate(folder: Path) -> None:
    if not folder.is_dir():
        raise InputError("is not a folder.", folder)
    if not (folder / "mode.json").exists():
        inside = next(iter(sorted(folder.rglob("mode.json"))), None)
        hint = f" Give the folder of one variant, such as {inside.parent}." if inside else ""
        raise InputError(f"has no mode.json, so it holds no estimate.{hint}", folder)


def settings_at(effort: str, *changes: Mapping[str, Any] | None) -> Settings:
    if effort not in PRESETS:
        raise InputError(f"'{effort}' is not draft, standard or paper.", "effort")
    chosen = PRESETS[effort]  # type: ignore[index]
    for change in changes:
        chosen = merged(chosen, change or {})
    return validated(Settings, chosen, "settings")
