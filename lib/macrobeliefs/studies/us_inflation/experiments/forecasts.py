"""The jobs that read the sample and forecast, over draws from the posterior."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.analysis.forecasts import COLUMNS, score
from macrobeliefs.bvar.sims_zha import regressors
from macrobeliefs.bvar.spec import regressor_names
from macrobeliefs.estimation.estimation import read_observables
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.studies.us_inflation.estimation.likelihood import OBSERVABLES, Problem
from macrobeliefs.studies.us_inflation.estimation.search import fit_own_regression
from macrobeliefs.studies.us_inflation.experiments.history import (
    SUMS,
    History,
    bands,
    sacrifice_ratio,
)
from macrobeliefs.studies.us_inflation.model.government import TERMS
from macrobeliefs.studies.us_inflation.options import Experiments, Work
from macrobeliefs.studies.us_inflation.printed import RESCALING

RESULTS = ["paths.csv", "bands.csv", "dynamic_forecasts.csv", "two_year_errors.csv"]
TWO_YEARS = 24
PATHS_FOR_A_DRAW = 4  # in a band


def forecast_the_sample(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    work: Work,
    experiments: Experiments,
    published: Mapping[str, float],
) -> None:
    """From the observables and the posterior to `RESULTS`.

    A one-step forecast is the mean over draws. One for two years is the median of a simulated path
    from each draw, since a few paths explode. two_year_errors.csv has the RMSE of each half of the
    draws, which come from different replicates.
    """
    model = problem.read(inputs[0])
    history = History.read(model, inputs[1], work.paths // PATHS_FOR_A_DRAW)
    paths, draws = _by_month(history), np.arange(work.paths)
    paths["unrestricted_forecast"] = model.choices(fit_own_regression(model, work.generations, rng))
    if published:
        printed = _by_month(History.printed(model, published))
        shown = ["inflation_forecast", "unemployment_forecast", *SUMS, "sacrifice_ratio"]
        paths = paths.join(printed[shown].add_prefix("published."))
        paths["rescaled.inflation_forecast"] = History.printed(model, published, RESCALING).choices[
            0
        ]

    origins = range(len(paths) - TWO_YEARS + 1)
    ahead = np.array(
        [history.futures(t, draws[: len(history)], TWO_YEARS, rng)[:, 1, -1] for t in origins]
    )
    later = paths["inflation"].iloc[TWO_YEARS - 1 :]
    paths["two_year_forecast"] = pd.Series(np.nanmedian(ahead, axis=1), later.index)
    misses = [later - np.nanmedian(half, axis=1) for half in np.array_split(ahead, 2, axis=1)]
    errors = pd.DataFrame({"rmse": np.sqrt(np.square(misses).mean(axis=1))}).rename_axis("half")

    owners = draws % len(history)
    shocks = rng.standard_normal((len(draws), len(paths))) * history.economies[owners, -1:]
    one_step = pd.DataFrame(bands(history.choices[owners] + shocks), paths.index)

    fans = {}
    for start in experiments.forecasts_from:
        futures = history.futures(model.months.get_loc(start), draws, experiments.horizon, rng)
        months = pd.period_range(pd.Period(start), periods=experiments.horizon, name="period")
        fans[start] = pd.DataFrame(bands(futures[:, 1]), months).assign(draws=len(history))

    tables = paths, one_step, pd.concat(fans, names=["start"]), errors
    for file, table in zip(outputs, tables, strict=True):
        write_text(file, table.to_csv(float_format="%.10g"))


def _by_month(history: History) -> pd.DataFrame:
    """The data, and the forecasts and beliefs as means over the draws, with their spread."""
    model, sums, forecasts = history.model, history.sums(), history.forecasts().mean(axis=0)
    ratios, gaps = bands(sacrifice_ratio(sums)), sums - sums.mean(axis=0)
    columns = {
        "inflation": model.inflation,
        "unemployment": model.unemployment,
        "inflation_forecast": forecasts[:, 0],
        "unemployment_forecast": forecasts[:, 1],
        "random_walk": model.data[1:-1, 0],
        **{f"alpha{i}": history.beliefs[:, :, i].mean(axis=0) for i in range(TERMS)},
        **dict(zip(SUMS, sums.mean(axis=0).T, strict=True)),
        "sacrifice_ratio": ratios["median"],
        **{f"sacrifice_ratio.{end}": ratios[end] for end in ("q05", "q95")},
    }
    for i, j in zip(*np.triu_indices(len(SUMS)), strict=True):
        products = gaps[:, :, i] * gaps[:, :, j]
        columns[f"covariance.{list(SUMS)[i]}.{list(SUMS)[j]}"] = products.mean(axis=0)
    return pd.DataFrame(columns, model.months)


def forecast_the_rest(
    inputs: list[Path], outputs: list[Path], rng: np.random.Generator, problem: Problem, draws: int
) -> None:
    """One-step forecasts after `estimate_until`, over the posterior or else at the mode.

    The parameters are not estimated again, but each draw's government goes on learning. A few
    of them then make extreme choices, so the median of the draws' forecasts is stored too.
    """
    model = problem.read(inputs[0], whole=True)
    history = History.read(model, inputs[1], draws)
    outcomes, predictions = pd.DataFrame(model.data[2:], columns=OBSERVABLES), history.predictions()
    medians = pd.DataFrame(np.median(history.forecasts(), axis=0), columns=OBSERVABLES)
    rows = [
        {"period": model.months[t], **row, "median": medians.at[t, row["variable"]]}
        for t in range(model.months.get_loc(problem.setting.estimate_until) + 1, len(outcomes))
        for row in score(predictions[t], outcomes.iloc[t])
    ]
    table = pd.DataFrame(rows, columns=[*COLUMNS, "median"]).assign(distinct_draws=len(history))
    write_text(outputs[0], table.to_csv(index=False))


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
