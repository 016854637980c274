"""The job that simulates the long run, and finds the equilibria."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import write_text
from macrobeliefs.studies.us_inflation.estimation.likelihood import Problem
from macrobeliefs.studies.us_inflation.experiments.history import History
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.studies.us_inflation.model.beliefs import ConstantGain, pack
from macrobeliefs.studies.us_inflation.model.economy import Economy
from macrobeliefs.studies.us_inflation.model.phelps import Preferences
from macrobeliefs.studies.us_inflation.options import Experiments

RESULTS = ["simulations.csv", "exits.csv", "equilibria.csv", "equilibrium_paths.csv"]
_EQUILIBRIUM_MONTHS = 3600
_BATCH = 40  # long paths in memory at once


def simulate_long_run(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    paths: int,
    experiments: Experiments,
    published: Mapping[str, float],
) -> None:
    """From the observables, the mode and the posterior to `RESULTS`.

    exits.csv has the months that each path stayed within the bounds, and simulations.csv the path
    of median length from each start.
    """
    model = problem.read(inputs[0])
    histories = {"ours": History.read(model, inputs[2], paths)}
    histories |= {"published": History.printed(model, published)} if published else {}
    starts: dict[str, tuple[int, float | None]] = {
        month: (model.months.get_loc(month), None) for month in experiments.simulations_from
    }
    starts["escapes"] = -1, experiments.escape_slope
    typical, exits = {}, {}
    for source, history in histories.items():
        runs = {x: _until_exit(history, *starts[x], paths, experiments, rng) for x in starts}
        exits[source] = pd.DataFrame({name: map(len, own) for name, own in runs.items()})
        middle = {name: sorted(own, key=len)[len(own) // 2] for name, own in runs.items()}
        typical[source] = pd.DataFrame({name: pd.Series(path) for name, path in middle.items()})

    economies = {"ours": Economy(*History.read(model, inputs[1]).economies[0])}
    economies |= {"published": Economy.of(published)} if published else {}
    economies["static"] = economies["ours"]._replace(
        v_star=economies["ours"].u_star, theta0=experiments.escape_slope, theta1=0.0, tau1=0.0
    )
    found = {name: _equilibria(x, model.goals, experiments, rng) for name, x in economies.items()}
    limits = experiments.model_dump(include={"months", "lowest", "highest"})
    tables = [
        pd.concat(typical, names=["source", "month"]),
        pd.concat(exits, names=["source", "path"]).assign(**limits),
        pd.DataFrame({name: rates for name, (rates, _) in found.items()}).T.rename_axis("economy"),
        pd.concat({name: runs for name, (_, runs) in found.items()}, names=["economy", "month"]),
    ]
    for file, table in zip(outputs, tables, strict=True):
        write_text(file, table.to_csv(float_format="%.10g"))


def _until_exit(
    history: History,
    month: int,
    theta0: float | None,
    paths: int,
    experiments: Experiments,
    rng: np.random.Generator,
) -> list[Floats]:
    """The government's choices on each path, up to the last that lies within the bounds."""
    found, (low, high) = [], experiments.bounds
    for draws in np.array_split(np.arange(paths), -(-paths // _BATCH)):
        futures = history.futures(month, draws, experiments.months, rng, (low, high), theta0)
        for choices in futures[:, 0]:
            inside = np.append((low < choices) & (choices < high), False)
            found.append(choices[: inside.argmin()].copy())
    return found


def _equilibria(
    economy: Economy, goals: Preferences, experiments: Experiments, rng: np.random.Generator
) -> tuple[dict[str, float], pd.DataFrame]:
    """An economy's rates of inflation, and a simulation of each equilibrium that it has.

    The learner starts at the self-confirming beliefs, with the P and V that mimic a constant gain.
    """
    rule = ConstantGain(experiments.gain)
    resting = economy.self_confirming(rule, goals)
    rates = {
        **economy._asdict(),
        "u_star": economy.u_star,
        "ramsey": economy.ramsey(goals),
        "printed_nash": economy.printed_nash(goals),
        "open_loop_nash": economy.open_loop_nash(goals),
        "nash": economy.nash(goals),
        "self_confirming": np.nan,
        "largest_eigenvalue": np.nan,
        "gain": rule.gain,
    }
    certainty = np.zeros(2 * (government.BELIEFS - government.TERMS))
    rulers = {"ramsey": np.append(economy.informed_beliefs, certainty)}
    if resting:
        alpha, weights = resting.beliefs.coefficients, rule.gain * pack(resting.beliefs.weights)
        rulers["nash"] = np.append(alpha, certainty)
        rulers["learning"] = np.concatenate([alpha, weights, rule.gain * weights])
        rates["self_confirming"] = economy.mean_inflation(alpha, goals)
        rates["largest_eigenvalue"] = resting.eigenvalues.real.max()
    runs = {}
    for name, ruler in rulers.items():
        mean = economy.mean_inflation(ruler[: government.TERMS], goals)
        rows = ruler[None], np.array([economy]), np.array([[*[mean, economy.u_star] * 2, 0]])
        choices, inflation, _ = government.simulate(
            *rows, _EQUILIBRIUM_MONTHS, goals, rng, experiments.bounds
        )[0]
        has_left = np.isin(choices, experiments.bounds).cumsum() > 0
        runs[name] = np.where(has_left, np.nan, inflation)
    return rates, pd.DataFrame(runs, columns=["ramsey", "nash", "learning"])
