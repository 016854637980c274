"""The jobs that estimate one country: three models, on prices as given and without seasons."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, distinct
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_json, write_text
from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search
from macrobeliefs.studies.hyperinflation.estimation.hidden_regimes import HiddenRegimes
from macrobeliefs.studies.hyperinflation.estimation.likelihood import Hyperinflation, contenders
from macrobeliefs.studies.hyperinflation.estimation.paths import findings, monthly_paths
from macrobeliefs.studies.hyperinflation.model import equilibria
from macrobeliefs.studies.hyperinflation.model.binary_chains import joint_chain
from macrobeliefs.studies.hyperinflation.model.economy import REGIMES, Economy
from macrobeliefs.studies.hyperinflation.options import Fixed, Starts
from macrobeliefs.studies.hyperinflation.prices import gross_inflation, without_seasons
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)

RESULTS = ("mode.json", "fits.json", "paths.csv", "equilibria.json", "mean_dynamics.csv")
_LISTED = 10  # of the highest modes
_SOME_MASS = 0.03  # a lower mode with this share is read too, since it may leave a claim open
_ADJUSTED_SHARE = 3  # adjusted prices get one in so many starts, and the unadjusted prices' modes


def search_grid(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, fixed: Fixed, starts: int
) -> None:
    """One part of the grid: from the observables to the modes of every likelihood."""
    found = {
        name: [
            mode._replace(point=mode.point.tolist())._asdict()
            for mode in Search(likelihood).from_grid(_share(name, starts), rng)
        ]
        for name, likelihood in _likelihoods(_read_inflation(inputs[0]), fixed)
    }
    write_json(outputs[0], {"peaks": found})


def _share(name: str, starts: int) -> int:
    return -(-starts // _ADJUSTED_SHARE) if name.startswith("adjusted") else starts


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
    earlier: dict[str, list[Floats]] = {}
    for name, likelihood in _likelihoods(inflation, fixed):
        search, kind = Search(likelihood), name.partition(".")[2]
        modes = [
            Fit(np.array(mode["point"]), mode["log_likelihood"], mode["climbs"])
            for part in parts
            for mode in part["peaks"][name]
        ]
        modes = modes if parts else search.from_grid(_share(name, starts.grid), rng)
        hints = [*likelihood.hints(_share(name, starts.grid // 3)), *earlier.get(kind, [])]
        modes = distinct(
            [*modes, *search.optimise(np.reshape(hints, (-1, len(likelihood.priors))))]
        )
        if not modes:
            raise InputError(f"the likelihood '{name}' is zero at every start.", inputs[0])
        modes = search.perturb(modes, _share(name, starts.perturbations), rng)
        earlier[kind] = [mode.point for mode in modes[: min(_LISTED, starts.grid // 3)]]
        fits[name] = _report(likelihood, search, modes)
        log.info("%s: log likelihood %.2f", name, fits[name]["log_likelihood"])

    best, months = fits["unadjusted.model"], inflation.index[1:]
    model = Hyperinflation(inflation.to_numpy(), fixed)
    readings = {
        number: _read_at(model, np.array(mode["point"]), inflation.index, starts, rng)
        for number, mode in enumerate(best["peaks"], start=1)
        if number == 1 or mode["mass"] >= _SOME_MASS
    }
    about = {"first": str(months[0]), "last": str(months[-1]), "months": len(months)}
    about |= {"fixed": fixed.model_dump(), **provenance, "version": __version__}
    about["modes"] = [
        {"mass": mode["mass"], **(findings(*readings[number][:2]) if number in readings else {})}
        for number, mode in enumerate(best["peaks"], start=1)
    ]
    paths, found, drifts = readings[1]
    posterior = {"log_posterior": best["log_likelihood"], "log_prior": 0.0}
    write_json(outputs[0], {**posterior, **best, **about})
    write_json(outputs[1], {"fits": fits})
    write_text(outputs[2], paths.to_csv())
    write_json(outputs[3], found)
    write_text(outputs[4], drifts.to_csv())


def _read_inflation(file: Path) -> pd.Series:
    table = pd.read_csv(file, dtype={"period": str})
    months = pd.PeriodIndex(table["period"], freq="M", name="period")
    return gross_inflation(table["prices"].set_axis(months))


def _likelihoods(inflation: pd.Series, fixed: Fixed) -> Iterator[tuple[str, HiddenRegimes]]:
    for prices, rates in (("unadjusted", inflation), ("adjusted", without_seasons(inflation))):
        for name, likelihood in contenders(rates.to_numpy(), fixed).items():
            yield f"{prices}.{name}", likelihood


def _report(likelihood: HiddenRegimes, search: Search, modes: list[Fit]) -> dict[str, Any]:
    estimate = search.estimate(likelihood.relabel(modes[0].point))
    deviations = estimate.deviations(likelihood.describe)
    listed = [mode._replace(point=likelihood.relabel(mode.point)) for mode in modes[:_LISTED]]
    listed[0] = Fit(estimate.point, estimate.log_likelihood, modes[0].climbs)
    return {
        "log_likelihood": estimate.log_likelihood,
        "parameters": likelihood.describe(estimate.point),
        "deviations": {name: x for name, x in deviations.items() if name not in estimate.held},
        "notes": [f"{name} {reason}" for name, reason in estimate.held.items()],
        "point": estimate.point.tolist(),
        "starts": sum(mode.climbs for mode in modes),
        "peaks": [
            {
                "log_likelihood": mode.log_likelihood,
                "climbs": mode.climbs,
                "mass": mass,
                "parameters": likelihood.describe(mode.point),
                "point": mode.point.tolist(),
            }
            for mode, mass in zip(listed, search.masses(listed).tolist(), strict=True)
        ],
    }


def _read_at(
    model: Hyperinflation,
    point: Floats,
    periods: pd.PeriodIndex,
    starts: Starts,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, dict[str, Any], pd.DataFrame]:
    """The monthly paths, the equilibria and the mean dynamics at one mode."""
    economy = Economy.of(model.describe(point), model.theta, model.delta)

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
            for forecasts in equilibria.rational(economy, starts.grid // 5, rng)
        ],
    }
    grid = pd.Index(equilibria.belief_grid(economy), name="belief")
    drifts = equilibria.mean_dynamics(economy, grid.to_numpy())
    paths = monthly_paths(model, point, periods)
    return paths, content, pd.DataFrame(drifts, grid, list(equilibria.CASES))
