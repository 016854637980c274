"""The job that samples the posterior, and estimates the marginal data density."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.outputs import store_chib, store_draws
from macrobeliefs.inference import gibbs
from macrobeliefs.inference.evidence.chib import chib
from macrobeliefs.numerics.lanes import WIDTH
from macrobeliefs.storage.files import write_text
from macrobeliefs.studies.us_inflation.conditionals import Conditionals
from macrobeliefs.studies.us_inflation.history import bands
from macrobeliefs.studies.us_inflation.likelihood import PHI, ZETA, Problem
from macrobeliefs.studies.us_inflation.options import Work
from macrobeliefs.studies.us_inflation.outer_product import laplace_volume, proposal_root
from macrobeliefs.studies.us_inflation.search import read_point

RESULTS = ["posterior.nc", "summary.csv", "mdd.csv", "bands.csv"]


def run_chains(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    work: Work,
    marks: Sequence[str],
) -> None:
    """From the observables and the mode to `RESULTS`. Eight chains cost as much as one."""
    model, mode = problem.read(inputs[0]), read_point(inputs[1])
    blocks = Conditionals(model).blocks(proposal_root(model, mode, PHI, rng), work.steps)
    draws = gibbs.sample(blocks, np.tile(mode, (WIDTH, 1)), work.sweeps, work.burn_in, rng)
    heights = gibbs.record_draws(draws, model.log_posterior, rng).T
    about: dict[str, str | int] = {"sampler": "metropolis_within_gibbs", "marks": " ".join(marks)}
    about["acceptance"] = f"{blocks[0].acceptance:.3f}"
    pooled = draws.reshape(-1, len(mode))
    estimate = chib(blocks, pooled[heights.argmax()], heights.max(), draws, 10, rng)

    with_u_star = np.dstack([draws, draws[:, :, 0] / (1 - draws[:, :, 3])])
    converged = store_draws(outputs[:2], [*model.priors, "u_star"], with_u_star, heights, about)
    doubts = [] if converged else ["the chains have not converged"]
    laplace = model.log_posterior(mode[None])[0] + laplace_volume(model, mode)
    store_chib(outputs[2], estimate, doubts, laplace)

    chosen = pooled[rng.integers(len(pooled), size=work.paths)]
    policies = model.inflation - model.surprises(chosen[:, PHI])
    outcomes = policies + rng.standard_normal(policies.shape) / np.sqrt(chosen[:, ZETA[1:]])
    write_text(outputs[3], pd.DataFrame(bands(outcomes), model.months).to_csv())
