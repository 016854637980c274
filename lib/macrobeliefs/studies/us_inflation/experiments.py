"""The jobs that read the sample, forecast and simulate at the posterior's mode."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import COLUMNS, score
from macrobeliefs.bvar.sims_zha import regressors
from macrobeliefs.bvar.spec import regressor_names
from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.studies.us_inflation import government
from macrobeliefs.studies.us_inflation.beliefs import ConstantGain, pack
from macrobeliefs.studies.us_inflation.economy import Economy
from macrobeliefs.studies.us_inflation.history import History, bands
from macrobeliefs.studies.us_inflation.likelihood import OBSERVABLES, Problem
from macrobeliefs.studies.us_inflation.options import Experiments, Work
from macrobeliefs.studies.us_inflation.search import fit_own_regression, read_point

RESULTS = ["paths.csv", "dynamic_forecasts.csv", "simulations.csv"]
RESULTS += ["equilibria.csv", "equilibrium_paths.csv"]
TWO_YEARS = 24
_EQUILIBRIUM_MONTHS = 3600


def run_experiments(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    work: Work,
    experiments: Experiments,
    published: Mapping[str, float],
) -> None:
    """From the observables and the mode to `RESULTS`."""
    model = problem.read(inputs[0])
    history, row_of = History(model, read_point(inputs[1])), model.months.get_loc

    paths, alone = history.table(), fit_own_regression(model, work.generations, rng)
    paths["unrestricted_forecast"] = model.inflation - model.surprises(alone[None])[0]
    ahead = [
        np.median(history.futures([t] * (work.paths // 10), TWO_YEARS, rng)[:, 1, -1])
        for t in range(len(paths))
    ]
    paths["two_year_forecast"] = pd.Series(ahead, paths.index).shift(TWO_YEARS - 1)

    fans = {}
    for start in experiments.forecasts_from:
        futures = history.futures([row_of(start)] * work.paths, experiments.horizon, rng)
        months = pd.period_range(pd.Period(start), periods=experiments.horizon, name="period")
        fans[start] = pd.DataFrame(bands(futures[:, 1]), months)

    starts, months_ahead = experiments.simulations_from, experiments.months
    rows, bounds = [row_of(start) for start in starts], experiments.bounds
    choices = history.futures(rows, months_ahead, rng, bounds=bounds)[:, 0]
    long = pd.DataFrame(choices.T, columns=starts).rename_axis("month")
    steep = history.economy._replace(theta0=experiments.escape_slope)
    long["escapes"] = history.futures([-1], months_ahead, rng, steep, bounds)[0, 0]

    economies = {"ours": history.economy}
    economies |= {"published": Economy.of(published)} if published else {}
    economies["static"] = steep._replace(v_star=steep.u_star, theta1=0.0, tau1=0.0)
    found = {
        name: _equilibria(history, economy, experiments, rng) for name, economy in economies.items()
    }
    tables = [
        paths,
        pd.concat(fans, names=["start"]),
        long,
        pd.DataFrame({name: rates for name, (rates, _) in found.items()}).T.rename_axis("economy"),
        pd.concat({name: runs for name, (_, runs) in found.items()}, names=["economy", "month"]),
    ]
    for file, table in zip(outputs, tables, strict=True):
        write_text(file, table.to_csv(float_format="%.10g"))


def _equilibria(
    history: History, economy: Economy, experiments: Experiments, rng: np.random.Generator
) -> tuple[dict[str, float], pd.DataFrame]:
    """An economy's rates of inflation, and a simulation of each equilibrium that it has.

    The learner starts at the self-confirming beliefs, with the P and V that mimic a constant gain.
    """
    goals, resting = history.model.goals, economy.self_confirming(history.rule, history.model.goals)
    rates = {
        **economy._asdict(),
        "u_star": economy.u_star,
        "ramsey": economy.ramsey(goals),
        "printed_nash": economy.printed_nash(goals),
        "open_loop_nash": economy.open_loop_nash(goals),
        "nash": economy.nash(goals),
        "self_confirming": np.nan,
        "largest_eigenvalue": np.nan,
    }
    certainty = np.zeros(2 * (government.BELIEFS - government.TERMS))
    rulers = {"ramsey": np.append(economy.informed_beliefs, certainty)}
    if resting:
        alpha, gain = resting.beliefs.coefficients, experiments.gain
        weights = gain * pack(ConstantGain(gain).resting_weights(economy.moments(alpha, goals)[0]))
        rulers["nash"] = np.append(alpha, certainty)
        rulers["learning"] = np.concatenate([alpha, weights, gain * weights])
        rates["self_confirming"] = economy.mean_inflation(alpha, goals)
        rates["largest_eigenvalue"] = resting.eigenvalues.real.max()
    runs = {}
    for name, ruler in rulers.items():
        mean = economy.mean_inflation(ruler[: government.TERMS], goals)
        rows = ruler[None], np.array([economy]), np.array([[*[mean, economy.u_star] * 2, 0]])
        paths = government.simulate(*rows, _EQUILIBRIUM_MONTHS, goals, rng, experiments.bounds)
        runs[name] = paths[0, 1]
    return rates, pd.DataFrame(runs, columns=["ramsey", "nash", "learning"])


def forecast_the_rest(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, problem: Problem
) -> None:
    """One-step forecasts after `estimate_until`. Parameters stay; the government learns on."""
    model = problem.read(inputs[0], whole=True)
    history = History(model, read_point(inputs[1]))
    outcomes = pd.DataFrame(model.data[2:], columns=OBSERVABLES)
    rows = [
        {"period": model.months[t], **row, "distinct_draws": 1}
        for t in range(model.months.get_loc(problem.setting.estimate_until) + 1, len(outcomes))
        for row in score(history.prediction(t), outcomes.iloc[t])
    ]
    write_text(outputs[0], pd.DataFrame(rows, columns=COLUMNS).to_csv(index=False))


def benchmark_paths(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, lags: int
) -> None:
    """The VAR's forecasts at its mode, one month and two years ahead, by the month forecast."""
    data, mode = read_observables(inputs[0]), read_json(inputs[1])["parameters"]
    names = list(data)
    slopes = np.array(
        [[mode.get(f"{y}.{x}", 0) for y in names] for x in regressor_names(names, lags)]
    )
    x, steps = regressors(data.to_numpy(), lags)[:-1], []
    for _ in range(TWO_YEARS):
        steps.append(pd.DataFrame(x @ slopes, data.index[lags:], names))
        x = np.hstack([steps[-1], x[:, : -len(names) - 1], x[:, -1:]])
    paths = steps[0].add_suffix("_forecast")
    paths["two_year_forecast"] = steps[-1]["inflation"].shift(TWO_YEARS - 1)
    write_text(outputs[0], paths.to_csv())
