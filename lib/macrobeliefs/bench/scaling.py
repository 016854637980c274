"""How the time and memory of an estimation grow with the sample, the chains and the model."""

import logging
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.run import run_on_data
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.settings import Settings
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.progress import Step, in_steps
from macrobeliefs.workflow.job import peak_megabytes

_OBSERVABLES = 5
# States, periods, and draws in each of four chains. The first is what the others are set against.
SIZES = [(10, 200, 1000), (10, 2000, 1000), (10, 200, 10_000), (30, 200, 1000), (100, 200, 1000)]


@dataclass(frozen=True)
class Cost:
    states: int
    periods: int
    draws: int
    seconds: float
    megabytes: int | None


def ring_model(states: int) -> str:
    """Each variable follows its own past and future, and its neighbour's past."""
    gap = states // _OBSERVABLES
    observed = [f"x{i * gap}" for i in range(_OBSERVABLES)]
    equations = [
        f"x{i} = rho*x{i}(-1) + link*x{(i - 1) % states}(-1)"
        + (f" + lead*x{i}(+1) + e_x{i};" if f"x{i}" in observed else ";")
        for i in range(states)
    ]
    return f"""
        var {" ".join(f"x{i}" for i in range(states))};
        varexo {" ".join(f"e_{x}" for x in observed)};
        parameters rho link lead;
        model(linear); {" ".join(equations)} end;
        estimated_params;
        rho, beta_pdf, 0.4, 0.05; link, beta_pdf, 0.2, 0.05; lead, beta_pdf, 0.2, 0.05;
        {" ".join(f"stderr e_{x}, gamma_pdf, 1, 0.3;" for x in observed)}
        end;
        varobs {" ".join(observed)};
    """


def _estimate(states: int, periods: int, draws: int) -> None:
    settings = {
        "search": {"starts": 0, "hops": 0},
        "proposal": {"particles": 200, "rounds": 2},
        "chains": {"draws": draws, "burn_in": 100, "target_ess": 0},
        "mdd_draws": 400,
        "band_draws": 100,
    }
    model = parse_model(ring_model(states))
    data = pd.DataFrame(np.nan, pd.RangeIndex(periods, name="period"), list(model.observables))
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        job = Estimation(
            "bench", Path(folder), model, Variant(), Settings.model_validate(settings), 1
        )
        blank = job.likelihood(data)
        data[:] = blank.simulate(blank.start, job.rng("data"))
        run_on_data(job, data)


def _cost(states: int, periods: int, draws: int) -> Cost:
    logging.disable(logging.WARNING)
    _estimate(_OBSERVABLES, 20, 100)  # compiling and importing do not count
    started = time.process_time()
    _estimate(states, periods, draws)
    return Cost(states, periods, draws, time.process_time() - started, peak_megabytes())


def measure_sizes() -> list[Cost]:
    """Each in a process of its own, whose peak of memory is then its own."""
    costs = []
    for size in in_steps(SIZES, lambda x: Step("{} states, {} periods, {} draws".format(*x))):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            costs.append(pool.submit(_cost, *size).result())
    return costs


def size_table(costs: list[Cost]) -> str:
    table = pd.DataFrame(costs)
    table["time ratio"] = table["seconds"] / table["seconds"][0]
    table["memory ratio"] = table["megabytes"].astype(float) / (costs[0].megabytes or np.nan)
    return table.to_string(index=False, float_format="{:.2f}".format, na_rep="-")
