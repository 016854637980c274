"""The jobs that estimate one country: three models, on prices as given and without seasons."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, distinct
from macrobeliefs.storage.files import read_json, write_json, write_text
from macrobeliefs.studies.hyperinflation import equilibria
from macrobeliefs.studies.hyperinflation.binary_chains import joint_chain
from macrobeliefs.studies.hyperinflation.economy import REGIMES, Economy
from macrobeliefs.studies.hyperinflation.grid_search import Search
from macrobeliefs.studies.hyperinflation.hidden_regimes import HiddenRegimes
from macrobeliefs.studies.hyperinflation.likelihood import Hyperinflation, contenders
from macrobeliefs.studies.hyperinflation.options import Fixed, Starts
from macrobeliefs.studies.hyperinflation.paths import monthly_paths
from macrobeliefs.studies.hyperinflation.prices import gross_inflation, without_seasons
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)

RESULTS = ("mode.json", "fits.json", "paths.csv", "equilibria.json", "mean_dynamics.csv")
_LISTED = 10  # of the highest peaks


def climb_grid(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, fixed: Fixed, starts: int
) -> None:
    """One part of the grid: from the observables to the peaks of every likelihood."""
    found = {
        name: [
            peak._replace(point=peak.point.tolist())._asdict()
            for peak in Search(likelihood).from_grid(starts, rng)
        ]
        for name, likelihood in _likelihoods(_read_inflation(inputs[0]), fixed)
    }
    write_json(outputs[0], {"peaks": found})


def fit_country(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    fixed: Fixed,
    starts: Starts,
    provenance: dict[str, Any],
) -> None:
    """From the observables and the parts of the grid, if it was shared out, to `RESULTS`."""
    inflation, parts = _read_inflation(inputs[0]), [read_json(file) for file in inputs[1:]]
    fits = {}
    for name, likelihood in _likelihoods(inflation, fixed):
        search = Search(likelihood)
        peaks = [
            Fit(np.array(peak["point"]), peak["log_likelihood"], peak["climbs"])
            for part in parts
            for peak in part["peaks"][name]
        ]
        peaks = peaks if parts else search.from_grid(starts.grid, rng)
        peaks = distinct([*peaks, *search.climb(likelihood.hints(starts.grid // 3))])
        if not peaks:
            raise InputError(f"the likelihood '{name}' is zero at every start.", inputs[0])
        fits[name] = _report(likelihood, search, search.perturb(peaks, starts.perturbations, rng))
        log.info("%s: log likelihood %.2f", name, fits[name]["log_likelihood"])

    best, months = fits["unadjusted.model"], inflation.index[1:]
    about = {"first": str(months[0]), "last": str(months[-1]), "months": len(months)}
    about |= {"fixed": fixed.model_dump(), **provenance, "version": __version__}
    mode, all_fits, paths, *equilibrium_files = outputs
    write_json(mode, {"log_posterior": best["log_likelihood"], "log_prior": 0.0, **best, **about})
    write_json(all_fits, {"fits": fits})
    model = Hyperinflation(inflation.to_numpy(), fixed)
    write_text(paths, monthly_paths(model, np.array(best["point"]), inflation.index).to_csv())
    economy = Economy.of(best["parameters"], fixed.theta, fixed.delta)
    _store_equilibria(equilibrium_files, economy, starts.grid // 2, rng)


def _read_inflation(file: Path) -> pd.Series:
    table = pd.read_csv(file, dtype={"period": str})
    months = pd.PeriodIndex(table["period"], freq="M", name="period")
    return gross_inflation(table["prices"].set_axis(months))


def _likelihoods(inflation: pd.Series, fixed: Fixed) -> Iterator[tuple[str, HiddenRegimes]]:
    for prices, rates in (("unadjusted", inflation), ("adjusted", without_seasons(inflation))):
        for name, likelihood in contenders(rates.to_numpy(), fixed).items():
            yield f"{prices}.{name}", likelihood


def _report(likelihood: HiddenRegimes, search: Search, peaks: list[Fit]) -> dict[str, Any]:
    estimate = search.estimate(likelihood.relabel(peaks[0].point))
    deviations = estimate.deviations(likelihood.describe)
    return {
        "log_likelihood": estimate.log_likelihood,
        "parameters": likelihood.describe(estimate.point),
        "deviations": {name: x for name, x in deviations.items() if name not in estimate.held},
        "notes": [f"{name} {reason}" for name, reason in estimate.held.items()],
        "point": estimate.point.tolist(),
        "starts": sum(peak.climbs for peak in peaks),
        "peaks": [
            {
                "log_likelihood": peak.log_likelihood,
                "climbs": peak.climbs,
                "parameters": likelihood.describe(likelihood.relabel(peak.point)),
            }
            for peak in peaks[:_LISTED]
        ],
    }


def _store_equilibria(
    files: list[Path], economy: Economy, draws: int, rng: np.random.Generator
) -> None:
    def by_regime(values: np.ndarray) -> dict[str, float]:
        return dict(zip(REGIMES, values.tolist(), strict=True))

    ergodic, (low, high) = joint_chain(economy.stays)[1], economy.steady_states
    content = {
        "ergodic": by_regime(ergodic),
        "steady_states": {"low": by_regime(low), "high": by_regime(high)},
        "self_confirming": {
            case: [point._asdict() for point in points]
            for case, points in equilibria.self_confirming(economy).items()
        },
        "rational": [
            {"unconditional": float(forecasts @ ergodic), **by_regime(forecasts)}
            for forecasts in equilibria.rational(economy, draws, rng)
        ],
    }
    write_json(files[0], content)
    grid = pd.Index(equilibria.belief_grid(economy), name="belief")
    drifts = equilibria.mean_dynamics(economy, grid.to_numpy())
    write_text(files[1], pd.DataFrame(drifts, grid, list(equilibria.CASES)).to_csv())
